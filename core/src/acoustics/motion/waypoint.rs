//! What a tick says about a body's motion.

use crate::chunk::CHUNK;
use crate::point::Point3;
use crate::units::{Frames, Metres};

/// Slower ticks get straight lines with rounded corners, which pass closer to them than a spline would.
const ROUNDING_SECONDS: f64 = 0.025;
/// However rare its ticks, a body arrives within this time.
const GLIDE_SECONDS: f64 = 2.0;

/// Where a tick left a body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waypoint {
    /// The tick's exact frame.
    pub time: Frames,
    /// Where the body will be when the next tick is due.
    pub position: Metres,
    /// Metres above the plane, by then.
    pub height: f64,
    /// The time until the next tick is due.
    pub period: Frames,
    /// The body got here without crossing the ground between: it jumped, or wrapped round an edge.
    pub jump: bool,
    /// Metres per frame, for a waypoint that lies ahead of its body by the [lag](Self::lag). A birth or a jump then lands
    /// under way. Otherwise zero.
    pub velocity: Point3,
    /// It counts only for the sources in [`Setup::facing`](crate::acoustics::Setup::facing).
    pub stance: Stance,
}

impl Waypoint {
    /// On the plane, for a body that sounds all round and reflects nothing.
    pub fn new(time: Frames, position: Metres, period: Frames, jump: bool) -> Self {
        Self { time, position, height: 0.0, period, jump, velocity: Point3::ZERO, stance: Stance::default() }
    }

    /// The frames that the glide to a waypoint takes, and the width of each of the two averages that round its corners.
    #[inline]
    pub(super) fn glide(period: Frames, sample_rate: f64) -> (f64, f64) {
        let length = (GLIDE_SECONDS * sample_rate).min(period.0).max(1.0);
        (length, length.min(ROUNDING_SECONDS * sample_rate))
    }

    /// The time from a tick until a body in steady motion passes its waypoint.
    #[inline]
    pub fn lag(period: Frames, sample_rate: f64) -> Frames {
        let (length, rounding) = Self::glide(period, sample_rate);
        Frames(length + rounding + 2.0 * CHUNK as f64)
    }

    /// Its position and its height, in metres.
    #[inline]
    pub fn place(&self) -> Point3 {
        self.position.0.at_height(self.height)
    }

    /// The same tick, for another place in metres.
    pub fn moved_to(self, place: Point3) -> Self {
        Self { position: Metres(place.flat()), height: place.z, ..self }
    }
}

/// The way that a body faces, and what that means for sound.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stance {
    /// Degrees clockwise from up.
    pub heading: f64,
    /// Its directivity along the heading: 0 all round, 1 cardioid.
    pub beam: f64,
    /// The length in metres of the reflector across its heading, or 0.
    pub wall: f64,
}
