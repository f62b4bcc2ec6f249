//! What the user has made: the scene, the drafts and the editor's settings.

mod history;
mod journal;
mod origin;
mod osc;
mod unread;
mod view;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use wavefolk_core::problem::Owner;

pub(super) use history::{History, Piece, Pile, REDO, UNDO, UndoStep};
pub(super) use journal::Journal;
pub use journal::{ConsoleKind, ConsoleLine};
pub(super) use origin::{Origin, stamp};
pub(super) use osc::OscState;
pub use osc::{OscSettings, OscStatus};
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

pub(super) struct ProjectData {
    pub playing: Arc<Playing>,
    pub drafts: BTreeMap<Owner, String>,
    /// The names of agents that are still in the queue.
    pub promised: BTreeSet<String>,
    pub origin: Origin,
    pub view: View,
    pub journal: Journal,
    pub history: History,
    pub gestures: GestureQueue,
    pub osc: OscState,
    pub unread: Unread,
    pub dirty: Dirty,
    /// Still the default scene, which nobody has asked for.
    pub pristine: bool,
    pub loads: u64,
}

impl ProjectData {
    pub fn new(playing: Playing) -> Self {
        Self {
            origin: Origin::new(None, &playing.text),
            playing: Arc::new(playing),
            drafts: BTreeMap::new(),
            promised: BTreeSet::new(),
            view: View::default(),
            journal: Journal::default(),
            history: History::default(),
            gestures: GestureQueue::default(),
            osc: OscState::default(),
            unread: Unread::default(),
            dirty: Dirty::Saved,
            pristine: true,
            loads: 0,
        }
    }

    /// The host is told once between saves, so that typing does not fill its undo history.
    pub fn changed(&mut self) {
        if self.dirty == Dirty::Saved {
            self.dirty = Dirty::Due;
        }
    }

    /// For a change to the scene or a draft.
    pub fn worked(&mut self) {
        self.pristine = false;
        self.unread.set_aside();
        self.changed();
    }
}
