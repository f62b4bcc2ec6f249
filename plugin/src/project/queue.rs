//! Changes that wait their turn to be compiled.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use wavefolk_core::problem::Owner;
use wavefolk_core::terrain::Job;

use super::panics::lock;

type Work<P> = Box<dyn FnOnce(&P, &Job) + Send>;

/// How far the current compile has come. The stage is empty until it meets slow work.
#[derive(Clone, Debug, PartialEq)]
pub struct Progress {
    /// What is being done, in words for the user.
    pub stage: String,
    /// From 0 to 1.
    pub fraction: f32,
    /// Since the change began.
    pub elapsed: Duration,
}

/// Changes to a `P`, in the order that they were asked for.
pub(super) struct Queue<P> {
    /// Held for the whole of a change, so that each one starts from the result of the last.
    turn: Mutex<()>,
    pending: Mutex<Pending<P>>,
    wake: Condvar,
}

struct Pending<P> {
    /// Each with the snippets that it runs, if it does nothing else.
    waiting: VecDeque<(Vec<Owner>, Work<P>)>,
    current: Option<(Job, Instant)>,
    closed: bool,
}

impl<P> Queue<P> {
    pub fn new() -> Self {
        let pending = Pending { waiting: VecDeque::new(), current: None, closed: false };
        Self { turn: Mutex::default(), pending: Mutex::new(pending), wake: Condvar::new() }
    }

    /// A run replaces a run of the same snippets that is still waiting at the end of the queue.
    pub fn push(&self, runs: Vec<Owner>, work: impl FnOnce(&P, &Job) + Send + 'static) {
        let mut pending = lock(&self.pending);
        pending.waiting.pop_back_if(|(last, _)| !runs.is_empty() && *last == runs);
        pending.waiting.push_back((runs, Box::new(work)));
        self.wake.notify_one();
    }

    pub fn backlog(&self) -> usize {
        let pending = lock(&self.pending);
        pending.waiting.len() + usize::from(pending.current.is_some())
    }

    /// Drops all that waits or is under way, and takes the turn.
    pub fn clear_and_lock(&self) -> MutexGuard<'_, ()> {
        lock(&self.pending).waiting.clear();
        self.cancel();
        lock(&self.turn)
    }

    pub fn cancel(&self) {
        if let Some((job, _)) = &lock(&self.pending).current {
            job.cancel();
        }
    }

    /// Calls `run` for each waiting change, on this thread.
    pub fn drain(&self, run: impl Fn(Work<P>, &Job)) {
        let _turn = lock(&self.turn);
        while let Some((work, job)) = self.start_next() {
            run(work, &job);
        }
    }

    /// Sleeps until a change waits. False once the queue is closed.
    pub fn wait(&self) -> bool {
        let idle = |pending: &mut Pending<P>| pending.waiting.is_empty() && !pending.closed;
        !self.wake.wait_while(lock(&self.pending), idle).unwrap_or_else(PoisonError::into_inner).closed
    }

    pub fn close(&self) {
        lock(&self.pending).closed = true;
        self.wake.notify_all();
        drop(self.clear_and_lock());
    }

    pub fn progress(&self) -> Option<Progress> {
        let (job, started) = lock(&self.pending).current.clone()?;
        let (stage, fraction) = job.progress();
        Some(Progress { stage: stage.into(), fraction, elapsed: started.elapsed() })
    }

    fn start_next(&self) -> Option<(Work<P>, Job)> {
        let (mut pending, job) = (lock(&self.pending), Job::default());
        let next = pending.waiting.pop_front();
        pending.current = next.is_some().then(|| (job.clone(), Instant::now()));
        next.map(|(_, work)| (work, job))
    }
}
