//! Follows rays from a source to the painted walls and back, for drawing their first echoes.

use std::f64::consts::TAU;

use wavefolk_core::point::Point;

const RAYS: usize = 240;
/// As far as the engine looks for a wall, in cells.
const FURTHEST: f64 = 256.0;

/// The terrain with its paint. Cells above 0.5 are walls.
#[derive(Clone, Copy)]
pub struct PaintedWalls<'a> {
    pub cells: &'a [f32],
    pub size: Point,
}

/// What becomes of one ray.
#[derive(Clone, Copy)]
pub struct Bounce {
    /// The unit vector along which it set out.
    pub way: Point,
    /// Its echo comes from this mirror image of the source, along this unit vector.
    pub image: Point,
    pub onward: Point,
    /// The distances from the image between which the echo is in the open.
    pub open: [f64; 2],
}

impl PaintedWalls<'_> {
    /// The distance to the first wall or to the world's edge. For a wall, also whether its face lies across x.
    fn cast(&self, from: Point, way: Point) -> (f64, Option<bool>) {
        let (mut cell, way) = ([from.x.floor(), from.y.floor()], [way.x, way.y]);
        let to_the_side =
            |axis: usize, at: f64| (cell[axis] + f64::from(way[axis] >= 0.0) - at).abs() / way[axis].abs();
        let mut next = [to_the_side(0, from.x), to_the_side(1, from.y)];
        loop {
            let axis = usize::from(next[1] < next[0]);
            cell[axis] += way[axis].signum();
            let is_inside = (0.0..self.size.x).contains(&cell[0]) && (0.0..self.size.y).contains(&cell[1]);
            if !is_inside || next[axis] > FURTHEST {
                return (next[axis], None);
            } else if self.is_wall(Point::new(cell[0], cell[1])) {
                return (next[axis], Some(axis == 0));
            }
            next[axis] += way[axis].abs().recip();
        }
    }

    fn is_wall(&self, at: Point) -> bool {
        self.cells.get(at.y as usize * self.size.x as usize + at.x as usize).is_some_and(|cell| *cell > 0.5)
    }

    /// For each ray in turn, round the circle.
    pub fn bounces(&self, source: Point) -> Vec<Option<Bounce>> {
        let bounce = |ray: usize| {
            // No ray runs along an axis.
            let (sin, cos) = (TAU * (ray as f64 + 0.5) / RAYS as f64).sin_cos();
            let way = Point::new(cos, sin);
            let (distance, face) = self.cast(source, way);
            let onward =
                if face.filter(|_| !self.is_wall(source))? { Point::new(-cos, sin) } else { Point::new(cos, -sin) };
            let spot = source + way * distance;
            let further = self.cast(spot + onward * 1e-6, onward).0;
            Some(Bounce { way, image: spot - onward * distance, onward, open: [distance, distance + further] })
        };
        (0..RAYS).map(bounce).collect()
    }
}
