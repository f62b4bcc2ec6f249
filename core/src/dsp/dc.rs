//! Removes a constant offset.

use super::{approach, flush};
use crate::state::state;
use std::f64::consts::TAU;

const CUTOFF_HZ: f64 = 8.0;

/// A one-pole high-pass far under hearing.
#[derive(Clone, Copy, Debug)]
pub struct DcBlocker {
    /// The offset now and a frame ago, and the last sample.
    offsets: [f32; 2],
    last: f32,
    speed: f32,
}

state!(DcBlocker { offsets: value, last: value, speed: fixed });

impl DcBlocker {
    /// One with its cutoff at 8 Hz.
    pub fn new(sample_rate: f32) -> Self {
        Self::below(CUTOFF_HZ, sample_rate.into())
    }

    /// One that also takes away the bass under `hz`, by 6 dB an octave.
    pub fn below(hz: f64, sample_rate: f64) -> Self {
        Self { offsets: [0.0; 2], last: 0.0, speed: approach(1.0 / (TAU * hz), sample_rate) as f32 }
    }

    /// The offset that it is taking away now.
    pub fn offset(&self) -> f32 {
        self.offsets[0]
    }

    /// The offset follows the samples through a one-pole low-pass. Each is worked out from the one two frames before,
    /// so that a frame need not wait for the last.
    ///
    /// Unless it is `resumed` where the host's block cut it off, it first flushes a state that has all but died away.
    /// Doing that at a cut would make the last bit depend on the block size.
    pub fn process(&mut self, samples: &mut [f32], resumed: bool) {
        if !resumed {
            self.offsets = self.offsets.map(flush);
            self.last = flush(self.last);
        }
        let Self { offsets: [mut now, mut before], mut last, speed } = *self;
        let keep = 1.0 - speed;
        for sample in samples {
            let next = before * (keep * keep) + (last * (keep * speed) + *sample * speed);
            (last, *sample) = (*sample, *sample - now);
            (before, now) = (now, next);
        }
        (self.offsets, self.last) = ([now, before], last);
    }
}
