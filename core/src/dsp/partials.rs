//! The classic waveforms as sums of sines, which have no aliases at all.
//!
//! Those of [`waves`](super::waves) leave faint ones near Nyquist, where nobody hears them. A shaper after the wave would
//! mix them down into hearing. That matters only for high notes, and those have few enough partials to be summed.

use super::blocks::{F32x16, blend, smoothstep};
use super::waves::{sine, wrap};
use fearless_simd::prelude::*;

/// Frequencies in cycles per frame. A wave fades over to its sum between the first two, and each partial fades out
/// between the others, so that none is left where a shaper's filters would let its image through.
const TAKES_OVER: (f32, f32) = (1.0 / 120.0, 1.0 / 100.0);
const TOP: (f32, f32) = (0.37, 0.45);
const MOST: usize = (TOP.1 / TAKES_OVER.0) as usize + 1;

/// The level of each harmonic, from the first.
pub type Series = [f32; MOST];

/// A saw's.
pub const SAW: Series = series(2.0, 1, [1.0, -1.0, 1.0, -1.0]);
/// A square's.
pub const SQUARE: Series = series(4.0, 1, [1.0, 0.0, 1.0, 0.0]);
/// A triangle's.
pub const TRIANGLE: Series = series(8.0, 2, [1.0, 0.0, -1.0, 0.0]);

/// Harmonic k has `scale` / (π k) to a power, with a sign that goes round.
const fn series(scale: f32, power: u32, signs: [f32; 4]) -> Series {
    let (mut series, mut index) = ([0.0; MOST], 0);
    while index < MOST {
        let divisor = std::f32::consts::PI * (index + 1) as f32;
        series[index] = signs[index % 4] * scale / if power == 2 { divisor * divisor } else { divisor };
        index += 1;
    }
    series
}

/// How many partials are summed for a wave of so many cycles per frame.
pub fn count(step: f32) -> usize {
    if step > TAKES_OVER.0 { (TOP.1 / step) as usize + 1 } else { 0 }
}

/// A block of `wave`, with the sum of its series in its place wherever it is high. `steps` are in cycles per frame.
#[inline(always)]
pub fn purified<S: Simd>(wave: F32x16<S>, series: &Series, phase: F32x16<S>, steps: F32x16<S>) -> F32x16<S> {
    let share = ((steps - TAKES_OVER.0) * (TAKES_OVER.1 - TAKES_OVER.0).recip()).max(0.0).min(1.0);
    if share.reduce_max() == 0.0 {
        return wave;
    }
    // A partial past the top adds exactly nothing, so it does not matter which lanes decide the count.
    let partials = count(steps.reduce_min().max(TAKES_OVER.0.next_up()));
    let twice_cosine = sine(wrap(phase + 0.25)) * 2.0;
    let zero = F32x16::splat(wave.simd, 0.0);
    let (mut before, mut partial, mut sum) = (zero, sine(phase), zero);
    let (mut room, fall) = (zero + TOP.1 / (TOP.1 - TOP.0), steps * (TOP.1 - TOP.0).recip());
    for level in series.iter().take(partials) {
        room -= fall;
        sum = (partial * *level).mul_add(smoothstep(room.max(0.0).min(1.0)), sum);
        (before, partial) = (partial, partial.mul_add(twice_cosine, -before));
    }
    blend(wave, sum, share)
}
