//! Where the two channels of a voice stand round the listener: `.pan` and `.width`.

use std::f64::consts::FRAC_PI_2;

use crate::point::Point;
use crate::sound::{Param, Sound};

/// Metres within which a source has no clear direction, and counts as ahead.
const NEAR: f64 = 0.3;

/// The listener as it last stood.
#[derive(Clone, Copy, Default)]
pub(super) struct Viewpoint {
    /// In metres: where its code has put it, and how far the host has moved it from there.
    pub position: Point,
    pub offset: Point,
    /// Degrees clockwise from up.
    pub heading: f64,
}

impl Viewpoint {
    /// The radians by which a sound's left and right channel are turned clockwise. `cell` is in metres.
    ///
    /// The channels stay on the same side of the line through the ears as their centre. Turned further they would
    /// come back towards the middle, and a stereo sound would seem to be there wherever it stood.
    pub fn angles(&self, sound: &Sound, is_stereo: bool, cell: f64) -> [f32; 2] {
        let pan = FRAC_PI_2 * f64::from(sound.get(Param::Pan));
        if !is_stereo {
            return [pan as f32; 2];
        }
        let away = sound.position * cell - self.position - self.offset;
        let (sin, cos) = self.heading.to_radians().sin_cos();
        let right = away.x * cos + away.y * sin;
        let ahead = away.x * sin - away.y * cos + (NEAR - away.length()).max(0.0);
        let centre = right.atan2(ahead) + pan;
        // Behind the listener this is negative, which keeps the left channel on the left.
        let spread = f64::from(sound.get(Param::Width)) * centre.cos().asin();
        [(pan - spread) as f32, (pan + spread) as f32]
    }
}
