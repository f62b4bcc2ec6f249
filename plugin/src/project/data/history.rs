//! What undo and redo bring back.

use std::collections::BTreeMap;

use wavefolk_core::engine::Controls;
use wavefolk_core::problem::Owner;
use wavefolk_core::scene::RemovedAgent;
use wavefolk_core::terrain::Assets;

use super::origin::Origin;
use crate::params::Control;

const STEPS: usize = 32;

/// A scene with all the work that belongs to it.
#[derive(Clone)]
pub struct Piece {
    pub name: String,
    pub text: String,
    pub assets: Assets,
    pub origin: Origin,
    pub drafts: BTreeMap<Owner, String>,
    /// `None` stands for the scene's starting values.
    pub faders: Option<Controls>,
}

impl Piece {
    pub fn new(text: String, assets: Assets, origin: Origin) -> Self {
        Self { name: String::new(), text, assets, origin, drafts: BTreeMap::new(), faders: None }
    }

    /// Whether it is a preset as the Library has it, but perhaps for the faders.
    pub fn is_stock(&self) -> bool {
        let is_as_loaded = self.origin.text == self.text && self.drafts.is_empty() && self.assets.takes().is_empty();
        self.origin.preset.is_some() && is_as_loaded
    }
}

/// One thing that can be brought back.
#[derive(Clone)]
pub enum UndoStep {
    Scene(Box<Piece>),
    Agent { removed: Box<RemovedAgent>, draft: Option<String>, fader: Option<(Control, f32)> },
}

impl UndoStep {
    pub fn label(&self) -> String {
        match self {
            Self::Scene(piece) => format!("Bring back the scene \"{}\"", piece.name),
            Self::Agent { removed, .. } => format!("Bring back the agent \"{}\"", removed.name()),
        }
    }
}

/// Nothing but age takes a step out of either pile: what was undone stays within reach of redo.
#[derive(Default)]
pub struct History {
    pub undo: Vec<UndoStep>,
    pub redo: Vec<UndoStep>,
}

/// Picks the undo or the redo stack.
pub type Pile = fn(&mut History) -> &mut Vec<UndoStep>;
pub const UNDO: Pile = |history| &mut history.undo;
pub const REDO: Pile = |history| &mut history.redo;

impl History {
    /// A full pile first lets go of presets, so that trying many of them pushes no work out.
    pub fn push(&mut self, pile: Pile, step: UndoStep) {
        let pile = pile(self);
        if pile.len() == STEPS {
            let stock = pile.iter().position(|step| matches!(step, UndoStep::Scene(piece) if piece.is_stock()));
            pile.remove(stock.unwrap_or(0));
        }
        pile.push(step);
    }
}
