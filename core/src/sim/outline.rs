//! What the editor can know of an agent's code before it runs.

use super::Score;
use crate::problem::Place;
use crate::script::{Probe, Usage};

/// A stretch of bars in which a call of `between` is true.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    /// From 0.
    pub from: f64,
    /// Infinite for one that has no end.
    pub to: f64,
    /// Whether the call is in the prelude, and where.
    pub call: (bool, Place),
}

#[doc(hidden)]
impl Score {
    /// For a variable in the code of an agent or, after them, the listener: see [`crate::script::Program::probe`].
    pub fn probe(&self, agent: usize, in_prelude: bool, offset: usize) -> Option<Probe> {
        self.program(agent).probe(in_prelude, offset)
    }

    /// The text that a probe has read as a number.
    pub fn text(&self, agent: usize, key: f64) -> &str {
        self.program(agent).text(key)
    }

    /// Whether an agent's code can start a voice.
    pub fn has_voices(&self, agent: usize) -> bool {
        self.plans()[agent].voices > 0
    }

    /// Whether keys can play it.
    pub fn reads_keys(&self, agent: usize) -> bool {
        self.plans()[agent].reads_keys || self.plans()[agent].reads_held_keys
    }

    /// The calls of a built-in that an agent's code can reach.
    pub fn calls<'a>(&'a self, agent: usize, name: &'a str) -> impl Iterator<Item = &'a Usage> {
        self.program(agent).usages().iter().filter(move |usage| usage.name == name)
    }

    /// The sections that an agent's code names with constants.
    pub fn sections(&self, agent: usize) -> Vec<Section> {
        let section = |usage: &Usage| {
            let bar = |index: usize| match usage.arguments.get(index) {
                Some(known) => known.values.as_ref().filter(|_| !known.is_pattern)?.first().copied(),
                None => Some(f64::INFINITY),
            };
            Some(Section { from: bar(0)?, to: bar(1)?, call: (usage.in_prelude, usage.place) })
        };
        let mut sections = Vec::from_iter(self.calls(agent, "between").filter_map(section));
        sections.retain(|section| section.from < section.to);
        sections.sort_by(|a, b| a.from.total_cmp(&b.from).then(b.to.total_cmp(&a.to)));
        sections.dedup_by_key(|section| (section.from, section.to));
        sections
    }
}
