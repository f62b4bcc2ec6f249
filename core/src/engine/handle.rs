//! The half of the engine that lives off the audio thread.

use std::collections::VecDeque;
use std::sync::Arc;

use super::chase::{Source, Worker};
use super::crossfade::Tail;
use super::inspect::{Happening, Inspection, Inspector, Watch};
use super::links::Links;
use super::load::Governor;
use super::performance::Performance;
use super::playhead::Playhead;
use super::reports::{MESSAGES, Message, ReportQueue};
use super::snapshot_writer::SnapshotWriter;
use super::{Command, Engine, Report, Snapshot, When};
use crate::compile;
use crate::host::{Routing, Setup};
use crate::problem::Problem;
use crate::render::{Master, Recorder};
use crate::scene::Locate;
use crate::sim::Score;

/// The engine holds four performances at most (playing, fading, waiting and in the buffer), and each run first empties
/// this queue, so it never fills.
const RETIRED: usize = 8;
const COMMANDS: usize = 1024;

/// Allocates what the engine will need, and frees what the engine has retired.
pub struct EngineHandle {
    setup: Setup,
    performances: triple_buffer::Input<Option<Box<Performance>>>,
    retired: rtrb::Consumer<Box<Performance>>,
    commands: rtrb::Producer<(u64, Command)>,
    messages: rtrb::Consumer<Message>,
    snapshots: triple_buffer::Output<Snapshot>,
    inspection: Inspection,
    /// The runs that may still report, oldest first.
    scores: VecDeque<(u64, Score)>,
    runs: u64,
    worker: Worker,
    reports: Vec<Report>,
}

impl Engine {
    /// Silent until the first run.
    pub fn new(setup: Setup) -> (Self, EngineHandle) {
        let (performances, performances_out) = triple_buffer::TripleBuffer::default().split();
        let (snapshots_in, snapshots) = Snapshot::buffers();
        let (retired_in, retired) = rtrb::RingBuffer::new(RETIRED);
        let (commands, commands_out) = rtrb::RingBuffer::new(COMMANDS);
        let (queue, messages) = rtrb::RingBuffer::new(MESSAGES);
        let links = Links { runs: performances_out, retired: retired_in, commands: commands_out };
        let (worker, cues) = Worker::new();
        let (inspector, inspection) = Inspector::new();
        let engine = Self {
            setup,
            routing: Routing::Main,
            links,
            reports: ReportQueue { queue, dropped: 0, inspector },
            snapshots: SnapshotWriter::new(setup.sample_rate, snapshots_in),
            master: Master::new(setup.sample_rate),
            governor: Governor::new(),
            current: None,
            next: None,
            outgoing: None,
            incoming: None,
            tail: Tail::new(setup),
            recorder: Recorder::default(),
            rested_with: None,
            publishes_takes: true,
            cues,
            playhead: Playhead::new(setup.sample_rate),
            locate: Locate::Reset,
        };
        let (scores, reports) = (VecDeque::new(), Vec::new());
        (
            engine,
            EngineHandle {
                setup,
                performances,
                retired,
                commands,
                messages,
                snapshots,
                inspection,
                scores,
                runs: 0,
                worker,
                reports,
            },
        )
    }
}

impl EngineHandle {
    /// Hands a score to the engine and gives the run's number. Copies that do not fit in memory at this sample
    /// rate are left out, with a warning. Fails if that is not enough.
    pub fn run(&mut self, score: &Score, when: When) -> Result<u64, Problem> {
        self.collect();
        let compile::Fitted { score, air, left_out } = compile::fit(score, self.setup)?;
        let air = Arc::new(air);
        let mut performance = Performance::new(&score, &air, self.runs + 1, when);
        let names = score.names();
        performance.recorder.0 = Some(Box::new(Recorder::new(&names.takes, &names.kept_takes, air.sample_rate)));
        self.runs += 1;
        self.reports.extend(left_out.into_iter().map(|problem| Report::Warning { run: self.runs, problem }));
        if score.scene().world.locate == Locate::Chase {
            self.worker.offer(Source { run: self.runs, score: score.clone(), air });
        }
        self.scores.push_back((self.runs, score));
        self.performances.write(Some(performance));
        // A performance that the engine never picked up comes back in the buffer.
        if let Some(skipped) = self.performances.input_buffer_mut().take() {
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

    /// Gives what has happened since the last call, and asks for more and for these variables. An editor calls it in every
    /// frame. Once nobody has for two seconds, the engine stops looking.
    #[doc(hidden)]
    pub fn inspect(&mut self, watches: &[Watch]) -> Vec<Happening> {
        self.inspection.ask(watches)
    }

    /// Waits until the worker has made every cue that the engine has asked for. For tests and benchmarks.
    pub fn wait_for_chase(&self) {
        self.worker.wait();
    }

    /// The memory that the worker's checkpoints take.
    pub fn checkpoint_bytes(&self) -> usize {
        self.worker.checkpoint_bytes()
    }

    /// Takes what the engine has reported, and frees what it has retired. Call it a few times a second at least.
    pub fn reports(&mut self) -> Vec<Report> {
        self.collect();
        std::mem::take(&mut self.reports)
    }

    fn collect(&mut self) {
        // In this order: a retired performance has said all that it ever will.
        let retired: Vec<u64> =
            std::iter::from_fn(|| self.retired.pop().ok()).map(|performance| performance.run).collect();
        for _ in 0..self.messages.slots() {
            let Ok(message) = self.messages.pop() else { break };
            if message.dropped > 0 {
                self.reports.push(Report::Dropped(message.dropped));
            }
            let score = self.scores.iter().find(|(run, _)| *run == message.run);
            self.reports.extend(score.map(|(_, score)| message.report(score)));
        }
        self.scores.retain(|(run, _)| !retired.contains(run));
        self.worker.retain(|wanted| self.scores.iter().any(|(run, _)| *run == wanted));
        // Runs keep collecting for a caller that never asks.
        self.reports.drain(..self.reports.len().saturating_sub(2 * MESSAGES));
    }
}
