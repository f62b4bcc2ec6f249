//! Has the processor fetch the state of the copies that are about to be visited.
//!
//! Between two ticks the air pushes a crowd's state out of the nearer caches. Each copy's state lies in several places,
//! and the processor cannot foresee which.

use super::{AgentCopy, Sim};
use crate::dsp::prefetch_whole;

/// Fewer copies than this stay in the cache.
const CROWD: usize = 64;
/// How many copies ahead of the visit. A copy's parts are found through it, so it comes one sooner still.
const AHEAD: usize = 2;

impl Sim {
    /// For the steps and the schedule of the copies after the one at this place among those that are due.
    #[inline]
    pub(super) fn fetch_for_steps(&self, due: &[u32], place: usize) {
        if let Some(&[next, after]) =
            due.get(place + AHEAD..).and_then(<[u32]>::first_chunk).filter(|_| due.len() >= CROWD)
        {
            self.fetch_copies(next as usize, after as usize);
            self.geometry.prefetch(next as usize);
        }
    }

    /// The same for their ticks.
    #[inline]
    pub(super) fn fetch_for_ticks(&self, due: &[u32], place: usize) {
        self.fetch_for_steps(due, place);
        if let Some(&id) = due.get(place + AHEAD).filter(|_| due.len() >= CROWD) {
            let (agent, copy) = self.agent_and_copy(id as usize);
            self.agents[agent].replays.iter().for_each(|replays| prefetch_whole(&replays.records[copy]));
        }
    }

    /// For the schedule of the copies after this one, if they are due before the frame `end`.
    #[inline]
    pub(super) fn fetch_for_schedule(&self, id: usize, end: u64) {
        if self.owners.len() >= CROWD && self.next_due.frames.get(id + AHEAD + 1).is_some_and(|due| *due < end) {
            self.fetch_copies(id + AHEAD, id + AHEAD + 1);
        }
    }

    #[inline]
    fn fetch_copies(&self, next: usize, after: usize) {
        prefetch_whole::<AgentCopy>(&self.tick.copies[after]);
        self.tick.copies[next].parts.first().into_iter().for_each(prefetch_whole);
    }
}
