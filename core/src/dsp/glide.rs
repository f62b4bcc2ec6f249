//! A value that moves to its target in a straight line.

use super::blocks::{F32x16, WHOLE, blocks, offsets, smoothstep, store, store_inside};
use super::lanes::{PerLane, offset};
use super::{Frame, flush};
use crate::chunk::{Chunk, Span};
use fearless_simd::prelude::*;

/// It is a function of time, with nothing to advance: a value at rest costs nothing, and no rounding error builds up
/// that could depend on the block size.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Glide {
    target: f32,
    slope: f32,
    end: Frame,
}

impl Glide {
    /// At rest on a value.
    pub const fn steady(value: f32) -> Self {
        Self { target: value, slope: 0.0, end: 0 }
    }

    /// The line that is at `from` at `start`, and at `target` `frames` later. It also extends back before `start`.
    #[inline]
    pub fn line(from: f32, target: f32, start: Frame, frames: Frame) -> Self {
        if frames <= 0 {
            return Self::steady(target);
        }
        Self { target, slope: flush((target - from) / frames as f32), end: start + frames }
    }

    /// Sets off for `target`, unless that is where it is going already. With no frames it jumps.
    #[inline]
    pub fn to(&mut self, target: f32, now: Frame, frames: Frame) {
        if target != self.target || frames <= 0 {
            *self = Self::line(self.at(now), target, now, frames);
        }
    }

    /// Where it is going.
    #[inline]
    pub fn target(&self) -> f32 {
        self.target
    }

    /// The frame on which it comes to rest.
    #[inline]
    pub fn end(&self) -> Frame {
        self.end
    }

    /// Its value, if it has come to rest.
    #[inline]
    pub fn at_rest(&self, now: Frame) -> Option<f32> {
        (now >= self.end).then_some(self.target)
    }

    /// Whether it has come to rest at `value`.
    #[inline]
    pub fn rests_at(&self, value: f32, now: Frame) -> bool {
        self.at_rest(now) == Some(value)
    }

    /// Its value on a frame.
    #[inline]
    pub fn at(&self, time: Frame) -> f32 {
        self.target - self.slope * (self.end - time).max(0) as f32
    }

    /// A block of the chunk that begins at `start`.
    #[inline(always)]
    pub fn block<S: Simd>(&self, simd: S, start: Frame, at: usize) -> F32x16<S> {
        let left = F32x16::splat(simd, (self.end - start) as f32) - offsets(simd, at);
        left.max(0.0).mul_add(-self.slope, self.target)
    }

    /// [`Glide::fill`] for a fade between 0 and 1, with no corner at either end.
    #[inline(always)]
    pub fn fill_eased<S: Simd>(self, simd: S, start: Frame, span: &Span, out: &mut Chunk) {
        if start >= self.end {
            return self.fill(simd, start, span, out);
        }
        for at in blocks(span) {
            store_inside(simd, smoothstep(self.block(simd, start, at)), span, out, at);
        }
    }

    /// Writes the span, and may write past its end.
    #[inline(always)]
    pub fn fill<S: Simd>(self, simd: S, start: Frame, span: &Span, out: &mut Chunk) {
        if span.start > 0 {
            for at in blocks(span) {
                store_inside(simd, self.block(simd, start, at), span, out, at);
            }
        } else if start >= self.end {
            out.fill(self.target);
        } else {
            for at in blocks(&WHOLE) {
                store(self.block(simd, start, at), out, at);
            }
        }
    }
}

/// A glide in each lane.
#[derive(Clone, Copy, Debug, Default)]
pub struct GlideLanes {
    /// Where each is going.
    pub targets: PerLane<f32>,
    slopes: PerLane<f32>,
    ends: PerLane<i32>,
}

impl GlideLanes {
    /// It holds from the chunk that begins at `start` until the [horizon](super::lanes::HORIZON).
    #[inline(always)]
    pub fn set(&mut self, lane: usize, glide: Glide, start: Frame) {
        self.targets[lane] = glide.target;
        self.slopes[lane] = if glide.end > start { glide.slope } else { 0.0 };
        self.ends[lane] = glide.end.min(start + Frame::from(i32::MAX)) as i32;
    }

    /// Their course through the chunk that begins at `start`.
    #[inline(always)]
    pub fn ramps<S: Simd>(&self, simd: S, start: Frame) -> Ramps<S> {
        let left = (self.ends.load(simd) - start as i32).to_float();
        Ramps { targets: self.targets.load(simd), falls: -self.slopes.load(simd), left }
    }
}

/// The glides of all lanes during one chunk.
#[derive(Clone, Copy)]
pub struct Ramps<S: Simd> {
    targets: F32x16<S>,
    falls: F32x16<S>,
    left: F32x16<S>,
}

impl<S: Simd> Ramps<S> {
    /// What [`Glide::block`] gives each of them on this frame.
    #[inline(always)]
    pub fn at(self, frame: usize) -> F32x16<S> {
        (self.left - offset(self.left.simd, frame)).max(0.0).mul_add(self.falls, self.targets)
    }
}
