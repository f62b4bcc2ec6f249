//! The sounds of a scene's `[samples]`, and the names that find them.

use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use super::paths::{file_name, fold, stem};
use super::sample::Sample;
use crate::problem::Problem;

/// One line of `[samples]`.
#[derive(Clone, Debug)]
pub struct LibraryEntry {
    /// Its key.
    pub name: String,
    /// Its path, as the scene writes it.
    pub written: String,
    /// Where it was found. `None` if it is missing.
    pub root: Option<PathBuf>,
    /// Whether it is a folder, or was one when it was last seen.
    pub is_folder: bool,
    /// Its place in [`Library::files`].
    pub files: Range<usize>,
}

/// One sound of an entry.
#[derive(Clone, Debug)]
pub struct LibraryFile {
    /// Its path within the entry's folder, with `/`. For an entry that is a file, that file's name.
    pub within: String,
    /// Where it was found. `None` if it is missing.
    pub path: Option<PathBuf>,
    /// With no frames if it is missing.
    pub sample: Arc<Sample>,
}

/// A scene's own samples. A name stands for a run of files, and `name:index` picks one of them.
#[derive(Clone, Debug, Default)]
pub struct Library {
    entries: Vec<LibraryEntry>,
    files: Vec<LibraryFile>,
    warnings: Vec<Problem>,
    /// By folded spelling.
    names: HashMap<String, Range<usize>>,
}

impl Library {
    /// Each folder's `files` come in natural order, its own before those of its subfolders.
    pub(super) fn new(entries: Vec<LibraryEntry>, files: Vec<LibraryFile>, warnings: Vec<Problem>) -> Self {
        let mut library = Self { entries, files, warnings, names: HashMap::new() };
        let mut spellings = Vec::new();
        for entry in &library.entries {
            spellings.push((0, entry.name.clone(), library.members(entry.files.clone(), "")));
            for (path, files) in library.subfolders(entry) {
                spellings.push((1, format!("{}/{path}", entry.name), files.clone()));
                spellings.push((3, path.to_owned(), files.clone()));
                spellings.push((5, file_name(path).to_owned(), files));
            }
            for index in entry.files.clone() {
                for path in [&library.files[index].within, stem(&library.files[index].within)] {
                    spellings.push((2, format!("{}/{path}", entry.name), index..index + 1));
                    spellings.push((4, path.to_owned(), index..index + 1));
                    spellings.push((6, file_name(path).to_owned(), index..index + 1));
                }
            }
        }
        // Where sounds share a name, the fuller spelling wins, then a folder over a file, and then the earlier one.
        spellings.sort_by_key(|(rank, ..)| *rank);
        for (_, name, files) in spellings {
            library.names.entry(fold(&name)).or_insert(files);
        }
        library
    }

    /// What an index counts in the folder at `prefix`: its own files, or all those `below` it if it has none.
    fn members(&self, below: Range<usize>, prefix: &str) -> Range<usize> {
        let own =
            self.files[below.clone()].iter().take_while(|file| !file.within[prefix.len()..].contains('/')).count();
        if own == 0 { below } else { below.start..below.start + own }
    }

    /// The path of each folder within an entry, and the files that its index counts.
    pub fn subfolders(&self, entry: &LibraryEntry) -> Vec<(&str, Range<usize>)> {
        let mut folders = Vec::new();
        for index in entry.files.clone() {
            let within = &self.files[index].within;
            for (slash, _) in within.match_indices('/') {
                let prefix = &within[..=slash];
                let is_below = |other: &usize| self.files[*other].within.starts_with(prefix);
                if index == entry.files.start || !is_below(&(index - 1)) {
                    let count = (index..entry.files.end).take_while(is_below).count();
                    folders.push((&within[..slash], self.members(index..index + count, prefix)));
                }
            }
        }
        folders
    }

    /// The lines of `[samples]`, in the scene's order.
    pub fn entries(&self) -> &[LibraryEntry] {
        &self.entries
    }

    /// Every sound, an entry after another.
    pub fn files(&self) -> &[LibraryFile] {
        &self.files
    }

    /// Files that are missing, damaged or skipped.
    pub fn warnings(&self) -> &[Problem] {
        &self.warnings
    }

    /// Whether Locate has anything to look for.
    pub fn lacks_files(&self) -> bool {
        self.files.iter().any(|file| file.path.is_none())
    }

    /// Whether this is a key of `[samples]`, with or without an index.
    pub fn has_key(&self, name: &str) -> bool {
        let key = fold(split_index(name).map_or(name, |(name, _)| name));
        self.entries.iter().any(|entry| fold(&entry.name) == key)
    }

    /// The place in [`Library::files`] of a key, a subfolder or a file, in any letter case. An index after a colon
    /// counts from 0 and wraps.
    pub fn find(&self, name: &str) -> Option<usize> {
        let named = |name: &str| self.names.get(fold(name).trim_start_matches("./").trim_end_matches('/'));
        named(name).map(|files| files.start).or_else(|| {
            let (name, index) = split_index(name)?;
            named(name).map(|files| files.start + index.rem_euclid(files.len() as i64) as usize)
        })
    }

    /// The key that names this file alone, if one does.
    pub fn key_of(&self, index: usize) -> Option<&str> {
        let entry = self.entries.get(self.entries.partition_point(|entry| entry.files.end <= index))?;
        (!entry.is_folder).then_some(&entry.name)
    }

    /// The shortest name that finds this file and says whose it is.
    pub fn name_of(&self, entry: &LibraryEntry, index: usize) -> String {
        let within = &self.files[index].within;
        let short = format!("{}/{}", entry.name, stem(within));
        match entry.is_folder {
            false => entry.name.clone(),
            true if self.find(&short) == Some(index) => short,
            true => format!("{}/{within}", entry.name),
        }
    }

    /// The names to offer while one is typed: keys, then subfolders, then files.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let folders = || self.entries.iter().filter(|entry| entry.is_folder);
        let subfolders = folders().flat_map(|entry| self.subfolders(entry)).map(|(path, _)| path);
        let files = folders().flat_map(|entry| &self.files[entry.files.clone()]).map(|file| stem(&file.within));
        self.entries.iter().map(|entry| entry.name.as_str()).chain(subfolders).chain(files)
    }
}

/// `drums:3` as its name and its index.
pub fn split_index(name: &str) -> Option<(&str, i64)> {
    let (name, index) = name.rsplit_once(':')?;
    Some((name, index.parse().ok()?))
}
