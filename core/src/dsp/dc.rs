//! Removes a constant offset.

use super::{approach, flush};
use std::f64::consts::TAU;

const CUTOFF_HZ: f64 = 8.0;

#[derive(Clone, Copy, Debug)]
pub struct DcBlocker {
    offset: f32,
    speed: f32,
}

impl DcBlocker {
    pub fn new(sample_rate: f32) -> Self {
        Self::below(CUTOFF_HZ, sample_rate.into())
    }

    /// One that also takes away the bass under `hz`, by 6 dB an octave.
    pub fn below(hz: f64, sample_rate: f64) -> Self {
        Self { offset: 0.0, speed: approach(1.0 / (TAU * hz), sample_rate) as f32 }
    }

    pub fn offset(&self) -> f32 {
        self.offset
    }

    pub fn reset(&mut self) {
        self.offset = 0.0;
    }

    pub fn process(&mut self, samples: &mut [f32]) {
        let mut offset = self.offset;
        for sample in samples {
            (*sample, offset) = (*sample - offset, offset * (1.0 - self.speed) + *sample * self.speed);
        }
        self.offset = flush(offset);
    }
}
