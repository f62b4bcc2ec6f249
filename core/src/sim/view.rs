//! What the editor can see of a simulation.

use super::sequencer::Part;
use super::world::{Body, Ground, KeysView};
use super::{CopyState, Sim};

/// How an agent is doing.
#[derive(Clone, Copy, Debug)]
pub struct AgentView {
    /// Whether a fault has stopped it.
    pub stopped: bool,
    /// The frame on which it last skipped a tick for the budget.
    pub yielded: Option<u64>,
    /// The steps that its ticks have taken since the start.
    pub steps: u64,
}

/// One living copy.
#[derive(Clone, Copy)]
pub struct CopyView<'a> {
    /// Its number within its agent.
    pub copy: usize,
    /// Its plain values.
    pub state: &'a CopyState,
    /// Its voices.
    pub parts: &'a [Part],
}

impl Sim {
    /// The terrain, with its paint.
    pub fn ground(&self) -> &Ground {
        &self.tick.world.ground
    }

    /// The listener, without the host's offset.
    pub fn listener_body(&self) -> &Body {
        &self.tick.copies[self.listener()].state.body
    }

    /// The keyboard, if the scene reads any MIDI.
    pub fn keys_view(&self) -> Option<KeysView> {
        self.score.plans().iter().any(|plan| plan.reads_midi).then(|| self.tick.world.keyboard.view())
    }

    /// How an agent is doing.
    pub fn agent_view(&self, agent: usize) -> AgentView {
        AgentView {
            stopped: self.agents[agent].fault.is_some(),
            yielded: self.agents[agent].yielded,
            steps: self.budget.spent(agent),
        }
    }

    /// The living copies of an agent.
    pub fn living(&self, agent: usize) -> impl Iterator<Item = CopyView<'_>> {
        let copies = self.tick.copies[self.plan(agent).copies.clone()].iter().enumerate();
        copies.filter(|(_, it)| it.state.is_alive()).map(|(copy, it)| CopyView {
            copy,
            state: &it.state,
            parts: &it.parts,
        })
    }
}
