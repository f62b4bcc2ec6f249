//! Sends each hit to the renderer, the event stream and the MIDI output.

use super::general_midi::{DRUM_CHANNEL, drum_key};
use super::midi_out::NoteTimes;
use super::observe::Timing;
use super::sequencer::{Hit, Key, Setting, Surroundings};
use super::voicing::Voice;
use super::{EventKind, Outputs, Score, Sim, TickContext};
use crate::clock::{Clock, frame_of};
use crate::protocol::VoiceAction;
use crate::sound::{Param, Sound, Source};
use crate::units::{Beats, Frames, Seconds};

/// How long a note is said to last when nothing gives it a length.
const USUAL_LENGTH: Seconds = Seconds(0.1);
/// The share of a step of `.time` for which its MIDI note is held, unless it has a length.
const USUAL_SHARE: f64 = 0.9;

impl TickContext {
    /// What the sounds of the copy with this id depend on.
    pub(super) fn surroundings<'a>(&self, score: &'a Score, id: usize) -> Surroundings<'a> {
        let (scene, ground) = (score.scene(), &self.world.ground);
        let position = self.copies[id].state.body.position;
        Surroundings {
            key: Key { scale: scene.scale, tuning: score.names().tuning.as_deref(), transpose: scene.transpose },
            samples: ground.terrain().samples().len(),
            position,
            cell: ground.field().at(position),
        }
    }
}

impl Sim {
    /// Plays each layer of the hit that a voice has just counted. `played` is the beat that it stands for.
    pub(super) fn hit(&mut self, voice: Voice, now: u64, played: Beats, clock: &Clock, out: &mut Outputs<'_>) {
        let settings = &self.part(voice).settings;
        let sends_midi = || settings.has(Setting::MidiChannel) || settings.has(Setting::Controller(0));
        if clock.position_of(played) > self.song_end || out.commands.is_shed(voice.id()) && !sends_midi() {
            return;
        }
        let around = self.tick.surroundings(&self.score, voice.id);
        let sender = self.sender(voice);
        let on = frame_of(clock.time_of(played)).max(now);
        let mut sounded = false;
        for hit in self.tick.copies[voice.id].parts[voice.index].hit().layers() {
            let mut sound = hit.sound(&around, None);
            if sound.source == Source::Silence {
                continue;
            }
            sounded = true;
            let gate = hit.gate(sound.source).map(|gate| clock.frames_in(gate));
            sound.gate = gate.map(|gate| gate.0.round() as u32);
            out.commands.apply(now, voice.command(VoiceAction::Hit(&sound)));

            let (length, midi_length) = lengths(&hit, &sound, gate, clock);
            let times = NoteTimes { played: Some(played), on, off: on.saturating_add(midi_length.max(1)) };
            let (gain, drum) = (hit.gain().max(0.0), self.drum(voice, sound.source));
            if let Some(observer) = out.events.observer() {
                self.observe(voice, &hit, Timing::of_hit(played, on - now, length, clock), observer);
            }
            let (channel, is_sent) = self.channel(voice, &hit, drum);
            let source = self.score.source_name(sound.source);
            for &note in hit.notes(&around, None).as_slice() {
                let note = drum.unwrap_or(note);
                let kind = EventKind::Note {
                    note,
                    audible: hit.audible(note),
                    gain,
                    length: Some(length),
                    source,
                    channel,
                    early: on - now,
                    key: None,
                };
                out.events.report(&self.score, Some(voice.agent), voice.copy, now, kind);
                if is_sent {
                    self.midi.play(sender, channel, hit.audible(note), gain, times);
                }
            }
        }
        if sounded {
            self.send_controllers(voice, Some(played), on);
        }
        self.count_hit(voice, sounded);
    }

    /// Sends the values of a voice's `.cc` on a frame: all of them for a hit on a played beat, or else those that changed.
    #[inline]
    pub(super) fn send_controllers(&mut self, voice: Voice, played: Option<Beats>, frame: u64) {
        if !self.part(voice).settings.has(Setting::Controller(0)) || self.agents[voice.agent].muted {
            return;
        }
        let (hit, sender) = (self.tick.copies[voice.id].parts[voice.index].hit(), self.sender(voice));
        let drum = self.drum(voice, hit.source(self.score.terrain().samples().len()));
        let (channel, _) = self.channel(voice, &hit, drum);
        for index in 0..Setting::CONTROLLERS {
            if let Some((number, value)) =
                hit.value(Setting::Controller(index)).zip(hit.value(Setting::ControllerValue(index)))
            {
                self.midi.controllers.set(sender, (channel, number as u8), value, played, frame);
            }
        }
    }

    /// Plays a voice from the key in this place of the keyboard.
    pub(super) fn press(&mut self, voice: Voice, place: u8, now: u64, out: &mut Outputs<'_>) {
        if !self.part_mut(voice).press(now) {
            return;
        }
        let (hit, around) = (self.part(voice).hit(), self.tick.surroundings(&self.score, voice.id));
        let pressed = self.tick.world.keyboard.key(place);
        let (key, channel, velocity) = (pressed.note, pressed.channel, pressed.velocity);
        let mut sound = hit.sound(&around, Some(key));
        sound.velocity = velocity;
        out.commands.apply(now, voice.command(VoiceAction::Hold(place, &sound)));
        if let Some(observer) = out.events.observer() {
            self.observe(voice, &hit, Timing::of_key(key), observer);
        }
        let gain = hit.gain().max(0.0) * f64::from(velocity);
        let source = self.score.source_name(sound.source);
        for &note in hit.notes(&around, Some(key)).as_slice() {
            let kind = EventKind::Note {
                note,
                audible: hit.audible(note),
                gain,
                length: None,
                source,
                channel,
                early: 0,
                key: Some(key),
            };
            out.events.report(&self.score, Some(voice.agent), voice.copy, now, kind);
        }
        self.count_hit(voice, true);
    }

    fn count_hit(&mut self, voice: Voice, sounded: bool) {
        let state = &mut self.tick.copies[voice.id].state;
        state.hits = state.hits.wrapping_add(sounded.into());
    }

    /// Makes the MIDI notes that a continuous voice holds those of its settings.
    pub(super) fn hold_midi(&mut self, voice: Voice, now: u64) {
        let hit = self.part(voice).hit();
        if hit.value(Setting::MidiChannel).is_none() {
            return self.midi.let_go(self.sender(voice), now);
        }
        let around = self.tick.surroundings(&self.score, voice.id);
        let drum = self.drum(voice, hit.source(around.samples));
        let (channel, is_sent) = self.channel(voice, &hit, drum);
        let notes = hit.notes(&around, None);
        let notes = if drum.is_some() { drum.as_slice() } else { notes.as_slice() };
        let gain = if is_sent { hit.gain() } else { 0.0 };
        self.midi.hold(self.sender(voice), channel, notes, gain, now);
    }

    /// The key in General MIDI that stands for a drum with no pitch of its own.
    fn drum(&self, voice: Voice, source: Source) -> Option<f64> {
        let settings = &self.part(voice).settings;
        let is_pitched =
            matches!(source, Source::Synth(_)) || settings.has(Setting::Pitch) || settings.has(Setting::Chord);
        let is_mapped = self.score.scene().settings.general_midi_drums && !is_pitched;
        is_mapped.then(|| drum_key(self.score.source_name(source))).flatten().map(f64::from)
    }

    /// The MIDI channel of a hit, from 0, and whether its notes go to the host.
    fn channel(&self, voice: Voice, hit: &Hit<'_>, drum: Option<f64>) -> (u8, bool) {
        let written = hit.value(Setting::MidiChannel);
        let usual = if drum.is_some() { DRUM_CHANNEL } else { 0 };
        let channel = written.and_then(|channel| (channel as u8).min(16).checked_sub(1)).unwrap_or(usual);
        (channel, written.is_some() && !self.agents[voice.agent].muted)
    }
}

/// The frames for which a note lasts, and those for which its MIDI note is held. That is its gate, or else its
/// envelope, or else its step.
fn lengths(hit: &Hit<'_>, sound: &Sound, gate: Option<Frames>, clock: &Clock) -> (u64, u64) {
    let rounded = |frames: Frames| frames.0.round() as u64;
    let whole = |frames: Frames| (frames.0 as u64, frames.0 as u64);
    if let Some(gate) = gate {
        return (rounded(gate), rounded(gate));
    } else if sound.has(Param::Attack) && sound.get(Param::Attack) >= 0.0 {
        let envelope = sound.get(Param::Attack) + sound.get(Param::Release);
        return whole(clock.frames_of(Seconds(f64::from(envelope) / 1000.0)));
    }
    match hit.step_length().map(|step| clock.frames_in(step)) {
        Some(step) if hit.has_patterns() => (rounded(step), rounded(step)),
        Some(step) => (rounded(step), (step * USUAL_SHARE).0 as u64),
        None => whole(clock.frames_of(USUAL_LENGTH)),
    }
}
