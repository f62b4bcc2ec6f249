//! The way through: text, compile, swap, tick, voices, law, ears, limiter.
#![allow(unused)]

mod block;
mod picture;

use std::sync::Arc;

pub use block::*;
pub use picture::*;

use crate::point::Point;
use crate::problem::Problem;
use crate::scene::Scene;

// The signatures below are the contract; their bodies are on the way.

/// A compiled scene. It is cheap to clone, and holds for any sample rate.
#[derive(Clone)]
pub struct Score;

impl Score {
    // pub fn compile(scene: Scene, assets: &mut terrain::Assets, job: &terrain::Job) -> Result<Self, Vec<Problem>>
    // pub fn terrain(&self) -> &Arc<terrain::Terrain>
    pub fn scene(&self) -> &Scene {
        todo!()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setup {
    pub sample_rate: f64,
    /// The output's channels. Where the scene's layout has another count, the layout with this count is used;
    /// a mono scene goes to every channel.
    pub channels: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum When {
    #[default]
    Now,
    NextBeat,
    NextBar,
}

/// Agents are numbered as in the latest run's scene.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    /// Moves one copy, or all of them.
    MoveAgent {
        agent: usize,
        copy: Option<usize>,
        to: Point,
    },
    MoveListener {
        to: Point,
    },
    /// Plays a sound of the samples terrain, straight to the output.
    Audition {
        sound: usize,
    },
    /// Cuts every voice, tail and MIDI note.
    Panic,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Report {
    Print {
        agent: String,
        copy: u32,
        text: String,
    },
    Hit {
        agent: String,
        copy: u32,
        note: f64,
        gain: f64,
    },
    /// `run` is the run whose code failed.
    Fault {
        run: u64,
        problem: Problem,
    },
    /// So many prints and hits did not fit in the queue.
    Dropped(usize),
}

/// The audio thread's half.
pub struct Engine;

/// The other half: it allocates what the engine will need, and frees what the engine has retired.
pub struct Remote;

impl Engine {
    /// Silent until the first run.
    pub fn new(setup: Setup) -> (Self, Remote) {
        todo!()
    }
    /// Overwrites `output`, a slice per channel, of any one length. Real-time safe.
    pub fn process(&mut self, block: Block<'_>, output: &mut [&mut [f32]], events: &mut dyn FnMut(Event<'_>)) {
        todo!()
    }
    /// Cuts all sound and keeps the scene; the next block that plays starts afresh. Real-time safe.
    pub fn reset(&mut self) {
        todo!()
    }
}

impl Remote {
    /// Hands a score to the engine and gives the run's number. Fails when it needs too much memory.
    pub fn run(&mut self, score: &Score, when: When) -> Result<u64, Problem> {
        todo!()
    }
    /// False when the queue is full.
    pub fn send(&mut self, command: Command) -> bool {
        todo!()
    }
    /// Sets `world.NAME`. False when no snippet names it, or the queue is full.
    pub fn share(&mut self, name: &str, value: f64) -> bool {
        todo!()
    }
    pub fn picture(&mut self) -> &Picture {
        todo!()
    }
    /// Takes what the engine has reported, and frees what it has retired. Call it a few times a second at least.
    pub fn reports(&mut self) -> Vec<Report> {
        todo!()
    }
}
