//! The file that the scene came from.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Enough of a file's metadata to notice that it was written.
type Stamp = Option<(SystemTime, u64)>;

/// Where the scene came from.
#[derive(Clone)]
pub struct Origin {
    pub path: Option<PathBuf>,
    pub following: bool,
    /// The text as it was last loaded or saved.
    pub text: String,
    pub stamp: Stamp,
}

impl Origin {
    pub fn new(path: Option<PathBuf>, text: &str) -> Self {
        Self { stamp: path.as_deref().and_then(stamp), path, following: false, text: text.into() }
    }
}

pub fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    Some((metadata.modified().ok()?, metadata.len()))
}
