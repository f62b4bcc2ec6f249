//! A smooth terrain as a map: shaded slopes and contour lines.

use egui::{Color32, ColorImage, Pos2, Vec2, pos2, vec2};
use wavefolk_core::terrain::Field;

/// The points along the longer side that the cells are resampled to.
const POINTS: usize = 128;
const CONTOURS: usize = 8;
/// The mean bend between neighbours, as a share of the range, over which cells are a pattern and not a landscape.
const ROUGH: f32 = 0.09;

/// A short piece of a contour line: its height, and its ends as shares of the world's size.
pub type Contour = (f32, [Pos2; 2]);

/// Heights from 0 to 1, at points that are evenly spread over the world.
pub struct Relief {
    size: [usize; 2],
    heights: Vec<f32>,
}

impl Relief {
    /// `None` for a field that is too rough or too terraced to be drawn without its cells.
    pub fn of(field: &Field, (low, high): (f32, f32)) -> Option<Self> {
        let cells = [field.width(), field.height()];
        let cell = |x: isize, y: isize| {
            let [x, y] = [(x, cells[0]), (y, cells[1])].map(|(at, count)| at.clamp(0, count as isize - 1) as usize);
            (field.cells()[y * cells[0] + x] - low) / (high - low)
        };
        let size = cells.map(|count| (count * POINTS).div_ceil(cells[0].max(cells[1])).max(2));
        let points = (0..size[0] * size[1]).map(|index| {
            let along = |point: usize, axis: usize| (point as f32 + 0.5) * cells[axis] as f32 / size[axis] as f32 - 0.5;
            (along(index % size[0], 0), along(index / size[0], 1))
        });
        // At the points' own spacing, where that is wider than a cell.
        let reach = (cells[0].max(cells[1]) / POINTS).max(1) as isize;
        let (mut bend, mut steps) = (0.0, 0.0);
        for (x, y) in points.clone().step_by(7).map(|(x, y)| (x.round() as isize, y.round() as isize)) {
            for (across, down) in [(reach, 0), (0, reach)] {
                let here = (cell(x - across, y - down) + cell(x + across, y + down) - 2.0 * cell(x, y)).abs();
                (bend, steps) = (bend + here, steps + f32::from(here > 0.5));
            }
        }
        let count = 2.0 * (size[0] * size[1]).div_ceil(7) as f32;
        let height = |(x, y): (f32, f32)| {
            let row = |down| spline(x, cells[0], |across| cell(across, down));
            spline(y, cells[1], row).clamp(0.0, 1.0)
        };
        (bend / count < ROUGH && steps / count < 0.005).then(|| Self { size, heights: points.map(height).collect() })
    }

    fn at(&self, x: usize, y: usize) -> f32 {
        self.heights[y.min(self.size[1] - 1) * self.size[0] + x.min(self.size[0] - 1)]
    }

    /// Lit from the top left.
    pub fn image(&self, grey: impl Fn(f32) -> Color32) -> ColorImage {
        let texels = (0..self.heights.len()).map(|index| {
            let (x, y) = (index % self.size[0], index / self.size[0]);
            let slope = self.at(x + 1, y + 1) - self.at(x.saturating_sub(1), y.saturating_sub(1));
            grey(self.at(x, y) + (0.5 * slope).clamp(-0.1, 0.1))
        });
        ColorImage::new(self.size, texels.collect())
    }

    /// By marching squares.
    pub fn contours(&self) -> Vec<Contour> {
        let (mut pieces, size) = (Vec::new(), vec2(self.size[0] as f32, self.size[1] as f32));
        for (x, y) in (0..self.size[1] - 1).flat_map(|y| (0..self.size[0] - 1).map(move |x| (x, y))) {
            let corners = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)].map(|(x, y)| {
                (self.at(x, y), ((pos2(x as f32, y as f32) + Vec2::splat(0.5)).to_vec2() / size).to_pos2())
            });
            let band = |corner: &(f32, Pos2)| (corner.0 * CONTOURS as f32 + 0.5) as usize;
            let bands = corners.iter().map(band);
            for level in (bands.clone().min().unwrap_or(0)..bands.max().unwrap_or(0)).map(|band| band + 1) {
                let height = (level as f32 - 0.5) / CONTOURS as f32;
                let sides = (0..4).map(|side| (corners[side], corners[(side + 1) % 4]));
                let crossed = sides.filter(|(a, b)| (band(a) < level) != (band(b) < level));
                let ends = Vec::from_iter(crossed.map(|(a, b)| a.1.lerp(b.1, (height - a.0) / (b.0 - a.0))));
                pieces.extend(ends.as_chunks().0.iter().map(|ends| (height, *ends)));
            }
        }
        pieces
    }
}

/// The Catmull-Rom spline through `count` values at whole numbers, which go on straight past either end.
fn spline(at: f32, count: usize, value: impl Fn(isize) -> f32) -> f32 {
    let extended = |index: isize| {
        let end = index.clamp(0, count as isize - 1);
        if index == end { value(end) } else { 2.0 * value(end) - value(2 * end - index) }
    };
    let t = at - at.floor();
    let [a, b, c, d] = [-1, 0, 1, 2].map(|step| extended(at.floor() as isize + step));
    b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn relief(value: impl Fn(f32, f32) -> f32, range: (f32, f32)) -> Option<Relief> {
        let cells = (0..32 * 32).map(|index| value((index % 32) as f32 + 0.5, (index / 32) as f32 + 0.5));
        Relief::of(&Field::new(32, 32, cells.collect()), range)
    }

    #[test]
    fn the_contours_of_a_cone_are_circles_at_their_heights() {
        let contours = relief(|x, y| (x - 16.0).hypot(y - 16.0), (0.0, 24.0)).unwrap().contours();
        let inner = Vec::from_iter(contours.iter().filter(|(height, _)| (0.1..0.6).contains(height)));
        assert!(inner.len() > 500);
        for (height, ends) in inner {
            assert!((32.0 * ends[0].distance(pos2(0.5, 0.5)) - 24.0 * height).abs() < 0.05);
        }
    }

    #[test]
    fn patterns_and_steps_keep_their_cells() {
        assert!(relief(|x, y| (x + y) % 2.0, (0.0, 1.0)).is_none());
        assert!(relief(|x, _| f32::from(x > 16.0), (0.0, 1.0)).is_none());
    }
}
