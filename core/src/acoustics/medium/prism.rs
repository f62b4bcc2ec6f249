//! Air in which highs outrun lows, as they do in lake ice: distance draws a click out into a falling chirp.

use super::air;
use super::law::{Bands, Law};
use crate::scene::LawSettings;

/// The band that carries most of an attack keeps the scene's speed, so that `on_beat` still puts it on the beat.
const BANDS: Bands = Bands { edges: [250.0, 1000.0, 4000.0], speeds: [0.5, 0.7, 1.0, 1.4] };

pub fn law(settings: &LawSettings) -> Law {
    Law { bands: Some(BANDS), ..air::law(settings) }
}
