//! The shaper as plain sums, one sample at a time.

use super::filters::{Filters, POINTS, REACH};
use super::{Curve, Fold, Gains, Round, Saturate, Shaper};
use crate::chunk::CHUNK;
use crate::dsp::blocks::WHOLE;
use crate::dsp::measure::{difference, levels, noise};
use fearless_simd::dispatch;

const PUSH: f64 = 3.0;
const WET: f64 = 0.4;
const DRY: f64 = 0.25;

/// A filter's output for the sample `at`. Its taps lie `stride` samples apart, newest first.
fn filtered(taps: &[f32], signal: &[f64], at: usize, stride: usize) -> f64 {
    taps.iter().zip(signal[..=at].iter().rev().step_by(stride)).map(|(tap, sample)| f64::from(*tap) * sample).sum()
}

/// `mean` is that of the curve between two inputs.
fn shaped(input: &[f32], mean: impl Fn(f64, f64) -> f64) -> Vec<f32> {
    let (filters, input) = (Filters::shared(), Vec::from_iter(input.iter().map(|sample| f64::from(*sample))));
    let mut doubled = vec![0.0; REACH - 1];
    doubled.extend((0..2 * input.len()).map(|at| filtered(&filters.up[at % 2], &input, at / 2, 1)));
    let mut sums = vec![0.0; doubled.len()];
    for (at, around) in doubled.windows(REACH).enumerate() {
        let point = |point: usize| -> f64 {
            filters.rise[point].iter().zip(around).map(|(weight, sample)| f64::from(*weight) * sample).sum()
        };
        for stretch in 0..POINTS {
            let (from, to) = (point(stretch), point(stretch + 1));
            let value = WET * mean(PUSH * from, PUSH * to) + DRY * (from + to) / 2.0;
            sums[at..]
                .iter_mut()
                .zip(filters.fall[stretch])
                .for_each(|(sum, weight)| *sum += value * f64::from(weight));
        }
    }
    let frame =
        |frame: usize| (0..2).map(|half| filtered(&filters.down[half], &sums, 2 * frame + half, 2)).sum::<f64>();
    (0..input.len()).map(|index| frame(index) as f32).collect()
}

fn compare<C: Curve>(mean: impl Fn(f64, f64) -> f64) {
    let input = noise(0.8, 3 * CHUNK);
    let expected = shaped(&input, mean);
    let gains = Gains { push: &[PUSH as f32; CHUNK], wet: &[WET as f32; CHUNK], dry: &[DRY as f32; CHUNK] };
    for level in levels() {
        let (mut shaper, mut found) = (Shaper::default(), input.clone());
        for chunk in found.as_chunks_mut().0 {
            dispatch!(level, simd => shaper.process::<_, C>(simd, &WHOLE, chunk, gains));
        }
        assert!(difference(&found, &expected) < 1e-4, "{}", difference(&found, &expected));
    }
}

/// A curve's mean between two inputs, from its integral.
fn mean_of(curve: fn(f64) -> f64, integral: fn(f64) -> f64) -> impl Fn(f64, f64) -> f64 {
    move |from, to| if (to - from).abs() < 1e-7 { curve(from) } else { (integral(to) - integral(from)) / (to - from) }
}

#[test]
fn the_vector_shaper_equals_the_scalar_one() {
    compare::<Saturate>(mean_of(|u| u / u.hypot(1.0), |u| u.hypot(1.0)));
    compare::<Round>(mean_of(f64::round, |u| u.round() * (u - u.round() / 2.0)));
    compare::<Fold>(|from, to| (std::f64::consts::FRAC_PI_4 * (from + to)).sin());
}
