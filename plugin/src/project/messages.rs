//! Reading and clearing problems, notices and the console.

use wavefolk_core::problem::Problem;

use super::Project;
use super::data::{ConsoleLine, Journal};

impl Project {
    /// Why changes were refused, why parts of the scene are silenced, and what has stopped agents since they ran.
    pub fn problems(&self) -> Vec<Problem> {
        let data = self.data();
        let Journal { failures, faults, .. } = &data.journal;
        let superseded = |flaw: &Problem| {
            flaw.snippet.as_ref().is_some_and(|(owner, _)| failures.iter().any(|(ran, _)| ran.contains(owner)))
        };
        let flaws = data.playing.flaws.iter().filter(|flaw| !superseded(flaw));
        failures.iter().map(|(_, problem)| problem).chain(flaws).chain(faults).cloned().collect()
    }

    /// Where the scene that plays does not do quite what it says. They last until they are mended or dismissed.
    pub fn warnings(&self) -> Vec<Problem> {
        self.data().journal.warnings()
    }

    /// Clears the warnings that are showing.
    pub fn dismiss_warnings(&self) {
        self.data().journal.dismiss_warnings();
    }

    /// What the user must not miss. Notices stay until they are dismissed.
    pub fn notices(&self) -> Vec<String> {
        self.data().journal.notices.clone()
    }

    /// Adds a notice, unless the same one is showing.
    pub fn notify(&self, notice: String) {
        self.data().journal.notify(notice);
    }

    /// Clears the notices.
    pub fn dismiss(&self) {
        self.data().journal.notices.clear();
    }

    /// The latest lines, oldest first.
    pub fn console(&self) -> Vec<ConsoleLine> {
        self.data().journal.console.iter().cloned().collect()
    }

    /// Notices and problems stay.
    pub fn clear_console(&self) {
        self.data().journal.console.clear();
    }
}
