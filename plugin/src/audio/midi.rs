//! MIDI between the host and the engine.

use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::NoteEvent;
use wavefolk_core::engine::{Expression, Midi};

use super::processor::AudioProcessor;

type Event = NoteEvent<()>;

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
    /// The host's own number for each note that is held, by channel, since it may name a note by that alone.
    ids: Box<[[VoiceID; 128]; 16]>,
}

impl Default for MidiInput {
    fn default() -> Self {
        let messages = Vec::with_capacity(AudioProcessor::MIDI_CAPACITY);
        Self { messages, held: Notes::default(), ids: Box::new([[VoiceID::Wildcard; 128]; 16]) }
    }
}

/// The notes that an event is for.
#[derive(Clone, Copy)]
struct Address(VoiceID, Channel, Key);

impl MidiInput {
    /// Forgets the held keys.
    pub fn reset(&mut self) {
        self.held = Notes::default();
    }

    /// One block's messages. An event for many notes at once becomes a message for each.
    pub fn fill(&mut self, events: impl Iterator<Item = Event>) -> &[(u32, Midi)] {
        self.messages.clear();
        events.for_each(|event| self.take(event));
        &self.messages
    }

    fn take(&mut self, event: Event) {
        let unit = |value: f32| if value > 0.0 { value.min(1.0) } else { 0.0 };
        let frame = event.timing();
        match event {
            NoteEvent::NoteOn { voice_id, channel, key: Key::Number(note @ ..128), velocity, .. } if velocity > 0.0 => {
                let channel = channel.number().unwrap_or_default() & 15;
                self.held.set(channel, note, true);
                self.ids[usize::from(channel)][usize::from(note)] = voice_id;
                self.push(frame, Midi::NoteOn { channel, note, velocity: unit(velocity) });
            }
            NoteEvent::NoteOn { voice_id, channel, key, .. }
            | NoteEvent::NoteOff { voice_id, channel, key, .. }
            | NoteEvent::Choke { voice_id, channel, key, .. } => {
                // A key that was struck twice goes up at the first note-off, as it does in MIDI.
                self.lift(frame, Address(if key.is_wildcard() { voice_id } else { VoiceID::Wildcard }, channel, key));
            }
            NoteEvent::MidiCC { channel: channel @ ..16, cc: number @ ..128, value, .. } => {
                self.push(frame, Midi::Control { channel, number, value: unit(value) });
                if number == Midi::ALL_SOUND_OFF || number == Midi::ALL_NOTES_OFF {
                    self.lift(frame, Address(VoiceID::Wildcard, Channel::Number(channel), Key::Wildcard));
                }
            }
            // Both 0.5 and MIDI's own centre, which is a little more, are no bend at all.
            NoteEvent::MidiPitchBend { channel: channel @ ..16, value, .. } if !value.is_nan() => {
                self.push(frame, Midi::bend(channel, (unit(value) * 16_383.0).round() as u16));
            }
            NoteEvent::MidiChannelPressure { channel: channel @ ..16, pressure, .. } => {
                self.push(frame, Midi::Pressure { channel, value: unit(pressure) });
            }
            NoteEvent::PolyPressure { voice_id, channel, key, pressure, .. } => {
                self.express(frame, Address(voice_id, channel, key), Expression::Pressure, pressure);
            }
            NoteEvent::PolyTuning { voice_id, channel, key, tuning, .. } => {
                self.express(frame, Address(voice_id, channel, key), Expression::Tuning, tuning);
            }
            NoteEvent::PolyVolume { voice_id, channel, key, gain, .. } => {
                self.express(frame, Address(voice_id, channel, key), Expression::Volume, gain);
            }
            // In VST3 the framework has these two the wrong way round.
            NoteEvent::PolyBrightness { voice_id, channel, key, brightness: value, .. }
            | NoteEvent::PolyExpression { voice_id, channel, key, expression: value, .. } => {
                self.express(frame, Address(voice_id, channel, key), Expression::Timbre, value);
            }
            _ => {}
        }
    }

    fn is_for(&self, Address(id, on, key): Address, channel: u8, note: u8) -> bool {
        let own = self.ids[usize::from(channel)][usize::from(note)];
        (id.is_wildcard() || id == own || own.is_wildcard() && !key.is_wildcard())
            && on.number().is_none_or(|on| on & 15 == channel)
            && key.number().is_none_or(|key| key == note)
    }

    fn express(&mut self, frame: u32, address: Address, kind: Expression, value: f32) {
        for (channel, note) in self.held.iter() {
            if self.is_for(address, channel, note) {
                self.push(frame, Midi::Expression { channel, note, kind, value });
            }
        }
    }

    fn lift(&mut self, frame: u32, address: Address) {
        for (channel, note) in self.held.iter() {
            if self.is_for(address, channel, note) {
                self.held.set(channel, note, false);
                self.push(frame, Midi::NoteOff { channel, note });
            }
        }
    }

    /// In a flood, the last quarter of the capacity is kept for the messages that end sound.
    fn push(&mut self, frame: u32, message: Midi) {
        let ends_sound = match message {
            Midi::Control { number: Midi::PEDAL, value, .. } => value < 0.5,
            Midi::Control { number, .. } => number >= Midi::ALL_SOUND_OFF,
            _ => matches!(message, Midi::NoteOff { .. }),
        };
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
            Midi::Control { channel, number, value } => {
                _ = host(NoteEvent::MidiCC { timing, channel, cc: number, value })
            }
            Midi::Bend { .. } | Midi::Pressure { .. } | Midi::Expression { .. } => {}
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
