//! The notes to come, for the editor's timeline. It all runs on a thread of the editor's.
//!
//! The living world cannot be copied on the audio thread. But it is a function of the scene and the transport, so a second
//! simulation that is told of each turn of the song stays the same as it, and can be run ahead. Where the song is chased,
//! that is the song from its top. After an edit, a new macro or a seek that keeps the world, it is *forked*: taken back
//! to where the playhead was, and given the same change. It knows no more than a chase does of MIDI and input.

mod track;
mod world;

use std::ops::Range;

use super::inspect::{Position, Turn};
use crate::compile::cost::{self, Load};
use crate::scene::Locate;
use crate::sim::Note;
use crate::terrain::Job;
use crate::units::Beats;
use track::{Progress, Track};
pub use world::Conditions;
use world::{Staged, World};

/// Follows the engine's positions, and works out what comes after them.
#[derive(Default)]
pub struct Lookahead {
    staged: Option<Staged>,
    position: Position,
    /// The song from its top, under the present conditions.
    song: Option<Track>,
    /// The world as it is, where that is not the song.
    living: Option<Track>,
    /// The played beat of `position` in whichever of those is in use.
    present: Beats,
    /// Whether `living` was started at the playhead only because the true world would have taken too long.
    is_guess: bool,
}

/// The notes of a stretch of the song.
#[derive(Clone, Debug, Default)]
pub struct Outlook {
    /// For each agent of the score.
    pub notes: Vec<Vec<Note>>,
    /// How far the song is known, in beats.
    pub known: f64,
    /// Why the notes may not be those that will be played.
    pub doubt: Option<&'static str>,
}

impl Lookahead {
    /// Takes the next position, and what holds from there on. True if that changes the outlook.
    pub fn follow(&mut self, position: Position, conditions: &Conditions, job: &Job) -> bool {
        let was = std::mem::replace(&mut self.position, position);
        let restaged = self.staged.as_ref().is_none_or(|staged| !staged.conditions.is_same(conditions));
        let is_new = self.staged.is_none() || position.turn == Turn::Unknown;
        let stands = !position.is_running;
        let moved = matches!(position.turn, Turn::Start | Turn::Seek)
            || stands && (was.is_running || was.beats != position.beats);
        self.present += Beats(position.elapsed);
        if !(is_new || restaged || moved || was.cycle != position.cycle) {
            return position.turn == Turn::Wrap;
        }
        let locate = match conditions.score.scene().world.locate {
            Locate::Chase if position.is_free => Locate::Reset,
            locate => locate,
        };
        let goes_on = match locate {
            Locate::Chase => !stands && !moved,
            Locate::Reset => !stands && position.turn != Turn::Start,
            Locate::Keep => true,
        };
        let track = self.living.as_ref().or(self.song.as_ref()).filter(|_| goes_on && !is_new);
        let world = track.and_then(|track| track.world_at(self.present, job));
        if restaged {
            self.song = None;
            self.staged = Staged::new(conditions, self.staged.take());
        }
        self.living = None;
        let Some(staged) = &self.staged else { return true };
        if let Some(world) = world {
            let world = if stands && was.is_running { world.after_a_stop() } else { world };
            let world = world.changed(staged, moved.then_some(position.beats), position.cycle);
            (self.present, self.living) = (world.clock().played(), Some(Track::new(world)));
        } else if locate == Locate::Chase && (is_new || !goes_on) {
            (self.present, self.is_guess) = (Beats(position.beats), false);
            self.song.get_or_insert_with(|| Track::new(World::new(staged, 0.0, None)));
        } else {
            let before = if position.turn == Turn::Unknown { position.elapsed } else { 0.0 };
            let has_just_begun = stands || position.turn == Turn::Start || position.beats == 0.0;
            self.start_afresh(before, before == 0.0 && !has_just_begun);
        }
        true
    }

    /// With a world that began so many beats before the playhead.
    fn start_afresh(&mut self, before: f64, is_guess: bool) {
        let Position { beats, cycle, .. } = self.position;
        self.living = self.staged.as_ref().map(|staged| Track::new(World::new(staged, beats - before, cycle)));
        (self.present, self.is_guess) = (Beats(before), is_guess);
    }

    /// The played beat less the song's position.
    fn shift(&self) -> f64 {
        self.present.0 - self.position.beats
    }

    /// The part of a stretch of the song that can be known, in played beats.
    fn played(&self, wanted: &Range<f64>) -> Range<f64> {
        let first = if self.living.is_some() { wanted.start.max(self.position.beats) } else { wanted.start };
        let last = self.position.cycle.map_or(wanted.end, |(_, end)| wanted.end.min(end - 1e-6));
        first + self.shift()..last + self.shift()
    }

    /// Works for a moment on a stretch of the song. True once all of it is known.
    pub fn advance(&mut self, wanted: &Range<f64>) -> bool {
        let (played, present) = (self.played(wanted), self.present);
        let Some(track) = self.living.as_mut().or(self.song.as_mut()) else { return true };
        match track.advance(played, present) {
            Progress::Done => return true,
            Progress::Working => {}
            Progress::TooSlow => self.start_afresh(0.0, true),
        }
        false
    }

    /// What is known so far of a stretch of the song.
    pub fn outlook(&self, wanted: &Range<f64>) -> Outlook {
        let Some((track, staged)) = self.living.as_ref().or(self.song.as_ref()).zip(self.staged.as_ref()) else {
            return Outlook::default();
        };
        let (played, shift) = (self.played(wanted), self.shift());
        let doubt = match () {
            () if staged.is_deaf() => {
                Some("The scene is too heavy to be heard in advance, so these notes are what it would play in silence.")
            }
            () if self.is_guess => {
                Some("These notes are those of a world that begins at the playhead, so they may differ.")
            }
            () => None,
        };
        let shifted = |note: &Note| Note { start: note.start - shift, ..*note };
        let notes = track.notes(played).map(|notes| notes.map(shifted).collect()).collect();
        Outlook { notes, known: track.known() - shift, doubt }
    }

    /// What each agent is estimated to cost in the seconds from the playhead.
    pub fn load(&self) -> Option<Load> {
        let staged = self.staged.as_ref()?;
        Some(cost::load_from(&staged.score, &staged.air, staged.clock_at(self.position.beats.max(0.0), None)))
    }
}
