//! Draws the room, and the echoes of the wavefronts: each is the same front round the mirror image of its source.

use egui::{Color32, Mesh, Painter, Rect, StrokeKind, Vec2, vec2};
use wavefolk_core::engine::Snapshot;
use wavefolk_core::point::Point;
use wavefolk_core::scene::Scene;

use super::bounces::{Bounce, PaintedWalls};
use super::map::Map;
use super::sprites::{Batch, extend_strip, round};
use super::traces::Front;
use crate::editor::theme;

/// Later echoes would only be a tangle.
const ORDERS: i32 = 2;
/// Only so many agents' walls are drawn with their echoes.
const WALLS: usize = 8;
/// Half the width of a wavefront's edge, in points.
const EDGE: f32 = 0.7;
/// An echo is drawn fainter than it is, so that the direct sound stands out.
const FAINTER: f32 = 0.75;

/// A wall's middle, its normal and half its length.
type Wall = (Point, Point, f64);

pub struct Echoes<'a> {
    painter: Painter,
    map: Map,
    scene: &'a Scene,
    walls: Vec<Wall>,
}

/// A thin circle whose colour depends on the unit vector from its centre.
pub fn ring(batch: &mut Batch, map: &Map, centre: Point, radius: f64, colour: impl Fn(Point) -> Color32) {
    let (centre, radius) = (map.screen(centre), radius as f32 * map.scale);
    batch.ribbon(
        round(radius).map(|way| (centre + way * radius, way * EDGE, colour(Point::new(way.x.into(), way.y.into())))),
    );
}

impl<'a> Echoes<'a> {
    pub fn new(air: &Painter, map: Map, scene: &'a Scene, snapshot: &Snapshot) -> Self {
        let walls = snapshot.copies.iter().filter(|copy| copy.build.wall > 0.0).take(WALLS);
        let walls =
            walls.map(|copy| (copy.position, Point::facing(copy.heading.into()), 0.5 * f64::from(copy.build.wall)));
        Self { painter: air.with_clip_rect(map.view), map, scene, walls: walls.collect() }
    }

    /// The amplitude that the room's walls reflect, in the middle band.
    fn reflection(&self) -> Option<f32> {
        self.scene.room.as_ref().map(|room| (1.0 - room.absorption[1]).sqrt() as f32)
    }

    /// Its walls are the brighter, the more they reflect.
    pub fn room(&self, painter: &Painter) {
        let Some(reflection) = self.reflection() else { return };
        let colour = theme::LINE.lerp_to_gamma(theme::DIM, reflection * reflection);
        let painter = painter.with_clip_rect(self.map.view.expand(4.0));
        painter.rect_stroke(self.map.rect, 2.0, (3.0, colour), StrokeKind::Outside);
        let (mut sheen, depth) = (Mesh::default(), Vec2::splat(14.0).min(self.map.rect.size() / 4.0));
        let corners =
            |rect: Rect| [rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom(), rect.left_top()];
        for (outer, inner) in corners(self.map.rect).into_iter().zip(corners(self.map.rect.shrink2(depth))) {
            extend_strip(&mut sheen, [outer, inner], [theme::glow(colour, 0.16), Color32::TRANSPARENT]);
        }
        self.painter.add(sheen);
    }

    /// `light` is the colour of the front itself.
    pub fn of(&self, batch: &mut Batch, front: &Front, light: Color32) {
        self.walls.iter().for_each(|wall| self.off_wall(batch, front, *wall, light.gamma_multiply(FAINTER)));
        let (Some(room), Some(reflection)) = (&self.scene.room, self.reflection()) else { return };
        let (most, size) = (ORDERS.min(room.order as i32), self.map.size);
        let mirrored =
            |at: f64, size: f64, laps: i32| f64::from(laps) * size + if laps % 2 == 0 { at } else { size - at };
        for (across, down) in (-most..=most).flat_map(|across| (-most..=most).map(move |down| (across, down))) {
            let order = across.abs() + down.abs();
            let image = Point::new(mirrored(front.centre.x, size.x, across), mirrored(front.centre.y, size.y, down));
            let nearest = Point::new(image.x.clamp(0.0, size.x), image.y.clamp(0.0, size.y));
            if (1..=most).contains(&order) && (image - nearest).length() < front.radius {
                let light = light.gamma_multiply((FAINTER * reflection).powi(order));
                let sign = |laps: i32| if laps % 2 == 0 { 1.0 } else { -1.0 };
                let gain = |way: Point| front.gain(Point::new(way.x * sign(across), way.y * sign(down)));
                ring(batch, &self.map, image, front.radius, |way| light.gamma_multiply(gain(way)));
            }
        }
    }

    /// Only the part that has come through the wall, seen from the image.
    fn off_wall(&self, batch: &mut Batch, front: &Front, (middle, normal, half): Wall, light: Color32) {
        let depth = (front.centre - middle).dot(normal);
        if depth.abs() < 1e-6 || depth.abs() > front.radius {
            return;
        }
        let image = front.centre - normal * (2.0 * depth);
        ring(batch, &self.map, image, front.radius, |way| {
            let distance = depth / way.dot(normal);
            let has_met = (0.0..front.radius).contains(&distance) && (image + way * distance - middle).length() < half;
            light.gamma_multiply(if has_met { front.gain(way - normal * (2.0 * way.dot(normal))) } else { 0.0 })
        });
    }

    /// An arc for each face that the front has met. Neighbouring rays that have one image have met one face.
    pub fn off_paint(&self, batch: &mut Batch, front: &Front, walls: PaintedWalls<'_>, light: Color32) {
        let bounces = front.bounces.get_or_init(|| walls.bounces(front.centre));
        let open = |bounce: &Option<Bounce>| bounce.filter(|it| (it.open[0]..it.open[1]).contains(&front.radius));
        let are_one = |a: &Option<Bounce>, b: &Option<Bounce>| {
            open(a).zip(open(b)).is_some_and(|(a, b)| (a.image - b.image).length() < 1e-3)
        };
        for arc in bounces.chunk_by(are_one).filter(|arc| arc.len() > 1) {
            batch.ribbon(arc.iter().flatten().map(|Bounce { way, image, onward, .. }| {
                let across = EDGE * vec2(onward.x as f32, onward.y as f32);
                (
                    self.map.screen(*image + *onward * front.radius),
                    across,
                    light.gamma_multiply(FAINTER * front.gain(*way)),
                )
            }));
        }
    }
}
