//! Band-limited waveforms as functions of phase, in cycles from -0.5 to 0.5. Each has the phase of a sine.
//!
//! Around each jump or corner the ideal wave is replaced by its convolution with a short low-pass kernel (Välimäki,
//! Pekonen and Nam, 2012). The kernel is one polynomial, so there is no table to read and no state.

use super::blocks::F32x16;
use fearless_simd::{prelude::*, u32x16};

/// Frames on either side of a jump that the kernel reaches.
pub const REACH: f32 = 4.0;

/// The band-limited step from -1 to 1, in odd powers of the distance over [`REACH`]. It is the minimax design of this
/// degree that is flat within 0.3 dB up to 0.27 of the sample rate: it is 55 dB down from 0.635 of the rate on.
const STEP: [f64; 8] =
    [6.13777387, -35.0375623, 116.886806, -231.051492, 287.037064, -223.199157, 99.8200151, -19.5934479];

/// The step's integral, in even powers, which meets the plain corner at a distance of 1.
const CORNER: [f64; 9] = {
    let (mut corner, mut term) = ([1.0; 9], 1);
    while term < corner.len() {
        corner[term] = STEP[term - 1] / (2 * term) as f64;
        corner[0] -= corner[term];
        term += 1;
    }
    corner
};

/// The Taylor series of sin(2πx) in odd powers, exact to f32 for a quarter of a cycle.
const SINE: [f64; 6] = {
    use std::f64::consts::TAU;
    let (mut sine, mut term) = ([TAU; 6], 1);
    while term < sine.len() {
        sine[term] = -sine[term - 1] * TAU * TAU / (2 * term * (2 * term + 1)) as f64;
        term += 1;
    }
    sine
};

/// A polynomial in the square of `x`.
#[inline(always)]
fn even<S: Simd, const N: usize>(terms: &[f64; N], x: F32x16<S>) -> F32x16<S> {
    let square = x * x;
    let mut sum = F32x16::splat(x.simd, terms[N - 1] as f32);
    for term in (0..N - 1).rev() {
        sum = sum.mul_add(square, terms[term] as f32);
    }
    sum
}

/// The band-limited step from -1 to 1, at a distance from -1 to 1 of its reach.
#[inline(always)]
pub fn step(distance: f32) -> f32 {
    distance * STEP.iter().rev().fold(0.0, |sum, term| sum * (distance * distance) + *term as f32)
}

/// Any phase, brought into -0.5 to 0.5.
#[inline(always)]
pub fn wrap<S: Simd>(phase: F32x16<S>) -> F32x16<S> {
    phase - phase.round_ties_even()
}

/// The ideal triangle, with a slope of 1.
#[inline(always)]
fn fold<S: Simd>(phase: F32x16<S>) -> F32x16<S> {
    phase.abs().min(-phase.abs() + 0.5).copysign(phase)
}

/// A sine, exact to `f32`.
#[inline(always)]
pub fn sine<S: Simd>(phase: F32x16<S>) -> F32x16<S> {
    let folded = fold(phase);
    folded * even(&SINE, folded)
}

/// White noise from -2^31 to 2^31, as a hash of each frame's time. It is MurmurHash3's finaliser, with the key let in
/// half way so that no two noises are shifts of each other.
#[inline(always)]
pub fn noise<S: Simd>(times: u32x16<S>, key: u32x16<S>) -> F32x16<S> {
    let bits = (times ^ (times >> 16)) * 0x85eb_ca6b + key;
    let bits = (bits ^ (bits >> 13)) * 0xc2b2_ae35;
    (bits ^ (bits >> 16)).cast_signed().to_float()
}

/// Bends a ramp from 0 to 1 into an attack, which leaves zero at a slope of 1, for a prompt start, and arrives level.
#[inline(always)]
pub fn rise<S: Simd>(ramp: F32x16<S>) -> F32x16<S> {
    ramp * ramp.mul_add(-ramp + 1.0, 1.0)
}

/// How many cycles on either side of the nearest the kernel overlaps.
#[inline]
pub fn neighbours(cycles_per_frame: f32) -> i32 {
    (cycles_per_frame * REACH + 0.5) as i32
}

/// How wide the kernel is, in cycles.
#[derive(Clone, Copy)]
pub struct Kernel<S: Simd> {
    reach: F32x16<S>,
    inverse: F32x16<S>,
    neighbours: i32,
}

impl<S: Simd> Kernel<S> {
    /// `steps` are cycles per frame, and `neighbours` is [`neighbours`] of the highest.
    #[inline(always)]
    pub fn new(steps: F32x16<S>, neighbours: i32) -> Self {
        let reach = steps.max(1e-9) * REACH;
        Self { reach, inverse: reach.recip(), neighbours }
    }

    /// What to add to a wave that jumps up by 2 at a phase of zero.
    #[inline(always)]
    fn jump(self, phase: F32x16<S>) -> F32x16<S> {
        let one = F32x16::splat(phase.simd, 1.0);
        let mut sum = F32x16::splat(phase.simd, 0.0);
        for cycle in -self.neighbours..self.neighbours + 1 {
            let distance = ((phase + cycle as f32) * self.inverse).min(one).max(-one);
            let near = distance.abs().simd_lt(one);
            if near.any_true() {
                let residual = distance * even(&STEP, distance) - one.copysign(distance);
                sum = near.select(sum + residual, sum);
            }
        }
        sum
    }

    /// What to add to a wave whose slope rises by 2 per cycle at a phase of zero.
    #[inline(always)]
    fn corner(self, phase: F32x16<S>) -> F32x16<S> {
        let mut sum = F32x16::splat(phase.simd, 0.0);
        for cycle in -self.neighbours..self.neighbours + 1 {
            let distance = ((phase + cycle as f32) * self.inverse).abs().min(1.0);
            sum = distance.simd_lt(1.0).select(sum + even(&CORNER, distance) - distance, sum);
        }
        sum * self.reach
    }

    /// A falling sawtooth.
    #[inline(always)]
    pub fn saw(self, phase: F32x16<S>) -> F32x16<S> {
        phase.mul_add(-2.0, F32x16::splat(phase.simd, 1.0).copysign(phase)) + self.jump(phase)
    }

    /// A square wave.
    #[inline(always)]
    pub fn square(self, phase: F32x16<S>) -> F32x16<S> {
        self.saw(phase) - self.saw(wrap(phase + 0.5))
    }

    /// A triangle wave.
    #[inline(always)]
    pub fn triangle(self, phase: F32x16<S>) -> F32x16<S> {
        (fold(phase) + self.corner(wrap(phase + 0.25)) - self.corner(wrap(phase - 0.25))) * 4.0
    }
}
