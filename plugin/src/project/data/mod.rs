//! What the user has made: the scene, the drafts and the editor's settings.

mod history;
mod host;
mod journal;
mod origin;
mod osc;
mod runs;
mod unread;
mod view;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use wavefolk_core::problem::Owner;

pub(super) use history::{History, Piece, Pile, REDO, UNDO, UndoStep};
pub use host::DirtyHook;
pub(super) use host::HostInfo;
pub(super) use journal::Journal;
pub use journal::{ConsoleKind, ConsoleLine};
pub use origin::PresetSource;
pub(super) use origin::{Origin, stamp};
pub(super) use osc::OscState;
pub use osc::{OscSettings, OscStatus};
pub use runs::Run;
use runs::Runs;
pub use unread::Fields;
pub(super) use unread::Unread;
pub use view::View;

use super::compile::Playing;
use crate::params::GestureQueue;

/// Whether the host knows that the project differs from what it last saved.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dirty {
    Saved,
    Due,
    Told,
}

/// What the editor's tabs have to follow.
#[derive(Clone, Debug, PartialEq)]
pub enum TabChange {
    /// An agent that is to be opened.
    Added(String),
    /// From this name to that.
    Renamed(String, String),
}

pub(super) struct ProjectData {
    pub playing: Arc<Playing>,
    pub drafts: BTreeMap<Owner, String>,
    /// The names of agents that are still in the queue.
    pub promised: BTreeSet<String>,
    pub origin: Origin,
    pub view: View,
    pub journal: Journal,
    pub history: History,
    pub runs: Runs,
    /// Those that the editor has yet to take.
    pub tab_changes: Vec<TabChange>,
    pub library_changes: u64,
    pub gestures: GestureQueue,
    pub osc: OscState,
    /// What was loaded and not understood.
    pub unread: Unread,
    pub dirty: Dirty,
    /// Still the default scene, which nobody has asked for.
    pub pristine: bool,
    /// Counts the states that the host has loaded.
    pub loads: u64,
    /// Counts the changes to the scene and the drafts.
    pub edits: u64,
    /// How many of them the host has saved.
    saved_edits: u64,
    /// For a host that is told of changes with no editor open, beside the parameter that `dirty` flips.
    announcement: Dirty,
}

impl ProjectData {
    pub fn new(playing: Playing) -> Self {
        let (playing, mut runs) = (Arc::new(playing), Runs::default());
        runs.record(&playing, &playing);
        Self {
            origin: Origin::new(None, &playing.text),
            playing,
            drafts: BTreeMap::new(),
            promised: BTreeSet::new(),
            view: View::default(),
            journal: Journal::default(),
            history: History::default(),
            runs,
            tab_changes: Vec::new(),
            library_changes: 0,
            gestures: GestureQueue::default(),
            osc: OscState::default(),
            unread: Unread::default(),
            dirty: Dirty::Saved,
            pristine: true,
            loads: 0,
            edits: 0,
            saved_edits: 0,
            announcement: Dirty::Saved,
        }
    }

    /// Whether an agent has this name, or soon will, or has left a draft under it.
    pub fn has_agent(&self, name: &str) -> bool {
        let owner = Owner::Agent(name.into());
        self.promised.contains(name) || self.playing.code(&owner).is_some() || self.drafts.contains_key(&owner)
    }

    /// The host is told once between saves, so that typing does not fill its undo history.
    pub fn changed(&mut self) {
        for mark in [&mut self.dirty, &mut self.announcement] {
            if *mark == Dirty::Saved {
                *mark = Dirty::Due;
            }
        }
    }

    /// For when the host saves or loads the state. A change that it has yet to be told of stays due, since hosts also
    /// ask for the state to feed their own undo.
    pub fn host_has_state(&mut self) {
        self.saved_edits = self.edits;
        for mark in [&mut self.dirty, &mut self.announcement] {
            if *mark == Dirty::Told {
                *mark = Dirty::Saved;
            }
        }
    }

    pub fn has_unsaved_edits(&self) -> bool {
        self.edits != self.saved_edits
    }

    /// True once for the first change after each save.
    pub fn take_unannounced(&mut self) -> bool {
        let is_due = self.announcement == Dirty::Due;
        if is_due {
            self.announcement = Dirty::Told;
        }
        is_due
    }

    /// For a change to the scene or a draft.
    pub fn worked(&mut self) {
        self.pristine = false;
        self.edits += 1;
        self.unread.set_aside();
        self.changed();
    }
}
