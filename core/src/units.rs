//! Units of time and place, as types, so that one cannot be passed for another.

#![warn(missing_docs)]

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use crate::point::Point;

/// Declares a unit of time. A value may be a moment or a length, and the ratio of two is a plain number.
macro_rules! time {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
        pub struct $name(pub f64);

        impl $name {
            /// No time, or the origin.
            pub const ZERO: Self = Self(0.0);
            /// Later than any moment.
            pub const NEVER: Self = Self(f64::INFINITY);

            /// The lesser of two.
            #[inline]
            pub fn min(self, other: Self) -> Self {
                Self(self.0.min(other.0))
            }

            /// The greater of two.
            #[inline]
            pub fn max(self, other: Self) -> Self {
                Self(self.0.max(other.0))
            }

            /// Its size, without its sign.
            #[inline]
            pub fn abs(self) -> Self {
                Self(self.0.abs())
            }
        }

        time!(@ $name, Add add + AddAssign add_assign);
        time!(@ $name, Sub sub - SubAssign sub_assign);

        impl Neg for $name {
            type Output = Self;
            #[inline]
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl Mul<f64> for $name {
            type Output = Self;
            #[inline]
            fn mul(self, factor: f64) -> Self {
                Self(self.0 * factor)
            }
        }

        impl Div<f64> for $name {
            type Output = Self;
            #[inline]
            fn div(self, divisor: f64) -> Self {
                Self(self.0 / divisor)
            }
        }

        impl Div for $name {
            type Output = f64;
            #[inline]
            fn div(self, other: Self) -> f64 {
                self.0 / other.0
            }
        }
    )*};
    (@ $name:ident, $trait:ident $method:ident $sign:tt $assign_trait:ident $assign:ident) => {
        impl $trait for $name {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                Self(self.0 $sign other.0)
            }
        }

        impl $assign_trait for $name {
            #[inline]
            fn $assign(&mut self, other: Self) {
                *self = *self $sign other;
            }
        }
    };
}

time! {
    /// Frames of audio, with their fraction. A whole frame is a `u64`.
    Frames;
    /// Quarter notes.
    Beats;
    /// Seconds.
    Seconds;
}

/// A place or an offset on the terrain.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cells(pub Point);

/// A place or an offset in the air.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Metres(pub Point);

impl Cells {
    /// In a world whose cells are `cell` metres wide.
    #[inline]
    pub fn in_metres(self, cell: f64) -> Metres {
        Metres(self.0 * cell)
    }
}
