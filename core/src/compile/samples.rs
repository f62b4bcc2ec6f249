//! Which sound a sample's name stands for. The terrain's samples are numbered first, and then those of `[samples]`.

use std::sync::Arc;

use crate::builtins::names::SAMPLE;
use crate::limits;
use crate::plan::Plan;
use crate::problem::Problem;
use crate::samples::bands::Analyser;
use crate::samples::paths::{file_name, fold, stem};
use crate::samples::{Job, Library, Sample, onsets, split_index, workers};
use crate::scene::Scene;
use crate::sim::sequencer::drum_code;
use crate::sim::{Names, Snippet};
use crate::sound::{KIT, Param};
use crate::terrain::Terrain;

/// Every sample of a scene, by its number.
pub(super) fn table(terrain: &Terrain, library: &Library) -> Arc<[Arc<Sample>]> {
    terrain.samples().iter().chain(library.files().iter().map(|file| &file.sample)).cloned().collect()
}

/// A sample's number, or a [`drum_code`]. A key of `[samples]` comes first, then the terrain's files, then the files
/// and folders under those keys, and the kit last.
pub(super) fn find(terrain: &Terrain, library: &Library, name: &str) -> Option<f64> {
    let own = library.find(name).map(|index| terrain.samples().len() + index);
    // One sound is a group of one, so any index finds it.
    let bare = split_index(name).map_or(name, |(bare, _)| bare);
    let number = own.filter(|_| library.has_key(name)).or(terrain.find(name)).or(own).or(terrain.find(bare));
    let drum = KIT.iter().position(|drum| drum.name.eq_ignore_ascii_case(bare));
    number.map(|number| number as f64).or(drum.map(|drum| drum_code(drum as f64)))
}

/// The names to suggest for one that is unknown.
pub(super) fn known<'a>(terrain: &'a Terrain, library: &'a Library) -> Vec<&'a str> {
    let stems = terrain.samples().iter().map(|sample| file_name(stem(&sample.name)));
    library.names().chain(KIT.iter().map(|drum| drum.name)).chain(stems).collect()
}

/// Why a name may be unknown though it is spelt right.
pub(super) fn excuse(library: &Library) -> String {
    let missing = library.entries().iter().find(|entry| entry.root.is_none() && !entry.is_folder);
    missing.map(|entry| format!(" (`{}` is missing, and may hold it)", entry.written)).unwrap_or_default()
}

/// The names in each `record("name"` of the scene. A take may be played before the line that records it is compiled.
pub(super) fn recorded(scene: &Scene) -> Vec<String> {
    let codes = scene.agents.iter().map(|agent| &agent.code).chain([&scene.prelude]);
    let lines = codes.flat_map(|code| code.text.lines()).filter(|line| !line.trim_start().starts_with("//"));
    let name = |after: &str| {
        Some(fold(after.trim_start().strip_prefix('(')?.trim_start().strip_prefix('"')?.split('"').next()?))
    };
    lines.flat_map(|line| line.split("record").skip(1)).filter_map(name).collect()
}

/// Whether the scene records under this name, or the project has a take of it.
pub(super) fn is_take(names: &Names, name: &str) -> bool {
    let name = fold(name);
    let is_kept =
        || !names.library.has_key(&name) && names.kept_takes.all().iter().any(|take| take.sample.name == name);
    names.recorded.contains(&name) || names.takes.contains(&name) || is_kept()
}

/// Enters a take among those of the scene, and gives its number.
pub(super) fn take(names: &mut Names, name: &str) -> Result<usize, String> {
    let name = fold(name);
    if !names.takes.contains(&name) {
        if names.takes.len() == limits::TAKES {
            return Err(format!("{name:?} is past the limit of {} takes in a scene", limits::TAKES));
        }
        names.takes.push(name.clone());
        names.take_numbers.push(names.kept_takes.number(&name));
    }
    Ok(names.kept_takes.number(&name))
}

/// The files that a snippet names.
pub(super) fn named<'a>(snippet: &Snippet, samples: &'a [Arc<Sample>]) -> impl Iterator<Item = &'a Arc<Sample>> {
    let numbers = snippet.answers.iter().filter(|(domain, ..)| *domain == SAMPLE).filter_map(|(.., answer)| *answer);
    numbers.filter(|number| *number >= 0.0).filter_map(|number| samples.get(number as usize))
}

/// Finds the transients that any agent needs. The first `on_terrain` samples can be reached without a name.
pub(super) fn mark_transients(
    plans: &[Plan],
    snippets: &[Arc<Snippet>],
    samples: &[Arc<Sample>],
    on_terrain: usize,
    job: &Job,
) -> Result<(), Problem> {
    let needs_them =
        |plan: &Plan| plan.needs.params.contains(Param::Onset) || plan.needs.params.contains(Param::Stretch);
    let users = plans.iter().zip(snippets).filter(|(plan, _)| needs_them(plan));
    let reached = users.flat_map(|(_, snippet)| named(snippet, samples).chain(&samples[..on_terrain]));
    let unmarked = Vec::from_iter(reached.filter(|sample| sample.transients().is_empty()));
    let mark = |sample: &&Arc<Sample>, analyser: &mut Analyser| onsets::mark(sample, analyser);
    if unmarked.is_empty() { Ok(()) } else { workers::map(&unmarked, "Finding the transients", job, mark).map(drop) }
}
