//! Every version of the scene that has played.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use wavefolk_core::problem::Owner;
use wavefolk_core::scene::Agent;
use wavefolk_core::terrain::Assets;

use crate::project::compile::Playing;

const MOST_RUNS: usize = 500;
const MOST_BYTES: usize = 32 << 20;
/// Of those that a run took out, and again of those that it put in.
const SHOWN_LINES: usize = 2;
const SHOWN_CHARACTERS: usize = 160;

/// One version of the scene.
pub struct Run {
    /// From 1, in the order in which they played.
    pub number: u64,
    /// When it began to play.
    pub at: SystemTime,
    /// How it differs from the one before, in a few words.
    pub change: String,
    /// The first lines that it took out, and the first that it put in.
    pub lines: [Vec<String>; 2],
    pub(in crate::project) text: String,
    pub(in crate::project) folder: Option<PathBuf>,
    /// Whether all of it compiled.
    pub(in crate::project) is_whole: bool,
    /// What the project held beside the text. The runs of one scene share it, and it is set when another scene is loaded.
    pub(in crate::project) assets: Arc<OnceLock<Assets>>,
}

#[derive(Default)]
pub struct Runs {
    /// Oldest first.
    pub list: VecDeque<Arc<Run>>,
    assets: Arc<OnceLock<Assets>>,
    is_dragging: bool,
    /// What played before the drag that is going on, once that has made a run.
    before_drag: Option<Arc<Playing>>,
}

impl Runs {
    /// A drag changes the scene many times, and counts as one run.
    pub fn set_dragging(&mut self, is_dragging: bool) {
        (self.is_dragging, self.before_drag) = (is_dragging, None);
    }

    /// For when another scene is about to be loaded. One that was only listened to, and is easily had again, is forgotten.
    pub fn leave_scene(&mut self, assets: Assets, is_stock: bool) {
        if is_stock && self.of_this_scene().count() == 1 {
            self.list.pop_back();
        }
        _ = std::mem::take(&mut self.assets).set(assets);
        self.before_drag = None;
    }

    fn of_this_scene(&self) -> impl Iterator<Item = &Arc<Run>> {
        self.list.iter().rev().take_while(|run| Arc::ptr_eq(&run.assets, &self.assets))
    }

    pub fn record(&mut self, old: &Arc<Playing>, new: &Playing) {
        let (change, lines) = if self.of_this_scene().next().is_none() {
            (format!("Opened {}", new.scene.name), Default::default())
        } else if new.text == old.text {
            return;
        } else if let Some(before) = &self.before_drag {
            self.list.pop_back();
            describe(before, new)
        } else {
            self.before_drag = self.is_dragging.then(|| old.clone());
            describe(old, new)
        };
        self.list.push_back(Arc::new(Run {
            number: self.list.back().map_or(1, |last| last.number + 1),
            at: SystemTime::now(),
            change,
            lines,
            text: new.text.clone(),
            folder: new.assets.folder().map(PathBuf::from),
            is_whole: new.flaws.is_empty(),
            assets: self.assets.clone(),
        }));
        while self.list.len() > MOST_RUNS || self.list.iter().map(|run| run.text.len()).sum::<usize>() > MOST_BYTES {
            self.list.pop_front();
        }
    }
}

fn describe(old: &Playing, new: &Playing) -> (String, [Vec<String>; 2]) {
    let owner = |agent: &Agent| Owner::Agent(agent.name.clone());
    let only_in = |one: &Playing, other: &Playing| {
        let agents = one.scene.agents.iter().filter(|agent| other.code(&owner(agent)).is_none());
        Vec::from_iter(agents.map(|agent| agent.name.as_str())).join(", ")
    };
    let change = match (only_in(old, new), only_in(new, old)) {
        (gone, come) if gone.is_empty() && come.is_empty() => None,
        (gone, come) if gone.is_empty() => Some(format!("Added {come}")),
        (gone, come) if come.is_empty() => Some(format!("Removed {gone}")),
        (gone, come) => Some(format!("{come} in place of {gone}")),
    };
    if let Some(change) = change {
        return (change, Default::default());
    }
    let agents = new.scene.agents.iter().map(|agent| (agent.name.as_str(), owner(agent)));
    let others = [("Prelude", Owner::Prelude), ("Listener", Owner::Listener), ("Terrain", Owner::Terrain)];
    let changed = Vec::from_iter(agents.chain(others).filter(|(_, owner)| old.code(owner) != new.code(owner)));
    match changed.first() {
        Some((_, first)) => (
            format!("Changed {}", Vec::from_iter(changed.iter().map(|(name, _)| *name)).join(", ")),
            differing_lines([old, new].map(|version| version.code(first).unwrap_or_default())),
        ),
        None => ("Changed the settings".into(), differing_lines([&old.text, &new.text])),
    }
}

fn differing_lines([old, new]: [&str; 2]) -> [Vec<String>; 2] {
    [(old, new), (new, old)].map(|(one, other)| {
        let shared = std::collections::HashSet::<&str>::from_iter(other.lines().map(str::trim));
        let lines = one.lines().map(str::trim).filter(|line| !line.is_empty() && !shared.contains(line));
        lines.take(SHOWN_LINES).map(|line| line.chars().take(SHOWN_CHARACTERS).collect()).collect()
    })
}
