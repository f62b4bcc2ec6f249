//! The file of `--events`.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use anyhow::Context;
use serde::Serialize;
use wavefolk_core::engine::{Event, EventKind, Printed};
use wavefolk_core::problem::{Owner, Problem};

#[derive(Serialize)]
struct Line<'a> {
    #[serde(flatten)]
    what: What<'a>,
    frame: u64,
    agent: &'a str,
    copy: u32,
}

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "lowercase")]
enum What<'a> {
    Note { note: f64, gain: f64, length: Option<u64>, source: &'a str },
    Print { value: Value<'a> },
    Error { message: String },
    Warning { message: String },
}

#[derive(Serialize)]
#[serde(untagged)]
enum Value<'a> {
    Number(f64),
    Ring(&'a [f64]),
    Text(&'a str),
}

pub struct Log<'a> {
    out: Option<BufWriter<&'a mut File>>,
    /// The engine's callback cannot fail, so an error waits here.
    error: Option<io::Error>,
}

impl<'a> Log<'a> {
    pub fn new(file: Option<&'a mut File>) -> Self {
        Self { out: file.map(BufWriter::new), error: None }
    }

    /// `start` is the first frame of the event's block.
    pub fn write(&mut self, start: usize, event: &Event<'_>) {
        if self.out.is_none() {
            return;
        }
        let what = match event.kind {
            EventKind::Note { note, gain, length, source, .. } => What::Note { note, gain, length, source },
            EventKind::Print(Printed::Number(number)) => What::Print { value: Value::Number(number) },
            EventKind::Print(Printed::Ring(ring)) => What::Print { value: Value::Ring(ring) },
            EventKind::Print(Printed::Text(text)) => What::Print { value: Value::Text(text) },
            EventKind::Error(failure) => What::Error { message: failure.problem().message },
            EventKind::Warning(raised) => What::Warning { message: raised.problem().message },
            EventKind::Midi(_) => return,
        };
        self.write_line(&Line {
            what,
            frame: start as u64 + u64::from(event.frame),
            agent: event.agent,
            copy: event.copy,
        });
    }

    /// A warning from before the first frame. Its agent is empty if it is about no agent's code.
    pub fn warn(&mut self, problem: &Problem) {
        let agent = match &problem.snippet {
            Some((Owner::Agent(name), _)) => name,
            Some((Owner::Listener, _)) => "listener",
            _ => "",
        };
        self.write_line(&Line { what: What::Warning { message: problem.message.clone() }, frame: 0, agent, copy: 0 });
    }

    fn write_line(&mut self, line: &Line<'_>) {
        let Some(out) = &mut self.out else { return };
        let written =
            serde_json::to_writer(&mut *out, line).map_err(io::Error::from).and_then(|()| out.write_all(b"\n"));
        self.note(written);
    }

    fn note(&mut self, outcome: io::Result<()>) {
        if let Err(error) = outcome {
            self.out = None;
            // A reader that has had enough, such as `head`, is no reason to give up the audio.
            self.error = Some(error).filter(|error| error.kind() != io::ErrorKind::BrokenPipe);
        }
    }

    pub fn check(&mut self) -> anyhow::Result<()> {
        self.error.take().map_or(Ok(()), Err).context("cannot write the events")
    }

    pub fn finish(mut self) -> anyhow::Result<()> {
        let flushed = self.out.as_mut().map_or(Ok(()), Write::flush);
        self.note(flushed);
        self.check()
    }
}
