//! What air and walls leave of a source's power.
//!
//! A far source's samples are not filtered for each hearer. Its sound is measured once, through the filters of a few
//! distances and of a shadow, and each hearer takes the loss for its own distance as a gain.

use fearless_simd::{f32x8, prelude::*};

use crate::acoustics::kernel::line::TravelLine;
use crate::acoustics::medium::properties::{Absorption, Medium};
use crate::acoustics::medium::shadow;
use crate::chunk::{CHUNK, SILENCE};
use crate::dsp::sums::dot;
use crate::scene::Quality;

/// The distances that are measured, each as the variance of a click there, in square frames.
const VARIANCES: [f32; DISTANCES] = [0.0, 0.125, 0.5, 2.0, 8.0, 32.0, 128.0];
pub const DISTANCES: usize = 7;
/// The lane after those has the shadow.
const FILTERS: usize = DISTANCES + 1;
/// One-poles in each filter. All but the last stand for the air's symmetrical kernels.
const STAGES: usize = 4;
/// An exact path's cubic interpolator loses about this much of a sound's fourth difference, on average.
const DROOP: f32 = 0.02;
/// The time over which the powers are averaged.
const SECONDS: f64 = 0.02;
/// Added to the sound, so that no filter decays into denormals.
const OFFSET: f32 = 1e-12;
/// The greatest loss that is believed: 60 dB.
const MOST: f32 = 1e3;

/// The filters, which all sources share.
#[derive(Clone, Copy)]
pub struct Dulling {
    poles: [[f32; FILTERS]; STAGES],
    /// Infinite in clear air.
    pub metres: [f32; DISTANCES],
    /// The variance that a metre adds.
    pub blur: f32,
    /// The frames by which a full shadow delays the lows.
    pub shadow_lag: f32,
    droop: f32,
    keep: f32,
    is_used: bool,
}

/// One line's recent power, before the filters and after each.
#[derive(Clone, Copy, Default)]
pub struct Colour {
    memory: [[f32; FILTERS]; STAGES],
    whole: f32,
    filtered: [f32; FILTERS],
}

/// What a line's amplitude is to be divided by.
#[derive(Clone, Copy)]
pub struct Loss {
    /// Its value up to the first distance, and then by how much its slope changes at each but the last.
    pub air: [f32; DISTANCES],
    /// What a full shadow's low-pass adds to the square of that, and the frames by which it delays this sound.
    pub shadow: [f32; 2],
}

/// The lag of the one-pole that has a variance.
pub fn lag_of(variance: f32) -> f32 {
    (0.25 + variance.max(0.0)).sqrt() - 0.5
}

impl Dulling {
    pub fn new(medium: &Medium, shadows: bool) -> Self {
        // With no delay, none of the loss is left to the exact filter.
        let Absorption { smoothing, lag, .. } = medium.absorb(2.0, 0.0);
        let (blur, shadow_lag) = (2.0 * smoothing + lag * (1.0 + lag), shadow::lag(1.0, medium));
        let metres = VARIANCES.map(|variance| if blur > 0.0 { 1.0 + variance / blur } else { f32::INFINITY });
        let mut lags = [[0.0; FILTERS]; STAGES];
        for (filter, metres) in metres.into_iter().map(f64::from).enumerate().filter(|_| blur > 0.0) {
            let last = medium.absorb(metres, metres * medium.pace).lag;
            let each = lag_of((VARIANCES[filter] - last * (1.0 + last)) / (STAGES - 1) as f32);
            lags.iter_mut().for_each(|stage| stage[filter] = each);
            lags[STAGES - 1][filter] = last;
        }
        lags[STAGES - 1][DISTANCES] = shadow_lag;
        Self {
            poles: lags.map(|stage| stage.map(|lag| lag / (1.0 + lag))),
            metres,
            blur,
            shadow_lag,
            droop: if medium.pace > 0.0 && medium.quality == Quality::Normal { DROOP } else { 0.0 },
            keep: 1.0 - (CHUNK as f64 / (SECONDS * medium.sample_rate)) as f32,
            is_used: medium.pace > 0.0 || shadows,
        }
    }

    /// Takes the newest chunk of a line that sounds.
    #[inline(always)]
    pub fn measure<S: Simd>(&self, simd: S, colour: &mut Colour, line: &TravelLine) {
        if !self.is_used {
            return;
        }
        let (window, droop, mut read) = (line.window(-4), self.droop, SILENCE);
        for (frame, read) in read.iter_mut().enumerate() {
            let (a, b, c, d, e) =
                (window[frame], window[frame + 1], window[frame + 2], window[frame + 3], window[frame + 4]);
            *read = c - droop * ((a + e) - 4.0 * (b + d) + 6.0 * c) + OFFSET;
        }
        // The stages' gains are left to the end, which makes each one multiplication.
        let (mut power, mut scale) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0));
        let (mut poles, mut memory) = ([power; STAGES], [power; STAGES]);
        for stage in 0..STAGES {
            poles[stage] = f32x8::load_array(simd, self.poles[stage]);
            memory[stage] = f32x8::load_array(simd, colour.memory[stage]);
            scale *= -poles[stage] + 1.0;
        }
        for sample in read {
            let mut signal = f32x8::splat(simd, sample);
            for stage in 0..STAGES {
                signal = memory[stage].mul_add(poles[stage], signal);
                memory[stage] = signal;
            }
            power = signal.mul_add(signal, power);
        }
        for (stored, memory) in colour.memory.iter_mut().zip(memory) {
            *stored = *memory;
        }
        let whole = &window[2..2 + CHUNK];
        colour.whole = self.keep * colour.whole + dot(whole, whole) + OFFSET * OFFSET;
        colour.filtered = *f32x8::load_array(simd, colour.filtered).mul_add(self.keep, power * scale * scale);
    }

    #[inline(always)]
    pub fn loss<S: Simd>(&self, simd: S, colour: &Colour) -> Loss {
        let left = f32x8::load_array(simd, colour.filtered).max(f32::MIN_POSITIVE);
        let losses = *(f32x8::splat(simd, colour.whole) / left).sqrt().max(1.0).min(MOST);
        let (mut air, mut slope) = ([losses[0]; DISTANCES], 0.0);
        for next in 1..DISTANCES {
            let rise = (losses[next] - losses[next - 1]).max(0.0)
                * self.blur
                * (VARIANCES[next] - VARIANCES[next - 1]).recip();
            air[next] = rise - std::mem::replace(&mut slope, rise);
        }
        // A sine that loses so much in a one-pole is delayed by its lag times atan(x) / x, where x² is this.
        let more = (losses[DISTANCES].powi(2) - losses[0].powi(2)).max(0.0);
        Loss { air, shadow: [more, self.shadow_lag * 8.0 / (3.0 + (25.0 + 26.0 * more).sqrt())] }
    }
}
