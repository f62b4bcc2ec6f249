//! Finds the painted and moving walls that send a source's sound to a receiver.
//!
//! A wall does if both are on the same side of it, and the line from the image to the receiver crosses it. Walls have no
//! top, so this is all in the plane.

use crate::acoustics::medium::shadow::thickness;
use crate::acoustics::surfaces::REFLECTIONS;
use crate::point::Point;
use crate::terrain::Field;

/// How far painted walls are looked for, in cells, and how many of them are tried in each direction.
pub const FURTHEST: usize = 256;
const TRIES: usize = 6;
/// Cells of painted wall in an echo's way that stop it.
const BLOCKING: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reflector {
    /// The faces of painted cells at this x, or at this y, in metres.
    AtX(f64),
    AtY(f64),
    /// A source that is a wall, in one segment of its track.
    Body {
        source: u32,
        segment: u64,
    },
}

/// A moving wall as it stands now, in metres.
#[derive(Clone, Copy, Default)]
pub struct Panel {
    pub source: u32,
    pub segment: u64,
    pub centre: Point,
    pub normal: Point,
    pub length: f64,
}

/// The reflectors that give the shortest ways, with the squares of those.
#[derive(Default)]
pub struct Nearest {
    found: [Option<(f64, Reflector)>; REFLECTIONS],
}

impl Nearest {
    pub fn reflectors(&self) -> impl Iterator<Item = Reflector> {
        self.found.iter().flatten().map(|(_, reflector)| *reflector)
    }

    fn offer(&mut self, way: f64, reflector: Reflector) {
        if let Some(rank) = self.found.iter().position(|found| found.is_none_or(|(other, _)| way < other)) {
            self.found[rank..].rotate_right(1);
            self.found[rank] = Some((way, reflector));
        }
    }

    /// Tries a moving wall between two ends, in metres. `field` has the painted walls that can be in the way.
    pub fn try_panel(&mut self, panel: &Panel, ends: [Point; 2], field: Option<&Field>, cell: f64) {
        let tangent = Point::new(-panel.normal.y, panel.normal.x);
        let [from, to] =
            ends.map(|end| Point::new((end - panel.centre).dot(panel.normal), (end - panel.centre).dot(tangent)));
        let along = crossing(from, to, 0.0);
        if from.x * to.x > 0.0 && along.abs() <= 0.5 * panel.length {
            let spot = (panel.centre + tangent * along) * cell.recip();
            if field.is_none_or(|field| is_clear(field, ends.map(|end| end * cell.recip()), spot)) {
                self.offer(
                    squared_way(from, to, 0.0),
                    Reflector::Body { source: panel.source, segment: panel.segment },
                );
            }
        }
    }

    /// Tries the faces of a terrain's walls, outwards from two ends in metres. Nothing is prepared, so paint counts at once.
    pub fn try_painted(&mut self, field: &Field, ends: [Point; 2], cell: f64) {
        let ends = ends.map(|end| end * cell.recip());
        for across_y in [false, true] {
            // In these coordinates the faces lie across x.
            let turned = |at: Point| if across_y { Point::new(at.y, at.x) } else { at };
            let (size, [from, to]) = (turned(field.size()), ends.map(turned));
            for outward in [-1.0, 1.0] {
                let first = if outward > 0.0 { from.x.max(to.x).floor() + 1.0 } else { from.x.min(to.x).ceil() - 1.0 };
                let lines = (0..FURTHEST).map(|step| first + outward * step as f64);
                let faces = lines
                    .take_while(|line| if outward > 0.0 { *line < size.x } else { *line > 0.0 })
                    .filter_map(|line| {
                        let y = crossing(from, to, line);
                        let is_wall = |x: f64| {
                            (0.0..size.x).contains(&x)
                                && (0.0..size.y).contains(&y)
                                && field.is_wall(turned(Point::new(x, y)))
                        };
                        (is_wall(line + 0.5 * outward) && !is_wall(line - 0.5 * outward)).then_some((line, y))
                    });
                for (line, y) in faces.take(TRIES) {
                    if is_clear(field, ends, turned(Point::new(line - 1e-6 * outward, y))) {
                        let reflector =
                            if across_y { Reflector::AtY(line * cell) } else { Reflector::AtX(line * cell) };
                        self.offer(squared_way(from, to, line) * cell * cell, reflector);
                    }
                }
            }
        }
    }
}

/// The y at which an echo between two points meets a wall at `x`.
fn crossing(from: Point, to: Point, x: f64) -> f64 {
    from.y + (to.y - from.y) * (x - from.x) / (2.0 * x - from.x - to.x)
}

fn squared_way(from: Point, to: Point, x: f64) -> f64 {
    (2.0 * x - from.x - to.x).powi(2) + (to.y - from.y).powi(2)
}

/// Whether both ends can see a spot, all in cells.
fn is_clear(field: &Field, ends: [Point; 2], spot: Point) -> bool {
    ends.into_iter().all(|end| thickness(field, end, spot) < BLOCKING)
}
