//! The end of the mixer: the master fader and the limiter.

use super::Buses;
use crate::chunk::{SILENCE, Span};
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

    /// Works on a span of every bus. Only the main one is limited.
    pub fn process(&mut self, span: &Span, buses: &mut Buses) {
        let mut gains = SILENCE;
        self.fader.fill(span.clone(), &mut gains);
        for channel in buses.all().iter_mut().flat_map(|bus| bus.sound()) {
            for (sample, gain) in channel[span.clone()].iter_mut().zip(&gains[span.clone()]) {
                let faded = *sample * gain;
                *sample = if faded.is_finite() { faded } else { 0.0 };
            }
        }
        self.limiter.process(span.clone(), buses.main(span));
    }
}
