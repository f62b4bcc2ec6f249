//! What the copies leave behind: trails, pulses, wavefronts and the history of their pitch.

use std::cell::OnceCell;
use std::collections::VecDeque;

use wavefolk_core::engine::{CopySnapshot, Snapshot};
use wavefolk_core::point::Point;

use super::bounces::Bounce;

/// Seconds between the points of a trail.
const STEP: f64 = 1.0 / 40.0;
const MOST_STEPS: usize = 10;
const LONGEST_TRAIL: usize = 120;
/// The points of all trails together, so that a crowd has short ones and costs no more.
const TRAIL_POINTS: usize = 8192;
const FRONTS: usize = 48;
/// Seconds between the wavefronts of a steady sound.
const FRONT_PERIOD: f64 = 0.4;
/// Seconds between the wavefronts of one copy's hits, at least.
const FRONT_GAP: f64 = 0.1;
/// Real air crosses a room in one frame, so faster sound is drawn as taking this many seconds.
const FASTEST_CROSSING: f64 = 1.6;
pub const PITCH_STEPS: usize = 160;
/// How many copies have their pitch followed.
const PITCH_TRAILS: usize = 40;
/// About -60 dB.
pub const AUDIBLE: f32 = 1e-3;
/// The level over which a hit that rings on counts as a steady sound.
const SUSTAINED: f32 = 0.04;

#[derive(Default)]
pub struct Trace {
    /// Newest first, like `pitches`.
    pub trail: VecDeque<Point>,
    /// Hz; 0 for silence.
    pub pitches: VecDeque<f32>,
    /// 1 at a hit, falling to 0.
    pub pulse: f32,
    hits: u32,
    front_at: f64,
    seen_at: u64,
}

pub struct Front {
    pub agent: usize,
    pub centre: Point,
    /// The way that its source faced, as a unit vector times the amount of its beam.
    pub beam: Point,
    /// In cells.
    pub radius: f64,
    pub level: f32,
    /// Off painted walls, as those were when it was first drawn.
    pub bounces: OnceCell<Vec<Option<Bounce>>>,
}

impl Front {
    /// The strength with which it spreads along a unit vector, up to 1.
    pub fn gain(&self, way: Point) -> f32 {
        (1.0 - 0.5 * (self.beam.length() - self.beam.dot(way))) as f32
    }
}

#[derive(Default)]
pub struct Traces {
    /// By agent, then by copy.
    traces: Vec<Vec<Trace>>,
    pub fronts: Vec<Front>,
    age: f64,
    stepped_at: f64,
    updates: u64,
}

impl Traces {
    pub fn of(&self, copy: &CopySnapshot) -> Option<&Trace> {
        self.traces.get(usize::from(copy.agent))?.get(usize::from(copy.copy))
    }

    /// `reach` is how far a wavefront spreads, in cells: 0 where sound does not travel.
    pub fn update(&mut self, snapshot: &Snapshot, reach: f64) {
        if snapshot.age == self.age {
            return;
        }
        if snapshot.age < self.age {
            *self = Self::default();
        }
        let (now, elapsed) = (snapshot.age, snapshot.age - self.age);
        self.age = now;
        self.updates += 1;
        // A slow frame stands for several steps, so that trails last as long on any computer.
        let steps = ((now - self.stepped_at) / STEP).floor();
        self.stepped_at += steps * STEP;

        let spread = elapsed * snapshot.sound_speed.min(reach / FASTEST_CROSSING);
        self.fronts.retain_mut(|front| {
            front.radius += spread;
            front.radius < reach
        });

        let crowd = snapshot.copies.len().max(1);
        let length = (TRAIL_POINTS / crowd).clamp(2, LONGEST_TRAIL);
        let decay = (-elapsed / 0.14).exp() as f32;
        for (index, copy) in snapshot.copies.iter().enumerate() {
            let trace = grown(grown(&mut self.traces, copy.agent.into()), copy.copy.into());
            if trace.seen_at == 0 || trace.seen_at + 1 != self.updates {
                *trace = Trace { hits: copy.hits, ..Trace::default() };
            }
            trace.seen_at = self.updates;
            let hit = std::mem::replace(&mut trace.hits, copy.hits) != copy.hits;
            trace.pulse = if hit { 1.0 } else { trace.pulse * decay };

            // In a crowd, evenly spaced copies stand for the rest.
            let followed = index % crowd.div_ceil(PITCH_TRAILS) == 0;
            for _ in 0..(steps as usize).min(MOST_STEPS) {
                trace.trail.push_front(copy.position);
                trace.trail.truncate(length);
                trace.pitches.push_front(if copy.level > AUDIBLE { copy.pitch } else { 0.0 });
                trace.pitches.truncate(if followed { PITCH_STEPS } else { 0 });
            }

            let rested = now - trace.front_at;
            let steady = copy.level > if copy.hits > 1 { SUSTAINED } else { AUDIBLE } && rested > FRONT_PERIOD;
            if reach > 0.0 && (steady || hit && rested > FRONT_GAP) {
                // The copies of a crowd take turns, or the first few would use up the limit of wavefronts.
                let turn = (index + self.updates as usize).is_multiple_of(crowd.div_ceil(8));
                if turn && self.fronts.len() < FRONTS {
                    let (agent, centre) = (copy.agent.into(), copy.position);
                    let beam = Point::facing(copy.heading.into()) * copy.build.beam.into();
                    self.fronts.push(Front {
                        agent,
                        centre,
                        beam,
                        radius: 0.0,
                        level: copy.level,
                        bounces: OnceCell::new(),
                    });
                    trace.front_at = now;
                }
            }
        }
    }
}

fn grown<T: Default>(items: &mut Vec<T>, index: usize) -> &mut T {
    if index >= items.len() {
        items.resize_with(index + 1, T::default);
    }
    &mut items[index]
}
