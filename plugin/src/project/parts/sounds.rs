//! The samples and takes that a part brings, under names that change nothing else in its new scene.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use wavefolk_core::compile::uses;
use wavefolk_core::engine::Score;
use wavefolk_core::problem::Problem;
use wavefolk_core::samples::paths::{self, fold};
use wavefolk_core::samples::{LibraryEntry, split_index};
use wavefolk_core::scene::Document;

use super::needs::{free_name, has_sound};
use crate::project::Playing;

#[derive(Clone, Copy, PartialEq)]
pub enum Bring {
    /// Each line of `[samples]` that it uses, with all the files of a folder.
    Entries,
    /// Only the files that it plays, each under a key of its own. A folder with a `kick.wav` in it would replace the
    /// kit's kick for every agent.
    Files,
}

/// The lines of `[samples]` that some agents play from.
pub fn entries<'a>(score: &'a Score, agents: &[usize]) -> Vec<&'a LibraryEntry> {
    let files = agents.iter().flat_map(|agent| uses(score, *agent).sounds.into_values().flatten());
    let files = BTreeSet::from_iter(files.map(|(index, _)| index));
    score.library().entries().iter().filter(|entry| files.range(entry.files.clone()).next().is_some()).collect()
}

/// The files on disk that an agent plays.
pub fn files(score: &Score, agent: usize) -> BTreeSet<PathBuf> {
    let files = uses(score, agent).sounds.into_values().flatten();
    files.filter_map(|(_, file)| file.path.as_ref()?.canonicalize().ok()).collect()
}

/// Adds lines to the `[samples]` of the target's document, and gives each name that has to change with its new one.
pub fn bring(
    (source, members): (&Playing, &[usize]),
    (target, document): (&Playing, &mut Document),
    how: Bring,
) -> Result<Vec<(String, String)>, Problem> {
    let used = Vec::from_iter(members.iter().map(|member| uses(&source.score, *member)));
    let sounds = BTreeMap::from_iter(used.iter().flat_map(|used| used.sounds.clone()));
    let (mut renames, mut given) = (Vec::new(), BTreeSet::new());
    let mut name_for = |wanted: &str| {
        let is_ours = |name: &str| fold(name) != fold(wanted) && has_sound(source, name);
        let name = free_name(wanted, |name| has_sound(target, name) || is_ours(name) || given.contains(&fold(name)));
        given.insert(fold(&name));
        name
    };
    // Every spelling of a name that the code has gets the new one.
    let mut rename = |old: &str, new: &str, spellings: Vec<&str>| {
        let changed = spellings.into_iter().filter(|spelling| fold(spelling) == fold(old) && fold(old) != fold(new));
        renames.extend(changed.map(|spelling| (spelling.to_owned(), new.to_owned())));
    };

    for take in BTreeSet::from_iter(used.iter().flat_map(|used| &used.records).map(|take| fold(take))) {
        let spellings = used.iter().flat_map(|used| used.records.union(&used.plays)).copied();
        rename(&take, &name_for(&take), spellings.collect());
    }
    let written = |path: &Path| paths::written(target.assets.folder(), path);
    for entry in entries(&source.score, members) {
        let root = entry.root.clone().unwrap_or_else(|| paths::resolve(source.assets.folder(), &entry.written));
        if how == Bring::Entries || !entry.is_folder {
            let is_same = |other: &&LibraryEntry| other.root.as_ref().is_some_and(|other| is_one_file(other, &root));
            let key = match target.score.library().entries().iter().find(is_same) {
                Some(shared) => shared.name.clone(),
                None => {
                    let key = name_for(&entry.name);
                    document.set_sample(&key, &written(&root))?;
                    key
                }
            };
            rename(&entry.name, &key, sounds.keys().filter_map(|name| name.split([':', '/']).next()).collect());
            continue;
        }
        for (name, file) in &sounds {
            let Some((_, file)) = file.filter(|(index, _)| entry.files.contains(index)) else { continue };
            let within = if split_index(name).is_some() { name } else { paths::stem(&file.within) };
            let within = within.strip_prefix(&entry.name).unwrap_or(within);
            let key = name_for(&document.free_sample_name(&format!("{} {within}", entry.name)));
            document.set_sample(&key, &written(&file.path.clone().unwrap_or_else(|| root.join(&file.within))))?;
            rename(name, &key, vec![name]);
        }
    }
    renames.sort();
    renames.dedup();
    Ok(renames)
}

fn is_one_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}
