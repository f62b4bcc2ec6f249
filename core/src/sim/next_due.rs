//! What is known of each copy's future, for as long as the clock and the listener hold steady.

use crate::acoustics::Vantage;
use crate::state::state;

/// The lists go by id.
#[derive(Clone)]
pub(super) struct NextDue {
    /// The frame of a copy's next tick or step.
    pub frames: Box<[u64]>,
    /// From this frame on, a moving copy's travel time is updated between ticks, because its next early hit is near.
    pub soon: Box<[u64]>,
    /// The clock's revision that those are for.
    pub revision: Option<u32>,
    /// The listener that the leads are for. A swap hands it on, so that it moves no hit.
    pub vantage: Option<Vantage>,
}

state!(NextDue { frames: scratch, soon: scratch, revision: value + no_adopt, vantage: value + copied });

impl NextDue {
    pub fn new(ids: usize) -> Self {
        Self { frames: vec![0; ids].into(), soon: vec![0; ids].into(), revision: None, vantage: None }
    }

    /// Has a copy's next time worked out again.
    pub fn wake(&mut self, id: usize) {
        self.frames[id] = 0;
    }
}
