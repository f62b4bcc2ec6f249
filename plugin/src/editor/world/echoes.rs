//! Draws the room, and the echoes of the wavefronts: each is the same front round the mirror image of its source.

use std::f64::consts::TAU;

use egui::{Color32, Mesh, Painter, Rect, StrokeKind, Vec2, vec2};
use wavefolk_core::engine::Snapshot;
use wavefolk_core::point::Point;
use wavefolk_core::scene::Scene;

use super::map::Map;
use super::sprites::extend_strip;
use super::traces::Front;
use crate::editor::theme;

/// Later echoes would only be a tangle.
const ORDERS: i32 = 2;
/// Only so many agents' walls are drawn with their echoes.
const WALLS: usize = 8;
const STEPS: usize = 96;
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
pub fn ring(map: &Map, centre: Point, radius: f64, colour: impl Fn(Point) -> Color32) -> Mesh {
    let (mut inner, mut outer) = (Mesh::default(), Mesh::default());
    for step in 0..=STEPS {
        let (sin, cos) = (TAU * step as f64 / STEPS as f64).sin_cos();
        let way = Point::new(cos, sin);
        let (at, across, colour) = (map.screen(centre + way * radius), 1.3 * vec2(cos as f32, sin as f32), colour(way));
        extend_strip(&mut inner, [at - across, at], [Color32::TRANSPARENT, colour]);
        extend_strip(&mut outer, [at, at + across], [colour, Color32::TRANSPARENT]);
    }
    inner.append(outer);
    inner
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
    pub fn of(&self, front: &Front, light: Color32) {
        self.walls.iter().for_each(|wall| self.off_wall(front, *wall, light.gamma_multiply(FAINTER)));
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
                self.painter.add(ring(&self.map, image, front.radius, |way| light.gamma_multiply(gain(way))));
            }
        }
    }

    /// Only the part that has come through the wall, seen from the image.
    fn off_wall(&self, front: &Front, (middle, normal, half): Wall, light: Color32) {
        let depth = (front.centre - middle).dot(normal);
        if depth.abs() < 1e-6 || depth.abs() > front.radius {
            return;
        }
        let image = front.centre - normal * (2.0 * depth);
        self.painter.add(ring(&self.map, image, front.radius, |way| {
            let distance = depth / way.dot(normal);
            let has_met = (0.0..front.radius).contains(&distance) && (image + way * distance - middle).length() < half;
            light.gamma_multiply(if has_met { front.gain(way - normal * (2.0 * way.dot(normal))) } else { 0.0 })
        }));
    }
}
