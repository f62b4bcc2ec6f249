//! Audioboids: a flock on the line of pitch. Positions are octaves above the lower wall.
//!
//! The forces are the thesis's, with means in place of its sums, so that the same weights suit 10 boids and 1,000.
//! On their own they would ring for ever or come to rest, so each boid also feels drag and random kicks.

use super::pressure::Pressure;
use super::{Model, steps};
use crate::random::Random;
use crate::state::state;

/// The walls, in Hz.
pub(super) const LOWEST: f64 = 50.0;
pub(super) const HIGHEST: f64 = 20_000.0;
/// log2(HIGHEST / LOWEST).
pub(super) const OCTAVES: f64 = 8.643_856_189_774_725;

/// Under this interval, 1/d gives way to a force that falls to zero.
pub(super) const CORE: f64 = 1.0 / 24.0;
/// The consonant intervals up to the fourth, and how deep a well each is. Their inversions and octaves count alike.
/// The unison is shallow, or the whole flock would end on one note and not on a chord.
const CONSONANCES: [(f64, f64); 4] = [(1.0, 0.6), (6.0 / 5.0, 3.4), (5.0 / 4.0, 3.4), (4.0 / 3.0, 4.0)];
/// The standard deviation of a well: 24 cents.
const WELL: f64 = 0.02;
/// Per second.
const DRAG: f64 = 1.0;
/// The RMS speed that the kicks keep up, over the speed limit.
const RESTLESSNESS: f64 = 1.0 / 16.0;
/// The seconds of one step, and the radians of the fastest vibration that it aims to hold.
const STEP: (f64, f64) = (0.001, 1.0 / 120.0);
const RADIANS_PER_STEP: f64 = 0.8;
const MOST_STEPS: usize = 64;

/// The weight of each rule that moves a boid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Urges {
    /// Away from the pitches near it.
    pub avoid: f64,
    /// Towards the middle of the swarm.
    pub cohere: f64,
    /// Against the swarm's motion.
    pub contrary: f64,
    /// Away from the ends of the range.
    pub walls: f64,
    /// Towards simple intervals with the others.
    pub consonance: f64,
    /// The limit, in octaves per second.
    pub speed: f64,
}

impl Urges {
    /// The speed limit is the one that the thesis settled on.
    pub const NONE: Self = Self { avoid: 0.0, cohere: 0.0, contrary: 0.0, walls: 0.0, consonance: 0.0, speed: 6.0 };
}

/// A pitch that a boid follows or flees.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Lure {
    position: f64,
    strength: f64,
}

impl Lure {
    /// This one or another, whichever is nearer to a position. A frequency of 0 is no lure.
    fn or_nearer(self, hz: f64, strength: f64, to: f64) -> Self {
        let other = Self { position: position_of(hz), strength: strength.clamp(-1e4, 1e4) };
        let is_nearer = self.strength == 0.0 || (other.position - to).abs() < (self.position - to).abs();
        if hz > 0.0 && strength != 0.0 && is_nearer { other } else { self }
    }
}

/// One member: a pitch that moves.
#[derive(Clone, Copy, Debug)]
pub struct Boid {
    position: f64,
    /// Octaves per second.
    pub velocity: f64,
    urges: Urges,
    leader: Lure,
    predator: Lure,
    influence: f64,
    rng: Random,
    /// The mean and the standard deviation of the flock's positions.
    flock: (f64, f64),
}

fn position_of(hz: f64) -> f64 {
    (hz.max(LOWEST) / LOWEST).log2().min(OCTAVES)
}

fn hz_of(position: f64) -> f64 {
    (LOWEST * position.exp2()).clamp(LOWEST, HIGHEST)
}

/// 1/d, with no division by zero.
#[inline]
pub(super) fn repulsion(distance: f64) -> f64 {
    distance / (distance * distance + CORE * CORE)
}

/// The slope towards the nearest consonances, at an interval in octaves.
fn attraction(interval: f64) -> f64 {
    let wells = CONSONANCES.iter().flat_map(|(ratio, depth)| [(ratio.log2(), depth), (-ratio.log2(), depth)]);
    let slopes = wells.map(|(centre, depth)| {
        let off = (interval - centre - (interval - centre).round()) / WELL;
        -depth * off / WELL * (-off * off / 2.0).exp()
    });
    slopes.sum()
}

impl Boid {
    /// At rest, on a bell curve round 440 Hz, as in the thesis.
    pub fn new(mut rng: Random) -> Self {
        let position = position_of(440.0) + (0..3).map(|_| rng.between(-0.5, 0.5)).sum::<f64>();
        let (leader, predator) = Default::default();
        Self {
            position,
            velocity: 0.0,
            urges: Urges::NONE,
            leader,
            predator,
            influence: 1.0,
            rng,
            flock: (position, 0.0),
        }
    }

    /// Its pitch.
    pub fn hz(&self) -> f64 {
        hz_of(self.position)
    }

    /// The middle of its flock in Hz.
    pub fn centre(&self) -> f64 {
        hz_of(self.flock.0)
    }

    /// The standard deviation of its flock in octaves.
    pub fn spread(&self) -> f64 {
        self.flock.1
    }

    /// Puts it at rest on a pitch.
    pub fn perch(&mut self, hz: f64) {
        (self.position, self.velocity) = (position_of(hz), 0.0);
    }

    /// Each is held to what the shortest step can follow.
    pub fn urge(&mut self, urges: Urges) {
        self.urges = Urges {
            avoid: urges.avoid.clamp(-1e3, 1e3),
            cohere: urges.cohere.clamp(-1e5, 1e5),
            contrary: urges.contrary,
            walls: urges.walls.clamp(-1e3, 1e3),
            consonance: urges.consonance.clamp(-50.0, 50.0),
            speed: urges.speed.clamp(0.0, 100.0),
        };
    }

    /// Draws it to a pitch, if that is the nearest it has been told of.
    pub fn follow(&mut self, hz: f64, pull: f64) {
        self.leader = self.leader.or_nearer(hz, pull, self.position);
    }

    /// Drives it from one.
    pub fn flee(&mut self, hz: f64, push: f64) {
        self.predator = self.predator.or_nearer(hz, push, self.position);
    }

    /// Forgets what it follows and flees.
    pub fn forget_lures(&mut self) {
        (self.leader, self.predator) = Default::default();
    }

    /// How much it counts in the forces on the others.
    pub fn set_influence(&mut self, weight: f64) {
        self.influence = weight.clamp(0.0, 1e6);
    }

    /// About the square of the highest angular frequency at which it can swing.
    fn stiffness(&self) -> f64 {
        let Urges { avoid, cohere, consonance, .. } = self.urges;
        let springs = cohere.abs() + self.leader.strength.abs();
        springs + avoid.abs() / (CORE * CORE) + consonance.abs() * CONSONANCES[3].1 / (WELL * WELL)
    }

    /// Uniform, with a variance of 1.
    #[inline]
    fn kick(&mut self) -> f64 {
        (self.rng.unit() - 0.5) * 12f64.sqrt()
    }

    #[inline]
    fn pitch_class(&self) -> f64 {
        self.position - f64::from(self.position as u32)
    }
}

/// Moves boids by the rules of the thesis.
#[derive(Clone)]
pub struct Audioboids {
    crowding: Pressure,
    harmony: Pressure,
}

state!(Audioboids { crowding: nested, harmony: nested });

impl Default for Audioboids {
    fn default() -> Self {
        Self { crowding: Pressure::new(OCTAVES, 48, repulsion), harmony: Pressure::new(1.0, 144, attraction) }
    }
}

impl Model for Audioboids {
    type Member = Boid;

    const GRAIN: f64 = 0.0039;

    /// Where there is no time for enough steps, the flock flies in slow motion.
    fn advance(&mut self, boids: &mut [Boid], seconds: f64) -> usize {
        let stiffness = boids.iter().map(Boid::stiffness).fold(0.0, f64::max);
        let longest = (RADIANS_PER_STEP / stiffness.sqrt()).clamp(STEP.0, STEP.1);
        let steps = steps(seconds / longest, MOST_STEPS, boids.len());
        for _ in 0..steps {
            self.step(boids, longest.min(seconds / steps as f64));
        }
        let count = boids.len() as f64;
        let centre = boids.iter().map(|boid| boid.position).sum::<f64>() / count;
        let variance = boids.iter().map(|boid| (boid.position - centre).powi(2)).sum::<f64>() / count;
        boids.iter_mut().for_each(|boid| boid.flock = (centre, variance.sqrt()));
        steps
    }
}

impl Audioboids {
    /// By the semi-implicit Euler rule, which adds no energy to a spring.
    fn step(&mut self, boids: &mut [Boid], dt: f64) {
        let (mut weight, mut centre, mut drift, mut harmonises) = (0.0, 0.0, 0.0, false);
        for boid in boids.iter() {
            weight += boid.influence;
            centre += boid.influence * boid.position;
            drift += boid.influence * boid.velocity;
            harmonises |= boid.urges.consonance != 0.0;
        }
        // With no influence anywhere there is no flock to keep to.
        let (share, present) = if weight > 1e-12 { (1.0 / weight, 1.0) } else { (0.0, 0.0) };
        let (centre, drift) = (centre * share, drift * share);
        self.crowding.gather(boids.iter().map(|boid| (boid.position, boid.influence * share)));
        if harmonises {
            self.harmony.gather(boids.iter().map(|boid| (boid.pitch_class(), boid.influence * share)));
        }
        // The kicks of a large flock cancel out, so one more, which all feel, moves it as a whole.
        let gust = boids.first_mut().map_or(0.0, Boid::kick);
        let unrest = RESTLESSNESS * (2.0 * DRAG * dt).sqrt();

        for boid in boids {
            let Boid { position, urges, leader, predator, .. } = *boid;
            let mut force = urges.avoid * self.crowding.at(position)
                + urges.cohere * (centre - position) * present
                + urges.walls * (1.0 / (position + CORE) - 1.0 / (OCTAVES - position + CORE))
                + leader.strength * (leader.position - position)
                + predator.strength * repulsion(position - predator.position)
                - DRAG * boid.velocity;
            if harmonises {
                force += urges.consonance * self.harmony.at(boid.pitch_class());
            }
            let kicks = (boid.kick() + gust) * unrest * urges.speed;
            let change = force * dt - (urges.contrary * dt).clamp(-1.0, 1.0) * drift + kicks;
            // The velocity itself is limited, so nothing builds up behind the limit.
            boid.velocity = (boid.velocity + change).clamp(-urges.speed, urges.speed);
            boid.position += boid.velocity * dt;
            if !(0.0..=OCTAVES).contains(&boid.position) {
                let wall = boid.position.clamp(0.0, OCTAVES);
                (boid.position, boid.velocity) = (2.0 * wall - boid.position, -boid.velocity);
            }
        }
    }
}
