//! How news leaves the audio thread: whole to the caller of `process`, and in short to the handle.

use std::fmt::Write;

use super::Event;
use super::inspect::Inspector;
use crate::limits;
use crate::problem::Problem;
use crate::script::Fault;
use crate::sim::{EventKind, EventSink, Observer, Printed, Score};
use crate::warning::Warning;

pub(super) const MESSAGES: usize = 2048;
/// Places in the queue that only faults and warnings may take.
const FOR_FAULTS: usize = 8 * (limits::AGENTS + 1);
/// How much of a ring or a text a report shows.
const NUMBERS: usize = 16;
const BYTES: usize = 120;

/// An event, as the handle gets it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)] // The fields are those of an event.
pub enum Report {
    Print {
        agent: String,
        copy: u32,
        text: String,
    },
    Hit {
        agent: String,
        copy: u32,
        note: f64,
        gain: f64,
    },
    /// `run` is the run whose code failed.
    Fault {
        run: u64,
        problem: Problem,
    },
    /// The agent plays on.
    Warning {
        run: u64,
        problem: Problem,
    },
    /// So many prints and hits did not fit in the queue.
    Dropped(usize),
}

/// A report that owns no memory.
pub(super) struct Message {
    pub run: u64,
    agent: usize,
    copy: u32,
    /// How many were dropped before this one.
    pub dropped: usize,
    body: Body,
}

enum Body {
    Number(f64),
    /// The start of it, and its whole length.
    Ring([f64; NUMBERS], usize),
    Text([u8; BYTES], usize),
    Hit {
        note: f64,
        gain: f64,
    },
    Fault(Fault),
    Warning(Warning),
}

impl Message {
    pub fn report(self, score: &Score) -> Report {
        let (agent, copy) = (score.name(self.agent).to_owned(), self.copy);
        let text = match self.body {
            Body::Hit { note, gain } => return Report::Hit { agent, copy, note, gain },
            Body::Fault(fault) => return Report::Fault { run: self.run, problem: score.describe(self.agent, &fault) },
            Body::Warning(warning) => {
                return Report::Warning { run: self.run, problem: score.describe_warning(self.agent, &warning) };
            }
            Body::Number(number) => short(number),
            Body::Ring(numbers, length) => {
                let mut text = numbers.into_iter().take(length).map(short).collect::<Vec<_>>().join(", ");
                if length > NUMBERS {
                    _ = write!(text, ", … {length} in all");
                }
                format!("[{text}]")
            }
            Body::Text(bytes, length) => String::from_utf8_lossy(&bytes[..length]).into_owned(),
        };
        Report::Print { agent, copy, text }
    }
}

/// Whole numbers in full, and others to about seven digits.
fn short(number: f64) -> String {
    match number.abs() {
        1e15.. => format!("{number:e}"),
        _ if number.fract() == 0.0 => format!("{}", number + 0.0),
        _ => format!("{}", number as f32),
    }
}

fn start_of<T: Copy + Default, const N: usize>(values: &[T]) -> [T; N] {
    std::array::from_fn(|index| values.get(index).copied().unwrap_or_default())
}

/// The audio thread's end of the queue of reports.
pub(super) struct ReportQueue {
    pub queue: rtrb::Producer<Message>,
    pub dropped: usize,
    pub inspector: Inspector,
}

/// Takes the events of one span.
pub(super) struct Reporter<'a> {
    pub events: &'a mut dyn FnMut(Event<'_>),
    pub queue: &'a mut ReportQueue,
    pub run: u64,
    /// Added to one of the clock's frames, this gives its place in the block.
    pub into_block: u64,
}

impl EventSink for Reporter<'_> {
    fn report(&mut self, score: &Score, agent: Option<usize>, copy: usize, frame: u64, kind: EventKind<'_>) {
        let (frame, copy) = (frame.wrapping_add(self.into_block) as u32, copy as u32);
        (self.events)(Event { frame, agent: agent.map_or("", |agent| score.name(agent)), copy, kind });
        let Some(agent) = agent else { return };
        let ReportQueue { queue, dropped, .. } = &mut self.queue;
        let body = match kind {
            EventKind::Midi(_) => return,
            EventKind::Error(failure) => Body::Fault(failure.fault),
            EventKind::Warning(raised) if queue.slots() > FOR_FAULTS / 2 => Body::Warning(raised.warning),
            EventKind::Warning(_) => return,
            _ if queue.slots() <= FOR_FAULTS => return *dropped += 1,
            EventKind::Note { note, gain, .. } => Body::Hit { note, gain },
            EventKind::Print(Printed::Number(number)) => Body::Number(number),
            EventKind::Print(Printed::Ring(ring)) => Body::Ring(start_of(ring), ring.len()),
            EventKind::Print(Printed::Text(text)) => {
                Body::Text(start_of(text.as_bytes()), text.floor_char_boundary(BYTES))
            }
        };
        _ = queue.push(Message { run: self.run, agent, copy, dropped: std::mem::take(dropped), body });
    }

    fn observer(&mut self) -> Option<&mut dyn Observer> {
        let inspector = &mut self.queue.inspector;
        inspector.is_on().then_some(inspector as _)
    }
}
