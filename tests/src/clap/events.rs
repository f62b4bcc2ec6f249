//! The events that pass between the host and the plugin.

pub use clack_host::events::event_types::NoteExpressionType;
use clack_host::events::event_types::{
    MidiEvent, NoteExpressionEvent, NoteOffEvent, NoteOnEvent, ParamValueEvent, TransportEvent, TransportFlags,
};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::events::{EventFlags, Match};
use clack_host::prelude::*;
use clack_host::utils::{BeatTime, SecondsTime};

/// The host's transport.
#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub playing: bool,
    pub tempo: f64,
    pub beats: f64,
    pub cycle: Option<(f64, f64)>,
    /// Quarter notes in a bar.
    pub metre: u16,
}

impl Position {
    pub fn start(tempo: f64) -> Self {
        Self { playing: true, tempo, beats: 0.0, cycle: None, metre: 4 }
    }

    pub fn after(self, frames: usize, sample_rate: f64) -> Self {
        let frames = if self.playing { frames as f64 } else { 0.0 };
        Self { beats: self.beats + frames / sample_rate * self.tempo / 60.0, ..self }
    }

    pub(super) fn event(self, frame: u32) -> TransportEvent {
        let mut flags = TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE
            | TransportFlags::HAS_SECONDS_TIMELINE
            | TransportFlags::HAS_TIME_SIGNATURE;
        flags.set(TransportFlags::IS_PLAYING, self.playing);
        flags.set(TransportFlags::IS_LOOP_ACTIVE, self.cycle.is_some());
        let seconds = |beats: f64| SecondsTime::from_float(beats * 60.0 / self.tempo);
        let ((start, end), bar) = (self.cycle.unwrap_or_default(), (self.beats / f64::from(self.metre)).floor());
        TransportEvent {
            header: EventHeader::new_core(frame, EventFlags::empty()),
            flags,
            song_pos_beats: BeatTime::from_float(self.beats),
            song_pos_seconds: seconds(self.beats),
            tempo: self.tempo,
            tempo_inc: 0.0,
            loop_start_beats: BeatTime::from_float(start),
            loop_end_beats: BeatTime::from_float(end),
            loop_start_seconds: seconds(start),
            loop_end_seconds: seconds(end),
            bar_start: BeatTime::from_float(bar * f64::from(self.metre)),
            bar_number: bar as i32,
            time_signature_numerator: self.metre,
            time_signature_denominator: 4,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Input {
    /// A position from 0 to 1.
    Parameter(ClapId, f64),
    Midi([u8; 3]),
    /// A key on the first channel, with the id by which the next two name it.
    NoteOn {
        key: u16,
        id: u32,
    },
    NoteOff {
        id: u32,
    },
    Expression {
        id: u32,
        kind: NoteExpressionType,
        value: f64,
    },
    Transport(Position),
}

impl Input {
    pub(super) fn push(self, frame: u32, events: &mut EventBuffer) {
        let by_id = |id| Pckn { note_id: Match::Specific(id), ..Pckn::match_all() };
        match self {
            Self::NoteOn { key, id } => events.push(&NoteOnEvent::new(frame, Pckn::new(0u16, 0u16, key, id), 1.0)),
            Self::NoteOff { id } => events.push(&NoteOffEvent::new(frame, by_id(id), 0.0)),
            Self::Expression { id, kind, value } => {
                events.push(&NoteExpressionEvent::new(frame, by_id(id), kind, value))
            }
            Self::Parameter(id, value) => events.push(&ParamValueEvent::new(frame, id, Pckn::match_all(), value)),
            Self::Midi(bytes) => events.push(&MidiEvent::new(frame, 0, bytes)),
            Self::Transport(position) => events.push(&position.event(frame)),
        }
    }
}

/// A note-on or a note-off from the plugin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    pub frame: usize,
    pub on: bool,
    pub channel: i16,
    pub key: i16,
}

impl Note {
    /// `start` is the first frame of the event's block.
    pub(super) fn of(event: &UnknownEvent, start: usize) -> Option<Self> {
        let (on, note) = match event.as_core_event()? {
            CoreEventSpace::NoteOn(note) => (true, note.pckn()),
            CoreEventSpace::NoteOff(note) => (false, note.pckn()),
            _ => return None,
        };
        Some(Self {
            frame: start + event.header().time() as usize,
            on,
            channel: note.raw_channel(),
            key: note.raw_key(),
        })
    }
}
