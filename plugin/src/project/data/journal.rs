//! What the project has to say: problems in code, notices, and the console.

use std::collections::VecDeque;

use wavefolk_core::engine::Report;
use wavefolk_core::problem::{Owner, Problem};

use crate::project::Playing;

const CONSOLE_LINES: usize = 200;
const NOTICES: usize = 8;

/// What a line of the console is, which sets its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConsoleKind {
    /// From a snippet's `print`.
    Print,
    /// Code was refused, or has stopped an agent.
    Error,
    /// Anything else that the user should know.
    Notice,
}

/// A line of the console.
#[derive(Clone, Debug, PartialEq)]
pub struct ConsoleLine {
    /// What it is.
    pub kind: ConsoleKind,
    /// An agent's name, or another part of the scene. Empty for the project's own words.
    pub source: String,
    /// What it says.
    pub text: String,
}

/// All the messages of one instance.
#[derive(Default)]
pub struct Journal {
    /// Why changes were refused, each with the snippets that the change ran.
    pub failures: Vec<(Vec<Owner>, Problem)>,
    /// What has stopped agents since they were run.
    pub faults: Vec<Problem>,
    /// About the run that plays, and about the one before.
    warnings: Vec<Problem>,
    earlier_warnings: Vec<Problem>,
    /// The messages of the warnings that the user has dismissed.
    dismissed: Vec<String>,
    pub notices: Vec<String>,
    pub console: VecDeque<ConsoleLine>,
}

impl Journal {
    fn write(&mut self, kind: ConsoleKind, source: &str, text: String) {
        if self.console.len() == CONSOLE_LINES {
            self.console.pop_front();
        }
        self.console.push_back(ConsoleLine { kind, source: source.into(), text });
    }

    fn write_problem(&mut self, kind: ConsoleKind, problem: &Problem) {
        let (source, text) = match (&problem.snippet, &problem.file) {
            (Some((owner, place)), _) => (label(owner).into(), format!("line {}: {}", place.line, problem.message)),
            (None, Some(file)) => (file.display().to_string(), problem.to_string()),
            (None, None) => (String::new(), problem.message.clone()),
        };
        self.write(kind, &source, text);
    }

    pub fn notify(&mut self, notice: String) {
        if !self.notices.contains(&notice) {
            self.write(ConsoleKind::Notice, "", notice.clone());
            self.notices.push(notice);
            self.notices.drain(..self.notices.len().saturating_sub(NOTICES));
        }
    }

    /// A warning that goes on from one run to the next is written to the console only once.
    fn warn(&mut self, problem: &Problem) {
        let is_known = |known: &[Problem]| known.iter().any(|known| known.message == problem.message);
        if !is_known(&self.warnings) && !is_known(&self.earlier_warnings) {
            self.write_problem(ConsoleKind::Notice, problem);
        }
        if !self.warnings.contains(problem) {
            self.warnings.push(problem.clone());
        }
    }

    /// Those about the run that plays which have not been dismissed.
    pub fn warnings(&self) -> Vec<Problem> {
        self.warnings.iter().filter(|warning| !self.dismissed.contains(&warning.message)).cloned().collect()
    }

    pub fn dismiss_warnings(&mut self) {
        self.dismissed = self.warnings.iter().map(|warning| warning.message.clone()).collect();
    }

    /// Forgets the failed runs of these snippets, and every failure that was not a run.
    pub fn forget_failures(&mut self, owners: &[Owner]) {
        self.failures.retain(|(ran, _)| !ran.is_empty() && !ran.iter().any(|owner| owners.contains(owner)));
    }

    pub fn failed(&mut self, owners: &[Owner], problems: Vec<Problem>) {
        self.forget_failures(owners);
        for problem in problems {
            self.write_problem(ConsoleKind::Error, &problem);
            self.failures.push((owners.to_vec(), problem));
        }
    }

    /// Forgets all but the console.
    pub fn clear_for_new_scene(&mut self) {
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
            self.write_problem(ConsoleKind::Error, flaw);
        }
        self.earlier_warnings = std::mem::take(&mut self.warnings);
        new.score.warnings().iter().for_each(|warning| self.warn(warning));
        let warnings = new.score.terrain().warnings();
        if let Some(first) = warnings.first().filter(|_| warnings != old.score.terrain().warnings()) {
            warnings.iter().for_each(|warning| self.write(ConsoleKind::Notice, "terrain", warning.message.clone()));
            self.notify(match warnings.len() - 1 {
                0 => first.message.clone(),
                more => format!("{} (and {more} more: see the console)", first.message),
            });
        }
    }

    /// `current` is the run that plays.
    pub fn report(&mut self, report: &Report, current: u64) {
        match report {
            Report::Print { agent, copy: 0, text } => self.write(ConsoleKind::Print, agent, text.clone()),
            Report::Print { agent, copy, text } => {
                self.write(ConsoleKind::Print, &format!("{agent} {copy}"), text.clone())
            }
            Report::Fault { run, problem } => {
                self.write_problem(ConsoleKind::Error, problem);
                if *run == current && !self.faults.iter().any(|known| known.snippet == problem.snippet) {
                    self.faults.push(problem.clone());
                }
            }
            Report::Warning { run, problem } if *run == current => self.warn(problem),
            Report::Dropped(count) => {
                self.write(ConsoleKind::Notice, "", format!("{count} prints and hits were dropped"))
            }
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
