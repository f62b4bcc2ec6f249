//! What an open editor is told of a simulation: its notes, with their places in the code, and the values of variables.
//!
//! None of it changes what is played, and none of it runs without an [`Observer`].

use super::general_midi::drum_key;
use super::sequencer::{Hit, Setting};
use super::voicing::Voice;
use super::{Score, Sim};
use crate::clock::Clock;
use crate::notation::Mark;
use crate::problem::Place;
use crate::script::{Probe, Usage};
use crate::sound::Source;
use crate::units::Beats;

/// A continuous voice is looked at once in each stretch of this length.
const HELD_STEP: Beats = Beats(1.0 / 8.0);
/// That is done for so many copies of an agent at most, evenly spaced.
const HELD_COPIES: usize = 64;
/// A gain of -80 dB. Anything quieter is no note.
const FAINTEST: f64 = 1e-4;
/// Sounds that have neither a pitch nor a key in General MIDI take turns at so many rows, from the kick's up.
const ROWS: (f64, usize) = (36.0, 16);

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

/// When and how the notes of one hit sound.
#[derive(Clone, Copy)]
pub(super) struct Timing {
    pub onset: Onset,
    pub start: Beats,
    pub length: Beats,
    pub early: Beats,
}

impl Timing {
    pub fn of_hit(played: Beats, early: u64, length: u64, clock: &Clock) -> Self {
        let [early, length] = [early, length].map(|frames| Beats(frames as f64 * clock.beats_per_frame()));
        Self { onset: Onset::Hit, start: played, length, early }
    }

    pub fn of_key(key: u8) -> Self {
        Self { onset: Onset::Key(key), start: Beats::ZERO, length: Beats::ZERO, early: Beats::ZERO }
    }
}

impl Sim {
    #[cold]
    pub(super) fn observe(&self, voice: Voice, hit: &Hit<'_>, timing: Timing, observer: &mut dyn Observer) {
        let (gain, around) = (hit.gain(), self.tick.surroundings(&self.score, voice.id));
        let source = hit.source(around.samples);
        if gain < FAINTEST || source == Source::Silence {
            return;
        }
        let key = if let Onset::Key(key) = timing.onset { Some(key) } else { None };
        let settings = &self.part(voice).settings;
        let has_notes = settings.has(Setting::Pitch) || settings.has(Setting::Chord) || key.is_some();
        let row = match source {
            Source::Kit(index) | Source::Sample(index) if !has_notes => {
                let drum = drum_key(self.score.source_name(source)).map(f64::from);
                Some(drum.unwrap_or(ROWS.0 + (index % ROWS.1) as f64))
            }
            _ => None,
        };
        let mark = hit.mark(self.score.program(voice.agent));
        for &note in hit.notes(&around, key).as_slice() {
            observer.note(Note {
                start: timing.start.0,
                length: timing.length.0 as f32,
                early: timing.early.0 as f32,
                pitch: row.unwrap_or(hit.audible(note)).clamp(0.0, 135.0) as f32,
                is_pitched: row.is_none(),
                gain: gain as f32,
                onset: timing.onset,
                agent: voice.agent as u8,
                voice: voice.index as u8,
                source: hit.value(Setting::Source).unwrap_or(0.0) as f32,
                mark,
            });
        }
    }

    /// Call it after each span of so many frames. Continuous voices have no hits, so they are given as short stretches.
    pub fn observe_held(&self, frames: usize, clock: &Clock, observer: &mut dyn Observer) {
        // The middle of a stretch is safe from a tick that comes a little before or after a bar line.
        let passed = |beats: Beats| (beats / HELD_STEP - 0.5).floor();
        let (now, before) = (clock.beats(), clock.beats() - Beats(frames as f64 * clock.beats_per_frame()));
        if passed(now) == passed(before) {
            return;
        }
        let start = clock.played() - (now - HELD_STEP * passed(now));
        let timing = Timing { onset: Onset::Held, start, length: HELD_STEP, early: Beats::ZERO };
        for plan in self.score.plans().iter().filter(|plan| plan.voices > 0) {
            for id in plan.copies.clone().step_by(plan.copies.len().div_ceil(HELD_COPIES).max(1)) {
                for voice in self.voices_of(id).filter(|voice| self.part(*voice).is_sustained()) {
                    self.observe(voice, &self.part(voice).hit(), timing, observer);
                }
            }
        }
    }
}

/// A stretch of bars in which a call of `between` is true.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    /// From 0.
    pub from: f64,
    /// Infinite for one that has no end.
    pub to: f64,
    /// Whether the call is in the prelude, and where.
    pub call: (bool, Place),
}

#[doc(hidden)]
impl Score {
    /// For a variable in the code of an agent or, after them, the listener: see [`crate::script::Program::probe`].
    pub fn probe(&self, agent: usize, in_prelude: bool, offset: usize) -> Option<Probe> {
        self.program(agent).probe(in_prelude, offset)
    }

    /// The text that a probe has read as a number.
    pub fn text(&self, agent: usize, key: f64) -> &str {
        self.program(agent).text(key)
    }

    /// Whether an agent's code can start a voice.
    pub fn has_voices(&self, agent: usize) -> bool {
        self.plans()[agent].voices > 0
    }

    /// Whether keys can play it.
    pub fn reads_keys(&self, agent: usize) -> bool {
        self.plans()[agent].reads_keys || self.plans()[agent].reads_held_keys
    }

    /// The calls of a built-in that an agent's code can reach.
    pub fn calls<'a>(&'a self, agent: usize, name: &'a str) -> impl Iterator<Item = &'a Usage> {
        self.program(agent).usages().iter().filter(move |usage| usage.name == name)
    }

    /// The sections that an agent's code names with constants.
    pub fn sections(&self, agent: usize) -> Vec<Section> {
        let section = |usage: &Usage| {
            let bar = |index: usize| match usage.arguments.get(index) {
                Some(known) => known.values.as_ref().filter(|_| !known.is_pattern)?.first().copied(),
                None => Some(f64::INFINITY),
            };
            Some(Section { from: bar(0)?, to: bar(1)?, call: (usage.in_prelude, usage.place) })
        };
        let mut sections = Vec::from_iter(self.calls(agent, "between").filter_map(section));
        sections.retain(|section| section.from < section.to);
        sections.sort_by(|a, b| a.from.total_cmp(&b.from).then(b.to.total_cmp(&a.to)));
        sections.dedup_by_key(|section| (section.from, section.to));
        sections
    }
}
