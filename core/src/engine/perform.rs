//! Runs the ticks and steps of a span, in order of time.

use super::outbox::Outlet;
use super::stage::Stage;
use super::{EventKind, Failure, Printed};
use crate::acoustics;
use crate::builtins::{Life, Print, State};
use crate::chunk::{CHUNK, Span};
use crate::clock::{Clock, Moment, frame_of};
use crate::script::{Fault, Memory};
use crate::units::{Frames, Metres};

/// Steps for one tick of one copy. Code that needs more is stopped.
const TICK_BUDGET: u32 = 250_000;
/// Steps that all snippets together can save up, and that they earn in a second. Spending is counted in frames of
/// audio and not in blocks, so the same ticks are skipped at any block size: those of the last agents in the scene.
pub(super) const BUDGET: i64 = 2_000_000;
const STEPS_PER_SECOND: f64 = 200e6;
/// What a tick costs beside its code.
const TICK_STEPS: i64 = 100;
/// Ticks closer together than this draw a continuous motion.
const QUICK_SECONDS: f64 = 0.06;

impl Stage {
    /// Once per chunk, before its first tick.
    pub fn open_chunk(&mut self, clock: &Clock) {
        self.budget = BUDGET.min(self.budget + (STEPS_PER_SECOND * CHUNK as f64 / clock.sample_rate()) as i64);
        self.renew_leads(clock);
        self.cue_writers(clock);
    }

    /// Runs the first frame on the agenda: its ticks, then its steps. `end` is the end of the span.
    pub fn perform(&mut self, offset: usize, end: usize, clock: &Clock, outlet: &mut Outlet<'_>) {
        let (now, mut due) = (chunk_start(clock) + offset as u64, std::mem::take(&mut self.due));
        self.agenda.take(offset, &mut due);
        let players = due.iter().map(|player| *player as usize);
        let mut hatchers = 0u64;
        for player in players.clone() {
            let state = &mut self.tick.players[player].state;
            if frame_of(state.ticker.due(clock, state.tick_lead())) <= now {
                let moment = state.ticker.take(clock, now as f64, state.tick_lead());
                // The tick is about to replace the pattern that they play.
                self.release_triggers(player, u64::MAX, now, clock, outlet);
                self.run(player, moment, now, clock, outlet);
                hatchers |= u64::from(self.plan(self.agent_of(player)).hatches) << self.agent_of(player);
            }
        }
        let round = self.tick.world.mail.round();
        for player in players.clone() {
            if self.tick.players[player].state.life == Life::Dying {
                self.tick.players[player].state.life = Life::Free(round);
                self.tick.casts[usize::from(self.agents[player])].living -= 1;
                self.hush(player, now, outlet);
            }
            self.show(player);
        }
        if hatchers != 0 {
            for agent in (0..self.troupes.len()).filter(|agent| hatchers >> agent & 1 == 1) {
                self.deliver_births(agent, offset + 1..end, clock);
            }
        }
        for player in players {
            let state = &mut self.tick.players[player].state;
            if state.round == round && self.score.plans()[usize::from(self.agents[player])].leads {
                state.lead = self.geometry.travel(player).0;
            }
            self.take_steps(player, now, clock, outlet);
            self.schedule(player, offset + 1..end, clock);
        }
        self.tick.world.mail.end_round();
        self.due = due;
    }

    /// One tick of one player.
    fn run(&mut self, player: usize, moment: Moment, now: u64, clock: &Clock, outlet: &mut Outlet<'_>) {
        let agent = self.agent_of(player);
        let (troupe, program) = (&mut self.troupes[agent], self.score.program(agent));
        let copy = player - self.score.plans()[agent].players.start;
        if troupe.status.stopped {
            return;
        }
        if self.budget <= 0 {
            troupe.status.yielded = Some(now);
            return;
        }
        let state = &mut self.tick.players[player].state;
        if let Some(hearing) = troupe.hearings.get_mut(copy) {
            state.heard = hearing.heard();
            if let Some(onset) = hearing.take_onset() {
                state.onset_time = clock.seconds_at(onset.frame);
            }
        }
        let newborn = state.age.is_none();
        self.tick.open(agent, player, moment, clock.tempo(), troupe.machine.vars());
        let outcome =
            troupe.machine.run(program, &mut troupe.memories[copy], &mut self.tick, &mut self.shared, TICK_BUDGET);
        self.budget -= TICK_STEPS + i64::from(*outcome.as_ref().unwrap_or(&TICK_BUDGET));
        for print in &self.tick.prints.list {
            let printed = match print {
                Print::Number(number) => Printed::Number(*number),
                Print::Ring(range) => Printed::Ring(&self.tick.prints.numbers[range.clone()]),
                Print::Text(key) => Printed::Text(program.text(*key)),
            };
            outlet.tell(&self.score, self.run, (agent, copy), now, EventKind::Print(printed));
        }
        if let Err(fault) = outcome {
            return self.stop(agent, copy, fault, now, outlet);
        }
        self.tick.close(troupe.machine.vars());
        if let Some(cadence) = self.tick.cadence {
            self.tick.players[player].state.ticker.set(cadence, clock, now as f64);
        }
        self.place(player, &moment, newborn, clock);
        self.voice(player, &moment, now, clock, outlet);
    }

    /// Tells the air where a player is.
    fn place(&mut self, player: usize, moment: &Moment, newborn: bool, clock: &Clock) {
        let listener = self.listener();
        let State { body, ticker, direct, .. } = &mut self.tick.players[player].state;
        let (position, period) = (body.position * self.score.scene().world.cell, ticker.cadence().period(clock));
        // A body that follows the song's position leaps with it, and to cross that gap in one quick tick would chirp.
        let leapt = moment.leapt && period < QUICK_SECONDS * clock.sample_rate();
        let step = acoustics::Waypoint {
            time: Frames(moment.time),
            position: Metres(position),
            period: Frames(period),
            jump: body.take_jump() || leapt,
        };
        if player == listener {
            self.geometry.place_listener(step);
            return self.space.place_listener(step, body.heading);
        }
        if newborn {
            self.space.revive(player);
            self.geometry.revive(player);
        }
        self.space.set_direct(player, frame_of(moment.time), *direct);
        self.space.place(player, step);
        self.geometry.set_direct(player, *direct);
        self.geometry.place(player, step);
    }

    /// A fault stops all copies of an agent, until the next run or start.
    fn stop(&mut self, agent: usize, copy: usize, fault: Fault, now: u64, outlet: &mut Outlet<'_>) {
        self.troupes[agent].status.stopped = true;
        for player in self.plan(agent).players.clone() {
            self.hush(player, now, outlet);
        }
        let slot = self.score.scene().agents.get(agent).map(|agent| agent.slot);
        outlet.midi.end(|sender| Some(sender) == slot);
        let failure = Failure { score: &self.score, agent, fault };
        outlet.tell(&self.score, self.run, (agent, copy), now, EventKind::Error(failure));
    }

    /// Brings to life the copies that were hatched in this round. Each first ticks when its parent next does.
    fn deliver_births(&mut self, agent: usize, within: Span, clock: &Clock) {
        for player in self.plan(agent).players.clone() {
            if let State { life: Life::Hatching(parent), body, rng, .. } = self.tick.players[player].state {
                let State { ticker, lead, .. } = self.tick.players[parent].state;
                self.bring_to_life(
                    player,
                    State { ticker, lead, ..State::new(Life::Alive, body, ticker.cadence(), rng) },
                );
                self.schedule(player, within.clone(), clock);
            }
        }
    }

    pub fn bring_to_life(&mut self, player: usize, state: State) {
        let agent = self.agent_of(player);
        let (copy, round) = (player - self.plan(agent).players.start, self.tick.world.mail.round());
        self.tick.players[player].state = State { round, ..state };
        self.tick.players[player].parts.iter_mut().for_each(|part| part.reset());
        self.tick.casts[agent].living += 1;
        self.diary.wake(player);
        Memory::reset(&mut self.troupes[agent].memories[copy]);
        self.show(player);
    }
}

/// The frame on which the current chunk began.
#[inline]
pub(super) fn chunk_start(clock: &Clock) -> u64 {
    clock.frame() - clock.frame() % CHUNK as u64
}
