//! Forces between every pair of pitches, in O(N): each pitch is spread over its two nearest cells of a grid, the grid
//! is convolved with the force of one pair, and each reads the result from the same two cells. Since the force is odd,
//! none acts on itself.

use crate::state::state;
use std::ops::Range;

#[derive(Clone)]
pub struct Pressure {
    cells_per_octave: f64,
    /// The force on a pitch from one that is so many cells under it, from `1 - cells` to `cells - 1`.
    kernel: Box<[f32]>,
    mass: Box<[f32]>,
    force: Box<[f32]>,
    occupied: Range<usize>,
}

state!(Pressure { cells_per_octave: fixed, kernel: scratch, mass: scratch, force: scratch, occupied: shared });

impl Pressure {
    /// For positions from 0 to `octaves`. `force` takes the signed interval in octaves.
    pub fn new(octaves: f64, cells_per_octave: usize, force: impl Fn(f64) -> f64) -> Self {
        let cells_per_octave = cells_per_octave as f64;
        let cells = (octaves * cells_per_octave) as usize + 2;
        let kernel = (1..2 * cells).map(|index| force((index as f64 - cells as f64) / cells_per_octave));
        // A tail that is too faint to matter would make slow, denormal products.
        let kernel = kernel.map(|force| crate::dsp::flush(force as f32)).collect();
        Self { cells_per_octave, kernel, mass: vec![0.0; cells].into(), force: vec![0.0; cells].into(), occupied: 0..0 }
    }

    #[inline]
    fn locate(&self, position: f64) -> (usize, f32) {
        let place = position * self.cells_per_octave;
        let cell = (place as u32 as usize).min(self.mass.len() - 2);
        (cell, (place - cell as f64) as f32)
    }

    /// Works out the forces of these positions and weights.
    pub fn gather(&mut self, bodies: impl Iterator<Item = (f64, f64)>) {
        let (cells, mut first, mut last) = (self.mass.len(), usize::MAX, 0);
        self.mass[self.occupied.clone()].fill(0.0);
        for (position, weight) in bodies {
            let (cell, past) = self.locate(position);
            self.mass[cell] += weight as f32 * (1.0 - past);
            self.mass[cell + 1] += weight as f32 * past;
            (first, last) = (first.min(cell), last.max(cell + 2));
        }
        self.occupied = first.min(last)..last;
        let force = &mut self.force[self.occupied.clone()];
        force.fill(0.0);
        for (above, mass) in self.mass[self.occupied.clone()].iter().enumerate().filter(|(_, mass)| **mass > 1e-12) {
            force.iter_mut().zip(&self.kernel[cells - 1 - above..]).for_each(|(sum, kernel)| *sum += mass * kernel);
        }
    }

    /// The force on one of those positions.
    #[inline]
    pub fn at(&self, position: f64) -> f64 {
        let (cell, past) = self.locate(position);
        (self.force[cell] * (1.0 - past) + self.force[cell + 1] * past).into()
    }
}
