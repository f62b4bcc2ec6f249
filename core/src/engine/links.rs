//! The audio thread's ends of the queues to the handle.

use super::Command;
use super::performance::Performance;

pub(super) struct Links {
    /// The latest run.
    pub runs: triple_buffer::Output<Option<Box<Performance>>>,
    pub retired: rtrb::Producer<Box<Performance>>,
    /// Each with the run whose numbers it uses.
    pub commands: rtrb::Consumer<(u64, Command)>,
}

impl Links {
    /// Sends a performance away to be freed.
    pub fn retire(&mut self, performance: Option<Box<Performance>>) {
        if let Some(Err(rtrb::PushError::Full(kept))) = performance.map(|performance| self.retired.push(performance)) {
            // The queue is sized so that this cannot be. A leak would still be better than a free.
            std::mem::forget(kept);
        }
    }
}
