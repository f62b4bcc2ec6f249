//! What a law says about sound, and the same in the units of one sample rate.

use std::f64::consts::{LN_10, TAU};

use super::Setup;
use crate::chunk::CHUNK;
use crate::limits;
use crate::scene::Quality;

pub const BANDS: usize = 4;
/// The lowest factor on the speed of sound that the delay lines allow for.
const SLOWEST: f64 = 0.25;
/// Long enough not to click, and short enough to fit between two ticks at the usual rate.
const FADE_SECONDS: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Law {
    /// Seconds per metre.
    pub pace: f64,
    pub rolloff: f64,
    /// Decibels per metre and square hertz.
    pub loss: f64,
    pub bands: Option<Bands>,
}

/// Parts of the spectrum that travel apart, lowest first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bands {
    /// Hertz.
    pub edges: [f64; BANDS - 1],
    /// Factors on the speed of sound.
    pub speeds: [f64; BANDS],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Medium {
    pub sample_rate: f64,
    /// Frames per metre.
    pub pace: f64,
    pub bands: Option<Bands>,
    pub quality: Quality,
    /// The longest delay, in frames.
    pub longest: f64,
    /// Chunks that a crossfade takes.
    pub fade: u8,
    rolloff: f64,
    /// Square frames per metre.
    blur: f64,
}

impl Medium {
    pub fn new(setup: &Setup) -> Self {
        let (law, sample_rate) = (super::law(&setup.law), setup.sample_rate);
        let mut medium = Self {
            sample_rate,
            pace: law.pace * sample_rate,
            bands: law.bands,
            quality: setup.law.quality,
            longest: 0.0,
            fade: (FADE_SECONDS * sample_rate / CHUNK as f64).round().max(1.0) as u8,
            rolloff: law.rolloff,
            blur: law.loss * LN_10 / 10.0 * (sample_rate / TAU).powi(2),
        };
        if medium.pace > 0.0 {
            let across = setup.reach.max(1.0) * medium.slowest_pace() / SLOWEST;
            medium.longest = across.min(limits::TRAVEL_SECONDS * sample_rate);
        }
        medium
    }

    /// Frames per metre in the slowest band.
    pub fn slowest_pace(&self) -> f64 {
        self.pace / self.bands.map_or(1.0, |bands| bands.speeds.into_iter().fold(1.0, f64::min))
    }

    pub fn fade_frames(&self) -> f64 {
        f64::from(self.fade) * CHUNK as f64
    }

    #[inline]
    pub fn gain(&self, metres: f64) -> f64 {
        let metres = metres.max(1.0);
        if self.rolloff == 1.0 { metres.recip() } else { metres.powf(-self.rolloff) }
    }

    /// The variance, in square frames, of what a click has become after a distance. As with the gain, the first
    /// metre is free.
    #[inline]
    pub fn blur(&self, metres: f64) -> f64 {
        self.blur * (metres - 1.0).max(0.0)
    }
}
