//! Where the strongest sound that reaches a hearer comes from.
//!
//! In each chunk every path, direct or not, offers the power that it brings. An offer must beat the strongest so far, which fades.
//! So the first wave of a hit outweighs its echoes, as it does for people, and nothing is remembered for each path.

use crate::chunk::CHUNK;
use crate::dsp::sums::FAINTEST;
use crate::point::Point;

/// The time constant with which the strongest power fades: long beside the period of a bass note.
const FADE_SECONDS: f64 = 0.04;
/// Metres on the plane within which a sound has no heading.
const NEAREST: f64 = 1e-6;

#[derive(Clone, Copy, Default)]
pub struct Compass {
    power: f32,
    /// From the hearer to where that sound set out. It stays through a silence.
    toward: Option<Point>,
}

impl Compass {
    /// Once for each chunk.
    pub fn fade(&mut self, sample_rate: f64) {
        self.power = (self.power * (1.0 - CHUNK as f64 / (FADE_SECONDS * sample_rate)) as f32).max(FAINTEST as f32);
    }

    #[inline]
    pub fn offer(&mut self, power: f32, toward: impl FnOnce() -> Point) {
        if power > self.power {
            *self = Self { power, toward: Some(toward()).filter(|toward| toward.length() > NEAREST).or(self.toward) };
        }
    }

    /// Degrees clockwise from up, once anything has been heard.
    pub fn heading(&self) -> Option<f64> {
        self.toward.map(|toward| toward.heading().rem_euclid(360.0))
    }
}
