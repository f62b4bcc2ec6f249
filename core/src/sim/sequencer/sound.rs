//! From the values of a hit to the description of its sound.

use super::hit::Hit;
use super::key::Key;
use super::setting::{Naming, Pitching, Setting, drum_code};
use super::settings::Values;
use super::steps::beats;
use crate::betablocker::byte;
use crate::harmony::{Chord, Notes, VoiceLeading, hertz};
use crate::notation::Event;
use crate::point::Point;
use crate::sound::{KIT, Param, Sound, Source};
use crate::units::Beats;

/// The MIDI note at which a sample plays as recorded.
const AS_RECORDED: f64 = 60.0;
/// Voice leading starts afresh after so many chords, which bounds what one hit costs.
const PROGRESSION: usize = 32;

/// What a sound depends on beside its settings.
#[derive(Clone, Copy, Debug)]
pub struct Surroundings<'a> {
    /// The scene's.
    pub key: Key<'a>,
    /// How many samples the terrain has.
    pub samples: usize,
    /// Where the copy is.
    pub position: Point,
    /// The value of the cell underfoot.
    pub cell: f32,
}

impl Hit<'_> {
    /// What plays it. `samples` is how many the terrain has.
    pub fn source(&self, samples: usize) -> Source {
        let (code, naming) = match self.source_event() {
            Some(Event { value, named: true, .. }) => (value, self.settings.naming),
            Some(Event { value, .. }) if self.settings.naming != Naming::Synth => (value, Naming::SampleIndex),
            None if let Some(code) = self.value(Setting::Source) => (code, self.settings.naming),
            _ => return Source::Silence,
        };
        match naming {
            Naming::Synth => Source::Synth(code as usize),
            Naming::SampleName if code < 0.0 => Source::Kit(drum_code(code) as usize),
            Naming::SampleName => Source::Sample(code as usize),
            Naming::SampleIndex if code < 0.0 => Source::Silence,
            Naming::SampleIndex if samples == 0 => Source::Kit(code as usize % KIT.len()),
            Naming::SampleIndex => Source::Sample(code as usize % samples),
        }
    }

    /// Whether its sound depends on where the agent stands.
    pub fn reads_ground(&self) -> bool {
        self.settings.naming == Naming::Synth && self.source(0).reads_ground()
    }

    /// A triggered hit keeps its gain, since the values on the ticks between triggers are seldom meant for it.
    pub fn gain(&self) -> f64 {
        self.kept_gain.or_else(|| self.value(Setting::Param(Param::Gain))).unwrap_or(1.0)
    }

    /// Its MIDI notes. `pressed` is a MIDI key that takes the place of the written pitch.
    pub fn notes(&self, around: &Surroundings, pressed: Option<u8>) -> Notes {
        let key = Key { scale: self.settings.scale.unwrap_or(around.key.scale), ..around.key };
        let octave = self.value(Setting::Octave).unwrap_or(0.0);
        let mut notes = Notes::default();
        // Far outside hearing either way, and finite.
        let mut add = |note: f64| notes.push(if note.is_nan() { 0.0 } else { note.clamp(-1000.0, 1000.0) });
        let mut add_all = |pitching: Pitching, pitch: f64, event: Option<&Event>| {
            self.each_interval(|above| match pitching {
                _ if pressed.is_some() => add(key.pressed(pitch + above)),
                Pitching::Chord => {
                    let chord = self.voiced(pitch, event);
                    chord.as_slice().iter().for_each(|note| add(key.chord_tone(note + above + 12.0 * octave)));
                }
                // The name of a note means that note, whichever call it is written in.
                _ if event.is_some_and(|event| event.named) => add(pitch + above + 12.0 * octave),
                Pitching::Interval => add(key.interval(pitch + above, octave)),
                Pitching::Degree => add(key.degree(pitch + above, octave)),
                Pitching::Midi => add(pitch + above),
                Pitching::Byte => add(key.transpose + key.scale.map(pitch + above)),
                Pitching::Hertz => add(69.0 + 12.0 * (pitch.abs() / 440.0).log2() + above),
            });
        };
        let pitching = self.settings.pitching;
        if let Some(pressed) = pressed {
            add_all(Pitching::Midi, pressed.into(), None);
        } else if let Some(pitches) = self.layers_of(Setting::Pitch) {
            pitches.group(self.pitch_group()).for_each(|event| add_all(pitching, event.value, Some(event)));
        } else if let Some(pitch) = self.value(Setting::Pitch) {
            add_all(pitching, pitch, None);
        } else if self.source(around.samples).is_tuned() {
            add_all(Pitching::Interval, 0.0, None);
        } else {
            add_all(Pitching::Midi, AS_RECORDED, None);
        }
        notes
    }

    /// A named chord, led from those that are written before it. So it does not depend on what has been played, and is
    /// the same after a seek.
    fn voiced(&self, code: f64, event: Option<&Event>) -> Notes {
        let mut before = [code; PROGRESSION];
        let (mut count, mut found) = (0, false);
        let mut pass = |other: f64, is_this: bool| {
            found |= is_this;
            if !found {
                before[count] = other;
                count = (count + 1) % PROGRESSION;
            }
        };
        match self.settings.get(Setting::Pitch) {
            Some(Values::Pattern(pattern)) => pattern.each_atom(&mut |atom| {
                pass(
                    atom.value.unwrap_or(code),
                    atom.value == Some(code) && event.is_some_and(|it| it.mark == atom.mark),
                );
            }),
            Some(Values::Ring(ring, _)) => {
                ring[..self.index.rem_euclid(ring.len() as i64) as usize].iter().for_each(|other| pass(*other, false));
            }
            _ => {}
        }
        let mut leading = VoiceLeading::default();
        before[..count].iter().chain([&code]).for_each(|code| leading.lead_to(Chord::from_code(*code)));
        leading.notes()
    }

    /// The note that sounds for one of [`Hit::notes`]. A byte beyond hearing moves by octaves.
    pub fn audible(&self, note: f64) -> f64 {
        match (self.settings.pitching, note) {
            (Pitching::Byte, ..24.0) => note + 36.0,
            (Pitching::Byte, 128.0..) => 24.0 + (note - 24.0) % 84.0,
            _ => note,
        }
    }

    /// For how long it is held. With no such length it runs its course: its `.shape`, or its sample.
    pub fn gate(&self, source: Source) -> Option<Beats> {
        let settings = self.settings;
        let is_asked =
            [Setting::Hold, Setting::Legato, Setting::Param(Param::AdsrAttack)].into_iter().any(|it| settings.has(it));
        let is_plain_synth = matches!(source, Source::Synth(_)) && !settings.has(Setting::Param(Param::Attack));
        if !(is_asked || is_plain_synth && (settings.has_patterns() || source.is_written())) {
            return None;
        }
        let length = self.value(Setting::Hold).map(beats).or_else(|| self.step_length())?;
        Some(length.max(Beats::ZERO) * self.value(Setting::Legato).unwrap_or(1.0).max(0.0))
    }

    /// All but its gate.
    pub fn sound(&self, around: &Surroundings, pressed: Option<u8>) -> Sound {
        let settings = self.settings;
        let mut sound = Sound::new(self.source(around.samples));
        for (setting, values) in settings.all() {
            match (setting, values) {
                (Setting::Param(param), _) if let Some(value) = self.pick(values) => sound.set(param, value),
                (Setting::Effect(_), _) => sound.written.push_effect(self.pick(values).unwrap_or(0.0) as usize),
                (Setting::Argument(_), _) => sound.written.push_argument(self.pick(values).unwrap_or(0.0)),
                (Setting::Program, Values::Ring(bytes, _)) => {
                    sound.bytes = Some(bytes.iter().copied().map(byte).collect())
                }
                _ => {}
            }
        }
        if let Some(gain) = self.kept_gain {
            sound.set(Param::Gain, gain);
        }
        let in_hertz = settings.pitching == Pitching::Hertz && settings.has(Setting::Pitch) && pressed.is_none();
        let is_chord = settings.has(Setting::Chord);
        if let Some(frequency) = self.plain_frequency().filter(|_| in_hertz && !is_chord) {
            sound.set_pitch(frequency);
        } else if is_chord || settings.has(Setting::Pitch) || pressed.is_some() || settings.naming == Naming::Synth {
            match self.notes(around, pressed).as_slice() {
                [note] if !is_chord => sound.set_pitch(hertz(self.audible(*note))),
                notes => sound.set_chord(notes.iter().map(|note| hertz(self.audible(*note)))),
            }
        }
        // A frequency is a continuous quantity; a note belongs to its hit.
        sound.bends = in_hertz;
        sound.in_hertz = in_hertz;
        sound.send = self.value(Setting::ReverbAmount).unwrap_or(0.0) as f32;
        sound.position = around.position;
        sound.underfoot =
            (around.cell >= 0.0 && (around.cell as usize) < around.samples).then_some(around.cell as usize);
        sound
    }

    /// The pitch as it is written, if it is one plain number.
    fn plain_frequency(&self) -> Option<f64> {
        let Some(pitches) = self.layers_of(Setting::Pitch) else { return self.value(Setting::Pitch) };
        let mut group = pitches.group(self.pitch_group());
        group.next().filter(|event| !event.named && group.next().is_none()).map(|event| event.value)
    }
}
