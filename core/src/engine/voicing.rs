//! Carries what the sequencer decides to the voices, the event stream and the MIDI output.

use super::EventKind;
use super::midi_out::{Sender, Stretch};
use super::outbox::Outlet;
use super::stage::{DRY, Stage, Stream};
use crate::chunk::CHUNK;
use crate::clock::{Cadence, Clock, Moment, frame_of};
use crate::random::Random;
use crate::sim::sequencer::{Action, Part, Role, Surroundings, VOICES};
use crate::sound::{Param, Sound, Source};

/// The longest glide between two ticks, in seconds: a slow tick is a change, not a ramp.
const LONGEST_GLIDE: f64 = 0.05;
/// How long a MIDI note lasts when neither a shape nor a step says, in seconds.
const MIDI_LENGTH: f64 = 0.1;

/// One voice of one player.
#[derive(Clone, Copy)]
pub(super) struct Voice {
    agent: usize,
    player: usize,
    copy: usize,
    index: usize,
}

impl Stage {
    pub fn voices_of(&self, player: usize) -> impl Iterator<Item = Voice> + use<> {
        let agent = self.agent_of(player);
        let (plan, copy) = (self.plan(agent), player - self.plan(agent).players.start);
        (0..plan.voices).map(move |index| Voice { agent, player, copy, index })
    }

    pub fn part(&self, voice: Voice) -> &Part {
        &self.tick.players[voice.player].parts[voice.index]
    }

    fn surroundings(&self, player: usize) -> Surroundings {
        let (scene, ground) = (self.score.scene(), &self.tick.world.ground);
        let position = self.tick.players[player].state.body.position;
        let (samples, cell) = (ground.terrain().samples().len(), ground.field().at(position));
        Surroundings { scale: scene.scale, transpose: scene.transpose, samples, position, cell }
    }

    fn rng(&self, voice: Voice) -> Random {
        Stream::Steps.of(self.troupes[voice.agent].rng, voice.copy * VOICES + voice.index)
    }

    fn sender(&self, voice: Voice) -> Sender {
        Sender { slot: self.score.scene().agents[voice.agent].slot, copy: voice.copy, voice: voice.index }
    }

    /// The MIDI channel that a voice sends on now, from 0.
    fn channel(&self, voice: Voice) -> Option<u8> {
        let (part, muted) = (self.part(voice), self.troupes[voice.agent].status.muted);
        part.pattern.at(Role::MidiChannel, part.index()).filter(|_| !muted).map(|channel| channel as u8 - 1)
    }

    /// Acts on what a tick said about a player's voices.
    pub fn voice(&mut self, player: usize, moment: &Moment, now: u64, clock: &Clock, outlet: &mut Outlet<'_>) {
        let (cadence, offset) = (self.tick.players[player].state.ticker.cadence(), now as usize % CHUNK);
        let glide = cadence.period(clock).min(LONGEST_GLIDE * clock.sample_rate()).ceil() as usize;
        let (around, mut echoing) = (self.surroundings(player), false);
        // A tick on the grid is too early for its own hit if it was cued, or if it has jumped nearer to the listener.
        let holds = matches!(cadence, Cadence::Every(_))
            && self.plan(self.agent_of(player)).leads
            && self.tick.players[player].state.is_alive()
            && frame_of(clock.time_of(moment.played) - self.geometry.travel(player).0) > now + 1;
        for voice in self.voices_of(player) {
            let rng = self.rng(voice);
            let part = &mut self.tick.players[player].parts[voice.index];
            let was_sustained = part.is_sustained();
            let action = part.tick(moment, cadence, holds, clock, now, rng);
            let Some(bank) = &mut self.troupes[voice.agent].banks[voice.index] else { continue };
            if was_sustained && action != Action::Sustain {
                outlet.midi.let_go(
                    Sender { slot: self.score.scene().agents[voice.agent].slot, copy: voice.copy, voice: voice.index },
                    now,
                );
            }
            match action {
                Action::Rest => continue,
                Action::Release => bank.release(voice.copy, offset),
                Action::Keep if !part.source(around.samples).reads_ground() => {}
                Action::Modulate | Action::Keep => bank.modulate(voice.copy, offset, &part.sound(&around, None), glide),
                Action::Sustain => bank.sustain(voice.copy, offset, &part.sound(&around, None), glide),
                Action::Hit => self.hit(voice, now, clock.time_of(moment.played), None, clock, outlet),
            }
            let part = self.part(voice);
            if action == Action::Sustain {
                let (notes, channel) = (self.channel(voice).map(|_| part.notes(&around, None)), self.channel(voice));
                let notes = notes.as_ref().map_or(&[][..], |notes| notes.as_slice());
                outlet.midi.hold(self.sender(voice), channel.unwrap_or(0), notes, part.gain(), now);
            }
            echoing |= self.plan(voice.agent).echo.is_some_and(|echo| echo == part.source(around.samples));
            self.set_room(voice);
        }
        if self.plan(self.agent_of(player)).echo.is_some() {
            self.space.set_echoing(player, echoing);
        }
    }

    /// Plays the triggers that a player has held back, if they are due by the frame `by`.
    pub fn release_triggers(&mut self, player: usize, by: u64, now: u64, clock: &Clock, outlet: &mut Outlet<'_>) {
        for voice in self.voices_of(player) {
            let due = self.part(voice).trigger_due(clock, self.tick.players[player].state.lead);
            if due.is_finite() && frame_of(due) <= by {
                let rng = self.rng(voice);
                if let Some(played) = self.tick.players[player].parts[voice.index].release_trigger(now, rng) {
                    self.hit(voice, now, clock.time_of(played), None, clock, outlet);
                    self.set_room(voice);
                }
            }
        }
    }

    /// Plays a player's steps that are due.
    pub fn take_steps(&mut self, player: usize, now: u64, clock: &Clock, outlet: &mut Outlet<'_>) {
        self.release_triggers(player, now, now, clock, outlet);
        let lead = self.tick.players[player].state.lead;
        for voice in self.voices_of(player) {
            if frame_of(self.tick.players[player].parts[voice.index].due(clock, lead)) > now {
                continue;
            }
            let rng = self.rng(voice);
            if let Some(step) = self.tick.players[player].parts[voice.index].step(clock, now, lead, rng) {
                let frames = step.length / clock.beats_per_frame();
                self.hit(voice, now, clock.time_of(step.played), Some(frames), clock, outlet);
                self.set_room(voice);
            }
        }
    }

    /// `grid` is the exact frame that the hit stands for, and `step` the frames until the next one.
    fn hit(&mut self, voice: Voice, now: u64, grid: f64, step: Option<f64>, clock: &Clock, outlet: &mut Outlet<'_>) {
        let sound = self.part(voice).sound(&self.surroundings(voice.player), None);
        if let Some(bank) =
            self.troupes[voice.agent].banks[voice.index].as_mut().filter(|_| sound.source != Source::Silence)
        {
            bank.hit(voice.copy, now as usize % CHUNK, &sound);
            let on = frame_of(grid).max(now);
            let stretch = Stretch { on, off: on + midi_frames(&sound, step, clock.sample_rate()) };
            self.announce(voice, None, 1.0, now, Some(stretch), outlet);
        }
    }

    /// Plays a voice from a MIDI key.
    pub fn press(&mut self, voice: Voice, key: u8, velocity: f32, now: u64, outlet: &mut Outlet<'_>) {
        self.tick.players[voice.player].parts[voice.index].press(now);
        let mut sound = self.part(voice).sound(&self.surroundings(voice.player), Some(key));
        sound.velocity = velocity;
        if let Some(bank) = &mut self.troupes[voice.agent].banks[voice.index] {
            bank.hold(voice.copy, now as usize % CHUNK, key, &sound);
            self.announce(voice, Some(key), velocity.into(), now, None, outlet);
        }
    }

    fn announce(
        &mut self,
        voice: Voice,
        key: Option<u8>,
        velocity: f64,
        now: u64,
        midi: Option<Stretch>,
        outlet: &mut Outlet<'_>,
    ) {
        let state = &mut self.tick.players[voice.player].state;
        state.hits = state.hits.wrapping_add(1);
        let part = self.part(voice);
        let gain = part.gain().max(0.0) * velocity;
        for &note in part.notes(&self.surroundings(voice.player), key).as_slice() {
            outlet.tell(&self.score, self.run, (voice.agent, voice.copy), now, EventKind::Note { note, gain });
            if let Some((channel, stretch)) = self.channel(voice).zip(midi) {
                outlet.midi.play(self.sender(voice), channel, part.audible(note), gain, stretch);
            }
        }
    }

    /// A voice that is not named keeps the room as it was, so that its last hit rings out in it.
    fn set_room(&mut self, voice: Voice) {
        if self.plan(voice.agent).reverb && self.part(voice).pattern.sounds() {
            let rooms = self.tick.players[voice.player].parts.iter().filter_map(|part| {
                let seconds =
                    part.pattern.at(Role::ReverbSeconds, part.index()).map_or(DRY.1, |seconds| seconds as f32);
                Some((part.pattern.at(Role::ReverbAmount, part.index())? as f32, seconds))
            });
            let status = &mut self.troupes[voice.agent].status;
            status.room = rooms.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, status.room.1));
        }
    }

    /// Releases a player's voices and MIDI notes, and forgets its patterns.
    pub fn hush(&mut self, player: usize, now: u64, outlet: &mut Outlet<'_>) {
        for voice in self.voices_of(player) {
            self.tick.players[player].parts[voice.index].stop();
            self.troupes[voice.agent].banks[voice.index]
                .iter_mut()
                .for_each(|bank| bank.release(voice.copy, now as usize % CHUNK));
            outlet.midi.let_go(self.sender(voice), now);
        }
    }
}

/// A MIDI note lasts as long as its envelope, or else for most of its step.
fn midi_frames(sound: &Sound, step: Option<f64>, sample_rate: f64) -> u64 {
    let frames = if sound.has(Param::Attack) && sound.get(Param::Attack) >= 0.0 {
        f64::from(sound.get(Param::Attack) + sound.get(Param::Release)) / 1000.0 * sample_rate
    } else {
        step.map_or(MIDI_LENGTH * sample_rate, |frames| 0.9 * frames)
    };
    (frames as u64).max(1)
}
