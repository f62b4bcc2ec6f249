//! Which sound a sample's name stands for. The terrain's samples are numbered first, and then those of `[samples]`.

use std::sync::Arc;

use crate::samples::paths::{file_name, stem};
use crate::samples::{Library, Sample, split_index};
use crate::sim::sequencer::drum_code;
use crate::sound::KIT;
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
