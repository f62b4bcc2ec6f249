//! What goes into the engine for one block, and the events that come out.

use super::Score;
use crate::clock::Transport;
use crate::limits::{AGENTS, MACROS};
use crate::problem::Problem;
use crate::scene::Scene;
use crate::script::Fault;

/// The host's parameters as they stand at the first frame of a block. The engine smooths them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Controls {
    /// Decibels, like `volumes`. At or under `limits::SILENT_DB` is silence.
    pub master: f32,
    /// By slot.
    pub volumes: [f32; AGENTS],
    /// By slot. A muted agent sends no MIDI either. The other agents still hear it.
    pub muted: [bool; AGENTS],
    pub macros: [f32; MACROS],
    /// From -1 to 1 on each axis: up to half the world's size either way.
    pub listener_offset: [f32; 2],
    /// A factor on the speed of sound, from 0.25 to 4.
    pub sound_speed: f32,
    /// Ignore the host's position and its stop.
    pub free_clock: bool,
}

impl Default for Controls {
    fn default() -> Self {
        Self {
            master: 0.0,
            volumes: [0.0; AGENTS],
            muted: [false; AGENTS],
            macros: [0.0; MACROS],
            listener_offset: [0.0; 2],
            sound_speed: 1.0,
            free_clock: false,
        }
    }
}

impl Controls {
    /// The starting values that a scene names.
    pub fn of(scene: &Scene) -> Self {
        let mut controls = Self { macros: scene.macros, ..Self::default() };
        for agent in &scene.agents {
            controls.volumes[agent.slot] = agent.volume;
        }
        controls
    }
}

/// A MIDI message. Channels count from 0; velocities and values run from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Midi {
    NoteOn { channel: u8, note: u8, velocity: f32 },
    NoteOff { channel: u8, note: u8 },
    Control { channel: u8, number: u8, value: f32 },
}

/// The inputs of one block.
#[derive(Clone, Copy, Debug)]
pub struct ProcessInput<'a> {
    pub transport: Transport,
    pub controls: &'a Controls,
    /// The sidechain's channels, which are averaged. May be empty, or shorter than the block.
    pub input: &'a [&'a [f32]],
    /// In order of their frame within the block.
    pub midi: &'a [(u32, Midi)],
}

/// Something that happened during a block.
#[derive(Clone, Copy, Debug)]
pub struct Event<'a> {
    /// The frame within the block.
    pub frame: u32,
    /// The agent's name; `listener` for the listener.
    pub agent: &'a str,
    pub copy: u32,
    pub kind: EventKind<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum EventKind<'a> {
    /// One note of a hit, when the agent plays it.
    Note {
        note: f64,
        gain: f64,
    },
    /// For the host, on the grid.
    Midi(Midi),
    Print(Printed<'a>),
    /// The agent has stopped.
    Error(Failure<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Printed<'a> {
    Number(f64),
    Ring(&'a [f64]),
    Text(&'a str),
}

/// A fault in running code.
#[derive(Clone, Copy, Debug)]
pub struct Failure<'a> {
    pub(super) score: &'a Score,
    pub(super) agent: usize,
    pub(super) fault: Fault,
}

impl Failure<'_> {
    /// Words the fault. This allocates, so an audio thread leaves it to [`super::EngineHandle::reports`].
    pub fn problem(&self) -> Problem {
        self.score.word(self.agent, &self.fault)
    }
}
