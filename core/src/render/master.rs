//! The end of the mixer: the master fader and the limiter.

use super::Buses;
use crate::chunk::{SILENCE, Span};
use crate::dsp::{Fader, Limiter, TruePeakLimiter};
use crate::state::{State, state};

/// What the mix passes through on its way to the host.
#[derive(Clone)]
pub struct Master {
    fader: Fader,
    /// Which of the two limiters is at work.
    holds_true_peaks: bool,
    limiter: Limiter,
    true_peak_limiter: TruePeakLimiter,
}

state!(Master {
    fader: value + no_reset,
    holds_true_peaks: value + no_reset,
    limiter: nested,
    true_peak_limiter: nested
});

impl Master {
    /// At unity gain.
    pub fn new(sample_rate: f64) -> Self {
        Self {
            fader: Fader::new(sample_rate, 1.0),
            holds_true_peaks: false,
            limiter: Limiter::new(sample_rate),
            true_peak_limiter: TruePeakLimiter::new(sample_rate),
        }
    }

    /// `snap` sets the fader at once, as for the first sample of a bounce.
    pub fn set_gain(&mut self, gain: f32, snap: bool) {
        if snap { self.fader.snap(gain) } else { self.fader.set(gain) }
    }

    /// Chooses between the limiter of the samples and that of the wave between them.
    pub fn hold_true_peaks(&mut self, on: bool) {
        if std::mem::replace(&mut self.holds_true_peaks, on) != on {
            self.limiter.reset();
            self.true_peak_limiter.reset();
        }
    }

    /// The limiter's gain: 1 when it rests.
    pub fn limiter_gain(&self) -> f32 {
        if self.holds_true_peaks { self.true_peak_limiter.gain() } else { self.limiter.gain() }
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
        match self.holds_true_peaks {
            true => self.true_peak_limiter.process(span.clone(), buses.main(span)),
            false => self.limiter.process(span.clone(), buses.main(span)),
        }
    }
}
