//! From intervals and degrees to MIDI notes, through the scale and the tuning.

use crate::harmony::Tuning;
use crate::scene::Scale;

/// The MIDI note of `.note(0, 0)`.
const ORIGIN: f64 = 36.0;
/// A tuning's unison lies here when the tonic is C. It is `.note(0, 2)`.
const MIDDLE_C: f64 = 60.0;

/// All that a written note passes through.
#[derive(Clone, Copy, Debug)]
pub struct Key<'a> {
    /// With its tonic.
    pub scale: Scale,
    /// In place of twelve equal semitones.
    pub tuning: Option<&'a Tuning>,
    /// Semitones.
    pub transpose: f64,
}

impl Key<'_> {
    /// The note of `.note(interval, octave)`.
    pub(super) fn interval(&self, interval: f64, octave: f64) -> f64 {
        match self.tuning {
            None => ORIGIN + 12.0 * octave + self.transpose + self.scale.map(interval),
            Some(tuning) => self.tuned(tuning, self.scale.map(interval) - self.tonic(), interval, octave),
        }
    }

    /// The note of `.degree(degree, octave)`.
    pub(super) fn degree(&self, degree: f64, octave: f64) -> f64 {
        match self.tuning {
            None => ORIGIN + 12.0 * octave + self.transpose + self.tonic() + self.scale.degree(degree),
            Some(tuning) => self.tuned(tuning, self.scale.degree(degree), degree, octave),
        }
    }

    /// The note of a key on a keyboard: each is one step of the tuning.
    pub(super) fn pressed(&self, key: f64) -> f64 {
        let unison = MIDDLE_C + self.tonic();
        self.tuning.map_or(key, |tuning| unison + tuning.semitones(key - unison))
    }

    /// The note of a named chord's tone. Only a tuning of twelve steps has one for each name.
    pub(super) fn chord_tone(&self, note: f64) -> f64 {
        if self.tuning.is_some_and(|tuning| tuning.steps() == 12) { self.pressed(note) } else { note }
    }

    fn tonic(&self) -> f64 {
        self.scale.tonic() as f64
    }

    /// A scale picks among twelve steps. Any other tuning is its own scale, and takes the step as it was written.
    fn tuned(&self, tuning: &Tuning, in_scale: f64, written: f64, octave: f64) -> f64 {
        let step = if tuning.steps() == 12 { in_scale } else { written };
        let periods = octave + (ORIGIN - MIDDLE_C) / 12.0;
        MIDDLE_C + self.tonic() + self.transpose + tuning.semitones(step + periods * tuning.steps() as f64)
    }
}
