//! Births, deaths, and the faults that stop an agent.

use super::{CopyState, EventKind, Failure, Life, Outputs, Sim};
use crate::chunk::Span;
use crate::clock::Clock;
use crate::script::Fault;
use crate::state::State;

impl Sim {
    /// Brings to life the copies that were hatched in this round. Each first ticks when its parent next does.
    pub(super) fn deliver_births(
        &mut self,
        agent: usize,
        within: Span,
        now: u64,
        clock: &Clock,
        out: &mut Outputs<'_>,
    ) {
        for id in self.plan(agent).copies.clone() {
            if let CopyState { life: Life::Hatching(parent), body, rng, .. } = self.tick.copies[id].state {
                let CopyState { ticker, lead, .. } = self.tick.copies[parent].state;
                let state = CopyState { ticker, lead, ..CopyState::new(Life::Alive, body, ticker.cadence(), rng) };
                self.bring_to_life(id, state, now, out);
                self.schedule(id, within.clone(), clock);
            }
        }
    }

    pub(super) fn bring_to_life(&mut self, id: usize, state: CopyState, now: u64, out: &mut Outputs<'_>) {
        let agent = self.agent_of(id);
        self.tick.copies[id].state = CopyState { round: self.tick.world.mail.round(), ..state };
        self.tick.copies[id].parts.reset();
        self.tick.ranges[agent].living += 1;
        self.next_due.wake(id);
        self.agents[agent].memories[id - self.score.plans()[agent].copies.start].reset();
        if let Some(replays) = &mut self.agents[agent].replays {
            replays.records[id - self.score.plans()[agent].copies.start].reset();
        }
        self.show(id, now, out.commands);
    }

    pub(super) fn return_to_pool(&mut self, id: usize, now: u64, out: &mut Outputs<'_>) {
        self.tick.copies[id].state.life = Life::Free(self.tick.world.mail.round());
        self.tick.ranges[self.agent_of(id)].living -= 1;
        self.silence(id, now, out);
    }

    /// A fault stops all copies of an agent, until the next run or start.
    pub(super) fn stop_agent(&mut self, agent: usize, copy: usize, fault: Fault, now: u64, out: &mut Outputs<'_>) {
        self.agents[agent].fault = Some((copy, fault));
        for id in self.plan(agent).copies.clone() {
            self.silence(id, now, out);
        }
        let slot = self.score.scene().agents.get(agent).map(|agent| agent.slot);
        self.midi.end(|sender| Some(sender) == slot);
        let failure = Failure { score: &self.score, agent, fault };
        out.events.report(&self.score, Some(agent), copy, now, EventKind::Error(failure));
    }
}
