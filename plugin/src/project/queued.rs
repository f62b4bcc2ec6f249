//! Queueing changes to the project, and making them.

use wavefolk_core::terrain::Job;

use super::{Progress, Project};

impl Project {
    /// Makes the queued changes, on this thread.
    pub fn settle(&self) {
        self.queue.drain(|work, job| _ = self.guard("compiler", || work(self, job)));
    }

    /// Makes changes as they come, until the project is closed.
    pub(crate) fn serve(&self) {
        while self.queue.wait() {
            self.settle();
        }
    }

    /// Drops what waits, and ends [`Project::serve`].
    pub(crate) fn close(&self) {
        self.queue.close();
    }

    /// Does `work` after the changes that are queued now.
    pub(crate) fn enqueue(&self, work: impl FnOnce(&Project, &Job) + Send + 'static) {
        self.queue.push(Vec::new(), work);
    }

    /// Does `work` after the changes that are queued now, which is at once if there are none.
    pub(crate) fn in_turn(&self, work: impl FnOnce(&Project) + Send + 'static) {
        if self.backlog() == 0 { work(self) } else { self.enqueue(|project, _| work(project)) }
    }

    /// How many changes have yet to be made.
    pub fn backlog(&self) -> usize {
        self.queue.backlog()
    }

    /// `None` while nothing is being compiled.
    pub fn progress(&self) -> Option<Progress> {
        self.queue.progress()
    }

    /// Gives up the change that is being compiled. The last good scene plays on.
    pub fn cancel(&self) {
        self.queue.cancel();
    }
}
