//! `wavefolk upgrade`.

use std::path::PathBuf;

use anyhow::{Context, ensure};
use wavefolk_core::compile::upgrade_notes;
use wavefolk_core::scene::{self, FORMAT};

use crate::source::SceneSource;
use crate::terminal::say;

/// Move a scene file to the newest format, and list what will sound different
#[derive(clap::Args)]
pub struct Upgrade {
    /// The scene file, which is changed in place
    file: PathBuf,
}

impl Upgrade {
    pub fn run(self) -> anyhow::Result<()> {
        let (name, mut source) = (self.file.display(), SceneSource::find(Some(&self.file))?);
        ensure!(source.is_file, "{name} is a preset, not a file: `wavefolk presets {name} > {name}.toml` makes one");
        let scene = source.parse()?;
        // The file's own bytes keep its byte-order mark and its line endings. Another encoding becomes UTF-8.
        let own = std::fs::read_to_string(&self.file).ok().filter(|text| scene::Scene::parse(text).is_ok());
        let own = own.unwrap_or_else(|| scene::in_form_of(&self.file, &source.text));
        let upgraded = scene::upgrade(&own).map_err(|problems| source.faulty(&problems))?;
        let Some(upgraded) = upgraded else { return say(&format!("{name}: already format {FORMAT}\n")) };
        let notes = upgrade_notes(&source.compile(scene)?, &source.text);
        scene::save(&self.file, upgraded).with_context(|| format!("cannot write {name}"))?;
        let verdict = if notes.is_empty() { "It sounds the same." } else { "What will sound different:" };
        let list = String::from_iter(notes.iter().map(|note| format!("- {note}\n")));
        say(&format!("{name}: now format {FORMAT}. {verdict}\n{list}"))
    }
}
