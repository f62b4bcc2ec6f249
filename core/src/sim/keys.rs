//! From the host's MIDI to the copies and voices that it plays.

use super::sequencer::Setting;
use super::start::first_state;
use super::voicing::Voice;
use super::world::{Finger, KeyRules, Keyboard};
use super::{CopyState, Life, Outputs, Sim};
use crate::host::Midi;
use crate::protocol::{CommandSink, RenderCommand, Touch};
use crate::sound::Param;

impl Sim {
    /// Takes a message from the host on the frame `now`.
    pub fn receive(&mut self, midi: Midi, now: u64, running: bool, out: &mut Outputs<'_>) {
        let rules = self.key_rules();
        let keyboard = &mut self.tick.world.keyboard;
        keyboard.follow(rules);
        match midi {
            Midi::NoteOn { channel, note, velocity } if velocity > 0.0 => {
                keyboard.damp(channel & 15, note & 127);
                self.end_keys(now, out.commands);
                // What a key plays is what a tick has said, so with no recent tick it waits for this frame's.
                let waits = !running || self.tick.world.mail.is_first_round();
                let place = self.tick.world.keyboard.press(channel & 15, note & 127, velocity, waits);
                for agent in 0..self.score.scene().agents.len() {
                    if !waits {
                        self.play_key(agent, place, now, out);
                    } else if self.plan(agent).reads_keys {
                        self.tick_at_once(agent);
                    }
                    self.hatch_key(agent, place, now, out);
                }
            }
            Midi::NoteOn { channel, note, .. } | Midi::NoteOff { channel, note } => {
                if let Some(place) = keyboard.lift(channel & 15, note & 127) {
                    (0..self.score.scene().agents.len()).for_each(|agent| self.fall_back(agent, place, now, out));
                }
            }
            Midi::Control { channel, number, value } => keyboard.control(channel & 15, number, value),
            Midi::Bend { channel, value } => keyboard.bend(channel & 15, value),
            Midi::Pressure { channel, value } => keyboard.lean(channel & 15, value),
            Midi::Expression { channel, note, kind, value } => keyboard.express(channel & 15, note, kind, value),
        }
        self.end_keys(now, out.commands);
    }

    /// An old scene that reads the pedal has given it a job of its own.
    fn key_rules(&self) -> KeyRules {
        let (is_full, plans) = (self.score.scene().settings.full_keyboard, self.score.plans());
        KeyRules {
            separates_channels: is_full,
            sustains: is_full || !plans.iter().any(|plan| plan.reads_pedal),
            assumes_mpe: plans.iter().any(|plan| plan.assumes_mpe),
        }
    }

    /// Takes the keys and controllers of the world before a start or a locate. The keys that are held sound again.
    pub fn resume_keys(&mut self, keyboard: Keyboard, now: u64, out: &mut Outputs<'_>) {
        self.tick.world.keyboard = keyboard;
        self.tick.world.keyboard.replay_held();
        for place in keyboard.places() {
            (0..self.score.scene().agents.len()).for_each(|agent| self.hatch_key(agent, place, now, out));
        }
    }

    /// Lifts every pedal and centres every wheel, in case the message that would have done so was lost.
    pub fn reset_controls(&mut self, now: u64, commands: &mut dyn CommandSink) {
        self.tick.world.keyboard.reset_controls(u16::MAX);
        self.end_keys(now, commands);
    }

    /// After the ticks of a frame.
    #[inline]
    pub(super) fn play_waiting_keys(&mut self, now: u64, out: &mut Outputs<'_>) {
        while let Some(place) = self.tick.world.keyboard.take_waiting() {
            (0..self.score.scene().agents.len()).for_each(|agent| self.play_key(agent, place, now, out));
        }
    }

    /// The channel whose keys play a voice, or none for all, if this key is one of them.
    fn listens(&self, voice: Voice, place: u8) -> Option<Option<u8>> {
        let settings = &self.part(voice).settings;
        let channel = (settings.number(Setting::Keys).filter(|_| settings.sounds())? as u8).checked_sub(1);
        self.tick.world.keyboard.is_on(place, channel).then_some(channel)
    }

    fn is_mono(&self, voice: Voice) -> bool {
        self.part(voice).settings.has(Setting::Param(Param::Mono))
    }

    /// The voices of the copy that took an agent's last key.
    fn last_played(&self, agent: usize) -> impl Iterator<Item = Voice> + use<> {
        let ids = &self.plan(agent).copies;
        self.voices_of(ids.start + (self.agents[agent].presses + ids.len() - 1) % ids.len())
    }

    /// Keys go to the copies in turn, but a legato phrase stays with the copy that began it.
    fn play_key(&mut self, agent: usize, place: u8, now: u64, out: &mut Outputs<'_>) {
        let (ids, keyboard) = (self.plan(agent).copies.clone(), &self.tick.world.keyboard);
        if !self.plan(agent).needs.keys || ids.is_empty() {
            return;
        }
        let is_held = |channel| keyboard.places().any(|other| other != place && keyboard.is_on(other, channel));
        let goes_on = self.agents[agent].presses > 0
            && self
                .last_played(agent)
                .any(|voice| self.is_mono(voice) && self.listens(voice, place).is_some_and(is_held));
        let first = self.agents[agent].presses - usize::from(goes_on);
        let mut in_turn = (first..first + ids.len()).map(|turn| ids.start + turn % ids.len());
        let takes_it = |id: &usize| self.voices_of(*id).any(|voice| self.listens(voice, place).is_some());
        let Some(id) = in_turn.find(takes_it) else { return };
        self.agents[agent].presses = id - ids.start + 1;
        for voice in self.voices_of(id) {
            // Of keys that come together, as at a start, a mono voice plays the latest.
            let is_due = |channel| !self.is_mono(voice) || self.tick.world.keyboard.latest(channel) == Some(place);
            if self.listens(voice, place).is_some_and(is_due) {
                self.give_key(voice, place, now, out);
            }
        }
    }

    /// When the latest key goes up, a mono voice returns to the one before that is still down.
    fn fall_back(&mut self, agent: usize, lifted: u8, now: u64, out: &mut Outputs<'_>) {
        if !self.plan(agent).needs.keys || self.plan(agent).copies.is_empty() {
            return;
        }
        for voice in self.last_played(agent) {
            let keyboard = &self.tick.world.keyboard;
            let press = |place| keyboard.touch(Finger::On(place)).press;
            let is_due = |place: &u8| {
                keyboard.key(*place).is_down() && !keyboard.key(*place).waits() && press(*place) < press(lifted)
            };
            let channel = self.listens(voice, lifted).filter(|_| self.is_mono(voice));
            if let Some(place) = channel.and_then(|channel| keyboard.latest(channel)).filter(is_due) {
                self.give_key(voice, place, now, out);
            }
        }
    }

    /// A copy that shares the keys with others reads the touch of its own.
    fn give_key(&mut self, voice: Voice, place: u8, now: u64, out: &mut Outputs<'_>) {
        if self.tick.ranges[voice.agent].living > 1 && !self.plan(voice.agent).hatches_on_keys {
            self.tick.copies[voice.id].state.finger = Finger::On(place);
        }
        self.press(voice, place, now, out);
    }

    /// The new copy starts where the agent's first one is, and ticks at once.
    fn hatch_key(&mut self, agent: usize, place: u8, now: u64, out: &mut Outputs<'_>) {
        let Some(id) = self.plan(agent).hatches_on_keys.then(|| self.tick.free_copy(agent)).flatten() else { return };
        let (key, first) = (self.tick.world.keyboard.key(place), self.plan(agent).copies.start);
        let mut state = CopyState {
            life: Life::Alive,
            key: key.note,
            velocity: key.velocity,
            finger: Finger::On(place),
            ..first_state(&self.score, agent, id - first)
        };
        state.body.carry(self.tick.copies[first].state.body.position, &self.tick.world.ground);
        state.rng = self.tick.copies[id].state.rng;
        self.bring_to_life(id, state, now, out);
    }

    /// Ends the notes of the keys that neither a finger nor the pedal holds any more.
    pub(super) fn end_keys(&mut self, now: u64, commands: &mut dyn CommandSink) {
        while let Some(place) = self.tick.world.keyboard.take_ended() {
            commands.apply(now, RenderCommand::Lift(place));
            let lifted = Finger::Lifted(Touch { pressure: 0.0, ..self.tick.world.keyboard.touch(Finger::On(place)) });
            for plan in self.score.plans().iter().filter(|plan| plan.reads_midi) {
                let states = self.tick.copies[plan.copies.clone()].iter_mut().map(|copy| &mut copy.state);
                for state in states.filter(|state| state.finger == Finger::On(place)) {
                    (state.finger, state.velocity) = (lifted, 0.0);
                }
            }
        }
    }
}
