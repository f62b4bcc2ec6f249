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
        Self { offset: 0.0, speed: approach(1.0 / (TAU * CUTOFF_HZ), sample_rate.into()) as f32 }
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
