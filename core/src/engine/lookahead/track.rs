//! One world run ahead, with the notes that it has played and the way back. Times are its played beats.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::world::World;
use crate::chunk::CHUNK;
use crate::clock::frame_of;
use crate::engine::chase::Checkpoints;
use crate::engine::inspect::Roll;
use crate::sim::{Note, Observer};
use crate::terrain::Job;
use crate::units::Beats;

/// Frames between two looks at the time, and between checkpoints at first.
const STRETCH: u64 = 32 * CHUNK as u64;
const DISTANCE: u64 = 2048 * CHUNK as u64;
const CHECKPOINT_BYTES: usize = 16 << 20;
/// How long it works before it looks for news.
const MOMENT: Duration = Duration::from_millis(20);
/// After working for the first of these, it gives up on a playhead that it would take the second to reach.
const PATIENCE: (Duration, Duration) = (Duration::from_secs(1), Duration::from_secs(6));

pub(super) enum Progress {
    Done,
    Working,
    TooSlow,
}

struct Rolls(Vec<Roll>);

impl Observer for Rolls {
    fn note(&mut self, note: Note) {
        self.0[usize::from(note.agent)].add(note, ());
    }
}

pub(super) struct Track {
    first: World,
    checkpoints: Checkpoints<World>,
    front: World,
    rolls: Rolls,
    /// The notes before this are no longer kept.
    kept_from: f64,
    /// The time that it has worked, and the beats that it has played in that.
    effort: (Duration, f64),
}

impl Track {
    pub fn new(first: World) -> Self {
        Self {
            rolls: Rolls(vec![Roll::default(); first.sim().score().scene().agents.len()]),
            checkpoints: Checkpoints::new(DISTANCE, CHECKPOINT_BYTES),
            front: first.clone(),
            first,
            kept_from: f64::NEG_INFINITY,
            effort: (Duration::ZERO, 0.0),
        }
    }

    /// All notes before this have been played.
    pub fn known(&self) -> f64 {
        self.front.clock().played().0
    }

    fn frame_of(&self, played: Beats) -> u64 {
        frame_of(self.first.clock().time_of(played))
    }

    fn checkpoint_before(&self, frame: u64) -> &World {
        self.checkpoints.before(frame).map_or(&self.first, |(_, world)| world)
    }

    /// The world as it is on a beat, unless that would take long.
    pub fn world_at(&self, played: Beats, job: &Job) -> Option<World> {
        let (frame, began) = (self.frame_of(played), Instant::now());
        let mut world =
            if self.front.clock().frame() <= frame { &self.front } else { self.checkpoint_before(frame) }.clone();
        while world.clock().frame() < frame {
            if job.is_cancelled() || began.elapsed() > PATIENCE.1 {
                return None;
            }
            world.play_until(frame.min(world.clock().frame() + STRETCH), None);
        }
        Some(world)
    }

    /// Plays on for a moment towards the end of a stretch.
    pub fn advance(&mut self, wanted: Range<f64>, playhead: Beats) -> Progress {
        if wanted.start < self.kept_from {
            self.front = self.checkpoint_before(self.frame_of(Beats(wanted.start))).clone();
            self.rolls.0.fill(Roll::default());
            self.kept_from = wanted.start;
        }
        let (began, from) = (Instant::now(), self.known());
        while self.known() < wanted.end && began.elapsed() < MOMENT {
            let front = &mut self.front;
            front.play_until((front.clock().frame() + 1).next_multiple_of(STRETCH), Some(&mut self.rolls));
            self.checkpoints.offer(front.clock().frame(), || front.bytes(), || front.clone());
            if self.rolls.0.iter().any(Roll::is_crowded) && self.kept_from < self.known().min(wanted.start) - 1.0 {
                self.kept_from = self.known().min(wanted.start);
                self.rolls.0.iter_mut().for_each(|roll| roll.retain(|note| note.end() >= wanted.start));
            }
        }
        self.effort = (self.effort.0 + began.elapsed(), self.effort.1 + self.known() - from);
        let seconds_to_go = (playhead.0 - self.known()) * self.effort.0.as_secs_f64() / self.effort.1;
        match () {
            () if self.known() >= wanted.end => Progress::Done,
            () if self.effort.0 > PATIENCE.0 && seconds_to_go > PATIENCE.1.as_secs_f64() => Progress::TooSlow,
            () => Progress::Working,
        }
    }

    /// For each agent, its notes in a stretch.
    pub fn notes(&self, Range { start, end }: Range<f64>) -> impl Iterator<Item = impl Iterator<Item = &Note>> {
        let all = self.rolls.0.iter().map(|roll| roll.notes().iter().map(|(note, ())| note));
        all.map(move |notes| notes.filter(move |note| note.end() > start && note.start < end))
    }
}
