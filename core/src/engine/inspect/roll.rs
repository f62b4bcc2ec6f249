//! The notes of one agent, in bounded memory.

use crate::sim::{Note, Onset};

/// Past so many notes every other one is dropped, so the oldest are the thinnest.
const NOTES: usize = 8192;
/// How many of the latest notes a new one is compared with.
const RECENT: usize = 128;
/// Notes this near, in beats and in semitones, would be drawn as one.
const SAME_TIME: f64 = 1.0 / 48.0;
const SAME_PITCH: f32 = 0.3;

/// Notes in the order in which they were played, each with a tag. The copies of a crowd that play one note give one.
#[derive(Clone, Debug)]
pub struct Roll<T = ()> {
    notes: Vec<(Note, T)>,
}

impl<T> Default for Roll<T> {
    fn default() -> Self {
        Self { notes: Vec::new() }
    }
}

impl<T> Roll<T> {
    /// A stretch of a continuous voice lengthens the one before it.
    pub fn add(&mut self, note: Note, tag: T) {
        let goes_on = note.onset == Onset::Held;
        let joins = |old: &Note| {
            let meets = if goes_on {
                (old.start - SAME_TIME..old.end() + SAME_TIME).contains(&note.start)
            } else {
                (old.start - note.start).abs() < SAME_TIME
            };
            meets && old.onset == note.onset && (old.pitch - note.pitch).abs() < SAME_PITCH
        };
        if let Some((old, _)) = self.notes.iter_mut().rev().take(RECENT).find(|(old, _)| joins(old)) {
            (old.length, old.gain) = (old.length.max((note.end() - old.start) as f32), old.gain.max(note.gain));
            return;
        }
        if self.notes.len() == NOTES {
            let mut keeps = true;
            self.notes.retain(|_| {
                keeps ^= true;
                keeps
            });
        }
        self.notes.push((note, tag));
    }

    /// Oldest first.
    pub fn notes(&self) -> &[(Note, T)] {
        &self.notes
    }

    /// The latest few.
    pub fn recent(&mut self) -> impl Iterator<Item = &mut Note> {
        self.notes.iter_mut().rev().take(RECENT).map(|(note, _)| note)
    }

    /// Whether it will soon have to be thinned.
    pub fn is_crowded(&self) -> bool {
        self.notes.len() > NOTES / 2
    }

    /// Keeps the notes for which `keep` is true, which may also change them.
    pub fn retain(&mut self, mut keep: impl FnMut(&mut Note) -> bool) {
        self.notes.retain_mut(|(note, _)| keep(note));
    }
}
