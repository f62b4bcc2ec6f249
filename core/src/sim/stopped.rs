//! Keeps the world alive for a player while the transport stands.
//!
//! The sequence stands still: no step is taken, and the song's position does not move. But an agent that is *engaged*
//! ticks and may sound: one that reads the keys while they are played, one that plays the input or an echo while there
//! is input, and one whose code has just been run. While none is, nothing ticks at all.

use super::Sim;
use super::sequencer::{Part, Setting};
use crate::clock::{Clock, Moment};
use crate::protocol::{CommandSink, NoSound, RenderCommand, VoiceAction};
use crate::state::State;
use crate::units::{Frames, Seconds};

/// How long code that is run while the transport stands plays its continuous voices.
const AUDITION: Seconds = Seconds(2.0);
/// How long an agent goes on after the last key is up, for the copies that keys have hatched to live out their lives.
const AFTER_KEYS: Seconds = Seconds(10.0);
/// How long it goes on after the input falls silent.
const AFTER_INPUT: Seconds = Seconds(0.5);

impl Sim {
    /// Lets the continuous voices of the agent with this name sound for a moment, if the transport stands.
    pub fn audition(&mut self, name: &str, clock: &Clock) {
        if let Some(agent) = self.score.find(name).filter(|_| !clock.is_running()) {
            self.agents[agent].engagement.audition = after(AUDITION, clock);
            self.tick_at_once(agent);
        }
    }

    /// Whether keys are down, or code that was just run is sounding.
    pub fn is_played_live(&self, now: u64) -> bool {
        self.tick.world.keyboard.any_down() || self.agents.iter().any(|own| now < own.engagement.audition)
    }

    /// Whether some agent can play the host's input.
    pub fn plays_input(&self) -> bool {
        self.score.plans().iter().any(|plan| plan.input.is_some())
    }

    /// Says that the host's input is not silent, while the transport stands.
    pub fn notice_input(&mut self, clock: &Clock) {
        let plans = self.agents.iter_mut().zip(self.score.plans());
        for (own, _) in plans.filter(|(_, plan)| plan.input.is_some() || plan.echo.is_some()) {
            own.engagement.input = after(AFTER_INPUT, clock);
        }
    }

    pub(super) fn tick_at_once(&mut self, agent: usize) {
        self.tick.copies[self.score.plans()[agent].copies.clone()].iter_mut().for_each(|it| it.state.stopped_due = 0);
    }

    /// Puts the copies that tick on this frame in the due set, and lets go of the voices of those that no longer do.
    pub(super) fn schedule_stopped(&mut self, clock: &Clock, commands: &mut dyn CommandSink) {
        let (now, keys_down) = (clock.frame(), self.tick.world.keyboard.any_down());
        let mut any = false;
        for agent in 0..self.agents.len() {
            let (plan, engagement) = (&self.score.plans()[agent], &mut self.agents[agent].engagement);
            if keys_down && plan.reads_keys {
                engagement.keys = if plan.hatches_on_keys { after(AFTER_KEYS, clock) } else { now + 1 };
            }
            let engaged = now < engagement.keys.max(engagement.input).max(engagement.audition);
            if std::mem::replace(&mut engagement.engaged, engaged) && !engaged {
                for id in plan.copies.clone() {
                    self.voices_of(id).for_each(|voice| commands.apply(now, voice.command(VoiceAction::Release)));
                }
                let slot = self.score.scene().agents.get(agent).map(|agent| agent.slot);
                self.midi.end(|sender| Some(sender) == slot);
            }
            any |= engaged;
        }
        for (id, copy) in self.tick.copies.iter().enumerate().take_while(|_| any) {
            // The others tick once, so that the listener has its place and `world` its values.
            let engaged = self.agents[usize::from(self.owners[id])].engagement.engaged;
            if copy.state.is_alive() && (copy.state.age.is_none() || engaged && copy.state.stopped_due <= now) {
                self.due.add(clock.chunk_offset(), id);
            }
        }
    }

    /// The time of a copy's tick while the transport stands. Its ticker is left as it is, for the next start.
    pub(super) fn stopped_moment(&mut self, id: usize, clock: &Clock) -> Moment {
        let state = &mut self.tick.copies[id].state;
        let period = state.ticker.cadence().period(clock);
        state.stopped_due = clock.frame().saturating_add(period.max(Frames(1.0)).0 as u64);
        Moment {
            count: state.ticker.last().map_or(0, |last| last.count),
            time: clock.now(),
            played: clock.played(),
            beats: clock.position(),
            seconds: clock.position_seconds(),
            dt: Seconds(period.0 / clock.sample_rate()),
            first: state.age.is_none(),
            between: false,
            leapt: false,
        }
    }

    /// After such a tick: takes back what it said of the voices that belong to the sequence.
    pub(super) fn hold_back_sequence(&mut self, id: usize, now: u64) {
        let (agent, samples) = (self.agent_of(id), self.tick.surroundings(&self.score, id).samples);
        let (plan, engagement) = (&self.score.plans()[agent], self.agents[agent].engagement);
        let copy = &mut self.tick.copies[id];
        let played_by_keys = now < engagement.keys && (copy.state.key != 0 || plan.reads_held_keys);
        for part in &mut copy.parts {
            let is_input = plan.relays(part.hit().source(samples));
            if !played_by_keys {
                part.settings.trigger = part.settings.trigger.map(|_| false);
            }
            let continuous = !part.is_timed() && part.settings.trigger.is_none() && !part.settings.has(Setting::Keys);
            if continuous && !(played_by_keys || now < engagement.audition || is_input && now < engagement.input) {
                part.settings.reset();
            }
        }
    }

    /// The transport has stopped. Settings stay, so that MIDI keys can still play them. An input that `is_live`
    /// sounds on, since its release would overlap the voice that takes it up again, and double it.
    pub fn stop(&mut self, now: u64, is_live: bool, commands: &mut dyn CommandSink) {
        self.midi.end_all();
        // A stop ends their notes, and the next start is not to strike them again.
        self.tick.world.keyboard.damp_all();
        self.end_keys(now, &mut NoSound);
        self.agents.iter_mut().for_each(|own| own.engagement = Default::default());
        if !(is_live && self.plays_input()) {
            return commands.apply(now, RenderCommand::ReleaseAll);
        }
        for id in 0..self.listener() {
            let (plan, samples) = (self.plan_of(id), self.tick.surroundings(&self.score, id).samples);
            let goes_on = |part: &Part| part.is_sustained() && plan.relays(part.hit().source(samples));
            let ending = self.voices_of(id).filter(|voice| !goes_on(self.part(*voice)));
            ending.for_each(|voice| commands.apply(now, voice.command(VoiceAction::Release)));
        }
    }
}

fn after(time: Seconds, clock: &Clock) -> u64 {
    clock.frame() + clock.frames_of(time).0 as u64
}
