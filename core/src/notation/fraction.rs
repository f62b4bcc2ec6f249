//! Exact positions, so that a triplet within a quintuplet starts where it should in any bar.

use std::ops::{Add, Mul, Neg, Sub};

/// Up to this denominator a fraction is not reduced, which would take most of the time of reading a pattern.
const UNREDUCED: i64 = 1 << 16;

/// A fraction with a positive denominator. A result that does not fit is rounded.
#[derive(Clone, Copy, Debug)]
pub struct Fraction {
    numerator: i64,
    denominator: i64,
}

impl Fraction {
    pub const ZERO: Self = Self::whole(0);
    pub const ONE: Self = Self::whole(1);

    pub const fn whole(number: i64) -> Self {
        Self { numerator: number, denominator: 1 }
    }

    /// A denominator under 1 counts as 1.
    #[inline]
    pub fn new(numerator: i64, denominator: i64) -> Self {
        if denominator <= UNREDUCED {
            return Self { numerator, denominator: denominator.max(1) };
        }
        let common = gcd(numerator.unsigned_abs(), denominator.unsigned_abs()) as i64;
        Self { numerator: numerator / common, denominator: denominator / common }
    }

    /// The simplest fraction within a rounding error of `value`, by continued fractions: 0.333.. is 1/3.
    pub fn near(value: f64) -> Self {
        if value as i64 as f64 == value {
            return Self::whole(value as i64);
        }
        let mut best = Self::whole(value.floor() as i64);
        let mut before = Self { numerator: 1, denominator: 0 };
        let mut rest = value - value.floor();
        while (best.to_f64() - value).abs() > 1e-14 * value.abs() && rest > 0.0 {
            let inverse = rest.recip();
            let next = |best: i64, before: i64| best.checked_mul(inverse as i64)?.checked_add(before);
            let numerator = next(best.numerator, before.numerator);
            let Some((numerator, denominator)) = numerator.zip(next(best.denominator, before.denominator)) else {
                break;
            };
            before = std::mem::replace(&mut best, Self { numerator, denominator });
            rest = inverse.fract();
        }
        best
    }

    /// One over a positive fraction.
    pub fn inverse(self) -> Self {
        Self::new(self.denominator, self.numerator)
    }

    pub fn is_negative(self) -> bool {
        self.numerator < 0
    }

    pub fn to_f64(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }
}

impl PartialEq for Fraction {
    fn eq(&self, other: &Self) -> bool {
        let cross = |a: &Self, b: &Self| i128::from(a.numerator) * i128::from(b.denominator);
        cross(self, other) == cross(other, self)
    }
}

impl Add for Fraction {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let exact = || {
            if self.denominator == other.denominator {
                return Some(Self::new(self.numerator.checked_add(other.numerator)?, self.denominator));
            }
            let left = self.numerator.checked_mul(other.denominator)?;
            let right = other.numerator.checked_mul(self.denominator)?;
            Some(Self::new(left.checked_add(right)?, self.denominator.checked_mul(other.denominator)?))
        };
        exact().unwrap_or_else(|| Self::near(self.to_f64() + other.to_f64()))
    }
}

impl Mul for Fraction {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        match (self.numerator.checked_mul(other.numerator), self.denominator.checked_mul(other.denominator)) {
            (Some(numerator), Some(denominator)) => Self::new(numerator, denominator),
            _ => Self::near(self.to_f64() * other.to_f64()),
        }
    }
}

impl Neg for Fraction {
    type Output = Self;

    fn neg(self) -> Self {
        Self { numerator: self.numerator.saturating_neg(), ..self }
    }
}

impl Sub for Fraction {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

/// Stein's algorithm, which needs no division. `b` is not 0.
fn gcd(mut a: u64, mut b: u64) -> u64 {
    let twos = (a | b).trailing_zeros();
    b >>= b.trailing_zeros();
    while a != 0 {
        a >>= a.trailing_zeros();
        (a, b) = (a.abs_diff(b), a.min(b));
    }
    b << twos
}
