//! What a scene needs besides its text.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::load::Loaded;

/// The folder that a scene's paths start from, and what a host's project keeps of its files.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Assets {
    folder: Option<PathBuf>,
    #[serde(skip)]
    pub(super) loaded: Option<Loaded>,
}

impl Assets {
    /// For a scene whose paths are relative to `folder`.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self { folder: Some(folder.into()), ..Self::default() }
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// For a scene that was saved elsewhere. What is loaded and stored stays.
    pub fn set_folder(&mut self, folder: impl Into<PathBuf>) {
        self.folder = Some(folder.into());
    }

    /// Makes the next load read the files again.
    pub fn refresh(&mut self) {
        self.loaded = None;
    }

    /// Makes the next load look for the samples in `folder`.
    pub fn relocate(&mut self, folder: impl Into<PathBuf>) {
        self.set_folder(folder);
        self.refresh();
    }
}
