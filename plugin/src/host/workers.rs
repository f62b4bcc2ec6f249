//! The threads that serve one instance, whether or not its editor is open.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, JoinHandle};
use std::time::{Duration, SystemTime};

use crate::osc::OscService;
use crate::project::{BackupWriter, Project};

/// How often retired memory and reports are collected while OSC is off.
const ROUND: Duration = Duration::from_millis(25);
/// The most work that a crash can cost.
const BACKUP_PERIOD: Duration = Duration::from_secs(1);
/// Decoding recurses, and the largest OSC packet can nest some 30,000 deep. Pages that are not touched cost nothing.
const STACK_BYTES: usize = 32 << 20;

/// Dropping this ends the threads, which must happen before a host unloads the library.
pub struct Workers {
    project: Arc<Project>,
    closed: Arc<AtomicBool>,
    threads: Vec<JoinHandle<()>>,
}

impl Workers {
    /// Starts the threads that compile, collect the engine's reports, and speak OSC.
    pub fn start(project: &Arc<Project>) -> Self {
        let mut workers = Self { project: project.clone(), closed: Arc::default(), threads: Vec::new() };
        workers.spawn("wavefolk-compile", |project, _| project.serve());
        workers.spawn("wavefolk-poll", |project, closed| {
            let mut osc = OscService::default();
            while !closed.load(Relaxed) {
                project.announce_changes();
                if project.guard("background thread", || osc.exchange(project, &project.poll())) != Some(true) {
                    thread::park_timeout(ROUND);
                }
            }
        });
        workers
    }

    /// Keeps copies of the work in `root`, on a thread of their own, so that a slow disk holds nothing else up.
    pub(super) fn keep_backups(&mut self, root: PathBuf) {
        let mut writer = BackupWriter::new(&self.project, root);
        self.spawn("wavefolk-backup", move |project, closed| {
            while !closed.load(Relaxed) {
                project.guard("backup", || writer.update(project, SystemTime::now()));
                thread::park_timeout(BACKUP_PERIOD);
            }
            writer.finish(project);
        });
    }

    fn spawn(&mut self, name: &str, work: impl FnOnce(&Project, &AtomicBool) + Send + 'static) {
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
