//! The shadows that walls cast: sound behind one is quieter and duller.

use std::f64::consts::TAU;

use super::properties::Medium;
use crate::chunk::CHUNK;
use crate::limits;
use crate::point::Point;
use crate::terrain::Field;

/// What a full shadow leaves of the lows (-12 dB), and the corner of its low-pass.
const GAIN: f32 = 0.25;
const CORNER_HZ: f64 = 800.0;
/// How often a line of sight is checked, and the time constant that smooths the steps between checks.
const SECONDS: f64 = 0.02;
/// A line of sight is checked less often for each so many cells of its length, which bounds its cost per chunk.
const CELLS_PER_CHECK: f64 = 64.0;

/// The walls during one chunk.
pub struct Walls<'a> {
    field: &'a Field,
    cells_per_metre: f64,
    chunk: u64,
    /// Chunks between two checks of a short line: a power of two.
    interval: u64,
}

impl<'a> Walls<'a> {
    pub fn new(field: &'a Field, cell: f64, chunk: u64, medium: &Medium) -> Self {
        let interval = ((0.7 * SECONDS * medium.sample_rate) as u64 / CHUNK as u64).next_power_of_two();
        Self { field, cells_per_metre: cell.recip(), chunk, interval }
    }

    /// Renews the depth of a shadow if it is `urgent`, or if it is the turn of the line numbered `turn`.
    #[inline(always)]
    pub fn renew(&self, depth: &mut f32, turn: usize, urgent: bool, ends: impl FnOnce() -> [Point; 2]) {
        let count = self.chunk + turn as u64;
        if urgent || count & (self.interval - 1) == 0 {
            let [from, to] = ends().map(|end| end * self.cells_per_metre);
            let rarity = (((to - from).length() / CELLS_PER_CHECK) as u64 + 1).min(32);
            if urgent || (count / self.interval).is_multiple_of(rarity) {
                *depth = thickness(self.field, from, to) as f32;
            }
        }
    }
}

/// Cells of wall on the straight line between two positions in cells, up to 1. A line that clips a corner gets a
/// part, which gives shadows soft edges. The cells at its ends do not count: a body is not behind what it stands on.
///
/// The walk from cell to cell is Amanatides and Woo's (1987).
pub fn thickness(field: &Field, from: Point, to: Point) -> f64 {
    let (way, mut sum) = (to - from, 0.0);
    let mut cell = Point::new(from.x.floor(), from.y.floor());
    let stride = Point::new(way.x.abs().recip(), way.y.abs().recip());
    let first = |inside: f64, way: f64, stride: f64| match way {
        0.0 => f64::INFINITY,
        ..0.0 => inside * stride,
        _ => (1.0 - inside) * stride,
    };
    let mut next = Point::new(first(from.x - cell.x, way.x, stride.x), first(from.y - cell.y, way.y, stride.y));
    for _ in 0..2 * limits::TERRAIN_SIDE {
        let entry = next.x.min(next.y);
        if next.x < next.y {
            (cell.x, next.x) = (cell.x + way.x.signum(), next.x + stride.x);
        } else {
            (cell.y, next.y) = (cell.y + way.y.signum(), next.y + stride.y);
        }
        let exit = next.x.min(next.y);
        if exit >= 1.0 || sum >= 1.0 {
            break;
        }
        if field.is_wall(cell) {
            sum += (exit - entry) * way.length();
        }
    }
    sum.min(1.0)
}

/// The depth of a shadow, smoothed twice over.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Shade([f32; 2]);

impl Shade {
    pub fn at(depth: f32) -> Self {
        Self([depth; 2])
    }

    #[inline(always)]
    pub fn follow(&mut self, mut depth: f32, medium: &Medium) {
        if self.0 != [depth; 2] {
            let rate = (CHUNK as f64 / (SECONDS * medium.sample_rate)) as f32;
            for stage in &mut self.0 {
                *stage = if (depth - *stage).abs() < 1e-5 { depth } else { *stage + (depth - *stage) * rate };
                depth = *stage;
            }
        }
    }

    #[inline(always)]
    pub fn depth(self) -> f32 {
        self.0[1]
    }
}

#[inline(always)]
pub fn gain(depth: f32) -> f32 {
    1.0 - (1.0 - GAIN) * depth
}

/// The time constant of a shadow's low-pass, in frames.
#[inline(always)]
pub fn lag(depth: f32, medium: &Medium) -> f32 {
    depth * (medium.sample_rate * (TAU * CORNER_HZ).recip()) as f32
}
