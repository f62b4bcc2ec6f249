//! A gain for each of three bands, and a gentle low-pass, on sixteen signals at a time.
//!
//! Two state-variable filters with fixed Butterworth poles divide the bands. Mixing the outputs of one as
//! `a` low + √(2ab) band + `b` high gives the power `a²` |low|² + `b²` |high|². So equal gains change nothing, no
//! frequency gets more than the largest gain, and the gains can move without disturbing the states.

use std::f32::consts::SQRT_2;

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

/// What is done to each of the signals.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct BandGains([[f32; LANES]; 6]);

impl BandGains {
    /// Sets the gains of one signal's lows, mids and highs, and the pole of its low-pass.
    #[inline]
    pub fn set(&mut self, lane: usize, [low, mid, high]: [f32; 3], pole: f32) {
        let mid = mid.max(DEEPEST_DIP * high).max(1e-9);
        let weights = [low, (2.0 * low * mid).sqrt(), mid, (2.0 * high / mid).sqrt(), high / mid, pole];
        self.0.iter_mut().zip(weights).for_each(|(row, weight)| row[lane] = weight);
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
        let width = S::f32s::LEN;
        for (group, rows) in rows.chunks_mut(width).enumerate().take(LANES / width) {
            let lanes = group * width..(group + 1) * width;
            let mut states = [S::f32s::splat(simd, 0.0); 5];
            for (state, stored) in states.iter_mut().zip(&self.0) {
                *state = S::f32s::from_slice(simd, &stored[lanes.clone()]);
            }
            let (mut from, mut change) = ([states[0]; 6], [states[0]; 6]);
            for index in 0..6 {
                from[index] = S::f32s::from_slice(simd, &gains[0].0[index][lanes.clone()]);
                change[index] = S::f32s::from_slice(simd, &gains[1].0[index][lanes.clone()]) - from[index];
            }
            for at in vectors::<S>(span) {
                let mut frames = by_frame(simd, rows, at);
                let inside = span.start.saturating_sub(at)..(span.end - at).min(width);
                for (index, frame) in inside.clone().zip(&mut frames[inside]) {
                    let mut weights = from;
                    for (weight, change) in weights.iter_mut().zip(change) {
                        *weight = change.mul_add((at + index) as i32 as f32 / CHUNK as f32, *weight);
                    }
                    *frame = step::<S>(*frame, &mut states, corners, weights);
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
fn step<S: Simd>(input: S::f32s, states: &mut [S::f32s; 5], corners: [f32; 2], weights: [S::f32s; 6]) -> S::f32s {
    let [first_band, first_low, second_band, second_low, last] = states;
    let [low, band, high] = divide::<S>(input, first_band, first_low, corners[0]);
    let signal = low.mul_add(weights[0], band.mul_add(weights[1], high * weights[2]));
    let [low, band, high] = divide::<S>(signal, second_band, second_low, corners[1]);
    let signal = band.mul_add(weights[3], high.mul_add(weights[4], low));
    *last = (*last - signal).mul_add(weights[5], signal);
    *last
}

/// One frame of a trapezoidal state-variable filter, with all three of its outputs.
#[inline(always)]
fn divide<S: Simd>(input: S::f32s, band_state: &mut S::f32s, low_state: &mut S::f32s, corner: f32) -> [S::f32s; 3] {
    let scale = (1.0 + corner * (corner + SQRT_2)).recip();
    let high = band_state.mul_add(-(corner + SQRT_2) * scale, (input - *low_state) * scale);
    let band = high.mul_add(corner, *band_state);
    let low = band.mul_add(corner, *low_state);
    (*band_state, *low_state) = (high.mul_add(2.0 * corner, *band_state), band.mul_add(2.0 * corner, *low_state));
    [low, band, high]
}
