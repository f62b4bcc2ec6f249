//! The file of `--events`.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use anyhow::Context;
use serde::Serialize;
use wavefolk_core::engine::{Event, EventKind, Printed};
use wavefolk_core::problem::{Owner, Problem};
use wavefolk_core::scene::Draft;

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

pub struct Log {
    out: Option<BufWriter<Draft>>,
    /// The engine's callback cannot fail, so an error waits here.
    error: Option<io::Error>,
}

impl Log {
    pub fn new(path: Option<&Path>) -> anyhow::Result<Self> {
        let open = |path: &Path| Draft::new(path).with_context(|| format!("cannot write {}", path.display()));
        Ok(Self { out: path.map(open).transpose()?.map(BufWriter::new), error: None })
    }

    pub fn write(&mut self, frame: u64, event: &Event<'_>) {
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
        self.write_line(&Line { what, frame, agent: event.agent, copy: event.copy });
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

    pub fn check(&mut self) -> Result<(), String> {
        self.error.take().map_or(Ok(()), |error| Err(format!("cannot write the events: {error}")))
    }

    /// Finds a full disk before any file takes its place.
    pub fn flush(&mut self) -> Result<(), String> {
        let flushed = self.out.as_mut().map_or(Ok(()), Write::flush);
        self.note(flushed);
        self.check()
    }

    /// Puts the file in its place.
    pub fn keep(mut self) -> Result<(), String> {
        let kept = self.out.take().map_or(Ok(()), |out| out.into_inner()?.synced()?.keep());
        self.note(kept);
        self.check()
    }
}
