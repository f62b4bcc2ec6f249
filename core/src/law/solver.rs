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
#[derive(Clone, Copy, Debug, Default)]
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

pub struct Arrival {
    pub knot: Knot,
    /// From the receiver to where the sound set out.
    pub toward: Point,
    pub distance: f64,
}

/// The way from a source, in one of its stays, to a receiver.
pub struct Flight<'a> {
    pub track: &'a Track,
    pub shift: Point,
    /// A factor on the receiver's pace: 0 for no travel time.
    pub slowness: f64,
    pub longest: f64,
}

impl Flight<'_> {
    /// A source slower than sound has exactly one solution. For any other this ends all the same, with some delay
    /// between 0 and the longest.
    #[inline]
    pub fn solve(&self, boundary: u64, pose: &Pose, guess: f64) -> Arrival {
        let (pace, origin) = (pose.pace * self.slowness, self.shift - pose.motion.position);
        let (mut low, mut high) = (0.0, self.longest);
        let mut delay = guess.max(low).min(high);
        let mut left = ITERATIONS;
        loop {
            let source = self.track.before(boundary, delay);
            let toward = source.position + origin;
            let distance = toward.length().max(1e-12);
            let receding = toward.dot(source.velocity);
            // The derivative of delay - pace * distance, times the distance: one division serves for all below.
            let scale = (distance + pace * receding).max(0.05 * distance).recip();
            let step = (pace * distance - delay) * distance * scale;
            left -= 1;
            if step.abs() < TOLERANCE {
                let closing = pace * (receding - toward.dot(pose.motion.velocity));
                let slope = (closing + pose.pace_slope * self.slowness * distance * distance) * scale;
                return Arrival { knot: Knot { delay: (delay + step).max(0.0), slope }, toward, distance };
            }
            if left == 0 || (step > 0.0 && delay >= self.longest) {
                return Arrival { knot: Knot { delay, slope: 0.0 }, toward, distance };
            }
            *(if step > 0.0 { &mut low } else { &mut high }) = delay;
            let next = (delay + step).max(0.0).min(self.longest);
            let inside = (next > low || next == 0.0 && low == 0.0) && (next < high || high == self.longest);
            delay = if inside { next } else { 0.5 * (low + high) };
        }
    }
}
