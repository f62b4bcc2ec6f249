//! How long a sound made now will take to reach the listener.

use super::smoothing::SmoothedConditions;
use super::spline::Motion;
use crate::acoustics::medium::properties::Medium;
use crate::point::Point3;
use crate::units::Frames;

/// All of the listener that the travel time of a new sound depends on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vantage {
    position: Point3,
    velocity: Point3,
    /// Frames per metre.
    pace: f64,
}

impl Vantage {
    /// `own` is the listener's motion without the offset.
    #[inline]
    pub(in crate::acoustics) fn new(own: Motion, conditions: &SmoothedConditions, medium: &Medium) -> Self {
        Self {
            position: own.position + conditions.offset(),
            velocity: own.velocity,
            pace: medium.pace * conditions.slowness(),
        }
    }

    /// The time that a sound made now at a position takes to get here, if the listener keeps its velocity.
    #[inline]
    pub(in crate::acoustics) fn travel(&self, from: Point3, medium: &Medium) -> Frames {
        let away = (self.position - from) * self.pace;
        let mach = self.velocity * self.pace;
        // The root of |away + mach t| = t.
        let receding = away.dot(mach);
        let spare = (1.0 - mach.dot(mach)).max(0.05);
        Frames(((receding + (receding * receding + spare * away.dot(away)).sqrt()) / spare).min(medium.longest))
    }
}
