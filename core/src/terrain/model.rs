//! A loaded terrain.

use std::sync::Arc;

use super::field::Field;
use super::sounds::{Portrait, Sounds};
use crate::point::Point;
use crate::problem::Problem;
use crate::samples::Sample;

/// Enough free cells that a crowd which starts on them looks scattered.
const CLEARINGS: usize = 1024;

/// Where a terrain's cells come from, and so what they mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// No source: all cells are 0.
    Zeros,
    /// A formula's values.
    Code,
    /// A text grid of 0 and 1.
    Bool,
    /// A text grid of whole numbers.
    Int,
    /// A text grid of any numbers.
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
    pub(super) field: Field,
    pub(super) kind: Kind,
    pub(super) clearings: Vec<Point>,
    pub(super) sounds: Arc<Sounds>,
    pub(super) warnings: Vec<Problem>,
    pub(super) stray_paint: Option<Problem>,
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

    /// Its cells.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// What its cells mean.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The corners of some cells that are no walls, so that the audio thread need not search for one.
    pub fn clearings(&self) -> &[Point] {
        &self.clearings
    }

    /// The sounds that the cells index. A missing one has no frames.
    pub fn samples(&self) -> &[Arc<Sample>] {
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
