//! The inner loop: one read of one path, for a span, and its share of each channel.
//!
//! Lanes are consecutive frames. Whole vectors are computed even where the span covers only a part, and no lane
//! depends on a later one, so the result is the same however a chunk is split.

use fearless_simd::{Level, dispatch, prelude::*};

use super::air::{Air, AirSweep, Shelf};
use super::line::{TravelLine, WINDOW};
use super::read::{self, ReadWindow};
use super::sinc::{Sinc, TAPS};
use super::sweep::{BASIS, Cubic, Sweep, ramp};
use crate::chunk::{CHUNK, Chunk, SILENCE, Span};
use crate::dsp::blocks::{BLOCK, F32x16, WHOLE, blocks, load, vectors};

/// A weight that counts for nothing, yet whose square is no denormal.
const NEGLIGIBLE: f32 = 1e-9;

#[derive(Clone, Copy)]
pub struct Kernel<'a> {
    pub level: Level,
    /// Present for the high quality.
    pub sinc: Option<&'a Sinc>,
    /// Present where the air absorbs by the standard.
    pub air: Option<&'a Air>,
}

/// The last outputs of a read's low-pass and of its shelf's.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Memory {
    pub low_pass: f32,
    pub shelf: f32,
}

/// Some channels, and a read's gain in each.
pub type Shares<'a> = (&'a [Cubic], &'a mut [Chunk]);

impl Kernel<'_> {
    /// The long way: adds a span of the line, as any sweep reads it, to each channel, and leaves their other frames
    /// undefined. With no window, it reads frame by frame.
    #[inline(never)]
    pub fn add(
        self,
        line: &TravelLine,
        sweep: &Sweep,
        window: Option<ReadWindow>,
        memory: &mut Memory,
        span: &Span,
        shares: Shares,
    ) {
        dispatch!(self.level, simd => {
            // The usual span, as a constant, unrolls the loops.
            if *span == WHOLE {
                self.add_span(simd, (line, window), sweep, memory, &WHOLE, shares);
            } else {
                self.add_span(simd, (line, window), sweep, memory, span, shares);
            }
        });
    }

    #[inline(always)]
    fn add_span<S: Simd>(
        self,
        simd: S,
        source: (&TravelLine, Option<ReadWindow>),
        sweep: &Sweep,
        memory: &mut Memory,
        span: &Span,
        shares: Shares,
    ) {
        let mut signal = SILENCE;
        if let Some(air) = self.air.filter(|_| sweep.air != [0.0; 2]) {
            let least = sweep.whole as f32 + sweep.delay.0[0] + sweep.delay.0[1].min(0.0) - sweep.delay.bow();
            let air = air.sweep(simd, sweep.air, (least as usize).saturating_sub(TAPS / 2));
            self.read(simd, source, sweep, Some(&air), span, &mut signal);
            shelve(simd, &mut signal, &air.shelf, &mut memory.shelf, span);
        } else {
            self.read(simd, source, sweep, None, span, &mut signal);
            memory.shelf = 0.0;
        }
        shape(simd, &mut signal, sweep, &mut memory.low_pass, span);
        spread(simd, &signal, shares);
    }

    #[inline(always)]
    fn read<S: Simd>(
        self,
        simd: S,
        (line, window): (&TravelLine, Option<ReadWindow>),
        sweep: &Sweep,
        air: Option<&AirSweep>,
        span: &Span,
        signal: &mut Chunk,
    ) {
        if sweep.has_no_delay() {
            return signal.copy_from_slice(&line.window(0)[..CHUNK]);
        }
        let Some(mut reach) = window else {
            let frames = span.start / S::f32s::LEN * S::f32s::LEN..span.end;
            return read::singly(simd, self.sinc, line, sweep, air, frames, signal);
        };
        let mut filtered;
        if let Some(air) = air {
            filtered = [0.0; WINDOW];
            reach = reach.through(simd, line, air, self.sinc.is_some(), &mut filtered);
        }
        match self.sinc {
            Some(sinc) => reach.sinc(simd, sinc, span, signal),
            None => reach.cubic(simd, signal),
        }
    }
}

/// Adds the whole chunk to each channel. What the channels have in common is loaded once, as there can be sixteen.
#[inline(always)]
pub fn spread<S: Simd>(simd: S, signal: &Chunk, (gains, channels): Shares) {
    let mut shared = [[F32x16::splat(simd, 0.0); 4]; CHUNK / BLOCK];
    for (rows, at) in shared.iter_mut().zip(blocks(&WHOLE)) {
        let [x, square, cube] = &BASIS.0;
        *rows = [load(simd, signal, at), load(simd, x, at), load(simd, square, at), load(simd, cube, at)];
    }
    for (&Cubic([start, rise, bend, twist]), out) in gains.iter().zip(channels) {
        for ([signal, x, square, cube], out) in shared.iter().zip(out.as_chunks_mut::<BLOCK>().0) {
            let gain = x.mul_add(rise, square.mul_add(bend, cube.mul_add(twist, start)));
            *out = *signal.mul_add(gain, F32x16::load_array(simd, *out));
        }
    }
}

/// Applies the air's shelf to what has been read.
#[inline(always)]
pub fn shelve<S: Simd>(simd: S, read: &mut Chunk, shelf: &Shelf, memory: &mut f32, span: &Span) {
    let (lanes, pole, mut last) = (S::f32s::LEN, S::f32s::splat(simd, shelf.pole), S::f32s::splat(simd, *memory));
    for first in vectors::<S>(span) {
        let signal = S::f32s::from_slice(simd, &read[first..][..lanes]);
        let (sum, weight) = low_pass::<S>(signal, pole);
        let lows = weight.mul_add(last, sum);
        if first + lanes <= span.end {
            // The last lane of the lows, but the next vector need not wait for a shuffle.
            last = last.mul_add(weight[lanes - 1], sum[lanes - 1]);
        }
        (lows - signal).mul_add(ramp(simd, shelf.depth, first), signal).store_slice(&mut read[first..][..lanes]);
    }
    *memory = remembered(last[0], span);
}

/// Filters and fades what has been read.
#[inline(always)]
fn shape<S: Simd>(simd: S, read: &mut Chunk, sweep: &Sweep, memory: &mut f32, span: &Span) {
    let (lanes, filters, fades) = (S::f32s::LEN, sweep.pole != [0.0; 2], sweep.fade != [1.0; 2]);
    let mut last = if filters { *memory } else { 0.0 };
    for first in vectors::<S>(span).filter(|_| filters || fades) {
        let mut signal = S::f32s::from_slice(simd, &read[first..][..lanes]);
        if filters {
            let (sum, weight) = low_pass::<S>(signal, ramp(simd, sweep.pole, first));
            signal = weight.mul_add(last, sum);
            if first + lanes <= span.end {
                last = signal[lanes - 1];
            }
        }
        if fades {
            let fade = ramp(simd, sweep.fade, first);
            signal *= fade * fade * fade * fade.mul_add(6.0, -15.0).mul_add(fade, 10.0);
        }
        signal.store_slice(&mut read[first..][..lanes]);
    }
    *memory = remembered(last, span);
}

#[inline(always)]
fn remembered(last: f32, span: &Span) -> f32 {
    // Forgetting it in mid-chunk would make the output depend on the spans.
    if last.abs() > NEGLIGIBLE || span.end < CHUNK { last } else { 0.0 }
}

/// y = (1 - pole) x + pole y', for all lanes at once: each round doubles the run of frames that a lane has summed.
/// Gives that sum, and the weight of the output before the first lane.
#[inline(always)]
fn low_pass<S: Simd>(input: S::f32s, pole: S::f32s) -> (S::f32s, S::f32s) {
    let (mut sum, mut weight) = (input - input * pole, pole.max(NEGLIGIBLE));
    macro_rules! rounds {
        ($($run:literal)*) => {$(
            if $run < S::f32s::LEN {
                sum = sum.shift_elements_right::<$run>(0.0).mul_add(weight, sum);
                weight = (weight * weight.shift_elements_right::<$run>(1.0)).max(NEGLIGIBLE);
            }
        )*};
    }
    rounds!(1 2 4 8);
    (sum, weight)
}
