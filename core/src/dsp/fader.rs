//! A gain that follows automation with no zipper noise.

use super::approach;
use crate::chunk::{Chunk, SILENCE, Span};
use crate::state::state;

/// Four poles of 4 ms take 33 dB off the steps of a host that sets the value every 512 frames at 48 kHz, and come
/// within 60 dB of a new target in 52 ms.
const POLES: usize = 4;
const SECONDS: f64 = 0.004;
const SETTLED: f64 = 1e-7;

/// A gain behind a smoothing filter.
#[derive(Clone, Copy, Debug)]
pub struct Fader {
    target: f32,
    poles: [f64; POLES],
    speed: f64,
    settled: bool,
}

// A fader stays where the host has put it.
state!(Fader {
    target: value + no_reset,
    poles: value([f64::from(*target); POLES]),
    speed: fixed,
    settled: value(true)
});

impl Fader {
    /// At rest on a value.
    pub fn new(sample_rate: f64, value: f32) -> Self {
        Self { target: value, poles: [value.into(); POLES], speed: approach(SECONDS, sample_rate), settled: true }
    }

    /// A target that is not finite is ignored.
    #[inline]
    pub fn set(&mut self, target: f32) {
        if target != self.target && target.is_finite() {
            (self.target, self.settled) = (target, false);
        }
    }

    /// Jumps to a value.
    #[inline]
    pub fn snap(&mut self, value: f32) {
        self.set(value);
        (self.poles, self.settled) = ([self.target.into(); POLES], true);
    }

    /// The gain of the latest frame.
    #[inline]
    pub fn value(&self) -> f32 {
        self.poles[POLES - 1] as f32
    }

    /// Whether the value is exactly the target.
    #[inline]
    pub fn is_settled(&self) -> bool {
        self.settled
    }

    /// Writes the gain of each frame.
    pub fn fill(&mut self, span: Span, gains: &mut Chunk) {
        if self.settled {
            return gains[span].fill(self.target);
        }
        let target = f64::from(self.target);
        for gain in &mut gains[span] {
            let mut input = target;
            for pole in &mut self.poles {
                *pole += (input - *pole) * self.speed;
                input = *pole;
            }
            if self.poles.iter().all(|pole| (pole - target).abs() < SETTLED) {
                self.snap(self.target);
            }
            *gain = self.value();
        }
    }

    /// Scales every channel by the gain.
    pub fn apply(&mut self, span: Span, channels: &mut [Chunk]) {
        if self.settled && self.target == 1.0 {
            return;
        }
        let mut gains = SILENCE;
        self.fill(span.clone(), &mut gains);
        for channel in channels {
            channel[span.clone()].iter_mut().zip(&gains[span.clone()]).for_each(|(sample, gain)| *sample *= gain);
        }
    }
}
