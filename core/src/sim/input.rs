//! What reaches a simulation from outside its snippets: the editor and MIDI input.

use super::sequencer::Setting;
use super::start::first_state;
use super::world::Keyboard;
use super::{CopyState, Life, Outputs, Sim};
use crate::host::Midi;
use crate::point::Point;
use crate::protocol::{CommandSink, RenderCommand};
use crate::units::Frames;

/// The controllers "all sound off" and "all notes off".
const ALL_OFF: [u8; 2] = [120, 123];

impl Sim {
    /// Moves one copy of the agent with this name, or all of them.
    pub fn move_agent(&mut self, name: &str, copy: Option<usize>, to: Point, commands: &mut dyn CommandSink) {
        let ids =
            self.score.find(name).filter(|_| to.is_finite()).map_or(0..0, |agent| self.plan(agent).copies.clone());
        for id in ids.skip(copy.unwrap_or(0)).take(copy.map_or(usize::MAX, |_| 1)) {
            self.tick.copies[id].state.body.carry(to, &self.tick.world.ground);
            self.show(id, 0, commands);
        }
    }

    /// Sets `world.NAME`, if a snippet names it.
    pub fn share(&mut self, name: &str, value: f64) {
        if let Some(slot) = self.score.names().shared.iter().position(|known| known == name && value.is_finite()) {
            self.shared[slot] = value;
        }
    }

    /// Lifts every key, and cuts every voice, tail and MIDI note.
    pub fn cut_all(&mut self, now: u64, commands: &mut dyn CommandSink) {
        self.tick.world.keyboard.lift_all();
        self.tick.copies.iter_mut().for_each(|copy| copy.state.velocity = 0.0);
        self.midi.end_all();
        for agent in 0..self.score.scene().agents.len() {
            let travel =
                self.plan(agent).copies.clone().map(|id| self.geometry.travel(id)).fold(Frames::ZERO, Frames::max);
            commands.apply(now, RenderCommand::Cut(agent, travel.0 as usize));
        }
    }

    /// Takes a message from the host on the frame `now`.
    pub fn receive(&mut self, midi: Midi, now: u64, running: bool, out: &mut Outputs<'_>) {
        match midi {
            Midi::NoteOn { channel, note, velocity } if velocity > 0.0 => {
                // What a key plays is what a tick has said, so with no recent tick it waits for this frame's.
                let waits = !running || self.tick.world.mail.is_first_round();
                self.tick.world.keyboard.press(channel, note, velocity.min(1.0), waits);
                for agent in 0..self.score.scene().agents.len() {
                    if !waits {
                        self.play_key(agent, channel, note, now, out);
                    } else if self.plan(agent).reads_keys {
                        self.tick_at_once(agent);
                    }
                    self.hatch_key(agent, note, now, out);
                }
            }
            Midi::NoteOn { channel, note, .. } | Midi::NoteOff { channel, note } => {
                self.lift_key(channel, note, now, out)
            }
            Midi::Control { channel, number, .. } if ALL_OFF.contains(&number) => {
                for note in 0..128 {
                    if self.tick.world.keyboard.is_down(note) {
                        self.lift_key(channel, note, now, out);
                    }
                }
            }
            Midi::Control { number, value, .. } => self.tick.world.keyboard.set_controller(number, value),
        }
    }

    /// Takes the keys and controllers of the world before a start or a locate. The keys that are down sound again.
    pub fn resume_keys(&mut self, keyboard: Keyboard, now: u64, out: &mut Outputs<'_>) {
        self.tick.world.keyboard = keyboard;
        self.tick.world.keyboard.replay_held();
        for note in keyboard.keys() {
            (0..self.score.scene().agents.len()).for_each(|agent| self.hatch_key(agent, note, now, out));
        }
    }

    /// After the ticks of a frame.
    #[inline]
    pub(super) fn play_waiting_keys(&mut self, now: u64, out: &mut Outputs<'_>) {
        while let Some((channel, note)) = self.tick.world.keyboard.take_unplayed() {
            (0..self.score.scene().agents.len()).for_each(|agent| self.play_key(agent, channel, note, now, out));
        }
    }

    fn play_key(&mut self, agent: usize, channel: u8, note: u8, now: u64, out: &mut Outputs<'_>) {
        if !self.plan(agent).needs.keys {
            return;
        }
        let (ids, presses) = (self.plan(agent).copies.clone(), self.agents[agent].presses);
        let listens = |sim: &Self, voice| {
            let wanted = sim.part(voice).settings.number(Setting::Keys).filter(|_| sim.part(voice).settings.sounds());
            wanted.is_some_and(|wanted| wanted == 0.0 || wanted as u8 - 1 == channel)
        };
        let mut in_turn = (presses..presses + ids.len()).map(|turn| ids.start + turn % ids.len());
        let Some(id) = in_turn.find(|id| self.voices_of(*id).any(|voice| listens(self, voice))) else { return };
        self.agents[agent].presses = id - ids.start + 1;
        for voice in self.voices_of(id) {
            if listens(self, voice) {
                self.press(voice, channel, note, now, out);
            }
        }
    }

    /// The new copy starts where the agent's first one is, and ticks at once.
    fn hatch_key(&mut self, agent: usize, key: u8, now: u64, out: &mut Outputs<'_>) {
        let Some(id) = self.plan(agent).hatches_on_keys.then(|| self.tick.free_copy(agent)).flatten() else { return };
        let velocity = self.tick.world.keyboard.velocity(key);
        let first = self.plan(agent).copies.start;
        let mut state = CopyState { life: Life::Alive, key, velocity, ..first_state(&self.score, agent, id - first) };
        state.body.carry(self.tick.copies[first].state.body.position, &self.tick.world.ground);
        state.body.jump_to_height(self.tick.copies[first].state.body.height, &self.tick.world.ground);
        state.rng = self.tick.copies[id].state.rng;
        self.bring_to_life(id, state, now, out);
    }

    fn lift_key(&mut self, channel: u8, note: u8, now: u64, out: &mut Outputs<'_>) {
        self.tick.world.keyboard.lift(channel, note);
        if self.tick.world.keyboard.is_down(note) {
            return;
        }
        out.commands.apply(now, RenderCommand::Lift(note));
        for plan in self.score.plans().iter().filter(|plan| plan.hatches_on_keys) {
            let hatched = self.tick.copies[plan.copies.clone()].iter_mut().filter(|copy| copy.state.key == note);
            hatched.for_each(|copy| copy.state.velocity = 0.0);
        }
    }
}
