//! What the project says in one frame, read once for all the parts that show it.

use std::collections::VecDeque;
use std::sync::Arc;

use egui::Color32;
use wavefolk_core::engine::{AgentSnapshot, Controls, CopySnapshot, Snapshot};
use wavefolk_core::limits;
use wavefolk_core::point::Point;
use wavefolk_core::problem::{Owner, Problem};
use wavefolk_core::scene::{Scene, TerrainSource};
use wavefolk_core::terrain::Terrain;

use super::forecaster::Forecaster;
use super::session::EditorSession;
use super::silence::Silences;
use super::theme;
use super::timeline::Notes;
use super::variables::Variables;
use crate::project::{Forecast, Playing, Project};

/// Seconds without a new snapshot after which the host is taken to have stopped calling.
const STALLED: f64 = 1.5;
/// Runs that are remembered while the engine has yet to take them.
const WAITING_RUNS: usize = 8;

/// New agents take turns at these, so that the first few make a piece together.
const STARTERS: [&str; 4] =
    ["x = w/2 + w/4 * cos(secs);\ny = h/2 + h/4 * sin(secs);\n", "vx = 4;\n", "walk(3);\n", "vy = -2;\n"];
const STARTER_VOICES: [&str; 4] = [
    "synth(\"triangle\").time(1/8)\n  .note([0, 3, 7, 10], 2)\n  .shape(4, 220).gain(0.5);\n",
    "synth(\"saw\").time(1/8).beat([1, 0, 1, 1])\n  .note([0, 0, 7, 3], 0)\n  .shape(3, 160).lowpass(600).gain(0.5);\n",
    "synth(\"sine\").time(3/16)\n  .note([7, 10, 12, 15, 3], 3)\n  .shape(2, 400).gain(0.3);\n",
    "synth(\"square\").time(1/2)\n  .note([3, 0, -2], 2)\n  .shape(80, 900).lowpass(900).gain(0.3);\n",
];

/// What [`Live`] needs from earlier frames.
#[derive(Default)]
pub struct Feed {
    snapshot: Snapshot,
    moved_at: f64,
    forecaster: Forecaster,
    notes: Notes,
    variables: Variables,
    silences: Silences,
    /// From the run that the snapshot shows to the latest.
    runs: VecDeque<(u64, Scene)>,
}

pub struct Live<'a> {
    pub project: &'a Project,
    /// The last good scene, which may still be waiting for its beat.
    pub playing: Arc<Playing>,
    pub snapshot: &'a Snapshot,
    /// The scene that the snapshot's agent numbers refer to.
    pub snapshot_scene: &'a Scene,
    /// Whether the host is asking for audio.
    pub running: bool,
    pub problems: Vec<Problem>,
    pub edited: Vec<Owner>,
    pub forecast: Option<&'a Forecast>,
    /// The host's parameters, with the mutes and solos.
    pub controls: Controls,
    pub notes: &'a Notes,
    pub variables: &'a Variables,
    pub silences: &'a Silences,
}

impl Feed {
    pub fn read<'a>(&'a mut self, project: &'a Project, now: f64) -> Live<'a> {
        let age = self.snapshot.age;
        let active =
            project.snapshot(|snapshot| self.snapshot.clone_from(snapshot)).is_some() && self.snapshot.age > 0.0;
        if self.snapshot.age != age || now < self.moved_at {
            self.moved_at = now;
        }
        let running = now - self.moved_at < STALLED;

        // In this order, so that no run is heard of before it is known.
        let happenings = project.inspect(&self.variables.wanted());
        let happenings = happenings.filter(|happenings| active && running || !happenings.is_empty());
        let playing = project.playing();
        if !active || !running && self.snapshot.run != playing.run {
            self.snapshot = Snapshot { age: self.snapshot.age, ..at_rest(&playing) };
            self.runs.clear();
        }
        if self.runs.back().is_none_or(|(run, _)| *run != playing.run) {
            if self.runs.len() == WAITING_RUNS {
                self.runs.remove(1);
            }
            self.runs.push_back((playing.run, playing.scene.clone()));
        }
        let shown = self.runs.iter().rposition(|(run, _)| *run == self.snapshot.run);
        self.runs.drain(..shown.unwrap_or(0));

        let (snapshot, snapshot_scene) = (&self.snapshot, &self.runs[0].1);
        let controls = project.params.controls();
        self.notes.update(happenings, (project, &playing), snapshot, &controls, now);
        self.variables.update(&playing, snapshot);
        self.silences.update(snapshot_scene, snapshot, &controls);
        Live {
            project,
            playing,
            snapshot,
            snapshot_scene,
            running,
            problems: project.problems(),
            edited: project.edited(),
            forecast: self.forecaster.update(project, now),
            controls,
            notes: &self.notes,
            variables: &self.variables,
            silences: &self.silences,
        }
    }
}

/// Everyone at their start, for when no engine says otherwise.
fn at_rest(playing: &Playing) -> Snapshot {
    let (scene, centre) = (&playing.scene, playing.score.terrain().field().size() * 0.5);
    let copies = scene.agents.iter().enumerate().map(|(index, agent)| CopySnapshot {
        agent: index as u8,
        position: agent.start.or(centre),
        height: agent.start.z.unwrap_or(0.0) as f32,
        ..CopySnapshot::default()
    });
    Snapshot {
        run: playing.run,
        tempo: scene.tempo,
        listener: scene.listener.start.or(centre),
        height: scene.listener.start.z.unwrap_or(0.0),
        heading: scene.listener.heading,
        limiter: 1.0,
        copies: copies.collect(),
        ..Snapshot::default()
    }
}

impl Live<'_> {
    pub fn scene(&self) -> &Scene {
        &self.playing.scene
    }

    pub fn terrain(&self) -> &Arc<Terrain> {
        self.playing.score.terrain()
    }

    /// Everything that has a tab, in the tabs' order.
    pub fn owners(&self) -> Vec<Owner> {
        let coded = matches!(self.scene().terrain.source, TerrainSource::Code(_) | TerrainSource::Heap(_));
        let agents = self.scene().agents.iter().map(|agent| Owner::Agent(agent.name.clone()));
        agents.chain([Owner::Prelude, Owner::Listener]).chain(coded.then_some(Owner::Terrain)).collect()
    }

    pub fn colour(&self, owner: &Owner) -> Color32 {
        let agent = self.scene().agents.iter().find(|agent| matches!(owner, Owner::Agent(name) if *name == agent.name));
        agent.map_or(theme::DIM, |agent| theme::hue(agent.slot))
    }

    /// An agent's number in the snapshot.
    pub fn index_in_snapshot(&self, owner: &Owner) -> Option<usize> {
        self.snapshot_scene.agents.iter().position(|agent| matches!(owner, Owner::Agent(name) if *name == agent.name))
    }

    pub fn state_of(&self, owner: &Owner) -> AgentSnapshot {
        let mut state = self.index_in_snapshot(owner).map(|index| self.snapshot.agents[index]).unwrap_or_default();
        state.stopped |= self.playing.silenced.contains(owner);
        state
    }

    pub fn problems_of<'a>(&'a self, owner: &'a Owner) -> impl Iterator<Item = &'a Problem> {
        self.problems.iter().filter(move |problem| problem.snippet.as_ref().is_some_and(|(whose, _)| whose == owner))
    }

    /// Opens the tab so many places on, round the end.
    pub fn step_tab(&self, session: &mut EditorSession, step: isize) {
        let owners = self.owners();
        let now = owners.iter().position(|owner| *owner == session.settings.tab).unwrap_or(0) as isize;
        session.open(owners[(now + step).rem_euclid(owners.len() as isize) as usize].clone());
    }

    pub fn has_room(&self) -> bool {
        self.scene().agents.len() < limits::AGENTS
    }

    /// Adds an agent that sounds at once, and opens its tab.
    pub fn add_agent(&self, session: &mut EditorSession, at: Option<Point>) {
        let turn = self.scene().agents.len() % STARTERS.len();
        // The orbit would take an agent straight off the spot that the user chose.
        let motion = if at.is_some() && turn == 0 { "walk(1);\n" } else { STARTERS[turn] };
        session.awaited = Some(self.project.add_agent(at, &format!("{motion}{}", STARTER_VOICES[turn])));
    }
}

pub fn title(owner: &Owner) -> &str {
    match owner {
        Owner::Prelude => "Prelude",
        Owner::Listener => "Listener",
        Owner::Terrain => "Terrain",
        Owner::Agent(name) => name,
    }
}
