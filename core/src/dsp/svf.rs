//! Two-pole filters, several signals at a time.
//!
//! This is the trapezoidal state-variable filter (Zavalishin, The Art of VA Filter Design), which stays stable however
//! its cutoff moves. A recursion cannot be spread over time, so each signal takes one lane of a vector.

use super::blocks::{Row, WHOLE, blend, blocks, load, store, vectors};
use super::flush;
use super::tile::{by_frame, transpose};
use crate::chunk::{CHUNK, Span};
use fearless_simd::{f32x4, prelude::*};
use std::f32::consts::{PI, SQRT_2};

/// Up to this many signals, turning frames into lanes costs more than it saves.
const FEW: usize = 2;

/// What a filter lets through.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// What lies under the cutoff.
    Low,
    /// What lies above the cutoff.
    High,
    /// With a gain of 1 at the centre.
    Band,
}

/// The state of one filter.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Svf {
    /// What the first integrator holds.
    pub band: f32,
    /// What the second holds.
    pub low: f32,
}

/// A row for each signal, with a value for each frame.
pub struct Settings<'a> {
    /// From [`warp`].
    pub cutoff: &'a [Row],
    /// From [`damping`].
    pub damping: &'a [Row],
    /// From 0, which passes the signal as it is, to 1.
    pub wet: &'a [Row],
}

/// The coefficient that puts the cutoff at `hz`, or just under Nyquist.
#[inline]
pub fn warp(hz: f32, sample_rate: f32) -> f32 {
    (PI * (hz / sample_rate).min(0.49)).tan()
}

/// 1 / Q: from Butterworth at a resonance of 0 to a Q of 20 at 1.
#[inline]
pub fn damping(resonance: f32) -> f32 {
    SQRT_2 * (1.0 - resonance) + 0.05 * resonance
}

impl Svf {
    /// Call it once a chunk. Returns the level at which the filter still rings.
    #[inline]
    pub fn settle(&mut self) -> f32 {
        (self.band, self.low) = (flush(self.band), flush(self.low));
        self.band.abs() + self.low.abs()
    }

    /// One frame of one signal.
    #[inline]
    pub fn next(&mut self, mode: Mode, input: f32, cutoff: f32, damping: f32) -> f32 {
        let high = (input - (cutoff + damping) * self.band - self.low) * (1.0 + cutoff * (cutoff + damping)).recip();
        let band = self.band + cutoff * high;
        let low = self.low + cutoff * band;
        (self.band, self.low) = (band + cutoff * high, low + cutoff * band);
        match mode {
            Mode::Low => low,
            Mode::High => high,
            Mode::Band => damping * band,
        }
    }
}

/// [`Svf::next`], arranged so that each state is only two operations from its last value.
#[derive(Clone, Copy)]
pub struct Coefficients<V> {
    feed: V,
    loss: V,
    through: V,
    damping: V,
}

impl<V> Coefficients<V> {
    /// From [`warp`] and [`damping`].
    #[inline(always)]
    pub fn new<S: Simd>(cutoff: V, damping: V) -> Self
    where
        V: SimdFloat<S, Element = f32>,
    {
        let feed = (cutoff + cutoff) / cutoff.mul_add(cutoff + damping, 1.0);
        Self { feed, loss: -feed * (cutoff + damping), through: feed * cutoff, damping }
    }

    /// One frame of a signal in each lane.
    #[inline(always)]
    pub fn take<S: Simd>(self, mode: Mode, state: &mut (V, V), input: V) -> V
    where
        V: SimdFloat<S, Element = f32>,
    {
        let (band, low) = *state;
        let drive = input - low;
        state.0 = self.feed.mul_add(drive, self.loss.mul_add(band, band));
        state.1 = self.through.mul_add(drive, self.feed.mul_add(band, low));
        let (band, low) = ((band + state.0) * self.damping * 0.5, (low + state.1) * 0.5);
        match mode {
            Mode::Low => low,
            Mode::High => input - band - low,
            Mode::Band => band,
        }
    }
}

/// Filters a whole chunk of each signal in place, fully wet, with a cutoff and a damping for each that stay as they are.
/// It gives just what [`filter`] would.
#[inline(always)]
pub fn filter_steadily<S: Simd>(simd: S, mode: Mode, states: &mut [Svf], signals: &mut [Row], with: &[[f32; 2]]) {
    let width = S::f32s::LEN;
    for ((states, signals), with) in states.chunks_mut(width).zip(signals.chunks_mut(width)).zip(with.chunks(width)) {
        let mut settings = [S::f32s::splat(simd, 0.0); 2];
        for (lane, [cutoff, damping]) in with.iter().enumerate() {
            (settings[0][lane], settings[1][lane]) = (*cutoff, *damping);
        }
        let (step, mut state) = (Coefficients::new(settings[0], settings[1]), gather(simd, states));
        // With a constant mode the loop has no branch.
        match mode {
            Mode::Low => steadily(simd, Mode::Low, step, &mut state, signals),
            Mode::High => steadily(simd, Mode::High, step, &mut state, signals),
            Mode::Band => steadily(simd, Mode::Band, step, &mut state, signals),
        }
        scatter::<S>(state, states);
    }
}

#[inline(always)]
fn steadily<S: Simd>(
    simd: S,
    mode: Mode,
    step: Coefficients<S::f32s>,
    state: &mut (S::f32s, S::f32s),
    signals: &mut [Row],
) {
    let width = S::f32s::LEN;
    for at in vectors::<S>(&WHOLE) {
        let mut frames = by_frame(simd, signals, at);
        for frame in &mut frames[..width] {
            *frame = step.take(mode, state, *frame);
        }
        transpose::<S>(&mut frames);
        for (lane, filtered) in frames[..width].iter().enumerate() {
            if let Some(Row(signal)) = signals.get_mut(lane) {
                filtered.store_slice(&mut signal[at..at + width]);
            }
        }
    }
}

#[inline(always)]
fn gather<S: Simd>(simd: S, states: &[Svf]) -> (S::f32s, S::f32s) {
    let mut state = (S::f32s::splat(simd, 0.0), S::f32s::splat(simd, 0.0));
    for (lane, svf) in states.iter().enumerate() {
        (state.0[lane], state.1[lane]) = (svf.band, svf.low);
    }
    state
}

#[inline(always)]
fn scatter<S: Simd>(state: (S::f32s, S::f32s), states: &mut [Svf]) {
    for (lane, svf) in states.iter_mut().enumerate() {
        *svf = Svf { band: state.0[lane], low: state.1[lane] };
    }
}

/// Filters `span` of each signal in place, and may change the frames outside it.
#[inline(always)]
pub fn filter<S: Simd>(simd: S, mode: Mode, span: &Span, states: &mut [Svf], signals: &mut [Row], with: &Settings) {
    let width = S::f32s::LEN;
    for (group, states) in states.chunks_mut(width).enumerate() {
        let lanes = group * width..group * width + states.len();
        let with = Settings {
            cutoff: &with.cutoff[lanes.clone()],
            damping: &with.damping[lanes.clone()],
            wet: &with.wet[lanes.clone()],
        };
        if states.len() <= FEW {
            one_by_one(simd, mode, span, states, &mut signals[lanes], &with);
        } else {
            side_by_side(simd, mode, span, states, &mut signals[lanes], &with);
        }
    }
}

#[inline(always)]
fn one_by_one<S: Simd>(simd: S, mode: Mode, span: &Span, states: &mut [Svf], signals: &mut [Row], with: &Settings) {
    for (lane, (svf, Row(signal))) in states.iter_mut().zip(signals).enumerate() {
        let (Row(cutoff), Row(damping)) = (&with.cutoff[lane], &with.damping[lane]);
        // Vectors, not plain numbers, so that both paths round alike.
        let mut state = (f32x4::splat(simd, svf.band), f32x4::splat(simd, svf.low));
        let mut filtered = Row::SILENT;
        for frame in span.start..span.end.min(CHUNK) {
            let (cutoff, damping) = (f32x4::splat(simd, cutoff[frame]), f32x4::splat(simd, damping[frame]));
            filtered.0[frame] =
                Coefficients::new(cutoff, damping).take(mode, &mut state, f32x4::splat(simd, signal[frame]))[0];
        }
        *svf = Svf { band: state.0[0], low: state.1[0] };
        for at in blocks(span) {
            let wet = load(simd, &with.wet[lane].0, at);
            store(blend(load(simd, signal, at), load(simd, &filtered.0, at), wet), signal, at);
        }
    }
}

#[inline(always)]
fn side_by_side<S: Simd>(simd: S, mode: Mode, span: &Span, states: &mut [Svf], signals: &mut [Row], with: &Settings) {
    let (width, mut state) = (S::f32s::LEN, gather(simd, states));
    for at in vectors::<S>(span) {
        let mut frames = by_frame(simd, signals, at);
        let (cutoff, damping) = (by_frame(simd, with.cutoff, at), by_frame(simd, with.damping, at));
        for frame in span.start.saturating_sub(at)..(span.end - at).min(width) {
            frames[frame] = Coefficients::new(cutoff[frame], damping[frame]).take(mode, &mut state, frames[frame]);
        }
        transpose::<S>(&mut frames);
        for ((Row(signal), Row(wet)), filtered) in signals.iter_mut().zip(with.wet).zip(&frames) {
            let signal = &mut signal[at..at + width];
            let wet = S::f32s::from_slice(simd, &wet[at..at + width]);
            blend(S::f32s::from_slice(simd, signal), *filtered, wet).store_slice(signal);
        }
    }
    scatter::<S>(state, states);
}
