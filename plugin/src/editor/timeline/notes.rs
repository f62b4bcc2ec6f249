//! The notes that the timeline shows: those that the engine has played, and those that the lookahead foresees.

use std::cell::Cell;
use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::sync::Arc;

use wavefolk_core::compile::cost::Load;
use wavefolk_core::engine::{Conditions, Controls, Happening, Note, Onset, Outlook, Position, Roll, Snapshot, Turn};

use super::origins::{Origins, Run};
use super::worker::{Answer, Order, Worker};
use crate::project::{Playing, Project};

/// In beats: places this near are the same.
const SAME: f64 = 1e-3;
/// The stretch that is asked for moves in steps of so many beats, and reaches at least this far past the playhead.
const STEP: f64 = 8.0;
/// Seconds between two looks at the host's tempo and parameters, since each change makes the lookahead start again.
const CALM: f64 = 0.15;
/// The rate that is assumed until the host activates the plugin.
const SAMPLE_RATE: f64 = 48_000.0;

/// One note on the timeline.
#[derive(Clone, Copy)]
pub struct Shown<'a> {
    pub note: Note,
    /// Whether the engine has played it. The others are foreseen.
    pub was_played: bool,
    pub origins: &'a Origins,
}

#[derive(Default)]
pub struct Notes {
    /// From the run that plays to the latest.
    runs: VecDeque<Arc<Run>>,
    position: Position,
    /// By the agent's name.
    played: BTreeMap<String, Roll<Arc<Origins>>>,
    /// The stretches of the song that those notes cover, in order. As on a tape, a pass erases what lies after its start.
    passes: Vec<Range<f64>>,
    conditions: Option<(f64, Conditions)>,
    worker: Worker,
    outlook: Option<(Arc<Run>, Outlook)>,
    load: Option<(Arc<Run>, Load)>,
    /// The beats that the timeline has shown since the last update.
    in_view: Cell<Option<(f64, f64)>>,
}

impl Notes {
    /// Once a frame. `happenings` is none while no engine runs.
    pub fn update(
        &mut self,
        happenings: Option<Vec<Happening>>,
        (project, playing): (&Project, &Arc<Playing>),
        snapshot: &Snapshot,
        controls: &Controls,
        now: f64,
    ) {
        if self.runs.back().is_none_or(|run| !Arc::ptr_eq(&run.playing, playing)) {
            // A new engine counts its runs afresh.
            self.runs.retain(|run| run.playing.run < playing.run);
            self.runs.push_back(Arc::new(Run::new(playing)));
            self.played.retain(|name, _| playing.scene.agents.iter().any(|agent| agent.name == *name));
        }
        self.conditions.take_if(|(since, _)| !(*since..*since + CALM).contains(&now));
        let standing = Position { run: playing.run, beats: snapshot.beats, ..Position::default() };
        let mut positions = Vec::new();
        for happening in happenings.unwrap_or_else(|| vec![Happening::Position(standing)]) {
            match happening {
                Happening::Note(note) => self.add(note),
                Happening::Position(position) => {
                    self.follow(position);
                    positions.push((position, self.runs[0].clone()));
                }
            }
        }
        let sounding = snapshot.keys.map_or(0, |keys| keys.sounding);
        self.hold_keys(sounding);

        let score = &playing.score;
        let (_, conditions) = self.conditions.get_or_insert_with(|| {
            let setup = project.setup().unwrap_or(score.setup(SAMPLE_RATE));
            let (tempo, bars, controls) = (snapshot.tempo, snapshot.bars, *controls);
            (now, Conditions { score: score.clone(), setup, tempo, bars, controls })
        });
        let (from, to) = self.in_view.take().unwrap_or((snapshot.beats, snapshot.beats));
        let wanted = (from / STEP).floor() * STEP..(to / STEP + 1.0).ceil() * STEP;
        for answer in self.worker.exchange(Order { positions, conditions: conditions.clone(), wanted }) {
            match answer {
                Answer::Notes(run, outlook) => self.outlook = Some((run, outlook)),
                Answer::Load(run, load) => self.load = Some((run, load)),
            }
        }
    }

    fn add(&mut self, note: Note) {
        let Some(origins) = self.runs[0].agents.get(usize::from(note.agent)) else { return };
        match self.played.get_mut(&origins.name) {
            Some(roll) => roll.add(note, origins.clone()),
            None => self.played.entry(origins.name.clone()).or_default().add(note, origins.clone()),
        }
    }

    fn follow(&mut self, position: Position) {
        let was = std::mem::replace(&mut self.position, position);
        self.runs.drain(..self.runs.iter().rposition(|run| run.playing.run <= position.run).unwrap_or(0));
        let reached = was.beats + if position.turn == Turn::Unknown { 0.0 } else { position.elapsed };
        if let Some(pass) = self.passes.last_mut().filter(|_| was.is_running) {
            pass.end = reached;
        }
        let jumps = position.is_running && position.turn != Turn::None;
        if !jumps && position.is_running == was.is_running {
            return;
        }
        // What was played early for beyond the end of a lap belongs to the next. After any other turn it never came.
        let lap = was.cycle.filter(|_| position.turn == Turn::Wrap);
        let first_unheard = if was.is_running { lap.map_or(reached, |(_, end)| end) } else { f64::INFINITY };
        let cut = if jumps { position.beats } else { f64::INFINITY };
        for roll in self.played.values_mut() {
            roll.retain(|note| {
                if let Some((start, end)) = lap.filter(|_| note.start > first_unheard - SAME) {
                    note.start -= end - start;
                    return true;
                }
                if matches!(note.onset, Onset::Key(_)) {
                    note.onset = Onset::Hit;
                }
                note.length = note.length.min((cut - note.start) as f32);
                note.start < cut.min(first_unheard) - SAME
            });
        }
        if jumps {
            self.passes.iter_mut().for_each(|pass| pass.end = pass.end.min(cut));
            self.passes.retain(|pass| !pass.is_empty());
            self.passes.push(cut..cut);
        }
    }

    /// A key's note grows until the key is lifted, or struck again, and is then like any other hit.
    fn hold_keys(&mut self, sounding: u128) {
        for roll in self.played.values_mut() {
            let mut latest = [f64::NEG_INFINITY; 128];
            for note in roll.recent() {
                let Onset::Key(key) = note.onset else { continue };
                let latest = &mut latest[usize::from(key) % 128];
                *latest = latest.max(note.start);
                note.length = (self.position.beats - note.start).max(0.0) as f32;
                // The snapshot may be older than the note.
                if *latest > note.start || sounding >> (key % 128) & 1 == 0 && note.length > 1.0 / 8.0 {
                    note.onset = Onset::Hit;
                }
            }
        }
    }

    /// Says which beats are on the screen, so that the lookahead covers them.
    pub fn look_at(&self, beats: &Range<f64>) {
        self.in_view.set(Some((beats.start, beats.end)));
    }

    /// The latest run.
    pub fn run(&self) -> Option<&Run> {
        self.runs.back().map(Arc::as_ref)
    }

    pub fn outlook(&self) -> Option<&Outlook> {
        self.outlook.as_ref().map(|(_, outlook)| outlook)
    }

    /// An agent's number in the estimate of the load around the playhead, and that estimate.
    pub fn load_of(&self, name: &str) -> Option<(usize, &Load)> {
        let (run, load) = self.load.as_ref()?;
        Some((run.agents.iter().position(|agent| agent.name == name)?, load))
    }

    /// An agent's notes. Where the engine has played, they are what it played.
    pub fn of<'a>(&'a self, name: &str) -> impl Iterator<Item = Shown<'a>> + Clone + use<'a> {
        let Position { is_running, beats, .. } = self.position;
        let edge = if is_running { f64::INFINITY } else { beats };
        let played = self.played.get(name).map_or(&[][..], Roll::notes).iter();
        let played = played.filter(move |(note, _)| note.start < edge - SAME).map(move |(note, origins)| {
            let length =
                if note.onset == Onset::Held { note.length.min((edge - note.start) as f32) } else { note.length };
            Shown { note: Note { length, ..*note }, was_played: true, origins }
        });
        let foreseen = self
            .outlook
            .as_ref()
            .and_then(|(run, outlook)| run.agents.iter().zip(&outlook.notes).find(|(origins, _)| origins.name == name));
        let foreseen = foreseen.into_iter().flat_map(move |(origins, notes)| {
            notes
                .iter()
                .filter_map(move |note| Some(Shown { note: self.unplayed(note, edge)?, was_played: false, origins }))
        });
        foreseen.chain(played)
    }

    /// The part of a foreseen note that no pass has played before `edge`. A chased locate leaves out the notes that were
    /// due before it, so it goes by when a note is played, and not by its place.
    fn unplayed(&self, note: &Note, edge: f64) -> Option<Note> {
        let mut start = note.start;
        for (index, pass) in self.passes.iter().enumerate() {
            let end = pass.end.min(edge);
            let is_under_way = self.position.is_running && index + 1 == self.passes.len();
            if note.onset == Onset::Held {
                start = if note.end() > pass.start && pass.start < end { start.max(end) } else { start };
            } else if note.sent() > pass.start - SAME && (note.start < end - SAME || is_under_way && note.sent() < end)
            {
                return None;
            }
        }
        (start <= note.end()).then_some(Note { start, length: (note.end() - start) as f32, ..*note })
    }
}
