//! Overdrive.

use super::blocks::{F32x16, blocks, load, store};
use super::{DcBlocker, QUIET};
use crate::chunk::{Chunk, SILENCE, Span};
use crate::state::state;
use fearless_simd::prelude::*;

/// The curve is u / sqrt(1 + u²). Each frame takes the curve's mean over the way from the frame before, which keeps
/// aliases down (Parker, Zavalishin and Le Bivic, 2016) and for this curve has a form that never divides by zero.
#[derive(Clone, Copy, Debug)]
pub struct Drive {
    previous: f32,
    /// A wave that is not symmetrical comes out of the curve with an offset.
    blocker: DcBlocker,
}

state!(Drive { previous: value, blocker: nested });

impl Drive {
    /// At rest.
    pub fn new(sample_rate: f32) -> Self {
        Self { previous: 0.0, blocker: DcBlocker::new(sample_rate) }
    }

    /// Whether the offset that it took away is still dying down.
    pub fn is_ringing(&self) -> bool {
        self.blocker.offset().abs() > QUIET
    }

    /// A signal that peaks at `level` meets the curve at 1 + `amount` and comes out with the same peak. It may change
    /// the frames outside `span`.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, span: &Span, signal: &mut Chunk, amount: &Chunk, level: &Chunk) {
        let (mut delayed, mut added) = (SILENCE, SILENCE);
        delayed[span.start] = self.previous;
        delayed[span.start + 1..span.end].copy_from_slice(&signal[span.start..span.end - 1]);
        self.previous = signal[span.end - 1];
        for at in blocks(span) {
            let (dry, amount, level) = (load(simd, signal, at), load(simd, amount, at), load(simd, level, at));
            let push = (amount + 1.0) / level.max(1e-6);
            let (now, before) = (dry * push, load(simd, &delayed, at) * push);
            let shaped = (now + before) / (integral(now) + integral(before));
            let restore = level * integral(amount + 1.0) / (amount + 1.0);
            store((shaped * restore - dry) * amount.min(1.0), &mut added, at);
        }
        // Only what the curve adds is filtered, so that with no drive the signal is left as it is.
        self.blocker.process(&mut added[span.clone()], span.start > 0);
        for at in blocks(span) {
            store(load(simd, signal, at) + load(simd, &added, at), signal, at);
        }
    }
}

#[inline(always)]
fn integral<S: Simd>(input: F32x16<S>) -> F32x16<S> {
    input.mul_add(input, 1.0).sqrt()
}
