//! The ground that all agents share.

mod assets;
pub mod corpus;
mod export;
mod field;
mod file;
pub mod grid;
mod heap;
mod job;
mod load;
mod paths;
mod picture;
mod shared;
mod sounds;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use assets::Assets;
pub use corpus::decode;
pub use field::Field;
pub use job::Job;
pub use load::{Formula, files, load};
use sounds::Sounds;
pub use sounds::{Portrait, Sample};

use crate::point::Point;
use crate::problem::Problem;

/// Enough free cells that a crowd which starts on them looks scattered.
const CLEARINGS: usize = 1024;

/// Where a terrain's cells come from, and so what they mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Zeros,
    Code,
    Bool,
    Int,
    Float,
    /// Brightness, from 0 to 1.
    Image,
    /// A sound's index, or -1 on an empty cell.
    Samples,
    /// Betablocker's bytes.
    Heap,
}

/// A loaded terrain. It never changes: agents paint on a copy of its field.
#[derive(Clone, Debug)]
pub struct Terrain {
    field: Field,
    kind: Kind,
    clearings: Vec<Point>,
    sounds: Arc<Sounds>,
    warnings: Vec<Problem>,
    stray_paint: Option<Problem>,
}

impl Terrain {
    /// A terrain with no sounds.
    pub fn new(field: Field, kind: Kind) -> Self {
        Self {
            clearings: field.clearings(CLEARINGS),
            field,
            kind,
            sounds: Arc::default(),
            warnings: Vec::new(),
            stray_paint: None,
        }
    }

    pub fn field(&self) -> &Field {
        &self.field
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The corners of some cells that are no walls, so that the audio thread need not search for one.
    pub fn clearings(&self) -> &[Point] {
        &self.clearings
    }

    /// The sounds that the cells index. A missing one has no frames.
    pub fn samples(&self) -> &[Sample] {
        &self.sounds.samples
    }

    /// What the editor shows of each sample, in the same order.
    pub fn portraits(&self) -> &[Portrait] {
        &self.sounds.portraits
    }

    /// The index of a sample, by its path within the folder, its file name or its stem, in any letter case.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.sounds.find(name)
    }

    /// Files that were skipped or are missing.
    pub fn warnings(&self) -> &[Problem] {
        &self.warnings
    }

    /// Names the strokes of `paint` that lie outside. It stands apart from the warnings, which a reload may mend.
    pub fn stray_paint(&self) -> Option<&Problem> {
        self.stray_paint.as_ref()
    }
}
