//! A note as the editor gets it, and what takes it.

use crate::notation::Mark;
use crate::script::Probe;

/// What made a note sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Onset {
    /// A step or a trigger.
    Hit,
    /// This key. The note has no length until the key is lifted.
    Key(u8),
    /// Nothing: it is a stretch of a continuous voice.
    Held,
}

/// One note, as a piano roll shows it. Times are in beats.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    /// Its place on the grid.
    pub start: f64,
    /// Before its release.
    pub length: f32,
    /// How long before its place it was played.
    pub early: f32,
    /// A MIDI note, with its fraction. For a sound with no pitch it is only a row.
    pub pitch: f32,
    /// Whether it has a pitch.
    pub is_pitched: bool,
    /// Linear.
    pub gain: f32,
    /// What made it sound.
    pub onset: Onset,
    /// The agent's number in the scene.
    pub agent: u8,
    /// Which of the copy's voices played it.
    pub voice: u8,
    /// The number that the voice was given for its synth or sample, which tells one call from another.
    pub source: f32,
    /// The step or the element that it came from, if that is written anywhere.
    pub mark: Mark,
}

impl Note {
    /// Where it ends.
    pub fn end(&self) -> f64 {
        self.start + f64::from(self.length)
    }

    /// Where it was played.
    pub fn sent(&self) -> f64 {
        self.start - f64::from(self.early)
    }
}

/// Whatever looks into a running simulation.
pub trait Observer {
    /// Takes a note whose start is a played beat. That of a key starts now, and has no start filled in.
    fn note(&mut self, note: Note);

    /// The variables that are wanted from one copy's ticks.
    fn probes(&mut self, _agent: usize, _copy: usize) -> &mut [Probe] {
        &mut []
    }
}
