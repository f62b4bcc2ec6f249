//! Progress and cancellation of slow work.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crate::problem::{Place, Problem};

/// A handle on one load. Its clones share it, so that another thread can watch it and cancel it.
#[derive(Clone, Debug, Default)]
pub struct Job(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    progress: Mutex<(&'static str, f32)>,
    cancelled: AtomicBool,
}

impl Job {
    /// The stage, and how much of it is done, from 0 to 1. The label is empty until slow work starts.
    pub fn progress(&self) -> (&'static str, f32) {
        *self.0.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes the load fail soon, and leave its assets as they were.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`Job::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Ordering::Relaxed)
    }

    /// Publishes progress, and fails once the job is cancelled.
    pub fn report(&self, label: &'static str, done: usize, total: usize) -> Result<(), Problem> {
        *self.0.progress.lock().unwrap_or_else(PoisonError::into_inner) = (label, done as f32 / total.max(1) as f32);
        if self.is_cancelled() { Err(Problem::new(Place::START, "loading was cancelled")) } else { Ok(()) }
    }
}
