//! An event that borrows nothing, so that it can wait for the sound that belongs to it.

use super::{EventKind, Failure, Printed, RaisedWarning, Score};
use crate::script::Fault;
use crate::warning::Warning;

/// A number is the agent's.
pub(crate) enum KeptEvent {
    /// With the name of its source, if it is a note.
    Plain(EventKind<'static>, String),
    Ring(Vec<f64>),
    Text(String),
    Error(usize, Fault),
    Warning(usize, Warning),
}

impl KeptEvent {
    pub fn new(kind: EventKind<'_>) -> Self {
        match kind {
            EventKind::Note { note, audible, gain, length, source, channel, early, key } => {
                let note = EventKind::Note { note, audible, gain, length, source: "", channel, early, key };
                Self::Plain(note, source.into())
            }
            EventKind::Midi(midi) => Self::Plain(EventKind::Midi(midi), String::new()),
            EventKind::Print(Printed::Number(it)) => Self::Plain(EventKind::Print(Printed::Number(it)), String::new()),
            EventKind::Print(Printed::Ring(ring)) => Self::Ring(ring.into()),
            EventKind::Print(Printed::Text(text)) => Self::Text(text.into()),
            EventKind::Error(failure) => Self::Error(failure.agent, failure.fault),
            EventKind::Warning(raised) => Self::Warning(raised.agent, raised.warning),
        }
    }

    /// `score` is the one that was playing.
    pub fn kind<'a>(&'a self, score: &'a Score) -> EventKind<'a> {
        match self {
            Self::Plain(kind, name) => {
                let mut kind = *kind;
                if let EventKind::Note { source, .. } = &mut kind {
                    *source = name;
                }
                kind
            }
            Self::Ring(ring) => EventKind::Print(Printed::Ring(ring)),
            Self::Text(text) => EventKind::Print(Printed::Text(text)),
            &Self::Error(agent, fault) => EventKind::Error(Failure { score, agent, fault }),
            &Self::Warning(agent, warning) => EventKind::Warning(RaisedWarning { score, agent, warning }),
        }
    }
}
