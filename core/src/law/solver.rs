//! The retarded time: when the sound that reaches an ear now left its source.
//!
//! It solves |ear(t) - source(t - delay)| = c delay by Newton-Raphson at chunk boundaries, as in Thomaz and Queiroz's
//! Ensemble.

use super::track::{Motion, Track};
use crate::point::Point;

/// Frames. A step this small leaves an error of about its square.
const TOLERANCE: f64 = 2e-3;
/// Enough for bisection alone to narrow the longest delay down to the tolerance.
const ITERATIONS: usize = 32;

/// A receiver at a chunk boundary.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pose {
    pub motion: Motion,
    /// The unit vector to its right.
    pub right: Point,
    /// Frames per metre of sound, and its change per frame.
    pub pace: f64,
    pub pace_slope: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Knot {
    /// Frames.
    pub delay: f64,
    /// Frames per frame.
    pub slope: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Arrival {
    pub knot: Knot,
    /// From the receiver to where the sound set out.
    pub toward: Point,
    pub distance: f64,
}

/// The way from a source, in one of its stays, to a receiver.
#[derive(Clone, Copy)]
pub struct Flight<'a> {
    pub track: &'a Track,
    pub shift: Point,
    /// A factor on the receiver's pace: 0 for no travel time.
    pub slowness: f64,
    pub longest: f64,
}

/// A delay to start from, and the source's motion so long ago, as seen from the receiver's position.
#[derive(Clone, Copy)]
pub struct Trial {
    delay: f64,
    source: Motion,
}

impl Flight<'_> {
    #[inline(always)]
    pub fn trial(&self, boundary: u64, pose: &Pose, guess: f64) -> Trial {
        let delay = if guess < self.longest { guess.max(0.0) } else { self.longest };
        let Motion { position, velocity } = self.track.before(boundary, delay);
        Trial { delay, source: Motion { position: position + (self.shift - pose.motion.position), velocity } }
    }

    /// A source slower than sound has exactly one solution. For any other this ends all the same, with some delay
    /// between 0 and the longest.
    #[inline(always)]
    pub fn solve(&self, boundary: u64, pose: &Pose, trial: &Trial) -> Arrival {
        let (step, arrival) = self.improve(pose, trial);
        if step.abs() < TOLERANCE { arrival } else { self.search(boundary, pose, trial.delay) }
    }

    /// Newton's step, and the arrival that it leads to.
    #[inline(always)]
    fn improve(&self, pose: &Pose, &Trial { delay, source }: &Trial) -> (f64, Arrival) {
        let (pace, toward) = (pose.pace * self.slowness, source.position);
        let (distance, receding) = (toward.length().max(1e-12), toward.dot(source.velocity));
        // The derivative of delay - pace * distance, times the distance: one division serves for all below.
        let (derivative, least) = (distance + pace * receding, 0.05 * distance);
        let scale = (if derivative > least { derivative } else { least }).recip();
        let step = (pace * distance - delay) * distance * scale;
        let closing = pace * (receding - toward.dot(pose.motion.velocity));
        let slope = (closing + pose.pace_slope * self.slowness * distance * distance) * scale;
        (step, Arrival { knot: Knot { delay: (delay + step).max(0.0), slope }, toward, distance })
    }

    /// For a poor guess: bisects wherever Newton's step would leave the bounds found so far.
    #[inline(never)]
    fn search(self, boundary: u64, pose: &Pose, mut delay: f64) -> Arrival {
        let (mut low, mut high, mut left) = (0.0, self.longest, ITERATIONS);
        loop {
            let (step, arrival) = self.improve(pose, &self.trial(boundary, pose, delay));
            left -= 1;
            if step.abs() < TOLERANCE {
                return arrival;
            }
            if left == 0 || (step > 0.0 && delay >= self.longest) {
                return Arrival { knot: Knot { delay, slope: 0.0 }, ..arrival };
            }
            *(if step > 0.0 { &mut low } else { &mut high }) = delay;
            let next = arrival.knot.delay.min(self.longest);
            let inside = (next > low || next == 0.0 && low == 0.0) && (next < high || high == self.longest);
            delay = if inside { next } else { 0.5 * (low + high) };
        }
    }
}
