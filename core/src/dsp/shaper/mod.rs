//! Waveshaping that does not alias.
//!
//! A curve makes harmonics without end, and those past Nyquist fold back. So a signal is taken to twice its rate by a
//! sharp filter, and from there to 32 times by a short kernel. Each point is then the curve's mean over the way from
//! the point before (Parker, Zavalishin and Le Bivic, 2016), and the same steps in reverse bring it down again.
//!
//! The sharp filters have minimum phase, so nothing rings before an attack and the whole takes [`DELAY`] frames. Every
//! step is a finite sum over consecutive frames, which fills the vectors however few signals there are.

mod curves;
mod filters;
#[cfg(test)]
mod scalar;

pub use curves::{Curve, Fold, Round, Saturate};

use super::blocks::{BLOCK, F32x16, blocks, inside, load, store};
use crate::chunk::{CHUNK, Chunk, Span};
use crate::state::state;
use fearless_simd::prelude::*;
use filters::{DOWN, Filters, POINTS, REACH, UP};

/// About how many frames late a sound comes out, at any rate.
pub const DELAY: usize = 5;

/// The frames on either side of its own that the short kernel touches.
const NEAR: usize = REACH / 2;

/// Frame by frame, the output is `dry * x + wet * curve(push * x)`. The dry share has to be mixed here, since outside it
/// would be [`DELAY`] frames early.
#[derive(Clone, Copy)]
pub struct Gains<'a> {
    /// Into the curve. Its sign is ignored.
    pub push: &'a Chunk,
    /// Out of the curve.
    pub wet: &'a Chunk,
    /// Past the curve.
    pub dry: &'a Chunk,
}

/// What the filters of one signal remember. At twice the rate, each frame has a first and a second half.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shaper {
    input: [f32; UP],
    doubled: [[f32; NEAR]; 2],
    /// The past, and then what it has added to the next few frames.
    shaped: [[f32; DOWN + NEAR]; 2],
}

state!(Shaper { input: value, doubled: value, shaped: value([[0.0; DOWN + NEAR]; 2]) });

impl Default for Shaper {
    /// At rest. The first one designs the filters, so make one before the audio thread runs any.
    fn default() -> Self {
        Filters::shared();
        Self { input: [0.0; UP], doubled: [[0.0; NEAR]; 2], shaped: [[0.0; DOWN + NEAR]; 2] }
    }
}

impl Shaper {
    /// Whether more than `level` is still to come out.
    pub fn rings_above(&self, level: f32) -> bool {
        self.shaped.iter().flatten().any(|sample| sample.abs() > level)
    }

    /// Shapes a span of `signal`, and may change its other frames. The result does not depend on how a chunk is split.
    #[inline(always)]
    pub fn process<S: Simd, C: Curve>(&mut self, simd: S, span: &Span, signal: &mut Chunk, gains: Gains<'_>) {
        let filters = Filters::shared();
        let input = self.take_in(span, signal);
        let mut doubled = [[0.0; NEAR + CHUNK]; 2];
        let mut shaped = [[0.0; DOWN + CHUNK + NEAR]; 2];
        for half in 0..2 {
            for at in blocks(span) {
                convolve(simd, &filters.up[half], &input[at..]).store_slice(&mut doubled[half][NEAR + at..][..BLOCK]);
            }
            doubled[half][span.start..][..NEAR].copy_from_slice(&self.doubled[half]);
            shaped[half][span.start..][..DOWN + NEAR].copy_from_slice(&self.shaped[half]);
        }
        for at in blocks(span) {
            let shares = shape::<S, C>(simd, filters, &doubled, gains, at);
            // Each sum takes its oldest share first, as it would if the span were cut anywhere.
            for (ahead, share) in shares.into_iter().enumerate().rev() {
                let sums = &mut shaped[ahead % 2][DOWN + at + ahead / 2..][..BLOCK];
                let before = F32x16::from_slice(simd, sums);
                inside(simd, span, at).select(before + share, before).store_slice(sums);
            }
        }
        for at in blocks(span) {
            let first = convolve(simd, &filters.down[0], &shaped[0][at..]);
            store(first + convolve(simd, &filters.down[1], &shaped[1][at..]), signal, at);
        }
        for half in 0..2 {
            self.doubled[half].copy_from_slice(&doubled[half][span.end..][..NEAR]);
            self.shaped[half].copy_from_slice(&shaped[half][span.end..][..DOWN + NEAR]);
        }
    }

    /// Remembers a span, and gives it with its past before it.
    #[inline(always)]
    fn take_in(&mut self, span: &Span, signal: &Chunk) -> [f32; UP + CHUNK] {
        let mut input = [0.0; UP + CHUNK];
        input[UP..].copy_from_slice(signal);
        input[span.start..][..UP].copy_from_slice(&self.input);
        self.input.copy_from_slice(&input[span.end..][..UP]);
        input
    }
}

/// A block of a filter's output. `signal` starts `TAPS` frames before the block.
#[inline(always)]
fn convolve<S: Simd, const TAPS: usize>(simd: S, taps: &[f32; TAPS], signal: &[f32]) -> F32x16<S> {
    let signal = &signal[..TAPS + BLOCK];
    // With several sums, one product need not wait for the last.
    let mut sums = [F32x16::splat(simd, 0.0); 4];
    for first in (0..TAPS).step_by(4) {
        for (sum, back) in sums.iter_mut().zip(first..) {
            *sum = F32x16::from_slice(simd, &signal[TAPS - back..][..BLOCK]).mul_add(taps[back], *sum);
        }
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}

/// Takes a block of frames through the curve, and gives what each adds to its own first half and to the halves after it.
#[inline(always)]
fn shape<S: Simd, C: Curve>(
    simd: S,
    filters: &Filters,
    doubled: &[[f32; NEAR + CHUNK]; 2],
    gains: Gains<'_>,
    at: usize,
) -> [F32x16<S>; REACH + 1] {
    let zero = F32x16::splat(simd, 0.0);
    let push = load(simd, gains.push, at).abs().max(1e-9);
    let wet = load(simd, gains.wet, at);
    let dry = load(simd, gains.dry, at) / (push + push);
    // Oldest first, up to the frame's second half.
    let mut around = [zero; REACH + 1];
    for (index, sample) in around.iter_mut().enumerate() {
        *sample = F32x16::from_slice(simd, &doubled[(index + 1) % 2][at + index.div_ceil(2)..][..BLOCK]) * push;
    }
    let mut shares = [zero; REACH + 1];
    let start = interpolate(&filters.rise[0], &around[..REACH]);
    let mut from = [start, C::prepare(start)];
    for half in 0..2 {
        for point in 0..POINTS {
            let value = interpolate(&filters.rise[point + 1], &around[half..][..REACH]);
            let to = [value, C::prepare(value)];
            let mean = C::mean(from, to).mul_add(wet, (from[0] + value) * dry);
            for (share, weight) in shares[half..][..REACH].iter_mut().zip(filters.fall[point]) {
                *share = mean.mul_add(weight, *share);
            }
            from = to;
        }
    }
    shares
}

#[inline(always)]
fn interpolate<S: Simd>(weights: &[f32; REACH], samples: &[F32x16<S>]) -> F32x16<S> {
    let mut sum = samples[0] * weights[0];
    for tap in 1..REACH {
        sum = samples[tap].mul_add(weights[tap], sum);
    }
    sum
}
