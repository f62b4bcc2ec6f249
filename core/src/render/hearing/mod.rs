//! What an agent makes of the sound that reaches it: level, onsets, pitch and brightness.

mod onset;
mod pitch;
mod spectrum;

#[cfg(test)]
mod tests;

pub use onset::Onset;

use crate::chunk::{CHUNK, Chunk};
use crate::plan::Senses;
use onset::Onsets;
use spectrum::Spectrum;

/// The time constant of each of the level's two smoothers.
const LEVEL_SECONDS: f64 = 0.02;
/// A power of -120 dB. Anything fainter is silence.
const FAINTEST: f64 = 1e-12;

impl Senses {
    fn need_spectrum(self) -> bool {
        self.pitch || self.centroid
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Heard {
    /// Root mean square.
    pub level: f64,
    /// The strength of the onset that has not been taken yet, or 0.
    pub onset: f64,
    /// When that onset, or else the last one taken, began.
    pub onset_frame: f64,
    /// Hertz, or 0 if there is none.
    pub pitch: f64,
    /// How periodic the sound is, from 0 to 1.
    pub clarity: f64,
    /// The mean frequency in hertz, weighted by amplitude. 0 in silence.
    pub centroid: f64,
}

pub struct Hearing {
    /// The mean square after the first smoother and after the second.
    power: [f64; 2],
    smoothing: f64,
    onsets: Onsets,
    waiting: Option<Onset>,
    onset_frame: f64,
    spectrum: Option<Spectrum>,
}

impl Hearing {
    /// Hearers with consecutive values of `stagger` do their FFTs in different chunks.
    pub fn new(sample_rate: f64, senses: Senses, stagger: usize) -> Self {
        Self {
            power: [0.0; 2],
            smoothing: CHUNK as f64 / (LEVEL_SECONDS * sample_rate),
            onsets: Onsets::new(sample_rate),
            waiting: None,
            onset_frame: 0.0,
            spectrum: senses.need_spectrum().then(|| Spectrum::new(sample_rate, senses, stagger)),
        }
    }

    /// A bound on what [`Hearing::new`] would allocate.
    pub fn bytes(_sample_rate: f64, senses: Senses) -> usize {
        size_of::<Self>() + if senses.need_spectrum() { Spectrum::BYTES } else { 0 }
    }

    /// Takes the chunk that starts at `frame`. `None` is silence.
    pub fn feed(&mut self, frame: u64, chunk: Option<&Chunk>) {
        // Dropping what is far below hearing keeps the squares clear of denormals.
        let chunk = chunk.map(|chunk| chunk.map(|sample| if sample.abs() > 1e-10 { sample } else { 0.0 }));
        let chunk = chunk.as_ref();
        let mut power = chunk.map_or(0.0, |chunk| f64::from(mean_square(chunk)));
        for stage in &mut self.power {
            *stage += (power - *stage) * self.smoothing;
            if *stage < FAINTEST * FAINTEST {
                *stage = 0.0;
            }
            power = *stage;
        }
        let onset = self.onsets.feed(frame, chunk);
        if let Some(onset) = onset.filter(|new| self.waiting.is_none_or(|old| new.strength > old.strength)) {
            (self.waiting, self.onset_frame) = (Some(onset), onset.frame);
        }
        if let Some(spectrum) = &mut self.spectrum {
            spectrum.feed(frame / CHUNK as u64, chunk);
        }
    }

    pub fn heard(&self) -> Heard {
        let tone = self.spectrum.as_ref().map(Spectrum::tone).unwrap_or_default();
        Heard {
            level: if self.power[1] > FAINTEST { self.power[1].sqrt() } else { 0.0 },
            onset: self.waiting.map_or(0.0, |onset| onset.strength),
            onset_frame: self.onset_frame,
            pitch: tone.pitch,
            clarity: tone.clarity,
            centroid: tone.centroid,
        }
    }

    /// The strongest onset since the last call.
    pub fn take_onset(&mut self) -> Option<Onset> {
        self.waiting.take()
    }

    pub fn reset(&mut self) {
        (self.power, self.waiting, self.onset_frame) = ([0.0; 2], None, 0.0);
        self.onsets.reset();
        if let Some(spectrum) = &mut self.spectrum {
            spectrum.reset();
        }
    }
}

#[inline]
fn mean_square(samples: &[f32]) -> f32 {
    dot(samples, samples) / samples.len() as f32
}

/// Of two slices of one length, in eight running sums so that it vectorises.
#[inline]
fn dot(left: &[f32], right: &[f32]) -> f32 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (left, right) in left.iter().zip(right) {
        for lane in 0..8 {
            sums[lane] += left[lane] * right[lane];
        }
    }
    sums.into_iter().chain(left_rest.iter().zip(right_rest).map(|(left, right)| left * right)).sum()
}
