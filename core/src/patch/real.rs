//! A cache line of numbers in either precision, so that each formula is written once.

use super::program::Precision;
use crate::dsp::blocks::F32x16;
use crate::dsp::waves;
use bytemuck::{must_cast_mut, must_cast_ref};
use fearless_simd::{f64x8, prelude::*};
use std::f64::consts::TAU;

/// 16 numbers in single precision, or 8 in double.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(super) struct CacheLine(pub [f32; 16]);

pub(super) trait Real<S: Simd>: SimdFloat<S> {
    const PRECISION: Precision;
    /// Two to this power is infinite.
    const TOP: f64;

    fn of(simd: S, value: f64) -> Self;

    fn read(simd: S, line: &CacheLine) -> Self;

    fn write(self, line: &mut CacheLine);

    /// The same bits, so that one variable can hold either precision.
    fn to_line(self) -> F32x16<S>;

    fn from_line(line: F32x16<S>) -> Self;

    /// Of a whole number within the range of exponents.
    fn power_of_two(self) -> Self;

    /// The exponent of a positive number, and what is left, which is within a factor of √2 of 1.
    fn split_exponent(self) -> (Self, Self);

    /// Of cycles from -0.5 to 0.5.
    fn sine(self) -> Self;
}

/// The methods that differ only in their types. Adding `1 << $mantissa` leaves a whole number in the lowest bits.
macro_rules! bit_tricks {
    ($float:ident, $bits:ident, $mantissa:literal) => {
        const TOP: f64 = $float::MAX_EXP as f64;

        #[inline(always)]
        fn of(simd: S, value: f64) -> Self {
            Self::splat(simd, value as $float)
        }

        #[inline(always)]
        fn read(simd: S, line: &CacheLine) -> Self {
            Self::load_array_ref(simd, must_cast_ref(line))
        }

        #[inline(always)]
        fn write(self, line: &mut CacheLine) {
            self.store_array(must_cast_mut(line));
        }

        #[inline(always)]
        fn to_line(self) -> F32x16<S> {
            self.bitcast()
        }

        #[inline(always)]
        fn from_line(line: F32x16<S>) -> Self {
            line.bitcast()
        }

        #[inline(always)]
        fn power_of_two(self) -> Self {
            let shifted = self + ((1u64 << $mantissa) + $float::MAX_EXP as u64 - 1) as $float;
            Self::from_bits(shifted.to_bits() << $mantissa)
        }

        #[inline(always)]
        fn split_exponent(self) -> (Self, Self) {
            const LEAST: $bits = std::$float::consts::FRAC_1_SQRT_2.to_bits();
            const SHIFT: $float = (1u64 << $mantissa) as $float;
            let bits = self.to_bits() + ($float::to_bits(1.0) - LEAST);
            let exponent = Self::from_bits((bits >> $mantissa) | SHIFT.to_bits());
            let rest = Self::from_bits((bits & (((1 as $bits) << $mantissa) - 1)) + LEAST);
            (exponent - (SHIFT + ($float::MAX_EXP - 1) as $float), rest)
        }
    };
}

impl<S: Simd> Real<S> for F32x16<S> {
    const PRECISION: Precision = Precision::Single;

    bit_tricks!(f32, u32, 23);

    #[inline(always)]
    fn sine(self) -> Self {
        waves::sine(self)
    }
}

impl<S: Simd> Real<S> for f64x8<S> {
    const PRECISION: Precision = Precision::Double;

    bit_tricks!(f64, u64, 52);

    #[inline(always)]
    fn sine(self) -> Self {
        /// Taylor's series, in odd powers.
        const TERMS: [f64; 10] = {
            let (mut terms, mut term) = ([TAU; 10], 1);
            while term < terms.len() {
                terms[term] = -terms[term - 1] * TAU * TAU / (2 * term * (2 * term + 1)) as f64;
                term += 1;
            }
            terms
        };
        let folded = self.abs().min(-self.abs() + 0.5).copysign(self);
        folded * polynomial(self.simd, &TERMS, folded * folded)
    }
}

/// With the constant term first.
#[inline(always)]
pub(super) fn polynomial<S: Simd, R: Real<S>>(simd: S, terms: &[f64], x: R) -> R {
    let mut sum = R::of(simd, terms[terms.len() - 1]);
    for term in (0..terms.len() - 1).rev() {
        sum = sum.mul_add(x, R::of(simd, terms[term]));
    }
    sum
}
