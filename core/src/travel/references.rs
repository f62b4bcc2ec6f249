//! The paths that a scene names, and where they lead now.

use std::path::PathBuf;

use crate::samples::{Job, Library, paths};
use crate::scene::{Document, Scalar, Section};
use crate::terrain::{Assets, corpus};

/// The keys outside `[samples]` whose value is the path of one file.
const FILES: [(Section<'static>, &str); 2] = [(Section::Terrain, "file"), (Section::Top, "tuning")];

/// One path of a scene.
#[derive(Clone, Debug)]
pub struct Reference {
    pub(super) section: Section<'static>,
    pub(super) key: String,
    pub(super) written: String,
    /// Where it was found, perhaps by Locate. `None` if it is missing.
    pub(super) root: Option<PathBuf>,
    /// For a folder, the path of each sound within it, and where that was found.
    pub(super) files: Option<Vec<(String, Option<PathBuf>)>>,
    /// The project's own copy, if the file is gone or has changed.
    pub(super) stored: Option<Vec<u8>>,
}

impl Reference {
    /// The files on disk that it stands for.
    pub fn files(&self) -> Vec<PathBuf> {
        match &self.files {
            Some(files) => files.iter().filter_map(|(_, path)| path.clone()).collect(),
            None => Vec::from_iter(self.root.clone()),
        }
    }
}

/// `library` and `assets` are what compiling `document` gave. What is built in is left out.
pub fn references(document: &Document, library: &Library, assets: &Assets) -> Vec<Reference> {
    let plain = |section, key: &str| {
        let Some(Scalar::Text(written)) = document.get(section, key) else { return None };
        let folded = written.to_lowercase();
        let is_built_in = section == Section::Terrain && (folded == "builtin" || folded.starts_with("builtin:"));
        let root = Some(paths::resolve(assets.folder(), &written)).filter(|root| root.exists());
        (!is_built_in).then(|| Reference { section, key: key.to_owned(), written, root, files: None, stored: None })
    };
    let mut all = Vec::from_iter(FILES.into_iter().filter_map(|(section, key)| plain(section, key)));
    for reference in &mut all {
        let on_disk = reference.root.as_ref().and_then(|root| std::fs::read(root).ok());
        reference.stored = assets.stored_file(&reference.written).filter(|stored| on_disk.as_ref() != Some(stored));
    }
    let located =
        |reference: Reference| Reference { root: assets.find(&reference.written, &Job::default()), ..reference };
    all.extend(plain(Section::Listener, "hrtf").filter(|it| !it.written.trim().is_empty()).map(located));
    all.extend(plain(Section::Terrain, "samples").map(|reference| {
        let (root, files) = corpus::located(&reference.written, assets);
        let is_file = root.as_ref().is_some_and(|root| root.is_file());
        Reference { root, files: (!is_file).then_some(files), ..reference }
    }));
    all.extend(library.entries().iter().map(|entry| {
        let files = library.files()[entry.files.clone()].iter().map(|file| (file.within.clone(), file.path.clone()));
        Reference {
            section: Section::Samples,
            key: entry.name.clone(),
            written: entry.written.clone(),
            root: entry.root.clone().or_else(|| shared_root(files.clone())),
            files: entry.is_folder.then(|| files.collect()),
            stored: None,
        }
    }));
    all
}

/// The folder that a missing one was renamed to, if Locate found its files there under their old paths.
fn shared_root(files: impl Iterator<Item = (String, Option<PathBuf>)>) -> Option<PathBuf> {
    let mut roots =
        files.filter_map(|(within, path)| Some(path?.ancestors().nth(within.split('/').count())?.to_owned()));
    let first = roots.next()?;
    roots.all(|root| root == first).then_some(first)
}
