//! The threads that serve one instance, whether or not its editor is open.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::osc::OscService;
use crate::project::Project;

/// How often retired memory and reports are collected while OSC is off.
const ROUND: Duration = Duration::from_millis(25);
/// Decoding recurses, and the largest OSC packet can nest some 30,000 deep. Pages that are not touched cost nothing.
const STACK_BYTES: usize = 32 << 20;

/// Dropping this ends the threads, which must happen before a host unloads the library.
pub struct Workers {
    project: Arc<Project>,
    closed: Arc<AtomicBool>,
    threads: Vec<JoinHandle<()>>,
}

impl Workers {
    pub fn start(project: &Arc<Project>) -> Self {
        let mut workers = Self { project: project.clone(), closed: Arc::default(), threads: Vec::new() };
        workers.spawn("wavefolk-compile", |project, _| project.serve());
        workers.spawn("wavefolk-poll", |project, closed| {
            let mut osc = OscService::default();
            while !closed.load(Relaxed) {
                if project.guard("background thread", || osc.exchange(project, &project.poll())) != Some(true) {
                    thread::park_timeout(ROUND);
                }
            }
        });
        workers
    }

    fn spawn(&mut self, name: &str, work: fn(&Project, &AtomicBool)) {
        let (project, closed) = (self.project.clone(), self.closed.clone());
        match thread::Builder::new().name(name.into()).stack_size(STACK_BYTES).spawn(move || work(&project, &closed)) {
            Ok(thread) => self.threads.push(thread),
            Err(error) => self.project.notify(format!("Code cannot be run, because a thread did not start: {error}")),
        }
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.closed.store(true, Relaxed);
        self.project.close();
        for thread in self.threads.drain(..) {
            thread.thread().unpark();
            _ = thread.join();
        }
    }
}
