//! New paths for a scene that is written to another folder, or whose files were located.

use std::path::{Path, PathBuf};

use super::references::Reference;
use crate::problem::Problem;
use crate::samples::paths;
use crate::scene::Document;
use crate::terrain::Assets;

/// The paths to change, for a scene in a new folder to find its files.
#[derive(Clone, Debug)]
pub struct Moves {
    folder: PathBuf,
    /// Each with its new path.
    paths: Vec<(Reference, String)>,
    /// New lines of `[samples]`.
    samples: Vec<(String, String)>,
    /// A sentence for each collected file whose name another system cannot hold.
    pub warnings: Vec<String>,
}

impl Moves {
    pub(super) fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), paths: Vec::new(), samples: Vec::new(), warnings: Vec::new() }
    }

    pub(super) fn add(&mut self, reference: &Reference, to: &Path) {
        let path = paths::written(Some(&self.folder), to);
        if path != reference.written {
            self.paths.push((reference.clone(), path));
        }
    }

    /// Gives a file a name in `[samples]`, as a take needs if the scene is to play it with no project.
    pub fn name(&mut self, name: &str, file: &Path) {
        self.samples.push((name.to_owned(), paths::written(Some(&self.folder), file)));
    }

    /// Writes the new paths into the scene.
    pub fn edit(&self, document: &mut Document) -> Result<(), Problem> {
        self.samples.iter().try_for_each(|(name, path)| document.set_sample(name, path))?;
        self.paths.iter().try_for_each(|(old, path)| document.set_path(old.section, &old.key, path))
    }

    /// Keeps what a project remembers of each path, such as a terrain's layout, under its new one.
    pub fn carry(&self, assets: &mut Assets) {
        assets.set_folder(&self.folder);
        self.paths.iter().for_each(|(old, path)| assets.rename(&old.written, path));
    }
}

/// For a scene that is saved in `folder`. A path stays as written if it leads to the right place from there, or if
/// its file is missing.
pub fn rebase(references: &[Reference], folder: &Path) -> Moves {
    let mut moves = Moves::new(folder);
    for reference in references {
        let from_there = paths::named(Some(folder), &reference.written).canonicalize().ok();
        if let Some(root) = reference.root.as_ref().filter(|root| root.canonicalize().ok() != from_there) {
            moves.add(reference, root);
        }
    }
    moves
}
