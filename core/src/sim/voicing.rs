//! Carries what the sequencer decides to the voices, the event stream and the MIDI output.

use std::ops::Range;

use super::midi_out::{NoteTimes, Sender};
use super::sequencer::{Action, Part, Role, Surroundings};
use super::{EventKind, EventSink, Outputs, Sim};
use crate::clock::{Cadence, Clock, Moment, frame_of};
use crate::plan::Stream;
use crate::protocol::{RenderCommand, ReverbSettings, VoiceAction, VoiceId};
use crate::random::Random;
use crate::sound::{Param, Sound, Source};
use crate::units::{Beats, Frames, Seconds};

/// The longest glide between two ticks: a slow tick is a change, not a ramp.
const LONGEST_GLIDE: Seconds = Seconds(0.05);
/// How long a MIDI note lasts when neither a shape nor a step says.
const MIDI_LENGTH: Seconds = Seconds(0.1);
/// Streams of chance that each copy has for its voices' steps. Finished songs depend on this number.
const STREAMS_PER_COPY: usize = 4;

/// One voice of one copy.
#[derive(Clone, Copy)]
pub(super) struct Voice {
    agent: usize,
    id: usize,
    copy: usize,
    index: usize,
}

impl Voice {
    pub fn command(self, action: VoiceAction<'_>) -> RenderCommand<'_> {
        RenderCommand::Voice(VoiceId { agent: self.agent, copy: self.copy, voice: self.index }, action)
    }
}

impl Sim {
    pub(super) fn voices_of(&self, id: usize) -> impl Iterator<Item = Voice> + use<> {
        let agent = self.agent_of(id);
        let copy = id - self.plan(agent).copies.start;
        (0..self.plan(agent).voices).map(move |index| Voice { agent, id, copy, index })
    }

    pub(super) fn part(&self, voice: Voice) -> &Part {
        &self.tick.copies[voice.id].parts[voice.index]
    }

    fn part_mut(&mut self, voice: Voice) -> &mut Part {
        &mut self.tick.copies[voice.id].parts[voice.index]
    }

    pub(super) fn surroundings(&self, id: usize) -> Surroundings {
        let (scene, ground) = (self.score.scene(), &self.tick.world.ground);
        let position = self.tick.copies[id].state.body.position;
        let samples = ground.terrain().samples().len();
        Surroundings {
            scale: scene.scale,
            transpose: scene.transpose,
            samples,
            position,
            cell: ground.field().at(position),
        }
    }

    fn rng(&self, voice: Voice) -> Random {
        self.plan(voice.agent).stream(Stream::Steps, voice.copy * STREAMS_PER_COPY + voice.index)
    }

    fn sender(&self, voice: Voice) -> Sender {
        Sender { slot: self.score.scene().agents[voice.agent].slot, copy: voice.copy, voice: voice.index }
    }

    /// The MIDI channel that a voice sends on now, from 0.
    fn channel(&self, voice: Voice) -> Option<u8> {
        let part = self.part(voice);
        let channel = part.pattern.at(Role::MidiChannel, part.index()).filter(|_| !self.agents[voice.agent].muted);
        channel.map(|channel| channel as u8 - 1)
    }

    /// Acts on what a tick said about a copy's voices.
    pub(super) fn follow_patterns(
        &mut self,
        id: usize,
        moment: &Moment,
        now: u64,
        clock: &Clock,
        out: &mut Outputs<'_>,
    ) {
        let cadence = self.tick.copies[id].state.ticker.cadence();
        let glide = cadence.period(clock).min(clock.frames_of(LONGEST_GLIDE)).0.ceil() as usize;
        let around = self.surroundings(id);
        // A tick on the grid is too early for its own hit if it was cued, or if it has jumped nearer to the listener.
        let holds = matches!(cadence, Cadence::Every(_))
            && self.plan_of(id).leads
            && self.tick.copies[id].state.is_alive()
            && frame_of(clock.time_of(moment.played) - self.geometry.travel(id)) > now + 1;
        let mut echoing = false;
        for voice in self.voices_of(id) {
            let rng = self.rng(voice);
            let was_sustained = self.part(voice).is_sustained();
            let action = self.part_mut(voice).tick(moment, cadence, holds, clock, now, rng);
            if was_sustained && action != Action::Sustain {
                self.midi.let_go(self.sender(voice), now);
            }
            let part = self.part(voice);
            match action {
                Action::Rest => continue,
                Action::Release => out.commands.apply(now, voice.command(VoiceAction::Release)),
                Action::Hit => self.hit(voice, now, moment.played, None, clock, out),
                _ if !out.commands.is_heard() => {}
                Action::Keep if !part.source(around.samples).reads_ground() => {}
                Action::Modulate | Action::Keep => {
                    out.commands.apply(now, voice.command(VoiceAction::Modulate(&part.sound(&around, None), glide)));
                }
                Action::Sustain => {
                    out.commands.apply(now, voice.command(VoiceAction::Sustain(&part.sound(&around, None), glide)));
                }
            }
            if action == Action::Sustain {
                self.hold_midi(voice, &around, now);
            }
            echoing |= self.plan(voice.agent).echo.is_some_and(|echo| echo == self.part(voice).source(around.samples));
            self.set_reverb(voice, now, out);
        }
        if self.plan_of(id).echo.is_some() {
            out.commands.apply(now, RenderCommand::Echoing(id, echoing));
        }
    }

    /// Makes the MIDI notes that a continuous voice holds those of its pattern.
    fn hold_midi(&mut self, voice: Voice, around: &Surroundings, now: u64) {
        let (part, channel) = (self.part(voice), self.channel(voice));
        let notes = channel.map(|_| part.notes(around, None));
        let notes = notes.as_ref().map_or(&[][..], |notes| notes.as_slice());
        self.midi.hold(self.sender(voice), channel.unwrap_or(0), notes, part.gain(), now);
    }

    /// Plays the triggers that a copy has held back, if they are due by the frame `by`.
    pub(super) fn release_triggers(&mut self, id: usize, by: u64, now: u64, clock: &Clock, out: &mut Outputs<'_>) {
        for voice in self.voices_of(id) {
            let due = self.part(voice).trigger_due(clock, self.tick.copies[id].state.lead);
            if due < Frames::NEVER && frame_of(due) <= by {
                let rng = self.rng(voice);
                if let Some(played) = self.part_mut(voice).release_trigger(now, rng) {
                    self.hit(voice, now, played, None, clock, out);
                    self.set_reverb(voice, now, out);
                }
            }
        }
    }

    /// Plays a copy's steps that are due.
    pub(super) fn take_steps(&mut self, id: usize, now: u64, clock: &Clock, out: &mut Outputs<'_>) {
        self.release_triggers(id, now, now, clock, out);
        let lead = self.tick.copies[id].state.lead;
        for voice in self.voices_of(id) {
            if frame_of(self.part_mut(voice).due(clock, lead)) > now {
                continue;
            }
            let rng = self.rng(voice);
            if let Some(step) = self.part_mut(voice).step(clock, now, lead, rng) {
                self.hit(voice, now, step.played, Some(step.length), clock, out);
                self.set_reverb(voice, now, out);
            }
        }
    }

    /// `played` is the beat that the hit stands for, and `step` the length until the next one.
    fn hit(
        &mut self,
        voice: Voice,
        now: u64,
        played: Beats,
        step: Option<Beats>,
        clock: &Clock,
        out: &mut Outputs<'_>,
    ) {
        let sound = self.part(voice).sound(&self.surroundings(voice.id), None);
        if sound.source != Source::Silence {
            out.commands.apply(now, voice.command(VoiceAction::Hit(&sound)));
            let on = frame_of(clock.time_of(played)).max(now);
            let times = NoteTimes { played: Some(played), on, off: on + midi_frames(&sound, step, clock) };
            self.announce(voice, None, 1.0, now, Some(times), out);
        }
    }

    /// Plays a voice from a MIDI key.
    pub(super) fn press(&mut self, voice: Voice, key: u8, velocity: f32, now: u64, out: &mut Outputs<'_>) {
        self.part_mut(voice).press(now);
        let mut sound = self.part(voice).sound(&self.surroundings(voice.id), Some(key));
        sound.velocity = velocity;
        out.commands.apply(now, voice.command(VoiceAction::Hold(key, &sound)));
        self.announce(voice, Some(key), velocity.into(), now, None, out);
    }

    /// Reports the notes of a hit, and queues them as MIDI if they have times.
    fn announce(
        &mut self,
        voice: Voice,
        key: Option<u8>,
        velocity: f64,
        now: u64,
        midi: Option<NoteTimes>,
        out: &mut Outputs<'_>,
    ) {
        let state = &mut self.tick.copies[voice.id].state;
        state.hits = state.hits.wrapping_add(1);
        let gain = self.part(voice).gain().max(0.0) * velocity;
        for &note in self.part(voice).notes(&self.surroundings(voice.id), key).as_slice() {
            out.events.report(&self.score, Some(voice.agent), voice.copy, now, EventKind::Note { note, gain });
            if let Some((channel, times)) = self.channel(voice).zip(midi) {
                self.midi.play(self.sender(voice), channel, self.part(voice).audible(note), gain, times);
            }
        }
    }

    /// Sends the MIDI that is due in these frames.
    pub fn send_midi(&mut self, frames: Range<u64>, events: &mut dyn EventSink) {
        self.midi.send(frames, |frame, sender, midi| {
            let agent = self.score.scene().agents.iter().position(|agent| agent.slot == sender.slot);
            events.report(&self.score, agent, sender.copy, frame, EventKind::Midi(midi));
        });
    }

    /// A voice that is not named keeps the reverb as it was, so that its last hit rings out in it.
    fn set_reverb(&mut self, voice: Voice, now: u64, out: &mut Outputs<'_>) {
        if !self.plan(voice.agent).reverb || !self.part(voice).pattern.sounds() {
            return;
        }
        let wishes = self.tick.copies[voice.id].parts.iter().filter_map(|part| {
            let amount = part.pattern.at(Role::ReverbAmount, part.index())? as f32;
            let seconds = part.pattern.at(Role::ReverbSeconds, part.index()).map(|seconds| seconds as f32);
            Some(ReverbSettings { amount, seconds: seconds.unwrap_or(ReverbSettings::default().seconds) })
        });
        let reverb = &mut self.agents[voice.agent].reverb;
        let wanted =
            wishes.max_by(|a, b| a.amount.total_cmp(&b.amount)).unwrap_or(ReverbSettings { amount: 0.0, ..*reverb });
        if std::mem::replace(reverb, wanted) != wanted {
            out.commands.apply(now, RenderCommand::Reverb(voice.agent, wanted));
        }
    }

    /// Releases a copy's voices and MIDI notes, and forgets its patterns.
    pub(super) fn silence(&mut self, id: usize, now: u64, out: &mut Outputs<'_>) {
        for voice in self.voices_of(id) {
            self.part_mut(voice).stop();
            out.commands.apply(now, voice.command(VoiceAction::Release));
            self.midi.let_go(self.sender(voice), now);
        }
    }
}

/// A MIDI note lasts as long as its envelope, or else for most of its step.
fn midi_frames(sound: &Sound, step: Option<Beats>, clock: &Clock) -> u64 {
    let frames = if sound.has(Param::Attack) && sound.get(Param::Attack) >= 0.0 {
        clock.frames_of(Seconds(f64::from(sound.get(Param::Attack) + sound.get(Param::Release)) / 1000.0))
    } else {
        step.map_or(clock.frames_of(MIDI_LENGTH), |step| clock.frames_in(step) * 0.9)
    };
    (frames.0 as u64).max(1)
}
