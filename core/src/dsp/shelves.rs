//! A gain for each of three bands, and a gentle low-pass, on sixteen signals at a time.
//!
//! Two state-variable filters with fixed Butterworth poles divide the bands. Mixing the outputs of one as
//! `a` low + √(2ab) band + `b` high gives the power `a²` |low|² + `b²` |high|². So equal gains change nothing, no
//! frequency gets more than the largest gain, and the gains can move without disturbing the states.

use std::f32::consts::SQRT_2;
use std::ops::Range;

use fearless_simd::prelude::*;

use super::blocks::{LANES, Row, vectors};
use super::flush;
use super::svf::warp;
use super::tile::{by_frame, transpose};
use crate::chunk::{CHUNK, Span};

/// The middles of the bands, in hertz. They meet half way between, in octaves.
pub const BAND_HZ: [f64; 3] = [125.0, 1000.0, 8000.0];
/// The mids are kept within this ratio of the highs. Beyond it the second filter would lift the lows that leak through
/// the first.
const DEEPEST_DIP: f32 = 1.0 / 32.0;

const WEIGHTS: usize = 7;

/// What is done to one signal: for each filter the weights of its input, its lows and its band, and then a pole.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Shelving([f32; WEIGHTS]);

impl Shelving {
    /// From the gains of the lows, the mids and the highs, and the pole of the low-pass.
    pub fn new([low, mid, high]: [f32; 3], pole: f32) -> Self {
        let mid = mid.max(DEEPEST_DIP * high).max(1e-9);
        // The highs are what is left of the input. The halves are for sums of two states.
        let weights = |low: f32, high: f32| [high, 0.5 * (low - high), 0.5 * SQRT_2 * ((low * high).sqrt() - high)];
        let ([a, b, c], [d, e, f]) = (weights(low, mid), weights(1.0, high / mid));
        Self([a, b, c, d, e, f, pole])
    }
}

/// What is done to each of the signals.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct BandGains([[f32; LANES]; WEIGHTS]);

impl BandGains {
    /// For the signals with these numbers.
    #[inline(always)]
    pub fn set(&mut self, lanes: Range<usize>, shelving: &Shelving) {
        for (row, weight) in self.0.iter_mut().zip(shelving.0) {
            for (lane, slot) in row.iter_mut().enumerate() {
                *slot = if lanes.contains(&lane) { weight } else { *slot };
            }
        }
    }
}

/// The filters of sixteen signals.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shelves([[f32; LANES]; 5]);

impl Shelves {
    /// Where the bands meet, as [`process`](Self::process) takes it.
    pub fn corners(sample_rate: f64) -> [f32; 2] {
        [0, 1].map(|band| warp((BAND_HZ[band] * BAND_HZ[band + 1]).sqrt() as f32, sample_rate as f32))
    }

    /// Whether silence would still come out as sound.
    pub fn is_ringing(&self) -> bool {
        self.0.as_flattened().iter().fold(false, |any, state| any | (*state != 0.0))
    }

    /// Filters a span of up to sixteen rows in place. The gains go from the first to the second during the chunk.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        span: &Span,
        rows: &mut [Row],
        corners: [f32; 2],
        gains: [&BandGains; 2],
    ) {
        let (width, moves) = (S::f32s::LEN, gains[0] != gains[1]);
        let corners = [Corner::new(corners[0]), Corner::new(corners[1])];
        for (group, rows) in rows.chunks_mut(width).enumerate().take(LANES / width) {
            let lanes = group * width..(group + 1) * width;
            let mut states = [S::f32s::splat(simd, 0.0); 5];
            for (state, stored) in states.iter_mut().zip(&self.0) {
                *state = S::f32s::from_slice(simd, &stored[lanes.clone()]);
            }
            let (mut from, mut change) = ([states[0]; WEIGHTS], [states[0]; WEIGHTS]);
            for index in 0..WEIGHTS {
                from[index] = S::f32s::from_slice(simd, &gains[0].0[index][lanes.clone()]);
                change[index] = S::f32s::from_slice(simd, &gains[1].0[index][lanes.clone()]) - from[index];
            }
            for at in vectors::<S>(span) {
                let mut frames = by_frame(simd, rows, at);
                let inside = span.start.saturating_sub(at)..(span.end - at).min(width);
                if moves {
                    for (index, frame) in inside.clone().zip(&mut frames[inside]) {
                        let mut weights = from;
                        for (weight, change) in weights.iter_mut().zip(change) {
                            *weight = change.mul_add((at + index) as i32 as f32 / CHUNK as f32, *weight);
                        }
                        *frame = step::<S>(*frame, &mut states, corners, weights);
                    }
                } else {
                    for frame in &mut frames[inside] {
                        *frame = step::<S>(*frame, &mut states, corners, from);
                    }
                }
                transpose::<S>(&mut frames);
                for (Row(row), filtered) in rows.iter_mut().zip(&frames) {
                    filtered.store_slice(&mut row[at..at + width]);
                }
            }
            for (state, stored) in states.iter().zip(&mut self.0) {
                state.store_slice(&mut stored[lanes.clone()]);
            }
        }
        if span.end == CHUNK {
            self.0.as_flattened_mut().iter_mut().for_each(|state| *state = flush(*state));
        }
    }
}

#[inline(always)]
fn step<S: Simd>(
    input: S::f32s,
    states: &mut [S::f32s; 5],
    corners: [Corner; 2],
    weights: [S::f32s; WEIGHTS],
) -> S::f32s {
    let ([first_band, first_low, second_band, second_low, last], [a, b, c, d, e, f, pole]) = (states, weights);
    let signal = corners[0].shelve::<S>(input, first_band, first_low, [a, b, c]);
    let signal = corners[1].shelve::<S>(signal, second_band, second_low, [d, e, f]);
    *last = last.mul_add(pole, signal - signal * pole);
    *last
}

/// A trapezoidal state-variable filter, arranged so that each state is only two operations from its last value.
#[derive(Clone, Copy)]
struct Corner {
    feed: f32,
    kept: f32,
    through: f32,
}

impl Corner {
    #[inline(always)]
    fn new(cutoff: f32) -> Self {
        let feed = 2.0 * cutoff / (1.0 + cutoff * (cutoff + SQRT_2));
        Self { feed, kept: 1.0 - feed * (cutoff + SQRT_2), through: feed * cutoff }
    }

    #[inline(always)]
    fn shelve<S: Simd>(self, input: S::f32s, band: &mut S::f32s, low: &mut S::f32s, weights: [S::f32s; 3]) -> S::f32s {
        let (old_band, old_low, drive) = (*band, *low, input - *low);
        *band = drive.mul_add(self.feed, old_band * self.kept);
        *low = drive.mul_add(self.through, old_band.mul_add(self.feed, old_low));
        (old_low + *low).mul_add(weights[1], (old_band + *band).mul_add(weights[2], input * weights[0]))
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::dsp::measure::{levels, spans};
    use crate::random::Random;

    /// The analogue shelf (b s² + √(2ab) s + a) / (s² + √2 s + 1) by the bilinear transform, in direct form.
    fn shelf(signal: &[f64], corner: f32, [a, b]: [f64; 2]) -> Vec<f64> {
        let warped = f64::from(corner);
        let terms = |[low, band, high]: [f64; 3]| {
            let (low, band) = (low * warped * warped, band * warped);
            [high + band + low, 2.0 * (low - high), high - band + low]
        };
        let (zeros, poles) = (terms([a, (2.0 * a * b).sqrt(), b]), terms([1.0, 2f64.sqrt(), 1.0]));
        let mut held = [0.0; 2];
        let filter = |&sample: &f64| {
            let out = (zeros[0] * sample + held[0]) / poles[0];
            held = [zeros[1] * sample - poles[1] * out + held[1], zeros[2] * sample - poles[2] * out];
            out
        };
        signal.iter().map(filter).collect()
    }

    #[test]
    fn each_lane_is_two_shelves_and_a_low_pass_on_every_instruction_set() {
        let (mut random, corners, mut gains) = (Random::new(4), Shelves::corners(48_000.0), BandGains::default());
        let lanes: [_; LANES] = std::array::from_fn(|lane| {
            let [low, mid, high, pole] = [(); 4].map(|()| random.between(0.1, 0.9));
            gains.set(lane..lane + 1, &Shelving::new([low, mid, high].map(|gain| gain as f32), pole as f32));
            let (input, mut last) = (Vec::from_iter((0..4 * CHUNK).map(|_| random.between(-1.0, 1.0))), 0.0);
            let mut expected = shelf(&shelf(&input, corners[0], [low, mid]), corners[1], [1.0, high / mid]);
            for sample in &mut expected {
                last = (1.0 - pole) * *sample + pole * last;
                *sample = last;
            }
            (input, expected)
        });
        for level in levels() {
            let mut shelves = Shelves::default();
            for start in (0..4 * CHUNK).step_by(CHUNK) {
                for span in spans(Some(&mut random)) {
                    let mut rows =
                        lanes.each_ref().map(|(input, _)| Row(std::array::from_fn(|at| input[start + at] as f32)));
                    dispatch!(level, simd => shelves.process(simd, &span, &mut rows, corners, [&gains; 2]));
                    for (Row(row), (_, expected)) in rows.iter().zip(&lanes) {
                        assert!(
                            span.clone().all(|at| (f64::from(row[at]) - expected[start + at]).abs() < 1e-5),
                            "{level:?}"
                        );
                    }
                }
            }
        }
    }
}
