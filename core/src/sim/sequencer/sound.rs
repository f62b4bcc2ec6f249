//! Picks the sounding element of each ring, and turns notes into frequencies.

use super::Part;
use super::pattern::{Naming, Pitching, Role, drum_code, element};
use crate::betablocker::{Program, byte};
use crate::limits::CHORD;
use crate::point::Point;
use crate::scene::Scale;
use crate::sound::{KIT, Param, Sound, Source};

/// The MIDI note of `.note(0, 0)`.
const ORIGIN: f64 = 36.0;
/// The MIDI note at which a sample plays as recorded.
const AS_RECORDED: f64 = 60.0;

/// What a sound depends on beside its pattern.
#[derive(Clone, Copy, Debug)]
pub struct Surroundings {
    pub scale: Scale,
    pub transpose: f64,
    /// How many samples the terrain has.
    pub samples: usize,
    pub position: Point,
    /// The value of the cell underfoot.
    pub cell: f32,
}

/// The MIDI notes of one hit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Notes {
    notes: [f64; CHORD],
    count: usize,
}

impl Notes {
    pub fn as_slice(&self) -> &[f64] {
        &self.notes[..self.count]
    }
}

fn hertz(note: f64) -> f64 {
    440.0 * ((note - 69.0) / 12.0).exp2()
}

impl Part {
    pub fn source(&self, samples: usize) -> Source {
        let Some(code) = self.pattern.at(Role::Source, self.index()) else { return Source::Silence };
        match self.pattern.naming {
            Naming::Synth => Source::Synth(code as usize),
            Naming::SampleName if code < 0.0 => Source::Kit(drum_code(code) as usize),
            Naming::SampleName => Source::Sample(code as usize),
            Naming::SampleIndex if code < 0.0 => Source::Silence,
            Naming::SampleIndex if samples == 0 => Source::Kit(code as usize % KIT.len()),
            Naming::SampleIndex => Source::Sample(code as usize % samples),
        }
    }

    /// `key` is a MIDI key that takes the place of the pattern's pitch.
    pub fn notes(&self, around: &Surroundings, key: Option<u8>) -> Notes {
        let (pattern, index) = (&self.pattern, self.index());
        let (pitching, pitch) = match (key, pattern.at(Role::Pitch, index)) {
            (Some(key), _) => (Pitching::Midi, f64::from(key)),
            (_, Some(pitch)) => (pattern.pitching, pitch),
            _ if self.source(around.samples).is_tuned() => (Pitching::Interval, 0.0),
            _ => (Pitching::Midi, AS_RECORDED),
        };
        let origin = ORIGIN + 12.0 * pattern.at(Role::Octave, index).unwrap_or(0.0) + around.transpose;
        let mut notes = Notes::default();
        for (note, above) in notes.notes.iter_mut().zip(pattern.ring(Role::Chord).unwrap_or(&[0.0])) {
            let exact = match pitching {
                Pitching::Interval => origin + around.scale.map(pitch + above),
                Pitching::Midi => pitch + above,
                Pitching::Byte => around.transpose + around.scale.map(pitch + above),
                Pitching::Hertz => 69.0 + 12.0 * (pitch.abs() / 440.0).log2() + above,
            };
            // Far outside hearing either way, and finite.
            *note = if exact.is_nan() { 0.0 } else { exact.clamp(-1000.0, 1000.0) };
            notes.count += 1;
        }
        notes
    }

    /// The note that sounds for one of [`Part::notes`]. A thread's bytes beyond hearing move by octaves.
    pub fn audible(&self, note: f64) -> f64 {
        match (self.pattern.pitching, note) {
            (Pitching::Byte, ..24.0) => note + 36.0,
            (Pitching::Byte, 128.0..) => 24.0 + (note - 24.0) % 84.0,
            _ => note,
        }
    }

    pub fn sound(&self, around: &Surroundings, key: Option<u8>) -> Sound {
        let (pattern, index) = (&self.pattern, self.index());
        let mut sound = Sound::new(self.source(around.samples));
        let (mut pitch, mut chord) = (None, false);
        for (role, ring, _) in pattern.rings() {
            match role {
                Role::Param(param) => sound.set(param, element(ring, index)),
                Role::Pitch => pitch = Some(element(ring, index)),
                Role::Chord => chord = true,
                Role::Program => sound.program = Some(Program::new(ring.iter().copied().map(byte))),
                _ => {}
            }
        }
        if pattern.trigger.is_some() {
            sound.set(Param::Gain, self.gain());
        }
        let frequency = pitch.filter(|_| pattern.pitching == Pitching::Hertz && key.is_none());
        if chord {
            sound.set_chord(self.notes(around, key).as_slice().iter().map(|note| hertz(self.audible(*note))));
        } else if let Some(frequency) = frequency {
            sound.set_pitch(frequency);
        } else if pitch.is_some() || key.is_some() || pattern.naming == Naming::Synth {
            sound.set_pitch(hertz(self.audible(self.notes(around, key).notes[0])));
        }
        // A frequency is a continuous quantity; a note belongs to its hit.
        sound.bends = frequency.is_some() && pattern.trigger.is_none();
        sound.in_hertz = frequency.is_some();
        sound.position = around.position;
        sound.underfoot =
            (around.cell >= 0.0 && (around.cell as usize) < around.samples).then_some(around.cell as usize);
        sound
    }
}
