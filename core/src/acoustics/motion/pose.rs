//! All that a path needs to know of its receiver.

use super::spline::Motion;
use crate::point::Point;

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
