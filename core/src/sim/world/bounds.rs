//! What edges and walls do to a move.

use crate::point::Point;
use crate::scene::Edges;
use crate::terrain::Field;

/// How far inside the far edge, or outside a wall, a body stops, so that it is still on its cell.
const MARGIN: f64 = 1e-9;
/// Open worlds end here, which keeps every distance finite.
const FARTHEST: f64 = 1e9;
/// A position that is set this share of a wrapping world away, or more, is taken to be just across an edge.
const SEAM: f64 = 0.75;

/// One coordinate brought into `0..size`, and what becomes of the velocity along it: 1, -1 or 0.
#[inline]
fn fold_axis(value: f64, size: f64, edges: Edges) -> (f64, f64) {
    if (0.0..size).contains(&value) {
        return (value, 1.0);
    }
    let (inside, velocity) = match edges {
        Edges::Open => return (value.clamp(-FARTHEST, FARTHEST), 1.0),
        Edges::Wrap => (value.rem_euclid(size), 1.0),
        Edges::Clamp => (value.max(0.0), 0.0),
        Edges::Bounce => match value.rem_euclid(2.0 * size) {
            forth if forth < size => (forth, 1.0),
            back => (2.0 * size - back, -1.0),
        },
    };
    (inside.min(size - MARGIN), velocity)
}

/// A position brought inside the world.
#[inline]
pub fn fold(at: Point, size: Point, edges: Edges) -> Point {
    Point::new(fold_axis(at.x, size.x, edges).0, fold_axis(at.y, size.y, edges).0)
}

/// A height brought between a room's floor and its ceiling, and what becomes of the climb: 1, -1 or 0. Nobody expects to
/// fall through a floor and come in at the ceiling, so they stop a body that wraps.
pub fn fold_height(height: f64, storey: Option<(f64, f64)>, edges: Edges) -> (f64, f64) {
    match storey.filter(|(floor, ceiling)| edges != Edges::Open && !(*floor..=*ceiling).contains(&height)) {
        None => (height.clamp(-FARTHEST, FARTHEST), 1.0),
        Some((floor, ceiling)) if edges == Edges::Bounce && ceiling - floor > MARGIN => {
            let (above, climb) = fold_axis(height - floor, ceiling - floor, edges);
            (floor + above, climb)
        }
        Some((floor, ceiling)) => (height.min(ceiling).max(floor), 0.0),
    }
}

/// The way between two positions inside the world, across an edge if that wraps and is nearer.
pub fn shortest(way: Point, size: Point, edges: Edges) -> Point {
    let along = |way: f64, size: f64| {
        if edges == Edges::Wrap && way.abs() > 0.5 * size { way - size.copysign(way) } else { way }
    };
    Point::new(along(way.x, size.x), along(way.y, size.y))
}

/// Where a move ends.
pub struct Landing {
    pub at: Point,
    /// Factors on the velocity's components.
    pub rebound: Point,
    /// It left by one edge and came in by another.
    pub wrapped: bool,
    /// A wall was in the way.
    pub blocked: bool,
}

/// What is known of the way between the two ends of a move.
#[derive(Clone, Copy, PartialEq)]
pub enum Move {
    /// The body flew straight there, however far that is.
    Flown,
    /// A snippet set the position, perhaps with `%`, or by counting on past the edge for ever.
    Set,
}

/// Moves from a position inside the world towards any other.
#[inline]
pub fn land(from: Point, to: Point, how: Move, field: &Field, edges: Edges, walls: bool) -> Landing {
    let size = field.size();
    let ((x, along_x), (y, along_y)) = (fold_axis(to.x, size.x, edges), fold_axis(to.y, size.y, edges));
    let at = Point::new(x, y);
    let way = |asked: f64, folded: f64, size: f64| match edges {
        Edges::Wrap if how == Move::Flown || asked.abs() < SEAM * size => asked,
        Edges::Wrap => folded - size * (folded / size).round(),
        _ => folded,
    };
    let way = Point::new(way(to.x - from.x, x - from.x, size.x), way(to.y - from.y, y - from.y, size.y));
    let mut landing = Landing { at, rebound: Point::new(along_x, along_y), wrapped: way != at - from, blocked: false };
    if walls && way != Point::ZERO {
        // The terrain repeats, so one whole lap stands for any number, which bounds the cost at any speed.
        let cut = |way: f64, size: f64| if way.abs() < 2.0 * size { way } else { way % size + size.copysign(way) };
        let checked = Point::new(cut(way.x, size.x), cut(way.y, size.y));
        let (mut end, stopped) = slide(from, checked, field);
        if stopped != [false; 2] {
            if edges == Edges::Open {
                let laps = way - checked;
                end += Point::new(if stopped[0] { 0.0 } else { laps.x }, if stopped[1] { 0.0 } else { laps.y });
            }
            let wall = if edges == Edges::Bounce { -1.0 } else { 0.0 };
            let rebound = |stopped: bool, edge: f64| if stopped { wall } else { edge };
            landing.at = fold(end, size, edges);
            landing.rebound = Point::new(rebound(stopped[0], along_x), rebound(stopped[1], along_y));
            (landing.wrapped, landing.blocked) = (landing.at != end, true);
        }
    }
    landing
}

/// Goes along `way` a cell at most at a time, and slides along the walls that it meets. A body that is inside a
/// wall may leave it. Gives the end, and which axes were stopped.
fn slide(from: Point, way: Point, field: &Field) -> (Point, [bool; 2]) {
    let steps = (way.x.abs().max(way.y.abs()).ceil() as usize).max(1);
    let stride = [way.x / steps as f64, way.y / steps as f64];
    let is_wall = |at: [f64; 2]| field.is_wall(Point::new(at[0], at[1]));
    let (mut at, mut stopped) = ([from.x, from.y], [false; 2]);
    for axis in (0..2 * steps).map(|half_step| half_step % 2) {
        let mut next = at;
        next[axis] += if stopped[axis] { 0.0 } else { stride[axis] };
        if is_wall(next) && !is_wall(at) {
            stopped[axis] = true;
            // Whole steps stay whole, so that an agent that hops from cell to cell keeps to its grid.
            if stride[axis].abs() < 1.0 {
                at[axis] = at[axis].floor() + if stride[axis] > 0.0 { 1.0 - MARGIN } else { 0.0 };
            }
        } else {
            at = next;
        }
    }
    (Point::new(at[0], at[1]), stopped)
}
