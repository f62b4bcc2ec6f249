//! The images of a source in the box round the world.

use crate::acoustics::path::image::Mirror;
use crate::acoustics::surfaces::{Surfaces, Tracing};
use crate::point::Point3;

/// Metres outside the box at which a body's echoes begin to fade, and at which they are gone. A body that wraps round
/// an edge strays a little way out first.
const OUTSIDE: (f64, f64) = (0.25, 1.25);

/// The lowest order first, so that an image keeps its number when the order changes.
pub fn images(surfaces: &Surfaces) -> Box<[Mirror<'static>]> {
    let Some(room) = surfaces.room else { return Box::default() };
    let (sides, most) = (surfaces.sides(), room.order as i32);
    // The box so many along an axis is mirrored if that number is odd.
    let along = |boxes: i32, start: f64, side: f64| match boxes % 2 {
        0 => (1.0, f64::from(boxes) * side),
        _ => (-1.0, f64::from(boxes + 1) * side + 2.0 * start),
    };
    let range = || -most..=most;
    let all = || range().flat_map(move |x| range().flat_map(move |y| range().map(move |z| [x, y, z])));
    let ordered = (1..=most).flat_map(|order| all().filter(move |[x, y, z]| x.abs() + y.abs() + z.abs() == order));
    let mirror = |[x, y, z]: [i32; 3]| {
        let (x, y, z) = (along(x, 0.0, sides.x), along(y, 0.0, sides.y), along(z, -room.floor, sides.z));
        Mirror::Fixed { signs: Point3::new(x.0, y.0, z.0), offset: Point3::new(x.1, y.1, z.1) }
    };
    ordered.map(mirror).collect()
}

/// How many walls the sound of the image with this number has met.
#[inline(always)]
pub fn order_of(image: usize) -> usize {
    1 + usize::from(image >= Tracing::images(1)) + usize::from(image >= Tracing::images(2))
}

/// 1 in the box, and 0 well outside it, where a body has no images.
pub fn inside(surfaces: &Surfaces, at: Point3) -> f32 {
    let Some(room) = surfaces.room else { return 1.0 };
    let beyond =
        [-at.x, at.x - surfaces.size.x, -at.y, at.y - surfaces.size.y, -room.floor - at.z, at.z - room.ceiling];
    let outside = beyond.into_iter().fold(0.0, f64::max);
    ((OUTSIDE.1 - outside) / (OUTSIDE.1 - OUTSIDE.0)).clamp(0.0, 1.0) as f32
}
