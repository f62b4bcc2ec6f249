//! The inner loop: one channel of one path, for a span.
//!
//! Lanes are consecutive frames. Whole vectors are computed even where the span covers only a part, and no lane
//! depends on a later one, so the result is the same however a chunk is split.

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use super::line::Line;
use super::sinc::{Sinc, TAPS};
use crate::chunk::{CHUNK, Chunk, SILENCE, Span};

/// The frames by which the delay may change within one vector. With the vector and the taps, it fits a window.
const MOST_SLIP: usize = 96;
/// A weight that counts for nothing, yet whose square is no denormal.
const NEGLIGIBLE: f32 = 1e-9;

/// How far through the chunk each frame is.
static PROGRESS: Chunk = {
    let (mut progress, mut frame) = (SILENCE, 0);
    while frame < CHUNK {
        progress[frame] = frame as f32 / CHUNK as f32;
        frame += 1;
    }
    progress
};

/// A polynomial in the progress through the chunk, constant term first.
pub type Cubic = [f32; 4];

/// What one channel of a path does during one chunk.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sweep {
    /// The delay is `whole` plus the polynomial, which keeps single precision enough for the fraction.
    pub whole: i32,
    pub delay: Cubic,
    pub gain: Cubic,
    /// The pole of the low-pass, and the progress of the crossfade, at the start and the end of the chunk.
    pub pole: [f32; 2],
    pub fade: [f32; 2],
}

#[derive(Clone, Copy)]
pub struct Kernel<'a> {
    pub level: Level,
    /// Present for the high quality.
    pub sinc: Option<&'a Sinc>,
}

impl Kernel<'_> {
    /// Adds the line, as the sweep reads it, to `out[span]`. Frames near the span are left undefined. `memory` is
    /// the low-pass's.
    #[inline]
    pub fn add(self, line: &Line, sweep: &Sweep, memory: &mut f32, span: Span, out: &mut Chunk) {
        dispatch!(self.level, simd => add(simd, self.sinc, line, sweep, memory, span, out));
    }
}

#[inline(always)]
fn add<S: Simd>(
    simd: S,
    sinc: Option<&Sinc>,
    line: &Line,
    sweep: &Sweep,
    memory: &mut f32,
    span: Span,
    out: &mut Chunk,
) {
    let lanes = S::f32s::LEN;
    let vectors = span.start / lanes..span.end.min(CHUNK).div_ceil(lanes);
    let [start, linear, square, cube] = sweep.delay;
    let sag = 0.25 * square.abs() + 0.4 * cube.abs();
    let least = sweep.whole as f32 + start + (linear + square + cube).min(0.0) - sag;
    let mut read = SILENCE;
    if sinc.is_none() && least > 1.01 {
        let steepest = (linear.abs() + 2.0 * square.abs() + 3.0 * cube.abs()) / CHUNK as f32;
        let slip = ((steepest * lanes as f32) as u32 as usize).min(MOST_SLIP) + 1;
        for first in vectors.clone().map(|vector| vector * lanes) {
            read_cubic(simd, line, sweep, first, slip).store_slice(&mut read[first..][..lanes]);
        }
    } else if sweep.whole == 0 && sweep.delay == [0.0; 4] {
        read.copy_from_slice(&line.window(0)[..CHUNK]);
    } else {
        read_singly(simd, sinc, line, sweep, vectors.start * lanes..span.end, &mut read);
    }

    let (filters, fades) = (sweep.pole != [0.0; 2], sweep.fade != [1.0; 2]);
    let mut last = if filters { *memory } else { 0.0 };
    for first in vectors.map(|vector| vector * lanes) {
        let progress = S::f32s::from_slice(simd, &PROGRESS[first..][..lanes]);
        let mut signal = S::f32s::from_slice(simd, &read[first..][..lanes]);
        if filters {
            signal = low_pass::<S>(signal, between::<S>(sweep.pole, progress), last);
            if first + lanes <= span.end {
                last = signal[lanes - 1];
            }
        }
        if fades {
            let fade = between::<S>(sweep.fade, progress);
            signal *= fade * fade * fade * fade.mul_add(6.0, -15.0).mul_add(fade, 10.0);
        }
        let out = &mut out[first..][..lanes];
        signal.mul_add(polynomial::<S>(sweep.gain, progress), S::f32s::from_slice(simd, out)).store_slice(out);
    }
    *memory = if last.abs() > NEGLIGIBLE { last } else { 0.0 };
}

#[inline(always)]
fn polynomial<S: Simd>([a, b, c, d]: Cubic, x: S::f32s) -> S::f32s {
    x.mul_add(d, c).mul_add(x, b).mul_add(x, a)
}

#[inline(always)]
fn between<S: Simd>([from, to]: [f32; 2], x: S::f32s) -> S::f32s {
    x.mul_add(to - from, from)
}

/// Four-point Lagrange interpolation with no gather. The lanes' whole delays differ by `slip` frames at most, so each
/// picks its points from a few contiguous loads.
#[inline(always)]
fn read_cubic<S: Simd>(simd: S, line: &Line, sweep: &Sweep, first: usize, slip: usize) -> S::f32s {
    let lanes = S::f32s::LEN;
    let delay = polynomial::<S>(sweep.delay, S::f32s::from_slice(simd, &PROGRESS[first..][..lanes]));
    let whole = delay.floor();
    let least = whole.reduce_min();
    let (fraction, extra) = (delay - whole, whole - least);
    let window = line.window(first as isize - (sweep.whole as isize + least as i32 as isize) - slip as isize - 2);
    let newest = &window[slip..][..lanes + 3];
    let mut a = S::f32s::from_slice(simd, &newest[3..][..lanes]);
    let mut b = S::f32s::from_slice(simd, &newest[2..][..lanes]);
    let mut c = S::f32s::from_slice(simd, &newest[1..][..lanes]);
    let mut d = S::f32s::from_slice(simd, &newest[..lanes]);
    let mut passed = S::f32s::splat(simd, 0.0);
    for start in (0..slip).rev() {
        let (older, further) = (S::f32s::from_slice(simd, &window[start..][..lanes]), extra.simd_gt(passed));
        (a, b, c, d) = (further.select(b, a), further.select(c, b), further.select(d, c), further.select(older, d));
        passed += 1.0;
    }
    let bend = (a - b) + (c - b);
    let twist = (b - c).mul_add(0.5, (d - a) * (1.0 / 6.0));
    twist.mul_add(fraction + 1.0, bend * 0.5).mul_add(fraction - 1.0, c - b).mul_add(fraction, b)
}

/// Reads each frame with the longest interpolator that needs no sample from the future. They all agree at the whole
/// delays where one hands over to the next.
#[inline(always)]
fn read_singly<S: Simd>(simd: S, sinc: Option<&Sinc>, line: &Line, sweep: &Sweep, frames: Span, read: &mut Chunk) {
    let [start, linear, square, cube] = sweep.delay;
    for frame in frames {
        let x = PROGRESS[frame];
        let delay = (((cube * x + square) * x + linear) * x + start).max(-sweep.whole as f32);
        let (whole, fraction) = (sweep.whole as isize + delay.floor() as i32 as isize, delay - delay.floor());
        let window = line.window(frame as isize - whole - (TAPS / 2) as isize);
        let [d, c, b, a] = [0, 1, 2, 3].map(|tap| window[TAPS / 2 - 2 + tap]);
        read[frame] = match sinc {
            Some(sinc) if whole >= (TAPS / 2 - 1) as isize => {
                let (near, far, blend) = sinc.rows(fraction);
                let (near, far) = (f32x16::from_slice(simd, &near.0), f32x16::from_slice(simd, &far.0));
                ((far - near).mul_add(blend, near) * f32x16::from_slice(simd, &window[..TAPS])).reduce_sum()
            }
            _ if whole >= 1 => {
                let curve = ((b - c) * 0.5 + (d - a) / 6.0) * (fraction + 1.0) + ((a - b) + (c - b)) * 0.5;
                b + fraction * (c - b + (fraction - 1.0) * curve)
            }
            _ => b + fraction * (c - b),
        };
    }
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
