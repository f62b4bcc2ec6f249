//! A position or a velocity on the plane or above it: x runs right, y down, and z up from the plane.

#![warn(missing_docs)]

use std::ops::{Add, AddAssign, Mul, Sub};

use bytemuck::Zeroable;

/// A place, an offset or a velocity in the plane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Zeroable)]
pub struct Point {
    /// To the right.
    pub x: f64,
    /// Downwards.
    pub y: f64,
}

impl Point {
    /// The origin.
    pub const ZERO: Self = Self::new(0.0, 0.0);

    /// From its two parts.
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The unit vector of a heading in degrees, clockwise from up.
    pub fn facing(heading: f64) -> Self {
        let (sin, cos) = heading.to_radians().sin_cos();
        Self::new(sin, -cos)
    }

    /// The inverse of [`Point::facing`].
    pub fn heading(self) -> f64 {
        self.x.atan2(-self.y).to_degrees()
    }

    /// The dot product.
    #[inline(always)]
    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// Its distance from the origin.
    #[inline(always)]
    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// Whether both parts are.
    pub fn is_finite(self) -> bool {
        self.x.is_finite() && self.y.is_finite()
    }

    /// So far above the plane.
    #[inline(always)]
    pub const fn at_height(self, z: f64) -> Point3 {
        Point3::new(self.x, self.y, z)
    }
}

/// A place, an offset or a velocity in space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Zeroable)]
pub struct Point3 {
    /// To the right.
    pub x: f64,
    /// Downwards on the plane.
    pub y: f64,
    /// Up from the plane.
    pub z: f64,
}

impl Point3 {
    /// The origin.
    pub const ZERO: Self = Self::new(0.0, 0.0, 0.0);

    /// From its three parts.
    #[inline(always)]
    pub const fn new(x: f64, y: f64, z: f64) -> Self {
        Self { x, y, z }
    }

    /// Without its height.
    #[inline(always)]
    pub const fn flat(self) -> Point {
        Point::new(self.x, self.y)
    }

    /// The dot product.
    #[inline(always)]
    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    /// Its distance from the origin.
    #[inline(always)]
    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// Whether all its parts are.
    pub fn is_finite(self) -> bool {
        self.flat().is_finite() && self.z.is_finite()
    }
}

/// Adds, subtracts and scales part by part.
macro_rules! arithmetic {
    ($point:ident: $($part:ident),*) => {
        impl Add for $point {
            type Output = Self;
            #[inline(always)]
            fn add(self, other: Self) -> Self {
                Self { $($part: self.$part + other.$part),* }
            }
        }

        impl AddAssign for $point {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        impl Sub for $point {
            type Output = Self;
            #[inline(always)]
            fn sub(self, other: Self) -> Self {
                Self { $($part: self.$part - other.$part),* }
            }
        }

        impl Mul<f64> for $point {
            type Output = Self;
            #[inline(always)]
            fn mul(self, factor: f64) -> Self {
                Self { $($part: self.$part * factor),* }
            }
        }
    };
}

arithmetic!(Point: x, y);
arithmetic!(Point3: x, y, z);
