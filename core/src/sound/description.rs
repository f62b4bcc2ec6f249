//! What a voice should sound like, in plain numbers.

use super::param::{COUNT, DEFAULTS, Param, ParamSet};
use super::{KIT, SYNTHS};
use crate::betablocker::Program;
use crate::limits::CHORD;
use crate::point::Point;

/// MIDI note 60 in Hz: the pitch of a synth that is given none, and the one at which a sample plays as recorded.
pub const MIDDLE_C: f64 = 261.625_565_300_598_6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// An index into [`SYNTHS`].
    Synth(usize),
    /// An index into [`KIT`].
    Kit(usize),
    /// An index into the terrain's samples. One past their end is silent.
    Sample(usize),
    Silence,
}

impl Source {
    pub fn synth(name: &str) -> Option<Self> {
        SYNTHS.iter().position(|synth| synth.name == name).map(Self::Synth)
    }

    pub fn drum(name: &str) -> Option<Self> {
        KIT.iter().position(|drum| drum.name == name).map(Self::Kit)
    }

    /// Whether it is a synth whose frequency is the note's. The others play as recorded unless given a note.
    pub fn is_tuned(self) -> bool {
        matches!(self, Self::Synth(row) if SYNTHS.get(row).is_some_and(|synth| synth.tuned))
    }

    /// Whether its sound depends on where the agent stands.
    pub fn reads_ground(self) -> bool {
        matches!(self, Self::Synth(row) if SYNTHS.get(row).is_some_and(|synth| synth.reads_ground))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sound {
    pub source: Source,
    /// A factor on the gain that stays with the note, whatever the gain does later: a key's velocity, for one.
    pub velocity: f32,
    /// Whether [`Bank::modulate`](crate::render::voice::Bank::modulate) bends the notes of the last hit to these pitches.
    pub bends: bool,
    /// Whether the pitch was written as a frequency, and not as a note.
    pub in_hertz: bool,
    /// Where the agent is, in cells.
    pub position: Point,
    /// The index of the sample under the agent.
    pub underfoot: Option<usize>,
    /// For a synth that runs a program.
    pub program: Option<Program>,
    notes: [f64; CHORD],
    note_count: usize,
    pitched: bool,
    chord: bool,
    values: [f32; COUNT],
    given: ParamSet,
}

impl Sound {
    pub fn new(source: Source) -> Self {
        Self {
            source,
            velocity: 1.0,
            bends: false,
            in_hertz: false,
            position: Point::ZERO,
            underfoot: None,
            program: None,
            notes: [MIDDLE_C; CHORD],
            note_count: 1,
            pitched: false,
            chord: false,
            values: DEFAULTS,
            given: ParamSet::default(),
        }
    }

    /// Gives a parameter the legal value nearest to `value`.
    #[inline]
    pub fn set(&mut self, param: Param, value: f64) {
        self.values[param as usize] = param.legal(value);
        self.given.insert(param);
    }

    #[inline]
    pub fn get(&self, param: Param) -> f32 {
        self.values[param as usize]
    }

    #[inline]
    pub fn has(&self, param: Param) -> bool {
        self.given.contains(param)
    }

    /// Plays one note. The sign is ignored; zero, and what a synth cannot play under Nyquist, is silent.
    #[inline]
    pub fn set_pitch(&mut self, hz: f64) {
        self.set_chord([hz]);
        self.chord = false;
    }

    /// Plays the first [`CHORD`] of these frequencies. Unlike single notes, chords ring on under the next hit.
    #[inline]
    pub fn set_chord(&mut self, frequencies: impl IntoIterator<Item = f64>) {
        self.notes = [MIDDLE_C; CHORD];
        self.note_count = 0;
        for (note, hz) in self.notes.iter_mut().zip(frequencies) {
            *note = if hz.is_finite() { hz.abs() } else { 0.0 };
            self.note_count += 1;
        }
        (self.pitched, self.chord) = (true, true);
    }

    /// Frequencies in Hz.
    #[inline]
    pub fn notes(&self) -> &[f64] {
        &self.notes[..self.note_count]
    }

    /// Whether a pitch was given at all.
    pub fn is_pitched(&self) -> bool {
        self.pitched
    }

    pub fn is_chord(&self) -> bool {
        self.chord
    }
}
