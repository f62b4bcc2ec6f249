//! The inner loop: one channel of one path, for a span.
//!
//! Lanes are consecutive frames. Whole vectors are computed even where the span covers only a part, and no lane
//! depends on a later one, so the result is the same however a chunk is split.

use fearless_simd::{Level, dispatch, prelude::*};

use super::line::TravelLine;
use super::read::{self, ReadWindow};
use super::sinc::Sinc;
use super::sweep::{Sweep, ramp};
use crate::chunk::{CHUNK, Chunk, SILENCE, Span};
use crate::dsp::blocks::vectors;

/// A weight that counts for nothing, yet whose square is no denormal.
const NEGLIGIBLE: f32 = 1e-9;

#[derive(Clone, Copy)]
pub struct Kernel<'a> {
    pub level: Level,
    /// Present for the high quality.
    pub sinc: Option<&'a Sinc>,
}

impl Kernel<'_> {
    /// Adds the line, as the sweep reads it, to `out[span]`, and leaves the rest of `out` undefined. `memory` is the
    /// low-pass's.
    #[inline(never)]
    pub fn add(self, line: &TravelLine, sweep: &Sweep, memory: &mut f32, span: &Span, out: &mut Chunk) {
        dispatch!(self.level, simd => {
            let mut signal = SILENCE;
            self.read(simd, line, sweep, span, &mut signal);
            shape(simd, &signal, sweep, memory, span, out);
        });
    }

    #[inline(always)]
    fn read<S: Simd>(self, simd: S, line: &TravelLine, sweep: &Sweep, span: &Span, signal: &mut Chunk) {
        if sweep.whole == 0 && sweep.delay.0 == [0.0; 4] {
            return signal.copy_from_slice(&line.window(0)[..CHUNK]);
        }
        match (ReadWindow::of(simd, line, sweep, self.sinc.is_some()), self.sinc) {
            (Some(reach), None) => reach.cubic(
                simd,
                sweep,
                #[inline(always)]
                |first, vector| vector.store_slice(&mut signal[first..][..S::f32s::LEN]),
            ),
            (Some(reach), Some(sinc)) => reach.sinc(simd, sinc, sweep, span, signal),
            _ => read::singly(self.sinc, line, sweep, span.start / S::f32s::LEN * S::f32s::LEN..span.end, signal),
        }
    }
}

/// The short way for nearly all paths, which have the normal quality, no pole and no fade: adds the whole chunk in one
/// pass.
#[inline(always)]
pub fn add_plain<S: Simd>(simd: S, reach: &ReadWindow, sweep: &Sweep, out: &mut Chunk) {
    reach.cubic(
        simd,
        sweep,
        #[inline(always)]
        |first, signal| mix(simd, signal, sweep, first, out),
    );
}

#[inline(always)]
fn mix<S: Simd>(simd: S, signal: S::f32s, sweep: &Sweep, first: usize, out: &mut Chunk) {
    let (gain, out) = (sweep.gain.starting_at::<S, S::f32s>(simd, first), &mut out[first..][..S::f32s::LEN]);
    signal.mul_add(gain, S::f32s::from_slice(simd, out)).store_slice(out);
}

/// Filters, fades and mixes what has been read.
#[inline(always)]
fn shape<S: Simd>(simd: S, read: &Chunk, sweep: &Sweep, memory: &mut f32, span: &Span, out: &mut Chunk) {
    let (lanes, filters, fades) = (S::f32s::LEN, sweep.pole != [0.0; 2], sweep.fade != [1.0; 2]);
    let mut last = if filters { *memory } else { 0.0 };
    for first in vectors::<S>(span) {
        let mut signal = S::f32s::from_slice(simd, &read[first..][..lanes]);
        if filters {
            signal = low_pass::<S>(signal, ramp(simd, sweep.pole, first), last);
            if first + lanes <= span.end {
                last = signal[lanes - 1];
            }
        }
        if fades {
            let fade = ramp(simd, sweep.fade, first);
            signal *= fade * fade * fade * fade.mul_add(6.0, -15.0).mul_add(fade, 10.0);
        }
        mix(simd, signal, sweep, first, out);
    }
    // Forgetting it in mid-chunk would make the output depend on the spans.
    *memory = if last.abs() > NEGLIGIBLE || span.end < CHUNK { last } else { 0.0 };
}

/// y = (1 - pole) x + pole y', for all lanes at once: each round doubles the run of frames that a lane has summed.
#[inline(always)]
fn low_pass<S: Simd>(input: S::f32s, pole: S::f32s, last: f32) -> S::f32s {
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
    weight.mul_add(last, sum)
}
