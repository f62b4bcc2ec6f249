//! An echo with feedback.

use super::{QUIET, approach, flush, smoothstep};
use crate::chunk::{Chunk, Span};
use crate::state::{State, state};
use std::f64::consts::TAU;

/// The level of the first echo.
const WET: f32 = 0.5;
/// Each repeat after the first loses some more of what lies above this.
const DAMPING_HZ: f64 = 7000.0;
/// A new length is reached by a crossfade, which bends no pitch.
const CROSSFADE_SECONDS: f32 = 0.02;

/// A delay line with a damped feedback loop.
#[derive(Clone, Default)]
pub struct Delay {
    line: Box<[f32]>,
    write: usize,
    /// How many of the latest frames of the line count. A reset sets this to zero and touches no memory.
    filled: usize,
    /// Frames since anything audible went in.
    quiet: usize,
    /// Zero until one is set.
    length: usize,
    old_length: usize,
    /// The old length's share.
    crossfade: f32,
    crossfade_step: f32,
    damped: f32,
    damping: f32,
}

state!(Delay {
    line: buffer + no_reset + swapped,
    write: value,
    filled: value,
    quiet: value,
    length: value,
    old_length: value,
    crossfade: value,
    crossfade_step: fixed,
    damped: value,
    damping: fixed,
}, after_adopt: Self::grow_into);

impl Delay {
    /// With a line of `longest` frames.
    pub fn new(longest: usize, sample_rate: f32) -> Self {
        Self {
            line: super::touched(longest),
            crossfade_step: 1.0 / (CROSSFADE_SECONDS * sample_rate),
            damping: approach(1.0 / (TAU * DAMPING_HZ), sample_rate.into()) as f32,
            ..Self::default()
        }
    }

    /// The length of its line, in frames.
    pub fn longest(&self) -> usize {
        self.line.len()
    }

    /// Whether an echo that can be heard is still to come.
    pub fn is_ringing(&self) -> bool {
        self.quiet < self.filled && self.quiet <= self.reach()
    }

    fn reach(&self) -> usize {
        if self.crossfade > 0.0 { self.length.max(self.old_length) } else { self.length }
    }

    /// It is ignored during a crossfade, so keep asking.
    pub fn set_length(&mut self, frames: usize) {
        let frames = frames.max(1).min(self.longest());
        if frames != self.length && self.crossfade == 0.0 {
            (self.old_length, self.length) = (self.length, frames);
            self.crossfade = if self.old_length > 0 { 1.0 } else { 0.0 };
        }
    }

    /// Moves into the line of `other` if that is longer, and leaves it the shorter one.
    fn grow_into(&mut self, other: &mut Self) {
        if other.longest() <= self.longest() {
            return;
        }
        self.filled = if self.is_ringing() { self.filled.min(self.reach()) } else { 0 };
        for back in 1..=self.filled {
            other.line[self.filled - back] = self.read(back);
        }
        std::mem::swap(&mut self.line, &mut other.line);
        self.write = self.filled;
        other.reset();
    }

    #[inline]
    fn read(&self, back: usize) -> f32 {
        if back == 0 || back > self.filled {
            return 0.0;
        }
        self.line[if back > self.write { self.write + self.line.len() - back } else { self.write - back }]
    }

    /// `send` scales what goes in, and `gate` what comes out and goes round again.
    pub fn process(&mut self, span: Span, signal: &mut Chunk, send: &Chunk, feedback: &Chunk, gate: &Chunk) {
        if self.line.is_empty() {
            return;
        }
        for frame in span {
            let mut echo = self.read(self.length);
            if self.crossfade > 0.0 {
                let share = smoothstep(self.crossfade, 1.0);
                echo += (self.read(self.old_length) - echo) * share;
                self.crossfade = (self.crossfade - self.crossfade_step).max(0.0);
            }
            echo *= gate[frame];
            // The offset keeps the state from decaying into denormal numbers.
            self.damped = self.damped * (1.0 - self.damping) + (echo * self.damping + 1e-20);
            let input = flush(signal[frame] * send[frame] * gate[frame] + self.damped * feedback[frame]);
            signal[frame] += echo * WET;
            self.line[self.write] = input;
            self.write = if self.write + 1 == self.line.len() { 0 } else { self.write + 1 };
            self.filled = (self.filled + 1).min(self.line.len());
            self.quiet = if input.abs() > QUIET { 0 } else { self.quiet + 1 };
        }
    }
}
