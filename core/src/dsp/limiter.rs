//! The last guard before the host: a peak limiter with no latency.

use super::approach;
use crate::chunk::{Chunk, Span};
use crate::state::state;

/// -1 dBFS. Peaks above it are bent towards full scale.
const THRESHOLD: f32 = 0.891_251;
/// Longer than half a period of the lowest bass, so that the gain does not ripple with a steady tone.
const HOLD_SECONDS: f64 = 0.03;
/// A peak that needs nearly the gain that is held renews the hold.
const NEARLY: f64 = 1.005;
const RELEASE_SECONDS: f64 = 0.1;
/// The release aims above 1, so that it gets there.
const AIM: f64 = 1.01;

/// A limiter's gain. It turns down at once, holds, and comes back slowly.
#[derive(Clone, Copy, Debug)]
pub(super) struct HeldGain {
    gain: f64,
    held: u32,
    hold: u32,
    release: f64,
}

state!(HeldGain { gain: value(1.0), held: value, hold: fixed, release: fixed });

impl HeldGain {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            gain: 1.0,
            held: 0,
            hold: (HOLD_SECONDS * sample_rate) as u32,
            release: approach(RELEASE_SECONDS, sample_rate),
        }
    }

    pub fn value(&self) -> f64 {
        self.gain
    }

    /// The gain of the next frame, which may need it to be no more than so much.
    #[inline]
    pub fn follow(&mut self, needed: Option<f64>) -> f64 {
        if self.held > 0 && self.gain < 1.0 {
            self.held -= 1;
        } else {
            self.gain = (self.gain + (AIM - self.gain) * self.release).min(1.0);
        }
        if let Some(needed) = needed.filter(|needed| *needed < self.gain * NEARLY) {
            (self.gain, self.held) = (self.gain.min(needed), self.hold);
        }
        self.gain
    }
}

/// Holds the samples under full scale.
#[derive(Clone, Copy, Debug)]
pub struct Limiter {
    gain: HeldGain,
}

state!(Limiter { gain: nested });

impl Limiter {
    /// With a gain of 1.
    pub fn new(sample_rate: f64) -> Self {
        Self { gain: HeldGain::new(sample_rate) }
    }

    /// The gain of the latest frame.
    pub fn gain(&self) -> f32 {
        self.gain.value() as f32
    }

    /// All channels get one gain. Samples that are not finite become silence.
    pub fn process(&mut self, span: Span, channels: &mut [Chunk]) {
        let is_safe =
            |channel: &Chunk| channel[span.clone()].iter().fold(true, |safe, x| safe & (x.abs() <= THRESHOLD));
        if self.gain.value() == 1.0 && channels.iter().all(is_safe) {
            return;
        }
        for frame in span {
            let mut peak = 0.0f32;
            for channel in channels.iter_mut() {
                if !channel[frame].is_finite() {
                    channel[frame] = 0.0;
                }
                peak = peak.max(channel[frame].abs());
            }
            let gain = self.gain.follow((peak > THRESHOLD).then(|| needed(peak)));
            for channel in channels.iter_mut() {
                channel[frame] = ((f64::from(channel[frame]) * gain) as f32).clamp(-1.0, 1.0);
            }
        }
    }
}

/// The gain that bends a peak over the threshold towards full scale.
fn needed(peak: f32) -> f64 {
    let (over, headroom) = (f64::from(peak - THRESHOLD), f64::from(1.0 - THRESHOLD));
    (f64::from(THRESHOLD) + headroom * over / (headroom + over)) / f64::from(peak)
}
