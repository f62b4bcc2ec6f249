//! What the studio has to say: problems in code, notices, and the console.

use std::collections::VecDeque;

use wavefolk_core::engine::Report;
use wavefolk_core::problem::{Owner, Problem};

use super::{Playing, Studio};

const CONSOLE_LINES: usize = 200;
const NOTICES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineKind {
    Print,
    Error,
    Notice,
}

/// A line of the console.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub kind: LineKind,
    /// An agent's name, or another part of the scene. Empty for the studio's own words.
    pub source: String,
    pub text: String,
}

#[derive(Default)]
pub(super) struct Journal {
    /// Why changes were refused, each with the snippets that the change ran.
    failures: Vec<(Vec<Owner>, Problem)>,
    faults: Vec<Problem>,
    notices: Vec<String>,
    console: VecDeque<Line>,
}

impl Journal {
    fn write(&mut self, kind: LineKind, source: &str, text: String) {
        if self.console.len() == CONSOLE_LINES {
            self.console.pop_front();
        }
        self.console.push_back(Line { kind, source: source.into(), text });
    }

    fn write_problem(&mut self, kind: LineKind, problem: &Problem) {
        let (source, text) = match (&problem.snippet, &problem.file) {
            (Some((owner, place)), _) => (label(owner).into(), format!("line {}: {}", place.line, problem.message)),
            (None, Some(file)) => (file.display().to_string(), problem.to_string()),
            (None, None) => (String::new(), problem.message.clone()),
        };
        self.write(kind, &source, text);
    }

    pub fn notify(&mut self, notice: String) {
        if !self.notices.contains(&notice) {
            self.write(LineKind::Notice, "", notice.clone());
            self.notices.push(notice);
            self.notices.drain(..self.notices.len().saturating_sub(NOTICES));
        }
    }

    /// Forgets the failed runs of these snippets, and every failure that was not a run.
    pub fn forget_failures(&mut self, owners: &[Owner]) {
        self.failures.retain(|(ran, _)| !ran.is_empty() && !ran.iter().any(|owner| owners.contains(owner)));
    }

    pub fn failed(&mut self, owners: &[Owner], problems: Vec<Problem>) {
        self.forget_failures(owners);
        for problem in problems {
            self.write_problem(LineKind::Error, &problem);
            self.failures.push((owners.to_vec(), problem));
        }
    }

    /// Clears the slate for another scene.
    pub fn turn_page(&mut self) {
        *self = Self { console: std::mem::take(&mut self.console), ..Self::default() };
    }

    pub fn succeeded(&mut self, owners: &[Owner], old: &Playing, new: &Playing) {
        self.forget_failures(owners);
        self.failures.retain(|(ran, _)| ran.iter().all(|owner| old.code(owner).is_none() || new.code(owner).is_some()));
        let touched = |owner: &Owner| owners.contains(owner) || old.code(owner) != new.code(owner);
        self.faults.retain(|fault| {
            !touched(&Owner::Prelude) && fault.snippet.as_ref().is_some_and(|(owner, _)| !touched(owner))
        });
        for flaw in new.flaws.iter().filter(|flaw| !old.flaws.iter().any(|known| known.message == flaw.message)) {
            self.write_problem(LineKind::Error, flaw);
        }
        let warnings = new.score.terrain().warnings();
        if let Some(first) = warnings.first().filter(|_| warnings != old.score.terrain().warnings()) {
            warnings.iter().for_each(|warning| self.write(LineKind::Notice, "terrain", warning.message.clone()));
            self.notify(match warnings.len() - 1 {
                0 => first.message.clone(),
                more => format!("{} (and {more} more: see the console)", first.message),
            });
        }
    }

    /// `current` is the run that plays.
    pub fn report(&mut self, report: &Report, current: u64) {
        match report {
            Report::Print { agent, copy: 0, text } => self.write(LineKind::Print, agent, text.clone()),
            Report::Print { agent, copy, text } => {
                self.write(LineKind::Print, &format!("{agent} {copy}"), text.clone())
            }
            Report::Fault { run, problem } => {
                self.write_problem(LineKind::Error, problem);
                if *run == current && !self.faults.iter().any(|known| known.snippet == problem.snippet) {
                    self.faults.push(problem.clone());
                }
            }
            Report::Dropped(count) => self.write(LineKind::Notice, "", format!("{count} prints and hits were dropped")),
            _ => {}
        }
    }
}

fn label(owner: &Owner) -> &str {
    match owner {
        Owner::Prelude => "prelude",
        Owner::Listener => "listener",
        Owner::Terrain => "terrain",
        Owner::Agent(name) => name,
    }
}

impl Studio {
    /// Why changes were refused, why parts of the scene are silenced, and what has stopped agents since they ran.
    pub fn problems(&self) -> Vec<Problem> {
        let session = self.session();
        let Journal { failures, faults, .. } = &session.journal;
        let superseded = |flaw: &Problem| {
            flaw.snippet.as_ref().is_some_and(|(owner, _)| failures.iter().any(|(ran, _)| ran.contains(owner)))
        };
        let flaws = session.playing.flaws.iter().filter(|flaw| !superseded(flaw));
        failures.iter().map(|(_, problem)| problem).chain(flaws).chain(faults).cloned().collect()
    }

    /// What the user must not miss. Notices stay until they are dismissed.
    pub fn notices(&self) -> Vec<String> {
        self.session().journal.notices.clone()
    }

    pub fn notify(&self, notice: String) {
        self.session().journal.notify(notice);
    }

    pub fn dismiss(&self) {
        self.session().journal.notices.clear();
    }

    pub fn console(&self) -> Vec<Line> {
        self.session().journal.console.iter().cloned().collect()
    }

    pub fn clear_console(&self) {
        self.session().journal.console.clear();
    }
}
