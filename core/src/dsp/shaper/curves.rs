//! The curves that a shaper can have.

use crate::dsp::blocks::F32x16;
use crate::dsp::waves::{sine, wrap};
use fearless_simd::prelude::*;

/// A function from one sample to one sample.
pub trait Curve {
    /// What the stretches on either side of an input both need to know of it.
    fn prepare<S: Simd>(input: F32x16<S>) -> F32x16<S>;

    /// The curve's mean between two inputs, each with what was prepared of it. They may be equal.
    fn mean<S: Simd>(from: [F32x16<S>; 2], to: [F32x16<S>; 2]) -> F32x16<S>;
}

/// u / √(1 + u²), which levels off at -1 and 1.
pub struct Saturate;

impl Curve for Saturate {
    /// The curve's integral.
    #[inline(always)]
    fn prepare<S: Simd>(input: F32x16<S>) -> F32x16<S> {
        input.mul_add(input, 1.0).sqrt()
    }

    /// The difference of the integrals over that of the inputs, in a form that never divides by zero.
    #[inline(always)]
    fn mean<S: Simd>(from: [F32x16<S>; 2], to: [F32x16<S>; 2]) -> F32x16<S> {
        (from[0] + to[0]) / (from[1] + to[1])
    }
}

/// sin(u π / 2), which turns back at -1 and 1.
pub struct Fold;

impl Curve for Fold {
    #[inline(always)]
    fn prepare<S: Simd>(input: F32x16<S>) -> F32x16<S> {
        input
    }

    /// It has no corner, so its harmonics end, and its value half way serves as its mean.
    #[inline(always)]
    fn mean<S: Simd>(from: [F32x16<S>; 2], to: [F32x16<S>; 2]) -> F32x16<S> {
        sine(wrap((from[0] + to[0]) * 0.125))
    }
}

/// The nearest whole number: a staircase.
pub struct Round;

impl Curve for Round {
    #[inline(always)]
    fn prepare<S: Simd>(input: F32x16<S>) -> F32x16<S> {
        input.round_ties_even()
    }

    /// Each step on the way counts for the share of the way that lies beyond it.
    #[inline(always)]
    fn mean<S: Simd>(from: [F32x16<S>; 2], to: [F32x16<S>; 2]) -> F32x16<S> {
        let (steps, way) = (to[1] - from[1], to[0] - from[0]);
        let beyond = (to[0] - (from[1] + to[1]) * 0.5).abs() / way.abs().max(1e-20);
        steps.mul_add(beyond.min(1.0), from[1])
    }
}
