//! A scene's law, in the units of one sample rate.

use std::f64::consts::{LN_10, TAU};
use std::hint::cold_path;

use super::law::{Bands, Law};
use super::{air, flat, prism};
use crate::acoustics::setup::Setup;
use crate::chunk::CHUNK;
use crate::limits;
use crate::scene::{LawKind, LawSettings, Quality};

/// The lowest factor on the speed of sound that the delay lines allow for.
pub const SLOWEST: f64 = 0.25;
/// Above this part of the speed of sound a body jumps from tick to tick. Nearer to it, the pitch of an approach
/// grows without bound, and beyond it one moment's sound arrives several times.
const FASTEST: f64 = 0.75;
/// Long enough not to click, and short enough to fit between two ticks at the usual rate.
const FADE_SECONDS: f64 = 0.01;
/// Metres per second. The ears keep the time difference of real air in any slower medium, which would otherwise
/// turn it into an echo.
const HEAD_SPEED: f64 = 343.0;
/// The variance, in square frames, that the cubic interpolator can add before its response turns negative.
const MOST_SMOOTHED: f32 = 0.5;
/// The most metres of standard air that the exact filter takes, and the frames to either side that it may read for them.
pub const AIR_METRES: f32 = 2047.0;
pub const AIR_REACH: usize = 64;
/// That filter reads this many standard deviations of a click's spread, and so many frames more.
const AIR_DEVIATIONS: f32 = 4.6;
const AIR_SPARE: f32 = 6.0;
/// The metres of standard air for which the interpolator's smoothing can stand in for it, and the factor that makes up for what
/// the smoothing loses between samples.
const ROUGH_METRES: f32 = 20.0;
const ROUGH_LOSS: f64 = 1.15;

/// The table of laws.
fn law(settings: &LawSettings) -> Law {
    match settings.kind {
        LawKind::Air => air::law(settings),
        LawKind::Flat => flat::law(settings),
        LawKind::Prism => prism::law(settings),
    }
}

/// The filters among which the loss on a path is shared.
pub struct Absorption {
    /// Metres of standard air, for the exact filter.
    pub exact: f32,
    /// The interpolator's smoothing.
    pub smoothing: f32,
    /// The frames by which a one-pole low-pass for the rest delays the lows.
    pub lag: f32,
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
    /// Whether tracks remember heights.
    pub height: bool,
    /// See [`Setup::taps_on_demand`].
    pub taps_on_demand: bool,
    /// Chunks that a crossfade takes.
    pub fade: u8,
    rolloff: f32,
    /// The variance of what a click becomes, in square frames per metre, and how much of it the interpolator adds.
    blur: f32,
    most_smoothed: f32,
    slowest_head_pace: f32,
    /// Metres from the centre to either stereo ear.
    pub half_spacing: f32,
    /// The metres of standard air in one of this air, or 0 if it has no exact filter.
    pub exact_air: f32,
    /// The metres up to which a path does without that filter.
    rough_metres: f32,
    /// The metres that the filter can take for each square frame of its reach.
    metres_per_reach: f32,
}

impl Medium {
    pub fn new(setup: &Setup) -> Self {
        let (law, sample_rate) = (law(&setup.law), setup.sample_rate);
        let is_exact = setup.standard_air && law.loss > 0.0;
        let blur = law.loss * LN_10 / 10.0 * (sample_rate / TAU).powi(2);
        let mut medium = Self {
            sample_rate,
            pace: law.pace * sample_rate,
            bands: law.bands,
            quality: setup.law.quality,
            longest: 0.0,
            height: setup.height,
            taps_on_demand: setup.taps_on_demand,
            fade: (FADE_SECONDS * sample_rate / CHUNK as f64).round().max(1.0) as u8,
            rolloff: law.rolloff as f32,
            blur: (blur * if is_exact { ROUGH_LOSS } else { 1.0 }) as f32,
            most_smoothed: if setup.law.quality == Quality::Normal { MOST_SMOOTHED } else { 0.0 },
            slowest_head_pace: (sample_rate / HEAD_SPEED) as f32,
            half_spacing: (0.5 * setup.spacing) as f32,
            exact_air: if is_exact { setup.law.absorption as f32 } else { 0.0 },
            rough_metres: if is_exact { 0.0 } else { f32::MAX },
            metres_per_reach: (blur as f32 * AIR_DEVIATIONS * AIR_DEVIATIONS).max(1e-20).recip(),
        };
        if medium.pace > 0.0 {
            let across = setup.reach.max(1.0) * medium.slowest_pace() / SLOWEST;
            medium.longest = across.min(limits::TRAVEL_SECONDS * sample_rate);
        }
        medium
    }

    /// The same for paths that come by the hundred, as echoes and those to hearers do. The short ones keep clear of the exact filter.
    pub fn rough(mut self) -> Self {
        if self.exact_air > 0.0 && self.quality == Quality::Normal {
            // At a high sample rate the smoothing reaches its limit sooner.
            self.rough_metres = (ROUGH_METRES / self.exact_air).min(MOST_SMOOTHED / self.blur);
        }
        self
    }

    /// Frames per metre in the slowest band.
    pub fn slowest_pace(&self) -> f64 {
        self.pace / self.bands.map_or(1.0, |bands| bands.speeds.into_iter().fold(1.0, f64::min))
    }

    /// The greatest speed at which a body glides, in metres per frame. `slowness` is a factor on travel time.
    pub fn fastest(&self, slowness: f64) -> f64 {
        FASTEST / (self.slowest_pace() * slowness)
    }

    pub fn fade_frames(&self) -> f64 {
        f64::from(self.fade) * CHUNK as f64
    }

    /// `nearness` is 1 / max(metres, 1).
    #[inline(always)]
    pub fn gain(&self, nearness: f32) -> f32 {
        if self.rolloff == 1.0 {
            return nearness;
        }
        cold_path();
        nearness.powf(self.rolloff)
    }

    /// The loss of highs over a distance that takes `delay` frames. As with the gain, the first metre is free.
    #[inline(always)]
    pub fn absorb(&self, metres: f64, delay: f64) -> Absorption {
        let metres = (metres as f32 - 1.0).max(0.0);
        // The exact filter reads ahead in the line, so a short delay limits it. It takes over by twice the rough length.
        let reach = (0.25 * delay as f32).min(AIR_REACH as f32) - AIR_SPARE;
        let most = (reach.max(0.0) * reach * self.metres_per_reach).min(AIR_METRES / self.exact_air);
        let exact = metres.min(2.0 * (metres - self.rough_metres).max(0.0)).min(most);
        let variance = self.blur * (metres - exact);
        let smoothed = variance.min(self.most_smoothed);
        // A one-pole has the variance lag (1 + lag).
        let lag = (0.25 + (variance - smoothed)).sqrt() - 0.5;
        Absorption { exact: exact * self.exact_air, smoothing: 0.5 * smoothed, lag }
    }

    /// Frames per metre round the head, where sound otherwise takes `pace`.
    #[inline(always)]
    pub fn head_pace(&self, pace: f64) -> f32 {
        (pace as f32).min(self.slowest_head_pace)
    }
}
