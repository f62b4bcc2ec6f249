//! Puts points on a grid, one to a cell, so that neighbours are alike.
//!
//! This is linear assignment sorting (Barthel, Hezel, Jung and Schall, 2023), a self-organising map that is a
//! permutation at every step: blur the grid, move points to the cells whose blur they match best, and repeat with a
//! narrower blur. It embeds and assigns at once, in linear memory. Simulated annealing then settles the detail.
//!
//! The assignments are `pathfinding`'s. The embedding is not t-SNE from `bhtsne`, because a run of that cannot be
//! cancelled and it leaves one assignment of all points together, for which `lapjv` needs a dense matrix: 400 MB of
//! `f32` at 10,000 sounds, and up to cubic time.

use pathfinding::kuhn_munkres::kuhn_munkres;
use pathfinding::matrix::Matrix;

use super::timbre::{DIMENSIONS, Vector, squared_distance};
use crate::problem::Problem;
use crate::random::Random;
use crate::samples::Job;

/// Cells whose points trade places in one assignment.
const GROUP: usize = 12;
/// What each round leaves of the blur's radius.
const NARROWING: f32 = 0.95;
/// A small grid is cheap, so its rounds go over it several times, up to about this many cells.
const LEAST_WORK: usize = 1500;
/// Annealing tries about this many swaps, within these bounds on its sweeps over the grid.
const SWAPS: usize = 1_000_000;
const SWEEPS: (usize, usize) = (100, 6000);
/// The first temperature of the longest annealing, over the mean strain of a cell. A shorter one starts cooler.
const HEAT: f32 = 0.05;
const LABEL: &str = "Laying out the samples";

/// The width and height of the squarest grid for `count` cells. Its empty cells end the last row.
pub fn shape(count: usize) -> (usize, usize) {
    let width = (count as f64).sqrt().ceil().max(1.0) as usize;
    (width, count.div_ceil(width).max(1))
}

/// The x and y of each point.
pub fn arrange(points: &[Vector], job: &Job) -> Result<Vec<(usize, usize)>, Problem> {
    let (width, height) = shape(points.len());
    let mut grid = Grid { points, width, height, holders: (0..points.len()).collect() };
    let mut random = Random::new(1);
    for cell in (1..points.len()).rev() {
        grid.holders.swap(cell, random.below(cell + 1));
    }
    let radii = std::iter::successors(Some(width as f32 / 2.0), |radius| Some(radius * NARROWING));
    let radii = Vec::from_iter(radii.take_while(|radius| *radius > 0.9).map(|radius| radius.round() as usize));
    for (round, &radius) in radii.iter().enumerate() {
        job.report(LABEL, round, radii.len())?;
        for _ in 0..(LEAST_WORK / points.len()).clamp(1, 10) {
            let targets = grid.blurred(radius);
            for _ in 0..points.len().div_ceil(GROUP) * 2 {
                let cells = grid.group(radius.max(2), &mut random);
                grid.assign(&cells, &targets);
            }
        }
    }
    grid.anneal(&mut random, job)?;
    let mut cells = vec![(0, 0); points.len()];
    grid.holders.iter().enumerate().for_each(|(cell, &point)| cells[point] = (cell % width, cell / width));
    Ok(cells)
}

struct Grid<'a> {
    points: &'a [Vector],
    width: usize,
    height: usize,
    /// The point in each cell that has one.
    holders: Vec<usize>,
}

impl Grid<'_> {
    /// The filled cells within `radius` of a cell along both axes, as a range for each row.
    fn around(&self, cell: usize, radius: usize) -> impl Iterator<Item = std::ops::Range<usize>> + use<> {
        let (width, filled, x, y) = (self.width, self.holders.len(), cell % self.width, cell / self.width);
        let (left, right) = (x.saturating_sub(radius), (x + radius + 1).min(width));
        let rows = y.saturating_sub(radius)..(y + radius + 1).min(self.height);
        rows.map(move |row| (row * width + left).min(filled)..(row * width + right).min(filled))
    }

    /// For each cell, the mean of the points around it.
    fn blurred(&self, radius: usize) -> Vec<Vector> {
        let mut running = vec![[0.0; DIMENSIONS]];
        for (cell, &point) in self.holders.iter().enumerate() {
            running.push(std::array::from_fn(|at| running[cell][at] + self.points[point][at]));
        }
        let mean = |cell| {
            let (mut sum, mut count) = ([0.0; DIMENSIONS], 0);
            for row in self.around(cell, radius) {
                let (before, after) = (&running[row.start], &running[row.end]);
                sum.iter_mut().zip(before.iter().zip(after)).for_each(|(sum, (before, after))| *sum += after - before);
                count += row.len();
            }
            sum.map(|sum| sum / count as f32)
        };
        (0..self.holders.len()).map(mean).collect()
    }

    /// A few different cells near one chosen at random.
    fn group(&self, radius: usize, random: &mut Random) -> Vec<usize> {
        let rows = Vec::from_iter(self.around(random.below(self.holders.len()), radius).filter(|row| !row.is_empty()));
        let mut cells = Vec::with_capacity(GROUP);
        for _ in 0..2 * GROUP {
            let row = &rows[random.below(rows.len())];
            let cell = row.start + random.below(row.len());
            if cells.len() < GROUP && !cells.contains(&cell) {
                cells.push(cell);
            }
        }
        cells
    }

    /// Deals the points of `cells` out again, as near to those cells' targets as can be.
    fn assign(&mut self, cells: &[usize], targets: &[Vector]) {
        let held = Vec::from_iter(cells.iter().map(|&cell| self.holders[cell]));
        // The solver maximises, over integers.
        let fit = |(point, cell): (usize, usize)| {
            (squared_distance(&self.points[held[point]], &targets[cells[cell]]) * -4096.0) as i64
        };
        let (_, choices) = kuhn_munkres(&Matrix::from_fn(cells.len(), cells.len(), fit));
        held.iter().zip(choices).for_each(|(&point, choice)| self.holders[cells[choice]] = point);
    }

    /// Swaps nearby points where that brings them closer to their neighbours, and at first sometimes where it does not.
    fn anneal(&mut self, random: &mut Random, job: &Job) -> Result<(), Problem> {
        let count = self.holders.len();
        let sweeps = (SWAPS / count).clamp(SWEEPS.0, SWEEPS.1);
        let usual = (0..count).map(|cell| self.strain(cell)).sum::<f32>() / count as f32;
        let hottest = HEAT * usual * (sweeps as f32 / SWEEPS.1 as f32).sqrt();
        for sweep in 1..=sweeps {
            job.report("Settling the samples", sweep, sweeps)?;
            let temperature = hottest * (1.0 - sweep as f32 / sweeps as f32);
            for cell in 0..count {
                let mut near = |along: usize| (along + random.below(5)).saturating_sub(2);
                let other = near(cell % self.width).min(self.width - 1) + near(cell / self.width) * self.width;
                if other == cell || other >= count {
                    continue;
                }
                let allowed = self.strain(cell) + self.strain(other) - temperature * (1.0 - random.unit()).ln() as f32;
                self.holders.swap(cell, other);
                if self.strain(cell) + self.strain(other) >= allowed {
                    self.holders.swap(cell, other);
                }
            }
        }
        Ok(())
    }

    /// The distances from a cell's point to those around it. Corners count less.
    fn strain(&self, cell: usize) -> f32 {
        let point = |cell: usize| &self.points[self.holders[cell]];
        let weight = |other: usize| if [1, self.width].contains(&cell.abs_diff(other)) { 1.0 } else { 0.3 };
        self.around(cell, 1)
            .flatten()
            .filter(|other| *other != cell)
            .map(|other| weight(other) * squared_distance(point(cell), point(other)).sqrt())
            .sum()
    }
}

/// Finds free cells for the `new` points, each as near as can be to the placed point most like it.
/// `taken` holds every cell in use, with its point where that is known. Gives the grid's size, which may have grown.
pub fn extend(
    (mut width, mut height): (usize, usize),
    taken: &mut Vec<((usize, usize), Option<Vector>)>,
    new: &[Vector],
    job: &Job,
) -> Result<(usize, usize), Problem> {
    while width * height < taken.len() + new.len() {
        *(if height < width { &mut height } else { &mut width }) += 1;
    }
    let used = std::collections::HashSet::<_>::from_iter(taken.iter().map(|(cell, _)| *cell));
    let all = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
    let mut free = Vec::from_iter(all.filter(|cell| !used.contains(cell)));
    for (done, point) in new.iter().enumerate() {
        job.report(LABEL, done, new.len())?;
        let known = taken.iter().filter_map(|(cell, other)| Some((*cell, squared_distance(point, other.as_ref()?))));
        let (x, y) = known.min_by(|a, b| a.1.total_cmp(&b.1)).map_or((0, 0), |(cell, _)| cell);
        let nearest = (0..free.len()).min_by_key(|&at| free[at].0.abs_diff(x).pow(2) + free[at].1.abs_diff(y).pow(2));
        taken.extend(nearest.map(|at| (free.swap_remove(at), Some(*point))));
    }
    Ok((width, height))
}
