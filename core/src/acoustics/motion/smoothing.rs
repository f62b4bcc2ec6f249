//! The host's parameters for the listener's offset and the speed of sound, as smooth curves.

use super::spline::{Motion, spline};
use crate::acoustics::setup::Conditions;
use crate::chunk::CHUNK;
use crate::point::Point3;

/// The time constant of each of a parameter's two smoothers.
const SECONDS: f64 = 0.03;
/// Metres per second at which the offset may carry the listener.
const OFFSET_SPEED: f64 = 100.0;

/// One parameter, through two smoothers in series.
#[derive(Clone, Copy)]
struct SmoothedParam {
    /// The output of the first smoother.
    inner: Point3,
    /// Control points for the last four chunk boundaries, newest last.
    points: [Point3; 7],
    /// True if all the points equal `inner`.
    settled: bool,
}

impl SmoothedParam {
    fn at(value: Point3) -> Self {
        Self { inner: value, points: [value; 7], settled: true }
    }

    /// Moves by the share `rate` of the way that is left, and no further than `most`.
    #[inline]
    fn follow(&mut self, target: Point3, rate: f64, most: f64) {
        if self.settled && self.inner == target {
            return;
        }
        let toward = |from: Point3, to: Point3| {
            let way = (to - from) * rate;
            if way.length() < 1e-12 { to } else { from + way * (most / way.length()).min(1.0) }
        };
        self.inner = toward(self.inner, target);
        self.points.copy_within(1.., 0);
        self.points[6] = toward(self.points[5], self.inner);
        self.settled = self.points == [self.inner; 7];
    }

    fn motion(&self, boundary: usize) -> Motion {
        spline(std::array::from_fn(|index| self.points[boundary + index]), 1.0)
    }
}

/// The offset, and the slowness: the factor on travel time that the Sound Speed parameter gives.
#[derive(Clone, Copy)]
pub struct SmoothedConditions {
    offset: SmoothedParam,
    /// In x.
    slowness: SmoothedParam,
    /// False until the first chunk, whose values are taken at once.
    started: bool,
}

impl Default for SmoothedConditions {
    fn default() -> Self {
        Self {
            offset: SmoothedParam::at(Point3::ZERO),
            slowness: SmoothedParam::at(Point3::new(1.0, 0.0, 0.0)),
            started: false,
        }
    }
}

impl SmoothedConditions {
    /// Moves on by one chunk.
    #[inline]
    pub fn follow(&mut self, conditions: &Conditions, sample_rate: f64) {
        let slowness = Point3::new(conditions.slowness(), 0.0, 0.0);
        let offset = conditions.offset.0.at_height(0.0);
        let offset = if offset.dot(offset).is_finite() { offset } else { Point3::ZERO };
        if !self.started {
            *self = Self { offset: SmoothedParam::at(offset), slowness: SmoothedParam::at(slowness), started: true };
        }
        let seconds = CHUNK as f64 / sample_rate;
        self.offset.follow(offset, seconds / SECONDS, OFFSET_SPEED * seconds);
        self.slowness.follow(slowness, seconds / SECONDS, f64::INFINITY);
    }

    /// At the end of this chunk.
    #[inline]
    pub fn offset(&self) -> Point3 {
        self.offset.points[5]
    }

    /// At the end of this chunk.
    #[inline]
    pub fn slowness(&self) -> f64 {
        self.slowness.points[5].x
    }

    /// The motion of the offset, and in x that of the slowness, at one of the last four chunk boundaries.
    pub fn motions(&self, boundary: usize) -> (Motion, Motion) {
        (self.offset.motion(boundary), self.slowness.motion(boundary))
    }
}
