//! Between cells and the screen.

use egui::{Pos2, Rect, Vec2, vec2};
use wavefolk_core::point::Point;

#[derive(Clone, Copy)]
pub struct Map {
    /// The world on the screen.
    pub rect: Rect,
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
        Self { rect: Rect::from_center_size(space.center(), cells * scale), scale, size }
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

    /// The cell with an index of the field.
    pub fn cell_at(&self, index: usize) -> Rect {
        self.cell(index % self.size.x as usize, index / self.size.x as usize)
    }
}
