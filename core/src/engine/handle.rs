//! The half of the engine that lives off the audio thread.

use std::collections::VecDeque;

use super::audio::Links;
use super::outbox::{MESSAGES, Message, Outbox};
use super::stage::Stage;
use super::{Command, Engine, Report, Score, Snapshot};
use crate::problem::Problem;
use crate::scene::Scene;

/// The engine holds four stages at most (playing, fading, waiting and in the buffer), and each run first empties this
/// queue, so it never fills.
const RETIRED: usize = 8;
const COMMANDS: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setup {
    pub sample_rate: f64,
    /// The output's channels. The largest layout that fits them is used, but a mono scene goes to every channel.
    pub channels: usize,
}

impl Setup {
    pub(crate) fn of(scene: &Scene, sample_rate: f64) -> Self {
        Self { sample_rate, channels: scene.listener.layout.ears() }
    }
}

/// When a run takes over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum When {
    #[default]
    Now,
    NextBeat,
    NextBar,
}

/// Allocates what the engine will need, and frees what the engine has retired.
pub struct EngineHandle {
    setup: Setup,
    stages: triple_buffer::Input<Option<Box<Stage>>>,
    retired: rtrb::Consumer<Box<Stage>>,
    commands: rtrb::Producer<(u64, Command)>,
    messages: rtrb::Consumer<Message>,
    snapshots: triple_buffer::Output<Snapshot>,
    /// The runs that may still report, oldest first.
    scores: VecDeque<(u64, Score)>,
    runs: u64,
    reports: Vec<Report>,
}

impl Engine {
    /// Silent until the first run.
    pub fn new(setup: Setup) -> (Self, EngineHandle) {
        let (stages, stages_out) = triple_buffer::TripleBuffer::default().split();
        let (snapshots_in, snapshots) = Snapshot::buffers();
        let (retired_in, retired) = rtrb::RingBuffer::new(RETIRED);
        let (commands, commands_out) = rtrb::RingBuffer::new(COMMANDS);
        let (queue, messages) = rtrb::RingBuffer::new(MESSAGES);
        let links = Links { stages: stages_out, retired: retired_in, commands: commands_out };
        let engine = Self::with(setup, links, Outbox { queue, dropped: 0 }, snapshots_in);
        let (scores, reports) = (VecDeque::new(), Vec::new());
        (engine, EngineHandle { setup, stages, retired, commands, messages, snapshots, scores, runs: 0, reports })
    }
}

impl EngineHandle {
    /// Hands a score to the engine and gives the run's number. Fails when it needs too much memory.
    pub fn run(&mut self, score: &Score, when: When) -> Result<u64, Problem> {
        self.collect();
        let stage = Stage::new(score, self.setup, self.runs + 1, when)?;
        self.runs += 1;
        self.scores.push_back((self.runs, score.clone()));
        self.stages.write(Some(stage));
        // A stage that the engine never picked up comes back in the buffer.
        if let Some(skipped) = self.stages.input_buffer_mut().take() {
            self.scores.retain(|(run, _)| *run != skipped.run);
        }
        Ok(self.runs)
    }

    /// False when the queue is full.
    #[doc(hidden)]
    pub fn send(&mut self, command: Command) -> bool {
        self.commands.push((self.runs, command)).is_ok()
    }

    /// Sets `world.NAME`. False when no snippet names it, or the queue is full.
    pub fn share(&mut self, name: &str, value: f64) -> bool {
        let names = self.scores.back().map_or(&[][..], |(_, score)| &score.names().shared);
        names.iter().position(|known| known == name).is_some_and(|name| self.send(Command::Share { name, value }))
    }

    #[doc(hidden)]
    pub fn snapshot(&mut self) -> &Snapshot {
        self.snapshots.read()
    }

    /// Takes what the engine has reported, and frees what it has retired. Call it a few times a second at least.
    pub fn reports(&mut self) -> Vec<Report> {
        self.collect();
        std::mem::take(&mut self.reports)
    }

    fn collect(&mut self) {
        // In this order: a retired stage has said all that it ever will.
        let retired: Vec<u64> = std::iter::from_fn(|| self.retired.pop().ok()).map(|stage| stage.run).collect();
        for _ in 0..self.messages.slots() {
            let Ok(message) = self.messages.pop() else { break };
            if message.dropped > 0 {
                self.reports.push(Report::Dropped(message.dropped));
            }
            let score = self.scores.iter().find(|(run, _)| *run == message.run);
            self.reports.extend(score.map(|(_, score)| message.report(score)));
        }
        self.scores.retain(|(run, _)| !retired.contains(run));
        // Runs keep collecting for a caller that never asks.
        self.reports.drain(..self.reports.len().saturating_sub(2 * MESSAGES));
    }
}
