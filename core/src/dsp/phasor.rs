//! The phase of an oscillator whose frequency glides.

use super::Frame;
use super::blocks::{F32x16, LANES, offsets};
use super::lanes::{PerLane, offset};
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

    /// The frame on which its glide ends.
    #[inline]
    pub fn end(&self) -> Frame {
        self.end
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

/// The top half of a phase, rounded.
#[inline(always)]
fn short(value: i64) -> i32 {
    (value.wrapping_add(1 << 31) >> 32) as i32
}

/// A phasor in each lane.
#[derive(Clone, Copy, Debug, Default)]
pub struct PhasorLanes {
    origins: PerLane<i64>,
    steps: PerLane<i64>,
    /// The steps in cycles per frame.
    rates: PerLane<f32>,
    bends: PerLane<i64>,
    ends: PerLane<i64>,
}

impl PhasorLanes {
    /// Gives a lane its phasor.
    #[inline(always)]
    pub fn set(&mut self, lane: usize, Phasor { origin, step, bend, end }: Phasor) {
        (self.origins[lane], self.steps[lane], self.bends[lane], self.ends[lane]) = (origin, step, bend, end);
        self.rates[lane] = step as f32 / CYCLE as f32;
    }

    /// Their course through the chunk that begins at `start`. Without `GLIDES`, all must be steady.
    #[inline(always)]
    pub fn turns<S: Simd, const GLIDES: bool>(&self, simd: S, start: Frame) -> Turns<S, GLIDES> {
        let [mut phases, mut steps, mut bends, mut leans, mut gliding] = [PerLane::<i32>::default(); 5];
        let [mut left, mut slopes] = [PerLane::<f32>::default(); 2];
        for lane in 0..LANES {
            let (bend, end) = if GLIDES { (self.bends[lane], self.ends[lane]) } else { (0, start) };
            let phasor = Phasor { origin: self.origins[lane], step: self.steps[lane], bend, end };
            (phases[lane], steps[lane]) = (short(phasor.phase(start)), short(phasor.step));
            (bends[lane], leans[lane]) = (short(bend), short(bend.wrapping_mul(2 * phasor.left(start))));
            gliding[lane] = phasor.left(start).min(CHUNK as Frame) as i32;
            (left[lane], slopes[lane]) = ((end - start) as f32, bend as f32 * (-2.0 / CYCLE as f32));
        }
        Turns {
            phases: phases.load(simd),
            steps: steps.load(simd),
            bends: bends.load(simd),
            leans: leans.load(simd),
            gliding: gliding.load(simd),
            rates: self.rates.load(simd),
            left: left.load(simd),
            slopes: slopes.load(simd),
        }
    }
}

/// The phasors of all lanes during one chunk.
#[derive(Clone, Copy)]
pub struct Turns<S: Simd, const GLIDES: bool> {
    phases: i32x16<S>,
    steps: i32x16<S>,
    bends: i32x16<S>,
    leans: i32x16<S>,
    gliding: i32x16<S>,
    rates: F32x16<S>,
    left: F32x16<S>,
    slopes: F32x16<S>,
}

impl<S: Simd, const GLIDES: bool> Turns<S, GLIDES> {
    /// What [`Phasor::phases`] gives each of them on this frame.
    #[inline(always)]
    pub fn phases(&self, frame: usize) -> F32x16<S> {
        let mut phases = self.steps * frame as i32 + self.phases;
        if GLIDES {
            let gliding = self.gliding.min(frame as i32);
            phases += gliding * (gliding * self.bends - self.leans);
        }
        phases.to_float::<F32x16<S>>() * (1.0 / CYCLE_32)
    }

    /// The same for [`Phasor::steps`].
    #[inline(always)]
    pub fn steps(&self, frame: usize) -> F32x16<S> {
        if !GLIDES {
            return self.rates;
        }
        (self.left - offset(self.left.simd, frame)).max(0.0).mul_add(self.slopes, self.rates)
    }
}
