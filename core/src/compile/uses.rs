//! What a snippet names in its scene, which has to come along when it is taken to another.

use std::collections::{BTreeMap, BTreeSet};

use super::samples;
use crate::builtins::names::{AGENT, ARGUMENT, OUTPUT, READ, SAMPLE, TAKE};
use crate::samples::LibraryFile;
use crate::samples::paths::fold;
use crate::sim::Score;

/// The names that the compiler met in a snippet and in what it uses of the prelude, as they are spelt there.
#[derive(Debug, Default)]
pub struct Uses<'a> {
    /// Agents, by their number in the scene.
    pub agents: BTreeSet<usize>,
    /// Sounds, each with its place among the files of `[samples]` if it is one of those.
    pub sounds: BTreeMap<&'a str, Option<(usize, &'a LibraryFile)>>,
    /// The takes that it plays.
    pub plays: BTreeSet<&'a str>,
    /// The takes that it records.
    pub records: BTreeSet<&'a str>,
}

impl Uses<'_> {
    /// Whether it records this take, however the name is spelt.
    pub fn is_recorder_of(&self, take: &str) -> bool {
        self.records.iter().any(|name| fold(name) == fold(take))
    }
}

/// For an agent, by its number.
pub fn uses(score: &Score, agent: usize) -> Uses<'_> {
    let (terrain, library, mut uses) = (score.terrain(), score.library(), Uses::default());
    let answered = score.snippet(agent).answers.iter().filter(|(.., answer)| answer.is_some());
    for (domain, name) in answered.map(|(domain, name, _)| (*domain, name.as_str())) {
        if matches!(domain, AGENT | OUTPUT | ARGUMENT) {
            uses.agents.extend(score.scene().agents.iter().position(|agent| agent.name == name));
        }
        if domain == TAKE {
            uses.records.insert(name);
        } else if domain == SAMPLE && samples::is_take(score.names(), name) {
            uses.plays.insert(name);
        } else if matches!(domain, SAMPLE | READ | ARGUMENT)
            && let Some(number) = samples::find(terrain, library, name)
        {
            let own = (number >= 0.0).then(|| (number as usize).checked_sub(terrain.samples().len())).flatten();
            uses.sounds.insert(name, own.map(|index| (index, &library.files()[index])));
        }
    }
    uses
}
