//! A grid of cell values.

use crate::point::Point;

/// Cells above this are walls.
const WALL: f32 = 0.5;

/// The cells of a terrain.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    width: usize,
    height: usize,
    cells: Vec<f32>,
}

impl Field {
    /// `cells` holds the rows, top row first.
    pub fn new(width: usize, height: usize, cells: Vec<f32>) -> Self {
        assert!(width > 0 && height > 0 && cells.len() == width * height);
        Self { width, height, cells }
    }

    /// In cells.
    pub fn width(&self) -> usize {
        self.width
    }

    /// In cells.
    pub fn height(&self) -> usize {
        self.height
    }

    /// The width and the height.
    pub fn size(&self) -> Point {
        Point::new(self.width as f64, self.height as f64)
    }

    /// The rows, top row first.
    pub fn cells(&self) -> &[f32] {
        &self.cells
    }

    /// The same, to paint on.
    pub fn cells_mut(&mut self) -> &mut [f32] {
        &mut self.cells
    }

    /// The index of the cell under a position. The terrain repeats beyond its edges.
    #[inline]
    pub fn index(&self, at: Point) -> usize {
        let along = |value: f64, cells: usize| {
            if (0.0..cells as f64).contains(&value) {
                value as usize
            } else {
                (value.floor() as i64).rem_euclid(cells as i64) as usize
            }
        };
        along(at.y, self.height) * self.width + along(at.x, self.width)
    }

    /// The value of the cell under a position.
    #[inline]
    pub fn at(&self, at: Point) -> f32 {
        self.cells[self.index(at)]
    }

    /// Whether the cell under a position stops agents and sound, in a scene with walls.
    #[inline]
    pub fn is_wall(&self, at: Point) -> bool {
        self.at(at) > WALL
    }

    /// The corners of cells that are no walls: all of them, or `most` at the most from all over the field.
    pub fn clearings(&self, most: usize) -> Vec<Point> {
        let stride = self.cells.iter().filter(|cell| **cell <= WALL).count().div_ceil(most).max(1);
        let free = self.cells.iter().enumerate().filter(|(_, cell)| **cell <= WALL).step_by(stride);
        free.map(|(index, _)| Point::new((index % self.width) as f64, (index / self.width) as f64)).collect()
    }
}
