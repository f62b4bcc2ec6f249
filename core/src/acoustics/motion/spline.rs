//! A body's motion between the chunk boundaries at which its position is known.

use crate::chunk::CHUNK;
use crate::point::Point3;

/// A position, and a velocity in metres per frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Motion {
    pub position: Point3,
    pub velocity: Point3,
}

/// The whole number nearest to one under 2³¹ in size, as an integer too. A cast would take six instructions more.
#[inline(always)]
pub fn nearest_whole(value: f64) -> (i32, f64) {
    /// A sum with this has no bits for a fraction.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    let sum = value + ROUNDER;
    (sum.to_bits() as i32, sum - ROUNDER)
}

/// A uniform cubic B-spline with a control point per chunk, at `u` of the way along its middle piece.
#[inline(always)]
pub fn spline([a, b, c, d]: [Point3; 4], u: f64) -> Motion {
    let (slope, bend) = ((c - a) * 0.5, ((a - b) + (c - b)) * 0.5);
    let twist = (d - a) * (1.0 / 6.0) + (b - c) * 0.5;
    Motion {
        position: b + (bend * (1.0 / 3.0) + slope * u) + (bend + twist * u) * (u * u),
        velocity: (slope + (bend * 2.0 + twist * (3.0 * u)) * u) * (CHUNK as f64).recip(),
    }
}
