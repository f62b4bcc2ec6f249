//! What an open editor is told of a simulation: its notes, with their places in the code, and the values of variables.
//!
//! None of it changes what is played, and none of it runs without an [`Observer`].

use super::general_midi::drum_key;
use super::sequencer::{Hit, Setting};
use super::voicing::Voice;
use super::{Note, Observer, Onset, Sim};
use crate::clock::Clock;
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
