//! The end of the mixer: the master fader and the limiter.

use crate::chunk::{Chunk, Span};
use crate::dsp::{Fader, Limiter};
use crate::state::state;

/// What the mix passes through on its way to the host.
#[derive(Clone, Copy)]
pub struct Master {
    fader: Fader,
    limiter: Limiter,
}

state!(Master { fader: value + no_reset, limiter: nested });

impl Master {
    /// At unity gain.
    pub fn new(sample_rate: f64) -> Self {
        Self { fader: Fader::new(sample_rate, 1.0), limiter: Limiter::new(sample_rate) }
    }

    /// `snap` sets the fader at once, as for the first sample of a bounce.
    pub fn set_gain(&mut self, gain: f32, snap: bool) {
        if snap { self.fader.snap(gain) } else { self.fader.set(gain) }
    }

    /// The limiter's gain: 1 when it rests.
    pub fn limiter_gain(&self) -> f32 {
        self.limiter.gain()
    }

    /// Works on a span of each ear.
    pub fn process(&mut self, span: &Span, ears: &mut [Chunk]) {
        self.fader.apply(span.clone(), ears);
        self.limiter.process(span.clone(), ears);
    }
}
