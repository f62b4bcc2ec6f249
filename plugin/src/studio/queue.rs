//! Changes that wait their turn to be compiled.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use wavefolk_core::problem::Owner;
use wavefolk_core::terrain::Job;

use super::{Studio, lock};

type Work = Box<dyn FnOnce(&Studio, &Job) + Send>;

/// How far the current compile has come. The stage is empty until it meets slow work.
#[derive(Clone, Debug, PartialEq)]
pub struct Progress {
    pub stage: String,
    pub fraction: f32,
    pub elapsed: Duration,
}

#[derive(Default)]
pub(super) struct Queue {
    /// Held for the whole of a change, so that each one starts from the result of the last.
    turn: Mutex<()>,
    line: Mutex<Line>,
    wake: Condvar,
}

#[derive(Default)]
struct Line {
    /// Each with the snippets that it runs, if it does nothing else.
    waiting: VecDeque<(Vec<Owner>, Work)>,
    current: Option<(Job, Instant)>,
    closed: bool,
}

impl Queue {
    /// A run replaces a run of the same snippets that is still waiting at the end of the line.
    pub fn push(&self, runs: Vec<Owner>, work: impl FnOnce(&Studio, &Job) + Send + 'static) {
        let mut line = lock(&self.line);
        line.waiting.pop_back_if(|(last, _)| !runs.is_empty() && *last == runs);
        line.waiting.push_back((runs, Box::new(work)));
        self.wake.notify_one();
    }

    pub fn backlog(&self) -> usize {
        let line = lock(&self.line);
        line.waiting.len() + usize::from(line.current.is_some())
    }

    /// Drops all that waits or is under way, and takes the turn.
    pub fn seize(&self) -> MutexGuard<'_, ()> {
        lock(&self.line).waiting.clear();
        self.cancel();
        lock(&self.turn)
    }

    fn cancel(&self) {
        if let Some((job, _)) = &lock(&self.line).current {
            job.cancel();
        }
    }

    fn start_next(&self) -> Option<(Work, Job)> {
        let (mut line, job) = (lock(&self.line), Job::default());
        let next = line.waiting.pop_front();
        line.current = next.is_some().then(|| (job.clone(), Instant::now()));
        next.map(|(_, work)| (work, job))
    }
}

impl Studio {
    /// Makes the queued changes, on this thread.
    pub fn settle(&self) {
        let _turn = lock(&self.queue.turn);
        while let Some((work, job)) = self.queue.start_next() {
            self.guard("compiler", || work(self, &job));
        }
    }

    /// Makes changes as they come, until the studio is closed.
    pub(crate) fn serve(&self) {
        let idle = |line: &mut Line| line.waiting.is_empty() && !line.closed;
        while !self.queue.wake.wait_while(lock(&self.queue.line), idle).unwrap_or_else(PoisonError::into_inner).closed {
            self.settle();
        }
    }

    pub(crate) fn close(&self) {
        lock(&self.queue.line).closed = true;
        self.queue.wake.notify_all();
        drop(self.queue.seize());
    }

    /// Does `work` after the changes that are queued now.
    pub(crate) fn enqueue(&self, work: impl FnOnce(&Studio, &Job) + Send + 'static) {
        self.queue.push(Vec::new(), work);
    }

    /// Does `work` after the changes that are queued now, which is at once if there are none.
    pub(crate) fn in_turn(&self, work: impl FnOnce(&Studio) + Send + 'static) {
        if self.backlog() == 0 { work(self) } else { self.enqueue(|studio, _| work(studio)) }
    }

    /// How many changes have yet to be made.
    pub fn backlog(&self) -> usize {
        self.queue.backlog()
    }

    pub fn progress(&self) -> Option<Progress> {
        let (job, started) = lock(&self.queue.line).current.clone()?;
        let (stage, fraction) = job.progress();
        Some(Progress { stage: stage.into(), fraction, elapsed: started.elapsed() })
    }

    /// Gives up the change that is being compiled. The last good scene plays on.
    pub fn cancel(&self) {
        self.queue.cancel();
    }
}
