//! Keeps agents that echo one another from howling.
//!
//! Two gains act on what one echo hears of the others. The damping lets plain echoes die away however they are placed.
//! A loop with more gain of its own grows all the same, until it clips. The `echo` synth then ducks for a moment, which
//! ends a mild howl. It hears only the clipped mixture, though, and cannot tell how far past that a strong one is. So a
//! howl that lasts is ducked here, by as much as it needs.

use crate::chunk::{CHUNK, Chunk};

/// The most that an echoing agent hears of all the other echoing agents together.
const LOOP_GAIN: f32 = 0.9;
/// How quickly the damping comes back up once there are fewer echoes.
const RELEASE_SECONDS: f64 = 0.1;
/// How often it judges whether there is a howl.
const WINDOW_SECONDS: f64 = 0.25;
/// Echoes that clip are a howl if they are this many times louder than the sound that feeds them.
const RUNAWAY: f32 = 4.0;
/// What is left after each window of the peak of that sound.
const MEMORY: f32 = 0.7;
/// It is ducked once so many windows have howled. Each that does not takes a quarter off the count.
const LASTING: f32 = 2.5;
/// The peak that it is ducked to. The loop's gain is at most twice its peak, so this one dies away.
const DUCKED_PEAK: f32 = 0.25;
/// A howl stays ducked for a minute, and then comes back by 0.25 dB in each window, in case its gain has been lowered.
const HOLD_WINDOWS: u16 = 240;
const RECOVERY: f32 = 1.03;

#[derive(Clone, Copy)]
pub struct EchoGuard {
    damping: f32,
    duck: f32,
    /// The gain that the last chunk ended on.
    gain: f32,
    /// The peaks in this window of the echoes and of all else.
    echoes: f32,
    plain: f32,
    howls: f32,
    /// Chunks of this window so far, and windows until the duck recovers.
    chunks: u32,
    hold: u16,
}

impl Default for EchoGuard {
    fn default() -> Self {
        Self { damping: 1.0, duck: 1.0, gain: 1.0, echoes: 0.0, plain: 0.0, howls: 0.0, chunks: 0, hold: 0 }
    }
}

impl EchoGuard {
    /// The gain on the echoes at the start and the end of this chunk. `loop_gain` is the sum of their paths' gains.
    pub fn gains(&mut self, loop_gain: f32, sample_rate: f64) -> [f32; 2] {
        let release = (CHUNK as f64 / (RELEASE_SECONDS * sample_rate)) as f32;
        self.damping = (LOOP_GAIN / loop_gain).min(1.0).min(self.damping + release);
        let from = self.gain;
        self.gain = self.damping * self.duck;
        if self.duck < 1.0 {
            // A duck is a step of many decibels, which would click.
            self.gain = self.gain.max(from * (1.0 - 20.0 * release).max(0.5));
        }
        [from, self.gain]
    }

    /// The gain that the last chunk ended on.
    pub fn gain(&self) -> f32 {
        self.gain
    }

    /// Watches a chunk of what an echoing agent hears, before those gains.
    pub fn watch(&mut self, plain: &Chunk, echoes: &Chunk, sample_rate: f64) {
        let peak = |chunk: &Chunk| chunk.iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
        self.plain = self.plain.max(peak(plain));
        let window = WINDOW_SECONDS * sample_rate / CHUNK as f64;
        self.echoes = self.echoes.max(peak(echoes) * self.damping * self.duck);
        self.chunks += 1;
        if f64::from(self.chunks) < window {
            return;
        }
        let howls = self.echoes > 1.0 && self.echoes > RUNAWAY * self.plain;
        self.howls = (self.howls + if howls { 1.0 } else { -0.25 }).max(0.0);
        if self.howls > LASTING {
            self.howls = 0.0;
            self.duck = (self.duck * DUCKED_PEAK / self.echoes).max(1e-6);
            self.hold = HOLD_WINDOWS;
        } else if self.hold > 0 {
            self.hold -= 1;
        } else {
            self.duck = (self.duck * RECOVERY).min(1.0);
        }
        self.plain = if self.plain > 1e-6 { self.plain * MEMORY } else { 0.0 };
        self.echoes = 0.0;
        self.chunks = 0;
    }
}
