//! The file or the preset that the scene came from.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use wavefolk_core::presets::Preset;
use wavefolk_core::problem::Problem;
use wavefolk_core::scene;
use wavefolk_core::terrain::Assets;

/// Where a preset or a part is kept.
#[derive(Clone, Debug, PartialEq)]
pub enum PresetSource {
    /// It comes with Wavefolk.
    Ours(Preset),
    /// It is the user's.
    File(PathBuf),
}

impl PresetSource {
    /// Its text, and where its paths start from.
    pub(in crate::project) fn read(&self) -> Result<(String, Assets), Problem> {
        match self {
            Self::Ours(preset) => Ok((preset.text.into(), Assets::default())),
            Self::File(path) => Ok((scene::read(path)?, Assets::new(path.parent().unwrap_or(path)))),
        }
    }
}

/// Enough of a file's metadata to notice that it was written.
type Stamp = Option<(SystemTime, u64)>;

/// Where the scene came from.
#[derive(Clone)]
pub struct Origin {
    pub path: Option<PathBuf>,
    pub preset: Option<PresetSource>,
    pub following: bool,
    /// The text as it was last loaded or saved.
    pub text: String,
    pub stamp: Stamp,
}

impl Origin {
    pub fn new(path: Option<PathBuf>, text: &str) -> Self {
        Self { stamp: path.as_deref().and_then(stamp), path, preset: None, following: false, text: text.into() }
    }
}

pub fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    Some((metadata.modified().ok()?, metadata.len()))
}
