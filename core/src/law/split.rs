//! Splits a source into bands that sum to an all-pass: fourth-order Linkwitz-Riley crossovers.

use std::f32::consts::SQRT_2;
use std::f64::consts::PI;

use super::medium::{BANDS, Bands, Medium};
use crate::chunk::{Chunk, Span};

/// A value for each band, so that the bands run side by side in one vector.
type Lanes = [f32; BANDS];

/// A Butterworth state-variable filter (Zavalishin, The Art of VA Filter Design) with its own mix in each lane.
#[derive(Clone, Copy)]
struct Section {
    tuning: f32,
    scale: f32,
    /// Of the low-pass, band-pass and high-pass outputs.
    mix: [Lanes; 3],
    memory: [Lanes; 2],
}

impl Section {
    #[inline]
    fn run(&mut self, input: Lanes) -> Lanes {
        let [first, second] = &mut self.memory;
        std::array::from_fn(|lane| {
            let high = (input[lane] - (SQRT_2 + self.tuning) * first[lane] - second[lane]) * self.scale;
            let band = first[lane] + self.tuning * high;
            let low = second[lane] + self.tuning * band;
            (first[lane], second[lane]) = (band + self.tuning * high, low + self.tuning * band);
            self.mix[0][lane] * low + self.mix[1][lane] * band + self.mix[2][lane] * high
        })
    }
}

pub struct Splitter {
    sections: [Section; 2 * (BANDS - 1)],
    /// Rises to 1, for a source that is already sounding when the split begins.
    opening: f32,
    opening_step: f32,
}

impl Splitter {
    pub fn new(bands: &Bands, medium: &Medium) -> Self {
        let sections = std::array::from_fn(|index| {
            let edge = index / 2;
            let tuning = (PI * (bands.edges[edge] / medium.sample_rate).min(0.45)).tan() as f32;
            let mix = |band: usize| match band.cmp(&edge) {
                std::cmp::Ordering::Greater => [0.0, 0.0, 1.0],
                std::cmp::Ordering::Equal => [1.0, 0.0, 0.0],
                // Lower bands get the phase of this crossover's sum.
                std::cmp::Ordering::Less => [1.0, if index % 2 == 0 { -SQRT_2 } else { SQRT_2 }, 1.0],
            };
            let mix = [0, 1, 2].map(|output| std::array::from_fn(|band| mix(band)[output]));
            Section { tuning, scale: (1.0 + tuning * (SQRT_2 + tuning)).recip(), mix, memory: [[0.0; BANDS]; 2] }
        });
        Self { sections, opening: 1.0, opening_step: medium.fade_frames().recip() as f32 }
    }

    pub fn fade_in(&mut self) {
        self.opening = 0.0;
    }

    pub fn is_ringing(&self) -> bool {
        self.sections.iter().any(|section| section.memory != [[0.0; BANDS]; 2])
    }

    /// Drops what has died away, before it turns denormal. Once per chunk.
    pub fn settle(&mut self) {
        let memories = self.sections.iter_mut().flat_map(|section| section.memory.as_flattened_mut());
        memories.filter(|memory| memory.abs() < 1e-12).for_each(|memory| *memory = 0.0);
    }

    pub fn run(&mut self, input: &[f32], span: Span, bands: &mut [Chunk; BANDS]) {
        for frame in span {
            self.opening = (self.opening + self.opening_step).min(1.0);
            let sample = input[frame] * (self.opening * self.opening * (3.0 - 2.0 * self.opening));
            let lanes = self.sections.iter_mut().fold([sample; BANDS], |lanes, section| section.run(lanes));
            bands.iter_mut().zip(lanes).for_each(|(band, sample)| band[frame] = sample);
        }
    }

    pub fn reset(&mut self) {
        self.sections.iter_mut().for_each(|section| section.memory = [[0.0; BANDS]; 2]);
        self.opening = 1.0;
    }
}
