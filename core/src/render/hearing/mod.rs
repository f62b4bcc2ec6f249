//! What an agent makes of the sound that reaches it: level, onsets, pitch, brightness and octaves.

mod onset;
mod pitch;
mod spectrum;

#[cfg(test)]
mod tests;

use crate::chunk::{CHUNK, Chunk};
use crate::dsp::sums::{FAINTEST, mean_square};
use crate::plan::Senses;
use crate::protocol::Heard;
use crate::state::state;
use onset::Onsets;
use spectrum::{Spectrum, Tone};

/// The time constant of each of the level's two smoothers.
const LEVEL_SECONDS: f64 = 0.02;
/// The ears of one copy.
#[derive(Clone)]
pub struct Hearing {
    /// The mean square after the first smoother and after the second.
    power: [f64; 2],
    smoothing: f64,
    onsets: Onsets,
    spectrum: Option<Spectrum>,
}

state!(Hearing { power: value, smoothing: fixed, onsets: nested, spectrum: nested });

impl Hearing {
    /// Hearers with consecutive values of `stagger` do their FFTs in different chunks.
    pub fn new(sample_rate: f64, senses: Senses, stagger: usize) -> Self {
        Self {
            power: [0.0; 2],
            smoothing: CHUNK as f64 / (LEVEL_SECONDS * sample_rate),
            onsets: Onsets::new(sample_rate),
            spectrum: (senses.pitch || senses.centroid || senses.bands)
                .then(|| Spectrum::new(sample_rate, senses, stagger)),
        }
    }

    /// Takes the chunk that starts at `frame`, where `None` is silence, and gives what is heard after it.
    /// A `power` stands for the chunk's own mean square.
    pub fn feed(&mut self, frame: u64, chunk: Option<&Chunk>, power: Option<f32>) -> Heard {
        // Dropping what is far below hearing keeps the squares clear of denormals.
        let chunk = chunk.map(|chunk| chunk.map(|sample| if sample.abs() > 1e-10 { sample } else { 0.0 }));
        let chunk = chunk.as_ref();
        let mut power = f64::from(power.unwrap_or_else(|| chunk.map_or(0.0, |chunk| mean_square(chunk))));
        for stage in &mut self.power {
            *stage += (power - *stage) * self.smoothing;
            if *stage < FAINTEST * FAINTEST {
                *stage = 0.0;
            }
            power = *stage;
        }
        let onset = self.onsets.feed(frame, chunk);
        if let Some(spectrum) = &mut self.spectrum {
            spectrum.feed(frame / CHUNK as u64, chunk);
        }
        Heard { onset, ..self.heard() }
    }

    /// What it hears now, apart from onsets and directions.
    fn heard(&self) -> Heard {
        let Tone { pitch, clarity, centroid, bands } = self.spectrum.as_ref().map(Spectrum::tone).unwrap_or_default();
        let level = if self.power[1] > FAINTEST { self.power[1].sqrt() } else { 0.0 };
        Heard { level, onset: None, pitch, clarity, centroid, bands, direction: None }
    }
}
