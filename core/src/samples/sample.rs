//! A sound in memory.

use std::ops::Range;
use std::sync::OnceLock;

/// -80 dB, which is above the dither of a silent 16-bit file.
const SILENCE: f32 = 1e-4;

/// How a sample is read between its frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interpolation {
    /// 16 taps, which let some highs alias. The kit has it, and so do the samples of older terrains.
    Short,
    /// 48 taps, and no aliases.
    Long,
}

/// A decoded sound at its own rate. Stereo is kept as mid and side, so whatever wants mono reads `frames` alone.
#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    /// In a terrain, its path within the folder, with `/`. A slice adds `#` and its number, from 1.
    pub name: String,
    /// Frames a second.
    pub sample_rate: f32,
    /// The mean of its channels.
    pub frames: Vec<f32>,
    /// What the left channel adds to each frame, and the right takes away. Empty for mono.
    pub side: Vec<f32>,
    /// The MIDI note that was recorded, if the file says.
    pub root: Option<f32>,
    /// The frames that repeat while a note is held, if the file says.
    pub sustain_loop: Option<Range<usize>>,
    /// How the sampler reads it.
    pub interpolation: Interpolation,
    pub(super) transients: OnceLock<Box<[usize]>>,
}

impl Sample {
    /// With no root note and no loop.
    pub fn mono(name: impl Into<String>, sample_rate: f32, frames: Vec<f32>) -> Self {
        Self {
            name: name.into(),
            sample_rate,
            frames,
            side: Vec::new(),
            root: None,
            sustain_loop: None,
            interpolation: Interpolation::Short,
            transients: OnceLock::new(),
        }
    }

    /// What stands for a file that is missing.
    pub fn silent(name: impl Into<String>) -> Self {
        Self::mono(name, 48_000.0, Vec::new())
    }

    /// Whether its channels differ.
    pub fn is_stereo(&self) -> bool {
        !self.side.is_empty()
    }

    /// A copy of the left channel.
    pub fn left(&self) -> Vec<f32> {
        self.channel(1.0)
    }

    /// A copy of the right channel.
    pub fn right(&self) -> Vec<f32> {
        self.channel(-1.0)
    }

    fn channel(&self, sign: f32) -> Vec<f32> {
        let mut frames = self.frames.clone();
        frames.iter_mut().zip(&self.side).for_each(|(frame, side)| *frame += sign * side);
        frames
    }

    /// How many numbers it holds.
    pub fn values(&self) -> usize {
        self.frames.len() + self.side.len()
    }

    /// Its length.
    pub fn seconds(&self) -> f64 {
        self.frames.len() as f64 / f64::from(self.sample_rate)
    }

    /// The frames where its sounds begin, in order. Empty until [`onsets::mark`](super::onsets::mark) has seen it.
    pub fn transients(&self) -> &[usize] {
        self.transients.get().map_or(&[], |frames| frames)
    }
}

/// A constant offset is silent too.
pub fn is_silent(frames: &[f32]) -> bool {
    frames.iter().all(|frame| (frame - frames[0]).abs() < 2.0 * SILENCE)
}
