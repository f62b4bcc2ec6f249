//! Lets a step see its own song position.
//!
//! A snippet runs at its ticks, but its steps fall between them, and earlier still when it plays early. So before a
//! step, the copy's latest tick is *replayed*: run again from the state that it began with, at the step's position, and
//! with all that it changes put back. Only the settings of its timed voices are kept. `mem` and chance therefore move
//! once for each real tick. The copy also looks at each sixteenth of the song, to find the steps of a voice that its
//! latest tick did not name.

use std::mem::swap;

use super::copy::Scout;
use super::record::{Replays, Visible};
use super::sequencer::Part;
use super::simulation::TICK_BUDGET;
use super::world::Body;
use super::{CopyState, Sim, TickContext};
use crate::clock::{BEATS_PER_WHOLE, Cadence, Clock, Moment, frame_of, snap};
use crate::state::State;
use crate::units::{Beats, Frames, Seconds};

/// Two positions this near are the same.
const SAME: Beats = Beats(1e-7);

impl Sim {
    /// Notes how a real tick begins. A tick on the grid is given `world` as it will be at the tick's position, and then
    /// this is true.
    pub(super) fn record_start(&mut self, id: usize, moment: &Moment, clock: &Clock) -> bool {
        let (agent, copy) = self.agent_and_copy(id);
        let on_grid = matches!(self.tick.copies[id].state.ticker.cadence(), Cadence::Every(_)) && clock.is_running();
        let foresees = on_grid && self.plan(agent).previews;
        if foresees {
            self.foreseen.copy_from_slice(&self.shared);
            self.foresee_shared(agent, moment.beats, clock);
            swap(&mut self.shared, &mut self.foreseen);
        }
        let own = &mut self.agents[agent];
        if let Some(replays) = &mut own.replays {
            replays.records[copy].begin(&self.tick.copies[id].state, *moment, &own.memories[copy], &self.shared);
        }
        foresees
    }

    /// Notes what that tick changed. `foresaw` is what [`Sim::record_start`] gave.
    pub(super) fn record_end(&mut self, id: usize, foresaw: bool) {
        let (agent, copy) = self.agent_and_copy(id);
        let Some(replays) = &mut self.agents[agent].replays else { return };
        let record = &mut replays.records[copy];
        record.end(&self.shared, &self.tick.paints);
        if foresaw {
            swap(&mut self.shared, &mut self.foreseen);
            record.changes().for_each(|(slot, _, after)| self.shared[slot] = after);
        }
    }

    /// After a real tick. What a copy sends now is heard a lead later, so its timed voices follow that position: the
    /// tick's own would take back what the last step has just played.
    pub(super) fn preview_tick(&mut self, id: usize, moment: &Moment, clock: &Clock) {
        if !self.plan_of(id).scouts {
            return;
        }
        let state = &mut self.tick.copies[id].state;
        state.scout.cursor.aim(Scout::GRID, moment.played, clock);
        if matches!(state.ticker.cadence(), Cadence::Every(_)) {
            return;
        }
        let Scout { cursor, latest, .. } = state.scout;
        let heard_at = clock.played_at(moment.time + state.lead);
        let steps = self.tick.copies[id].parts.iter().filter_map(|part| part.next_step()).chain(cursor.next());
        let played = steps.map(|step| step.played).fold(heard_at, Beats::min).max(latest);
        if played > moment.played + SAME {
            self.look(id, played, clock.position_of(played), clock);
        }
    }

    /// Before a step of one voice. Says whether that voice still has a step due.
    pub(super) fn preview_step(&mut self, id: usize, voice: usize, now: u64, clock: &Clock) -> bool {
        let Some(step) = self.tick.copies[id].parts[voice].next_step().filter(|_| self.plan_of(id).previews) else {
            return true;
        };
        if self.tick.copies[id].state.scout.looked_at != Some((now, step.played)) {
            self.tick.copies[id].state.scout.looked_at = Some((now, step.played));
            self.look(id, step.played, step.beats, clock);
        }
        let copy = &mut self.tick.copies[id];
        frame_of(copy.parts[voice].due(clock, copy.state.lead)) <= now
    }

    /// Looks at the sixteenth that is due, if one is, and for the first step of a voice that begins before the next.
    pub(super) fn scout(&mut self, id: usize, now: u64, clock: &Clock) {
        let CopyState { scout, lead, .. } = &mut self.tick.copies[id].state;
        if frame_of(scout.due(clock, *lead)) > now {
            return;
        }
        let sixteenth = |scout: &mut Scout| scout.cursor.take(Scout::GRID, clock, Frames(now as f64), *lead);
        let next = scout.between.take().or_else(|| sixteenth(scout).map(|step| (step.played, step.beats)));
        let Some((played, beats)) = next else { return };
        scout.looked_at = Some((now, played));
        let following = scout.cursor.next().map(|step| step.beats).filter(|following| *following > beats);
        self.look(id, played, beats, clock);

        let some_untimed = self.tick.copies[id].parts.iter().any(|part| !part.is_timed());
        let Some(following) = following.filter(|_| some_untimed) else { return };
        let mut first = following - SAME;
        self.with_replay(id, following, clock, |now, then| {
            if !now.is_timed() {
                then.aim(played, clock);
                first = then.first_step_from(beats + SAME * 4.0).map_or(first, |step| step.min(first));
            }
        });
        self.tick.copies[id].state.scout.between =
            (first < following - SAME).then_some((played + (first - beats), first));
    }

    /// Gives a copy's timed voices the settings that they have at a position.
    fn look(&mut self, id: usize, played: Beats, beats: Beats, clock: &Clock) {
        let scout = &mut self.tick.copies[id].state.scout;
        scout.latest = scout.latest.max(played);
        self.with_replay(id, beats, clock, |now, then| {
            let owes_a_step = now.next_step().is_some_and(|step| step.played < played - SAME);
            if (now.is_timed() || then.is_timed()) && !owes_a_step {
                // A trigger belongs to the real tick.
                then.settings.trigger = then.settings.trigger.map(|_| now.settings.trigger == Some(true));
                swap(&mut now.settings, &mut then.settings);
                now.aim(played, clock);
            }
        });
    }

    /// Replays a copy's latest tick at a position, and shows each of its parts beside what the replay said of it.
    fn with_replay(&mut self, id: usize, beats: Beats, clock: &Clock, mut visit: impl FnMut(&mut Part, &mut Part)) {
        let agent = self.agent_of(id);
        self.foreseen.copy_from_slice(&self.shared);
        self.foresee_shared(agent, beats, clock);
        if self.replay(id, beats, clock)
            && let Some(replays) = &mut self.agents[agent].replays
        {
            self.tick.copies[id].parts.iter_mut().zip(&mut replays.parts).for_each(|(now, then)| visit(now, then));
        }
    }

    /// Brings `foreseen` to what the other agents will have written to `world` by a position.
    fn foresee_shared(&mut self, reader: usize, beats: Beats, clock: &Clock) {
        if !self.plan(reader).reads_world {
            return;
        }
        for writer in (0..self.agents.len()).filter(|writer| *writer != reader) {
            let ids = Some(self.plan(writer)).filter(|plan| plan.foreseen).map_or(0..0, |plan| plan.copies.clone());
            let Some(id) = ids.rev().find(|id| self.tick.copies[*id].state.is_alive()) else { continue };
            // One that ticks on the grid holds its values from tick to tick.
            let ticked = match self.tick.copies[id].state.ticker.cadence() {
                Cadence::Every(length) => {
                    Beats(length * BEATS_PER_WHOLE) * ((beats + SAME).0 / (length * BEATS_PER_WHOLE)).floor()
                }
                Cadence::Rate(_) => beats,
            };
            self.replay(id, ticked, clock);
        }
    }

    /// Leaves the settings in the agent's spare parts, and `world` in `foreseen`. False if it did not run to its end: a
    /// fault at a position that no real tick has seen stops nobody.
    fn replay(&mut self, id: usize, beats: Beats, clock: &Clock) -> bool {
        let seconds = clock.seconds_at(clock.now()) + clock.seconds_in(beats - clock.beats());
        let moved = |moment| Moment { beats: Beats(snap(beats.0)), seconds: Seconds(snap(seconds.0)), ..moment };
        self.replay_as(id, moved, None, clock).is_some()
    }

    /// The same at any moment, and it gives the body. To ask where that will be, say how much `later` the moment is.
    #[inline]
    pub(super) fn replay_as(
        &mut self,
        id: usize,
        change: impl FnOnce(Moment) -> Moment,
        later: Option<Seconds>,
        clock: &Clock,
    ) -> Option<Body> {
        let (agent, copy) = self.agent_and_copy(id);
        let own = &mut self.agents[agent];
        let Replays { records, memory, parts } = own.replays.as_mut().filter(|_| own.fault.is_none())?;
        let record = &records[copy];
        let (began, moment) = record.start.as_ref().filter(|_| self.budget.can_pay(agent))?;
        let moment = change(*moment);

        let tick = &mut self.tick;
        let state = &mut tick.copies[id].state;
        let live = Visible::of(state);
        began.put_in(state);
        state.age = began.age.map(|age| age + later.unwrap_or_default());
        // Its swarms have moved on as a whole, and must not be moved again.
        state.swarms = live.swarms;
        memory.copy_from(&record.memory);
        for (slot, before, after) in record.changes() {
            self.foreseen[slot] = if self.foreseen[slot] == after { before } else { self.foreseen[slot] };
        }
        // One who asks for the body has no use for the voices.
        let parts = if later.is_some() { &mut [] } else { &mut parts[..] };
        own.machine.skip_descriptions(later.is_some());
        parts.iter_mut().for_each(|part| part.settings.reset());
        let mut trade_settings = |tick: &mut TickContext| {
            tick.copies[id]
                .parts
                .iter_mut()
                .zip(parts.iter_mut())
                .for_each(|(a, b)| swap(&mut a.settings, &mut b.settings));
        };
        trade_settings(tick);
        tick.open(agent, id, moment, clock, own.machine.vars());
        tick.replaying = true;
        tick.foreseeing = later > Some(Seconds::ZERO);
        record.paints.iter().rev().for_each(|(cell, before)| tick.paint(*cell, *before));
        let outcome = own.machine.run(self.score.program(agent), memory, tick, &mut self.foreseen, TICK_BUDGET);
        if later.is_some() && outcome.is_ok() {
            tick.close(own.machine.vars());
        }
        let body = tick.copies[id].state.body;
        tick.undo_paint();
        trade_settings(tick);
        live.put_in(&mut tick.copies[id].state);
        self.charge(agent, *outcome.as_ref().unwrap_or(&TICK_BUDGET));
        outcome.is_ok().then_some(body)
    }
}
