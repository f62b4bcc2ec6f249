//! Overdrive.

use super::blocks::{Block, blend, blocks, load, store};
use crate::chunk::{Chunk, SILENCE, Span};
use fearless_simd::prelude::*;

/// The curve is u / sqrt(1 + u²). Each frame takes the curve's mean over the way from the frame before, which keeps
/// aliases down (Parker, Zavalishin and Le Bivic, 2016) and for this curve has a form that never divides by zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Drive {
    previous: f32,
}

impl Drive {
    /// A signal that peaks at `level` meets the curve at 1 + `amount` and comes out with the same peak. It may change
    /// the frames outside `span`.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, span: &Span, signal: &mut Chunk, amount: &Chunk, level: &Chunk) {
        let mut delayed = SILENCE;
        delayed[span.start] = self.previous;
        delayed[span.start + 1..span.end].copy_from_slice(&signal[span.start..span.end - 1]);
        self.previous = signal[span.end - 1];
        for at in blocks(span) {
            let (dry, amount, level) = (load(simd, signal, at), load(simd, amount, at), load(simd, level, at));
            let push = (amount + 1.0) / level.max(1e-6);
            let (now, before) = (dry * push, load(simd, &delayed, at) * push);
            let shaped = (now + before) / (integral(now) + integral(before));
            let restore = level * integral(amount + 1.0) / (amount + 1.0);
            store(blend(dry, shaped * restore, amount.min(1.0)), signal, at);
        }
    }
}

#[inline(always)]
fn integral<S: Simd>(input: Block<S>) -> Block<S> {
    input.mul_add(input, 1.0).sqrt()
}
