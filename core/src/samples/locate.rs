//! Finding the files of `[samples]`, also after they or the project have moved.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::folder::{self, Entry};
use super::job::Job;
use super::paths::{self, fold};
use crate::limits;
use crate::problem::Problem;
use crate::scene::SampleSource;

/// Older places are forgotten, since each is searched while a file is missing.
const MOST_ELSEWHERE: usize = 4;
/// What sample packs come with. It is passed over without a word.
const PAPERWORK: [&str; 16] =
    ["txt", "md", "nfo", "pdf", "rtf", "html", "url", "jpg", "jpeg", "png", "gif", "mid", "json", "xml", "sfz", "toml"];

/// What a host's project remembers of its `[samples]`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Whereabouts {
    /// The files of each folder, by its path in the scene. One that goes missing keeps its name and its index.
    listings: BTreeMap<String, Vec<String>>,
    /// Folders that the user pointed to, the latest first.
    elsewhere: Vec<String>,
    /// Whether the next load forgets the files that are gone from a folder which is still there.
    #[serde(skip)]
    forgets: bool,
}

/// The files of one line of `[samples]`.
pub struct Listing {
    pub root: Option<PathBuf>,
    pub is_folder: bool,
    /// Each one's path within the folder, and where it is if it was found. In natural order.
    pub files: Vec<(String, Option<PathBuf>)>,
    pub warnings: Vec<Problem>,
}

impl Whereabouts {
    /// Whether there is nothing to save.
    pub fn is_empty(&self) -> bool {
        self.listings.is_empty() && self.elsewhere.is_empty()
    }

    /// Makes loads look in `folder` too for what is missing.
    pub fn search_in(&mut self, folder: &Path) {
        let folder = folder.to_string_lossy().into_owned();
        self.elsewhere.retain(|other| *other != folder);
        self.elsewhere.insert(0, folder);
        self.elsewhere.truncate(MOST_ELSEWHERE);
    }

    /// Makes the next load take each folder as it is, and stop asking for the files that were removed from it.
    pub fn forget_removed(&mut self) {
        self.forgets = true;
    }

    /// Keeps what is known of a folder whose path in the scene is rewritten.
    pub fn rename(&mut self, old: &str, new: &str) {
        if let Some(listing) = self.listings.get(old).cloned() {
            self.listings.insert(new.to_owned(), listing);
        }
    }

    /// Replaces the listings with those of a load that has succeeded.
    pub(super) fn remember(&mut self, listings: BTreeMap<String, Vec<String>>) {
        self.listings = listings;
        self.forgets = false;
    }

    /// `home` is the folder that the scene's paths start from.
    pub(super) fn list(&self, source: &SampleSource, home: Option<&Path>, job: &Job) -> Result<Listing, Problem> {
        let root = self.root(&source.path, home, job);
        let known = self.listings.get(&source.path).map_or(&[][..], |names| &names[..names.len().min(limits::SAMPLES)]);
        if root.as_ref().map_or(known.is_empty(), |root| !root.is_dir()) {
            let files = vec![(paths::last_part(&source.path), root.clone())];
            return Ok(Listing { root, is_folder: false, files, warnings: Vec::new() });
        }
        let scanned = root.as_ref().map(|root| folder::scan(root, source.place, job));
        let (present, mut warnings) = scanned.transpose()?.unwrap_or_default();
        warnings.retain(|warning| !warning.file.as_deref().is_some_and(|file| paths::has_extension(file, &PAPERWORK)));

        let here = HashSet::<String>::from_iter(present.iter().map(|file| fold(&file.name)));
        let is_lacking = |name: &&str| !(here.contains(&fold(name)) || self.forgets && root.is_some());
        let lacking = Vec::from_iter(known.iter().map(String::as_str).filter(is_lacking));
        let mut found = vec![None; lacking.len()];
        for other in &self.elsewhere {
            if found.contains(&None) {
                folder::claim(&lacking, &mut found, files_in(other, source, job));
            }
        }
        let mut files = Vec::from_iter(lacking.into_iter().map(str::to_owned).zip(found));
        files.extend(present.into_iter().map(|file| (file.name, Some(file.path))));
        files.sort_by_cached_key(|(name, _)| (paths::natural_key(name), name.clone()));
        Ok(Listing { root, is_folder: true, files, warnings })
    }

    /// Where a path of the scene leads, from the surest sign to the least.
    pub(crate) fn root(&self, written: &str, home: Option<&Path>, job: &Job) -> Option<PathBuf> {
        let named = paths::resolve(home, written);
        if named.exists() {
            return Some(named);
        }
        self.elsewhere.iter().map(Path::new).find_map(|other| {
            paths::tail_under(other, written).or_else(|| folder::namesake(other, &paths::last_part(written), job))
        })
    }
}

/// A place that is too large to search holds nothing.
fn files_in(folder: &str, source: &SampleSource, job: &Job) -> Vec<Entry> {
    folder::scan(Path::new(folder), source.place, job).unwrap_or_default().0
}
