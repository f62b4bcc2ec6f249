//! Runs the ticks and steps of a span, in order of time.

use super::budget::{SKIPS_TICKS, STEPS_PER_SECOND};
use super::simulation::TICK_BUDGET;
use super::{EventKind, Life, Outputs, Print, Printed, Sim};
use crate::acoustics::Conditions;
use crate::chunk::{CHUNK, Span};
use crate::clock::{Clock, Moment, frame_of};
use crate::host::Controls;
use crate::protocol::RenderCommand;
use crate::terrain::Kind;
use crate::units::Frames;

/// What a tick costs beside its code, and what each of its voices adds.
const TICK_STEPS: u64 = 150;
const VOICE_STEPS: u64 = 50;

impl Sim {
    /// Runs up to so many frames from the clock's, within its chunk, and gives the span that it ran. The caller renders
    /// that span, and advances the clock by its length.
    pub fn run(&mut self, frames: usize, controls: &Controls, clock: &Clock, out: &mut Outputs<'_>) -> Span {
        let mut span = clock.chunk_offset()..CHUNK.min(clock.chunk_offset() + frames);
        if span.start == 0 {
            self.budget.earn(clock.sample_rate());
        }
        if clock.is_running() {
            if span.start == 0 {
                self.update_leads(clock);
                self.cue_writers(clock);
            }
            self.schedule_all(&span, clock);
        } else {
            self.due.clear();
            if span.start == 0 || self.tick.world.keyboard.has_unplayed() {
                self.schedule_stopped(clock, out.commands);
            }
        }
        if self.due.first() == Some(span.start) {
            self.run_round(span.start, span.end, clock, out);
        }
        self.play_waiting_keys(clock.frame(), out);
        if span.start == 0 {
            self.begin_chunk(controls, clock, out);
        }
        while let Some(offset) = self.due.first() {
            // Voices read the terrain, so they must be up to date before a tick can paint it.
            if self.tick.world.ground.is_paintable() {
                span.end = offset;
                break;
            }
            self.run_round(offset, span.end, clock, out);
        }
        self.send_midi(clock.frame()..clock.frame() + span.len() as u64, out.events);
        span
    }

    /// Once per chunk, after the ticks of its first frame. It is all that a simulation does which only rings out.
    pub fn begin_chunk(&mut self, controls: &Controls, clock: &Clock, out: &mut Outputs<'_>) {
        self.pass_on_warnings(clock.frame(), out);
        let ground = &mut self.tick.world.ground;
        let is_heap = ground.terrain().kind() == Kind::Heap;
        ground.tidy();
        self.feedback.commit_heaps(is_heap.then_some(&mut *ground));
        let conditions = Conditions {
            sound_speed: controls.speed_factor(),
            offset: controls.offset_in(ground.field().size()).in_metres(self.score.scene().world.cell),
            walls: ground.has_walls().then(|| ground.field()),
            reflecting: self.score.scene().terrain.reflect.then(|| ground.field()),
        };
        self.geometry.begin(clock.frame(), &conditions);
        out.commands.apply(clock.frame(), RenderCommand::BeginChunk(&conditions));
    }

    /// Runs what is due on one frame: its ticks, then its steps. `end` is the end of the span.
    fn run_round(&mut self, offset: usize, end: usize, clock: &Clock, out: &mut Outputs<'_>) {
        let now = clock.chunk_start() + offset as u64;
        let mut due = std::mem::take(&mut self.round);
        self.due.take(offset, &mut due);
        let ids = due.iter().map(|id| *id as usize);
        let mut hatchers = 0u64;
        for (place, id) in ids.clone().enumerate() {
            self.fetch_for_ticks(&due, place);
            let state = &mut self.tick.copies[id].state;
            let moment = if !clock.is_running() {
                self.stopped_moment(id, clock)
            } else if frame_of(state.ticker.due(clock, state.tick_lead())) <= now {
                let moment = state.ticker.take(clock, Frames(now as f64), state.tick_lead());
                // The tick is about to replace the pattern that they play.
                self.release_triggers(id, u64::MAX, now, clock, out);
                moment
            } else {
                continue;
            };
            self.run_tick(id, moment, now, clock, out);
            hatchers |= u64::from(self.plan_of(id).hatches) << self.agent_of(id);
        }
        let round = self.tick.world.mail.round();
        for id in ids.clone() {
            if self.tick.copies[id].state.life == Life::Dying {
                self.return_to_pool(id, now, out);
            }
            self.show(id, now, out.commands);
        }
        if hatchers != 0 {
            for agent in (0..self.agents.len()).filter(|agent| hatchers >> agent & 1 == 1) {
                self.deliver_births(agent, offset + 1..end, now, clock, out);
            }
        }
        for (place, id) in ids.enumerate().filter(|_| clock.is_running()) {
            self.fetch_for_steps(&due, place);
            if self.tick.copies[id].state.round == round && self.plan_of(id).leads {
                self.tick.copies[id].state.lead = self.geometry.travel(id);
            }
            self.scout(id, now, clock);
            self.take_steps(id, now, clock, out);
            if self.plan_of(id).motion.runs_up {
                self.plan_run_up(id, now, clock);
            }
            self.schedule(id, offset + 1..end, clock);
        }
        self.tick.world.mail.end_round();
        self.round = due;
    }

    /// One tick of one copy.
    fn run_tick(&mut self, id: usize, moment: Moment, now: u64, clock: &Clock, out: &mut Outputs<'_>) {
        let (agent, copy) = self.agent_and_copy(id);
        let own = &mut self.agents[agent];
        if own.fault.is_some() {
            return;
        }
        if !self.budget.allows(agent, copy, now) {
            // A lower income is shedding, which the engine reports.
            if own.yielded.replace(now).is_none() && self.budget.income == STEPS_PER_SECOND {
                self.warn(agent, copy, now, SKIPS_TICKS.with([STEPS_PER_SECOND / 1e6]), out);
            }
            return;
        }
        let state = &mut self.tick.copies[id].state;
        if let Some(heard) = self.feedback.heard.get_mut(id) {
            state.heard = heard.take();
            state.onset_time =
                state.heard.onset.map_or(state.onset_time, |onset| clock.seconds_at(Frames(onset.frame)));
        }
        let newborn = state.age.is_none();
        self.collide(&moment, clock);
        self.tick.advance(id, &moment, clock.tempo());
        let recorded = self.agents[agent].replays.is_some().then(|| self.record_start(id, &moment, clock));
        self.tick.open(agent, id, moment, clock, self.agents[agent].machine.vars());
        let (outcome, has_kept_settings) = self.run_snippet(agent, copy, clock.is_running(), out.events);
        let (own, snippet) = (&mut self.agents[agent], self.score.snippet(agent));
        if outcome.is_ok() {
            self.tick.close(own.machine.vars());
            snippet.finish.inspect(|finish| finish(&mut self.tick));
        }
        for print in self.tick.prints.list.iter() {
            let printed = match print {
                Print::Number(number) => Printed::Number(*number),
                Print::Ring(range) => Printed::Ring(&self.tick.prints.numbers[range.clone()]),
                Print::Text(key) => Printed::Text(snippet.program.text(*key)),
            };
            out.events.report(&self.score, Some(agent), copy, now, EventKind::Print(printed));
        }
        recorded.inspect(|foresaw| self.record_end(id, *foresaw));
        self.charge(agent, *outcome.as_ref().unwrap_or(&TICK_BUDGET));
        if let Err(fault) = outcome {
            return self.stop_agent(agent, copy, fault, now, out);
        }
        if let Some(cadence) = self.tick.cadence {
            self.tick.copies[id].state.ticker.set(cadence, clock, Frames(now as f64));
        }
        self.place(id, &moment, newborn, clock, out);
        if clock.is_running() {
            self.preview_tick(id, &moment, clock);
        } else {
            self.hold_back_sequence(id, now);
        }
        if !(has_kept_settings && self.keep_voices(id, &moment)) {
            self.follow_patterns(id, &moment, now, clock, out);
        }
    }

    /// Pays for one run of an agent's snippet.
    pub(super) fn charge(&mut self, agent: usize, steps: u32) {
        let beside_the_code = TICK_STEPS + VOICE_STEPS * self.plan(agent).voices as u64;
        self.budget.spend(agent, u64::from(steps) + self.agents[agent].machine.surcharge() + beside_the_code);
    }
}
