//! Which sound has which index and cell. A host's project stores this, so that it never shifts.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::field::Field;
use super::model::{Kind, Terrain};
use super::sounds::{Portrait, Sounds};
use crate::limits;
use crate::samples::Sample;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Layout {
    /// The folder as the scene writes it.
    pub path: String,
    pub slice: bool,
    /// Folders where missing files were located, the latest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub elsewhere: Vec<String>,
    pub width: usize,
    pub height: usize,
    /// In index order. The slices of a file follow each other.
    pub sounds: Vec<Spot>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Spot {
    /// The path within the folder, with `/`.
    pub file: String,
    /// The frames of a slice.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frames: Option<Range<usize>>,
    pub cell: (usize, usize),
    pub colour: [u8; 3],
}

impl Layout {
    /// Of the same folders, with no sounds placed.
    pub fn emptied(&self) -> Self {
        Self { path: self.path.clone(), slice: self.slice, elsewhere: self.elsewhere.clone(), ..Self::default() }
    }

    /// A stored layout may have been damaged.
    pub fn is_valid(&self) -> bool {
        let mut cells = HashSet::new();
        self.width.max(self.height) <= limits::TERRAIN_SIDE
            && self.sounds.len() <= limits::SAMPLES
            && self
                .sounds
                .iter()
                .all(|Spot { cell: (x, y), .. }| *x < self.width && *y < self.height && cells.insert((x, y)))
            && self.files().all(|spots| spots.windows(2).all(|pair| is_before(&pair[0], &pair[1])))
    }

    /// The sounds of each file.
    pub fn files(&self) -> impl Iterator<Item = &[Spot]> {
        self.sounds.chunk_by(|a, b| a.file == b.file && a.frames.is_some())
    }

    /// `samples` holds the audio of each sound.
    pub fn terrain(&self, mut samples: Vec<Sample>) -> Terrain {
        let names = self.files().flat_map(|spots| spots.iter().zip(1..)).map(|(spot, number)| match spot.frames {
            Some(_) => format!("{}#{number}", spot.file),
            None => spot.file.clone(),
        });
        samples.iter_mut().zip(names).for_each(|(sample, name)| sample.name = name);
        let mut cells = vec![-1.0; self.width * self.height];
        let mut portraits = Vec::with_capacity(samples.len());
        for (spot, sample) in self.sounds.iter().zip(&samples) {
            cells[spot.cell.1 * self.width + spot.cell.0] = portraits.len() as f32;
            portraits.push(Portrait::new(&sample.frames, spot.cell, spot.colour));
        }
        let sounds = Arc::new(Sounds::new(samples, portraits));
        Terrain { sounds, ..Terrain::new(Field::new(self.width, self.height, cells), Kind::Samples) }
    }
}

/// Slices do not overlap, so together they take no more memory than their file.
fn is_before(a: &Spot, b: &Spot) -> bool {
    a.frames.as_ref().zip(b.frames.as_ref()).is_some_and(|(a, b)| a.start <= a.end && a.end <= b.start)
}
