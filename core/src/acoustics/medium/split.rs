//! Splits a source into bands that sum to an all-pass: fourth-order Linkwitz-Riley crossovers.

use std::f32::consts::SQRT_2;
use std::f64::consts::PI;

use fearless_simd::{f32x4, prelude::*};

use super::law::{BANDS, Bands};
use super::properties::Medium;
use crate::chunk::{CHUNK, Chunk, Span};
use crate::dsp::smoothstep;
use crate::state::state;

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

state!(Section { tuning: fixed, scale: fixed, mix: fixed, memory: value });

impl Section {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, input: f32x4<S>) -> f32x4<S> {
        let (first, second) = (f32x4::load_array(simd, self.memory[0]), f32x4::load_array(simd, self.memory[1]));
        let high = first.mul_add(-SQRT_2 - self.tuning, input - second) * self.scale;
        let band = high.mul_add(self.tuning, first);
        let low = band.mul_add(self.tuning, second);
        self.memory = [*high.mul_add(self.tuning, band), *band.mul_add(self.tuning, low)];
        low.mul_add(self.mix[0], band.mul_add(self.mix[1], high * f32x4::load_array(simd, self.mix[2])))
    }
}

#[derive(Clone)]
pub struct Splitter {
    sections: [Section; 2 * (BANDS - 1)],
    /// Rises to 1, for a source that is already sounding when the split begins.
    opening: f32,
    opening_step: f32,
}

state!(Splitter { sections: nested, opening: value(1.0), opening_step: fixed });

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

    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S, input: &[f32], span: Span, bands: &mut [Chunk; BANDS]) {
        let mut lanes = [[0.0; BANDS]; CHUNK];
        for frame in span.clone() {
            lanes[frame] = [input[frame]; BANDS];
            if self.opening < 1.0 {
                self.opening = (self.opening + self.opening_step).min(1.0);
                lanes[frame] = [input[frame] * smoothstep(self.opening, 1.0); BANDS];
            }
        }
        // Each section runs two frames behind the one before, so that none has to wait for another.
        let mut sections = self.sections;
        for step in span.start..span.end + 2 * (sections.len() - 1) {
            for (index, section) in sections.iter_mut().enumerate() {
                let frame = step.wrapping_sub(2 * index);
                if span.contains(&frame) {
                    lanes[frame % CHUNK] = *section.run(simd, f32x4::load_array(simd, lanes[frame % CHUNK]));
                }
            }
        }
        self.sections = sections;
        for (band, samples) in bands.iter_mut().enumerate() {
            for (sample, lanes) in samples.iter_mut().zip(&lanes) {
                *sample = lanes[band];
            }
        }
    }
}
