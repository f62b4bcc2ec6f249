//! The latest terrain and what it was made from, so that a load can tell whether there is anything to do.

use std::sync::Arc;

use super::file;
use super::model::Terrain;

/// All that a terrain depends on before it is painted.
#[derive(Clone, Debug, PartialEq)]
pub enum Recipe {
    Zeros { size: (usize, usize) },
    Code { size: (usize, usize), code: String, prelude: String, seed: u64 },
    Heap { code: String },
    File { path: String, stamp: file::Stamp },
    Samples { path: String, slice: bool, natural: bool },
}

/// The latest terrain, before and after the brush.
#[derive(Clone, Debug)]
pub struct Loaded {
    pub recipe: Recipe,
    pub bare: Arc<Terrain>,
    pub paint: Vec<(usize, usize, f32)>,
    pub painted: Arc<Terrain>,
}

impl Loaded {
    /// The same samples under another path need no new load.
    pub fn rename(&mut self, old: &str, new: &str) {
        if let Recipe::Samples { path, .. } = &mut self.recipe
            && path == old
        {
            new.clone_into(path);
        }
    }

    pub fn is_from_files(&self) -> bool {
        matches!(self.recipe, Recipe::File { .. } | Recipe::Samples { .. })
    }
}
