//! The phase of an oscillator whose frequency glides.

use super::Frame;
use super::blocks::{F32x16, offsets};
use crate::chunk::CHUNK;
use fearless_simd::{i32x16, prelude::*};

const CYCLE: f64 = (1u128 << 64) as f64;
const CYCLE_32: f32 = (1u64 << 32) as f32;

/// Phase is a quadratic in time, in integers of which 2^64 make a cycle, so it is exact however long it runs. With
/// `left` the frames until `end`, or 0 after it: `phase(t) = origin + step * t + bend * left²`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Phasor {
    origin: i64,
    step: i64,
    bend: i64,
    end: Frame,
}

impl Phasor {
    /// Its phase is zero one frame before `now`, so that a sine's first sample is not silent.
    pub fn starting(cycles_per_frame: f64, now: Frame) -> Self {
        let step = Self::fixed(cycles_per_frame);
        Self { origin: step.wrapping_mul(1 - now), step, bend: 0, end: 0 }
    }

    /// The same, so many cycles ahead, from 0 to 1.
    pub fn shifted(self, cycles: f64) -> Self {
        Self { origin: self.origin.wrapping_add((cycles * CYCLE) as u64 as i64), ..self }
    }

    /// Glides to a frequency, which stops at Nyquist. The phase is continuous.
    #[inline]
    pub fn tune(&mut self, cycles_per_frame: f64, now: Frame, frames: Frame) {
        let step = Self::fixed(cycles_per_frame);
        if step != self.step {
            let phase = self.phase(now);
            let bend = if frames > 0 { (step - self.step_at(now)) / (2 * frames) } else { 0 };
            *self = Self { origin: 0, step, bend, end: now + frames };
            self.origin = phase.wrapping_sub(self.phase(now));
        }
    }

    #[inline]
    fn fixed(cycles_per_frame: f64) -> i64 {
        (cycles_per_frame.clamp(0.0, 0.499) * CYCLE) as i64
    }

    #[inline]
    fn left(&self, time: Frame) -> Frame {
        (self.end - time).max(0)
    }

    #[inline]
    fn step_at(&self, time: Frame) -> i64 {
        self.step.wrapping_sub(self.bend.wrapping_mul(2 * self.left(time)))
    }

    #[inline]
    fn phase(&self, time: Frame) -> i64 {
        let bent = self.bend.wrapping_mul(self.left(time)).wrapping_mul(self.left(time));
        self.origin.wrapping_add(self.step.wrapping_mul(time)).wrapping_add(bent)
    }

    /// Whether its glide is over.
    #[inline]
    pub fn is_steady(&self, time: Frame) -> bool {
        time >= self.end
    }

    /// The highest frequency from `time` on, in cycles per frame.
    #[inline]
    pub fn fastest(&self, time: Frame) -> f32 {
        (self.step.max(self.step_at(time)) as f64 / CYCLE) as f32
    }

    /// The phases of a block of the chunk that begins at `start`, in cycles from -0.5 to 0.5.
    #[inline(always)]
    pub fn phases<S: Simd>(&self, simd: S, start: Frame, at: usize) -> F32x16<S> {
        let short = |value: i64| (value.wrapping_add(1 << 31) >> 32) as i32;
        let offsets: i32x16<S> = offsets(simd, at).to_int();
        let mut phases = offsets * short(self.step) + short(self.phase(start));
        let left = self.left(start);
        if left > 0 {
            let gliding = offsets.min(left.min(CHUNK as Frame) as i32);
            phases += gliding * (gliding * short(self.bend) - short(self.bend.wrapping_mul(2 * left)));
        }
        phases.to_float::<F32x16<S>>() * (1.0 / CYCLE_32)
    }

    /// The frequencies of that block, in cycles per frame.
    #[inline(always)]
    pub fn steps<S: Simd>(&self, simd: S, start: Frame, at: usize) -> F32x16<S> {
        let left = F32x16::splat(simd, (self.end - start) as f32) - offsets(simd, at);
        left.max(0.0).mul_add(self.bend as f32 * (-2.0 / CYCLE as f32), self.step as f32 / CYCLE as f32)
    }
}
