//! The retarded time: when the sound that reaches an ear now left its source.
//!
//! It solves |ear(t) - source(t - delay)| = c delay by Newton-Raphson at chunk boundaries, as in Thomaz and Queiroz's
//! Ensemble.

use super::image::Mirror;
use crate::acoustics::motion::pose::Pose;
use crate::acoustics::motion::spline::spline;
use crate::acoustics::motion::track::Track;
use crate::point::Point3;

/// Frames. A step this small leaves an error of about its square.
const TOLERANCE: f64 = 2e-3;
/// Enough for bisection alone to narrow the longest delay down to the tolerance.
const ITERATIONS: usize = 32;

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
    pub toward: Point3,
    pub distance: f64,
}

/// The way from a source, in one of its segments, to a receiver.
#[derive(Clone, Copy)]
pub struct PathGeometry<'a> {
    pub track: &'a Track,
    pub shift: Point3,
    /// For an echo.
    pub mirror: Option<&'a Mirror<'a>>,
    /// A factor on the receiver's pace: 0 for no travel time.
    pub slowness: f64,
    pub longest: f64,
}

/// A delay to start from, and the piece of the source's track so long ago.
#[derive(Clone, Copy)]
pub struct NewtonGuess {
    pub delay: f64,
    pub points: [Point3; 4],
    pub along: f64,
    pub shift: Point3,
    pub slowness: f64,
}

impl NewtonGuess {
    /// Newton's step, and the arrival that it leads to. It has no branches, so that a loop over many paths vectorises.
    #[inline(always)]
    pub fn improve(&self, pose: &Pose) -> (f64, Arrival) {
        let (source, pace) = (spline(self.points, self.along), pose.pace * self.slowness);
        let toward = source.position + (self.shift - pose.motion.position);
        let (distance, receding) = (at_least(toward.length(), 1e-12), toward.dot(source.velocity));
        // The derivative of delay - pace * distance, times the distance: one division serves for all below.
        let scale = at_least(distance + pace * receding, 0.05 * distance).recip();
        let step = (pace * distance - self.delay) * distance * scale;
        let closing = pace * (receding - toward.dot(pose.motion.velocity));
        let slope = (closing + pose.pace_slope * self.slowness * distance * distance) * scale;
        (step, Arrival { knot: Knot { delay: at_least(self.delay + step, 0.0), slope }, toward, distance })
    }
}

/// One instruction, where `max` takes three.
#[inline(always)]
fn at_least(value: f64, least: f64) -> f64 {
    if value > least { value } else { least }
}

#[inline(always)]
pub fn has_converged(step: f64) -> bool {
    step.abs() < TOLERANCE
}

impl PathGeometry<'_> {
    #[inline(always)]
    pub fn guess(&self, boundary: u64, pose: &Pose, delay: f64) -> NewtonGuess {
        let delay = if delay < self.longest { at_least(delay, 0.0) } else { self.longest };
        let (points, along) = self.track.piece(boundary, delay);
        let (points, along, shift) = match self.mirror {
            Some(mirror) => {
                mirror.reflect((points, along, self.shift), boundary, delay, pose, pose.pace * self.slowness)
            }
            None => (points, along, self.shift),
        };
        NewtonGuess { delay, points, along, shift, slowness: self.slowness }
    }

    /// Bisects wherever Newton's step would leave the bounds found so far. A source slower than sound has exactly one
    /// solution. For any other this ends all the same, with some delay between 0 and the longest.
    #[inline(never)]
    pub fn solve(&self, boundary: u64, pose: &Pose, mut start: f64) -> Arrival {
        let (mut low, mut high, mut left) = (0.0, self.longest, ITERATIONS);
        loop {
            let guess = self.guess(boundary, pose, start);
            let (delay, (step, arrival)) = (guess.delay, guess.improve(pose));
            left -= 1;
            if has_converged(step) {
                return arrival;
            }
            if left == 0 || (step > 0.0 && delay >= self.longest) {
                return Arrival { knot: Knot { delay, slope: 0.0 }, ..arrival };
            }
            *(if step > 0.0 { &mut low } else { &mut high }) = delay;
            let next = arrival.knot.delay.min(self.longest);
            let inside = (next > low || next == 0.0 && low == 0.0) && (next < high || high == self.longest);
            start = if inside { next } else { 0.5 * (low + high) };
        }
    }
}
