//! What reaches a stage from outside its snippets: commands, MIDI input and the transport's stop.

use super::outbox::Outlet;
use super::stage::{Stage, first_state};
use super::{Midi, Score};
use crate::builtins::{Life, State};
use crate::chunk::CHUNK;
use crate::point::Point;
use crate::render::voice::Bank;
use crate::sim::sequencer::Role;
use crate::sound::{Sound, Source};

/// The controllers "all sound off" and "all notes off".
const ALL_OFF: [u8; 2] = [120, 123];

/// Longer than a voice takes to fade when it is cut, at any sample rate.
const CUT_FRAMES: usize = 4096;

/// Agents are numbered as in the latest run's scene.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub enum Command {
    /// Moves one copy, or all of them.
    MoveAgent {
        agent: usize,
        copy: Option<usize>,
        to: Point,
    },
    MoveListener {
        to: Point,
    },
    /// Sets `world.NAME`, by its number.
    Share {
        name: usize,
        value: f64,
    },
    /// Plays a sound of the samples terrain, straight to the output.
    Audition {
        sound: usize,
    },
    /// Cuts every voice, tail and MIDI note.
    Panic,
}

impl Stage {
    /// `score` is the one whose numbers the command uses, which may be about to take this stage's place.
    pub fn obey(&mut self, command: Command, score: &Score, offset: usize) {
        match command {
            Command::MoveAgent { agent, copy, to } => {
                let named = score.scene().agents.get(agent).and_then(|agent| self.score.find(&agent.name));
                let players = named.map_or(0..0, |agent| self.plan(agent).players.clone());
                let chosen = players.skip(copy.unwrap_or(0)).take(copy.map_or(usize::MAX, |_| 1));
                chosen.for_each(|player| self.carry(player, to));
            }
            Command::MoveListener { to } => self.carry(self.listener(), to),
            Command::Share { name, value } => {
                let name = score.names().shared.get(name).filter(|_| value.is_finite());
                if let Some(slot) = self.score.names().shared.iter().position(|known| Some(known) == name) {
                    self.shared[slot] = value;
                }
            }
            Command::Audition { sound } => {
                self.audition.iter_mut().for_each(|bank| bank.hit(0, offset, &Sound::new(Source::Sample(sound))));
            }
            Command::Panic => {
                self.tick.world.keyboard.lift_all();
                self.tick.players.iter_mut().for_each(|player| player.state.velocity = 0.0);
                self.each_voice(|bank, copy| bank.cut(copy, offset));
                for (troupe, plan) in self.troupes.iter_mut().zip(self.score.plans()) {
                    let Some(reverb) = &mut troupe.reverb else { continue };
                    reverb.reset();
                    let travel = plan.players.clone().map(|player| self.space.travel(player).0).fold(0.0, f64::max);
                    troupe.status.dry_for = travel as usize + CUT_FRAMES;
                }
            }
        }
    }

    fn carry(&mut self, player: usize, to: Point) {
        if to.is_finite() {
            self.tick.players[player].state.body.carry(to, &self.tick.world.ground);
            self.show(player);
        }
    }

    fn each_voice(&mut self, mut act: impl FnMut(&mut Bank, usize)) {
        for bank in self.troupes.iter_mut().flat_map(|troupe| &mut troupe.banks).chain([&mut self.audition]).flatten() {
            (0..bank.copies()).for_each(|copy| act(bank, copy));
        }
    }

    /// The transport has stopped. Patterns stay, so that MIDI keys can still play them.
    pub fn release_all(&mut self, offset: usize) {
        self.each_voice(|bank, copy| bank.release(copy, offset));
    }

    pub fn receive(&mut self, midi: Midi, now: u64, running: bool, outlet: &mut Outlet<'_>) {
        match midi {
            Midi::NoteOn { channel, note, velocity } if velocity > 0.0 => {
                self.tick.world.keyboard.set_key(channel, note, true);
                for agent in 0..self.score.scene().agents.len() {
                    self.play_key(agent, channel, note, velocity.min(1.0), now, outlet);
                    if running && self.plan(agent).hatches_on_keys {
                        self.hatch_key(agent, note, velocity.min(1.0));
                    }
                }
            }
            Midi::NoteOn { channel, note, .. } | Midi::NoteOff { channel, note } => self.lift_key(channel, note, now),
            Midi::Control { channel, number, .. } if ALL_OFF.contains(&number) => {
                for note in 0..128 {
                    if self.tick.world.keyboard.is_down(note) {
                        self.lift_key(channel, note, now);
                    }
                }
            }
            Midi::Control { number, value, .. } => self.tick.world.keyboard.set_controller(number, value),
        }
    }

    fn play_key(&mut self, agent: usize, channel: u8, note: u8, velocity: f32, now: u64, outlet: &mut Outlet<'_>) {
        let (players, presses) = (self.plan(agent).players.clone(), self.troupes[agent].status.presses);
        let listens = |stage: &Self, voice| {
            let wanted = stage.part(voice).pattern.at(Role::Keys, 0).filter(|_| stage.part(voice).pattern.sounds());
            wanted.is_some_and(|wanted| wanted == 0.0 || wanted as u8 - 1 == channel)
        };
        if !self.plan(agent).needs.keys {
            return;
        }
        let mut in_turn = (presses..presses + players.len()).map(|turn| players.start + turn % players.len());
        let Some(player) = in_turn.find(|player| self.voices_of(*player).any(|voice| listens(self, voice))) else {
            return;
        };
        self.troupes[agent].status.presses = player - players.start + 1;
        for voice in self.voices_of(player) {
            if listens(self, voice) {
                self.press(voice, note, velocity, now, outlet);
            }
        }
    }

    /// The new copy starts where the agent's first one is, and ticks at once.
    fn hatch_key(&mut self, agent: usize, key: u8, velocity: f32) {
        let Some(player) = self.tick.free_copy(agent) else { return };
        let mut state = State { life: Life::Alive, key, velocity, ..first_state(&self.score, agent, player) };
        let first = self.tick.players[self.plan(agent).players.start].state.body.position;
        state.body.carry(first, &self.tick.world.ground);
        state.rng = self.tick.players[player].state.rng;
        self.bring_to_life(player, state);
    }

    fn lift_key(&mut self, channel: u8, note: u8, now: u64) {
        self.tick.world.keyboard.set_key(channel, note, false);
        if self.tick.world.keyboard.is_down(note) {
            return;
        }
        for (troupe, plan) in self.troupes.iter_mut().zip(self.score.plans()) {
            for bank in troupe.banks.iter_mut().flatten().filter(|_| plan.needs.keys) {
                (0..bank.copies()).for_each(|copy| bank.lift(copy, now as usize % CHUNK, note));
            }
            let hatched = self.tick.players[plan.players.clone()].iter_mut().take_while(|_| plan.hatches_on_keys);
            hatched.filter(|player| player.state.key == note).for_each(|player| player.state.velocity = 0.0);
        }
    }
}
