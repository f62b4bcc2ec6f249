//! Between cells and the screen.

use std::ops::Range;

use egui::{Pos2, Rect, Vec2, vec2};
use wavefolk_core::point::Point;

/// The most that a cell is magnified to, in points.
const LARGEST_CELL: f32 = 96.0;

#[derive(Clone, Copy)]
pub struct Map {
    /// The world on the screen.
    pub rect: Rect,
    /// The part of it that can be seen.
    pub view: Rect,
    /// Points per cell.
    pub scale: f32,
    /// In cells.
    pub size: Point,
}

impl Map {
    /// The world as large as it fits in the middle of `space`, with square cells.
    pub fn fit(size: Point, space: Rect) -> Self {
        let cells = vec2(size.x as f32, size.y as f32);
        let scale = (space.size() / cells).min_elem().max(1e-3);
        let rect = Rect::from_center_size(space.center(), cells * scale);
        Self { rect, view: rect, scale, size }
    }

    pub fn screen(&self, at: Point) -> Pos2 {
        self.rect.min + vec2(at.x as f32, at.y as f32) * self.scale
    }

    /// The nearest position inside the world.
    pub fn world(&self, at: Pos2) -> Point {
        let cells = (at - self.rect.min) / self.scale;
        Point::new(f64::from(cells.x).clamp(0.0, self.size.x - 0.01), f64::from(cells.y).clamp(0.0, self.size.y - 0.01))
    }

    pub fn cell(&self, x: usize, y: usize) -> Rect {
        Rect::from_min_size(self.screen(Point::new(x as f64, y as f64)), Vec2::splat(self.scale))
    }

    /// The columns and the rows that can be seen.
    pub fn seen(&self) -> [Range<usize>; 2] {
        let (first, last) = (self.world(self.view.min), self.world(self.view.max));
        [first.x as usize..last.x as usize + 1, first.y as usize..last.y as usize + 1]
    }

    /// The cell with an index of the field.
    pub fn cell_at(&self, index: usize) -> Rect {
        self.cell(index % self.size.x as usize, index / self.size.x as usize)
    }
}

/// Which part of the world is looked at.
pub struct Lens {
    /// 1 shows it all.
    pub zoom: f32,
    /// As shares of the world's size.
    centre: Vec2,
}

impl Default for Lens {
    fn default() -> Self {
        Self { zoom: 1.0, centre: Vec2::splat(0.5) }
    }
}

impl Lens {
    pub fn map(&mut self, size: Point, space: Rect) -> Map {
        let whole = Map::fit(size, space);
        self.zoom = self.zoom.min(LARGEST_CELL / whole.scale).max(1.0);
        let extent = whole.rect.size() * self.zoom;
        let half = (0.5 * space.size() / extent).min(Vec2::splat(0.5));
        self.centre = self.centre.max(half).min(Vec2::ONE - half);
        let rect = Rect::from_min_size(space.center() - self.centre * extent, extent);
        Map { rect, view: rect.intersect(space), scale: whole.scale * self.zoom, size }
    }

    /// What is at `about` stays there.
    pub fn magnify(&mut self, map: Map, about: Pos2, factor: f32) {
        let factor = factor.min(LARGEST_CELL / map.scale).max(1.0 / self.zoom);
        let fixed = (about - map.rect.min) / map.rect.size();
        (self.zoom, self.centre) = (self.zoom * factor, fixed + (self.centre - fixed) / factor);
    }

    pub fn pan(&mut self, map: Map, by: Vec2) {
        self.centre -= by / map.rect.size();
    }
}
