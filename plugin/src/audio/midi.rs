//! MIDI between the host and the engine.

use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::NoteEvent;
use wavefolk_core::engine::Midi;

use super::processor::AudioProcessor;

type Event = NoteEvent<()>;

const ALL_SOUND_OFF: u8 = Midi::ALL_SOUND_OFF;
const ALL_NOTES_OFF: u8 = 123;

/// A set of notes on the sixteen channels.
#[derive(Clone, Copy, Default)]
struct Notes([u128; 16]);

impl Notes {
    /// Says whether the note was in the set before.
    fn set(&mut self, channel: u8, note: u8, on: bool) -> bool {
        let (keys, bit) = (&mut self.0[usize::from(channel & 15)], 1 << (note & 127));
        let was = *keys & bit != 0;
        *keys = if on { *keys | bit } else { *keys & !bit };
        was
    }

    fn iter(self) -> impl Iterator<Item = (u8, u8)> {
        let channels = (0..16).zip(self.0).filter(|(_, keys)| *keys != 0);
        channels.flat_map(|(channel, keys)| {
            (0..128).filter(move |note| keys >> note & 1 == 1).map(move |note| (channel, note))
        })
    }
}

/// Turns the host's events into the engine's messages.
pub struct MidiInput {
    messages: Vec<(u32, Midi)>,
    held: Notes,
}

impl Default for MidiInput {
    fn default() -> Self {
        Self { messages: Vec::with_capacity(AudioProcessor::MIDI_CAPACITY), held: Notes::default() }
    }
}

impl MidiInput {
    /// Forgets the held keys.
    pub fn reset(&mut self) {
        self.held = Notes::default();
    }

    /// One block's messages. An event that ends many notes at once becomes a note-off for each.
    pub fn fill(&mut self, events: impl Iterator<Item = Event>) -> &[(u32, Midi)] {
        self.messages.clear();
        let unit = |value: f32| if value > 0.0 { value.min(1.0) } else { 0.0 };
        for event in events {
            match event {
                NoteEvent::NoteOn { timing, channel, key: Key::Number(note @ ..128), velocity, .. }
                    if velocity > 0.0 =>
                {
                    let channel = channel.number().unwrap_or_default() & 15;
                    self.held.set(channel, note, true);
                    self.push(timing, Midi::NoteOn { channel, note, velocity: unit(velocity) });
                }
                NoteEvent::NoteOn { timing, channel, key, .. }
                | NoteEvent::NoteOff { timing, channel, key, .. }
                | NoteEvent::Choke { timing, channel, key, .. } => self.lift(timing, channel, key),
                NoteEvent::MidiCC { timing, channel, cc: number @ (ALL_SOUND_OFF | ALL_NOTES_OFF), .. } => {
                    self.lift(timing, Channel::Number(channel), Key::Wildcard);
                    if number == ALL_SOUND_OFF {
                        self.push(timing, Midi::Control { channel: channel & 15, number, value: 0.0 });
                    }
                }
                NoteEvent::MidiCC { timing, channel: channel @ ..16, cc: number @ ..128, value } => {
                    self.push(timing, Midi::Control { channel, number, value: unit(value) });
                }
                _ => {}
            }
        }
        &self.messages
    }

    fn lift(&mut self, frame: u32, on: Channel, key: Key) {
        for (channel, note) in self.held.iter() {
            if on.number().is_none_or(|on| on & 15 == channel) && key.number().is_none_or(|key| key == note) {
                self.held.set(channel, note, false);
                self.push(frame, Midi::NoteOff { channel, note });
            }
        }
    }

    /// In a flood, the last quarter of the capacity is kept for the messages that end sound.
    fn push(&mut self, frame: u32, message: Midi) {
        let ends_sound = matches!(message, Midi::NoteOff { .. } | Midi::Control { number: ALL_SOUND_OFF, .. });
        let reserve = if ends_sound { 0 } else { AudioProcessor::MIDI_CAPACITY / 4 };
        if self.messages.len() + reserve < AudioProcessor::MIDI_CAPACITY {
            self.messages.push((frame, message));
        }
    }
}

/// Sees to it that each note which the host took gets one note-off, even when the engine that began it is gone or the
/// host's queue is full.
#[derive(Default)]
pub struct MidiOutput {
    sounding: Notes,
    owed: Notes,
}

impl MidiOutput {
    /// `host` says whether it took the event.
    pub fn send(&mut self, timing: u32, message: Midi, host: &mut impl FnMut(Event) -> bool) {
        match message {
            Midi::NoteOn { channel, note, velocity } => {
                self.end(timing, channel, note, host);
                let (voice_id, on, key) = (VoiceID::Wildcard, Channel::Number(channel), Key::Number(note));
                if host(NoteEvent::NoteOn { timing, voice_id, channel: on, key, velocity }) {
                    self.sounding.set(channel, note, true);
                    self.owed.set(channel, note, false);
                }
            }
            Midi::NoteOff { channel, note } => self.end(timing, channel, note, host),
            Midi::Control { .. } => {}
        }
    }

    fn end(&mut self, timing: u32, channel: u8, note: u8, host: &mut impl FnMut(Event) -> bool) {
        let (voice_id, on, key) = (VoiceID::Wildcard, Channel::Number(channel), Key::Number(note));
        let off = NoteEvent::NoteOff { timing, voice_id, channel: on, key, velocity: 0.0 };
        let refused = self.sounding.set(channel, note, false) && !host(off);
        self.sounding.set(channel, note, refused);
        self.owed.set(channel, note, refused);
    }

    /// Ends every sounding note at the start of the next block.
    pub fn release_all(&mut self) {
        self.owed = self.sounding;
    }

    /// Sends the note-offs that the host has yet to take.
    pub fn retry_note_offs(&mut self, host: &mut impl FnMut(Event) -> bool) {
        for (channel, note) in self.owed.iter() {
            self.end(0, channel, note, host);
        }
    }
}
