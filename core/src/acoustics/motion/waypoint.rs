//! What a tick says about a body's motion.

use crate::units::{Frames, Metres};

/// Where a tick left a body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waypoint {
    /// The tick's exact frame.
    pub time: Frames,
    /// Where the body will be when the next tick is due.
    pub position: Metres,
    /// The time until the next tick is due.
    pub period: Frames,
    /// The body got here without crossing the ground between: it jumped, or wrapped round an edge.
    pub jump: bool,
}
