//! The listener's place and heading, and the speed of sound: everything about an arrival that is not the source's.

use super::medium::Medium;
use super::solver::Pose;
use super::track::{self, Motion, Track};
use super::{Conditions, Waypoint};
use crate::chunk::CHUNK;
use crate::point::Point;

/// The time constant of each of a knob's two smoothers.
const KNOB_SECONDS: f64 = 0.03;
/// Metres per second at which the offset may carry the listener.
const OFFSET_SPEED: f64 = 100.0;

/// A host parameter as a smooth curve.
#[derive(Clone, Copy, Default)]
struct Knob {
    stage: Point,
    /// Control points for the last four chunk boundaries, newest last.
    points: [Point; 7],
}

impl Knob {
    fn at(value: Point) -> Self {
        Self { stage: value, points: [value; 7] }
    }

    fn follow(&mut self, target: Point, rate: f64, most: f64) {
        let toward = |from: Point, to: Point| {
            let way = (to - from) * rate;
            if way.length() < 1e-12 { to } else { from + way * (most / way.length()).min(1.0) }
        };
        self.stage = toward(self.stage, target);
        self.points.copy_within(1.., 0);
        self.points[6] = toward(self.points[5], self.stage);
    }

    fn motion(&self, boundary: usize) -> Motion {
        track::spline(std::array::from_fn(|index| self.points[boundary + index]), 1.0)
    }
}

/// All of the listener that the travel time of a new sound depends on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vantage {
    position: Point,
    velocity: Point,
    pace: f64,
}

pub struct Listener {
    pub track: Track,
    /// The heading in degrees, as the x of a track that counts whole turns.
    turn: Track,
    heading: f64,
    /// The offset, and in x the factor on travel time. `None` until the first chunk sets them.
    knobs: Option<[Knob; 2]>,
    /// At the last four chunk boundaries, the end of this chunk last.
    pub poses: [Pose; 4],
}

impl Listener {
    pub fn new(medium: &Medium) -> Self {
        // A receiver never looks into its own past.
        let mut present = *medium;
        present.longest = 0.0;
        let (track, turn) = (Track::new(&present), Track::new(&present));
        Self { track, turn, heading: 0.0, knobs: None, poses: Default::default() }
    }

    pub fn place(&mut self, step: Waypoint, heading: f64, fastest: f64, medium: &Medium) {
        self.track.place(step, fastest, medium);
        if heading.is_finite() {
            self.heading += (heading % 360.0 - self.heading + 180.0).rem_euclid(360.0) - 180.0;
        }
        // In turns, to stay far from the bound on positions however long it spins.
        let position = Point::new(self.heading / 360.0, 0.0);
        self.turn.place(Waypoint { position, jump: false, ..step }, f64::INFINITY, medium);
    }

    /// Tells whether it has jumped since the chunk before.
    pub fn begin(&mut self, chunk: u64, conditions: &Conditions, medium: &Medium) -> bool {
        let speed = if conditions.sound_speed > 0.0 { conditions.sound_speed.clamp(0.01, 100.0) } else { 1.0 };
        let slowness = Point::new(speed.recip(), 0.0);
        let shift = if conditions.offset.length().is_finite() { conditions.offset } else { Point::ZERO };
        let [offset, delay] = self.knobs.get_or_insert([Knob::at(shift), Knob::at(slowness)]);
        let seconds = CHUNK as f64 / medium.sample_rate;
        offset.follow(shift, seconds / KNOB_SECONDS, OFFSET_SPEED * seconds);
        delay.follow(slowness, seconds / KNOB_SECONDS, f64::INFINITY);

        let jumped = self.track.begin(chunk);
        self.turn.begin(chunk);
        let (own, turns) = (self.track.recent(), self.turn.recent());
        for (index, pose) in self.poses.iter_mut().enumerate() {
            let (offset, delay) = (offset.motion(index), delay.motion(index));
            *pose = Pose {
                motion: Motion {
                    position: own[index].position + offset.position,
                    velocity: own[index].velocity + offset.velocity,
                },
                right: Point::facing(360.0 * turns[index].position.x + 90.0),
                pace: medium.pace * delay.position.x,
                pace_slope: medium.pace * delay.velocity.x,
            };
        }
        jumped
    }

    /// The factor on travel time that the Sound Speed parameter gives.
    pub fn slowness(&self) -> f64 {
        self.knobs.as_ref().map_or(1.0, |[_, delay]| delay.points[5].x)
    }

    pub fn vantage(&self, medium: &Medium) -> Vantage {
        let offset = self.knobs.as_ref().map_or(Point::ZERO, |[offset, _]| offset.points[5]);
        let own = self.track.latest();
        Vantage { position: own.position + offset, velocity: own.velocity, pace: medium.pace * self.slowness() }
    }

    /// Frames that a sound made now at a position takes to get here, if the listener keeps its velocity.
    pub fn travel(&self, from: Point, medium: &Medium) -> f64 {
        let Vantage { position, velocity, pace } = self.vantage(medium);
        let (away, mach) = ((position - from) * pace, velocity * pace);
        // The root of |away + mach t| = t.
        let (receding, spare) = (away.dot(mach), (1.0 - mach.dot(mach)).max(0.05));
        ((receding + (receding * receding + spare * away.dot(away)).sqrt()) / spare).min(medium.longest)
    }

    /// Goes on from where `old` is, and leaves it able to go on too.
    pub fn copy(&mut self, old: &Self) {
        self.track.copy_recent(&old.track);
        self.turn.copy_recent(&old.turn);
        (self.heading, self.knobs) = (old.heading, old.knobs);
    }

    pub fn reset(&mut self) {
        self.track.reset();
        self.turn.reset();
        (self.heading, self.knobs) = (0.0, None);
    }
}
