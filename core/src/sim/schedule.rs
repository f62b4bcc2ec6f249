//! Finds who is due in a span, without visiting the many who are not.
//!
//! **Playing early** starts here. Sound takes time to reach the listener, so a copy plays each step early by that
//! travel time, its *lead*, and the hit arrives on the grid. Ticks on the grid run early by the same lead. A copy that
//! writes `world` on the grid is *cued*: it ticks as early as the farthest copy that reads what it writes.

use super::{AgentCopy, Sim};
use crate::chunk::{CHUNK, Span};
use crate::clock::{Cadence, Clock, frame_of};
use crate::units::Frames;

/// Chunks between two updates of a moving copy's lead. At 48 kHz that keeps it within 1 ms up to 60 m/s.
const TURNS: usize = 4;

impl Sim {
    /// A copy's lead is set at its tick. This takes account of the listener's moves, and of the copy's own glide from
    /// one tick to the next.
    pub(super) fn update_leads(&mut self, clock: &Clock) {
        self.follow_clock(clock);
        let vantage = self.geometry.vantage();
        let all = self.next_due.vantage.replace(vantage) != Some(vantage);
        let turn = (clock.frame() / CHUNK as u64 % TURNS as u64) as usize;
        let (skip, stride) = if all { (0, 1) } else { (turn, TURNS) };
        for plan in self.score.plans().iter().filter(|plan| plan.leads) {
            for id in (plan.copies.start + skip..plan.copies.end).step_by(stride) {
                let state = &mut self.tick.copies[id].state;
                let glides = self.next_due.soon[id] <= clock.frame() && self.geometry.is_moving(id);
                if (all || glides) && state.is_alive() && state.age.is_some() {
                    state.lead = self.geometry.travel(id);
                    self.next_due.wake(id);
                }
            }
        }
    }

    /// Has those who write `world` tick as early as the farthest who reads it, so that on the same beat the scene's order
    /// still holds. They never get more than half a tick or a step ahead of themselves.
    pub(super) fn cue_writers(&mut self, clock: &Clock) {
        let plans = self.score.plans();
        if !plans.iter().any(|plan| plan.cues) {
            return;
        }
        let readers = plans.iter().filter(|plan| plan.follows).flat_map(|plan| &self.tick.copies[plan.copies.clone()]);
        let farthest = readers
            .filter(|it| it.state.is_alive())
            .map(|it| it.state.lead.max(it.state.farthest))
            .fold(Frames::ZERO, Frames::max);
        for id in plans.iter().filter(|plan| plan.cues).flat_map(|plan| plan.copies.clone()) {
            let AgentCopy { state, parts } = &mut self.tick.copies[id];
            let steps = parts.iter().filter_map(|part| Some(clock.frames_in(part.next_step()?.length)));
            let cue = farthest.min(state.lead + steps.fold(state.ticker.cadence().period(clock), Frames::min) / 2.0);
            if std::mem::replace(&mut state.cue, cue) != cue {
                self.next_due.wake(id);
            }
        }
    }

    fn follow_clock(&mut self, clock: &Clock) {
        if self.next_due.revision.replace(clock.revision()) != Some(clock.revision()) {
            (0..self.owners.len()).for_each(|id| self.find_next_due(id, clock));
            self.midi.follow(clock);
        }
    }

    /// Fills the due set for a span that starts now.
    pub(super) fn schedule_all(&mut self, span: &Span, clock: &Clock) {
        self.due.clear();
        self.follow_clock(clock);
        let end = clock.chunk_start() + span.end as u64;
        for id in 0..self.owners.len() {
            if self.next_due.frames[id] < end {
                self.fetch_for_schedule(id, end);
                self.schedule(id, span.clone(), clock);
            }
        }
    }

    /// Puts a copy's next tick or step in the due set, no sooner than the start of `within`.
    #[inline]
    pub(super) fn schedule(&mut self, id: usize, within: Span, clock: &Clock) {
        self.find_next_due(id, clock);
        let offset = self.next_due.frames[id].saturating_sub(clock.chunk_start()).max(within.start as u64);
        if offset < within.end as u64 && clock.is_running() {
            self.due.add(offset as usize, id);
        }
    }

    #[inline]
    fn find_next_due(&mut self, id: usize, clock: &Clock) {
        let AgentCopy { state, parts } = &mut self.tick.copies[id];
        self.next_due.frames[id] = u64::MAX;
        self.next_due.soon[id] = u64::MAX;
        if !state.is_alive() {
            return;
        }
        state.ticker.follow(clock);
        let cadence = state.ticker.cadence();
        let tick = state.ticker.due(clock, state.tick_lead());
        let steps = parts.iter_mut().map(|part| part.due(clock, state.lead).min(part.trigger_due(clock, state.lead)));
        let step = steps.fold(state.scout.due(clock, state.lead), Frames::min);
        self.next_due.frames[id] = frame_of(step.min(tick));
        // A body is slower than sound, so from one tick to the next its lead changes by less than their period.
        let early = if matches!(cadence, Cadence::Every(_)) { step.min(tick) } else { step };
        self.next_due.soon[id] = frame_of(early - cadence.period(clock) - Frames((TURNS * CHUNK) as f64));
    }
}
