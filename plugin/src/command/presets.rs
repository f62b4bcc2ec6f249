//! `wavefolk presets`.

use anyhow::Context;
use wavefolk_core::presets::{self, Preset};
use wavefolk_core::scene::Scene;

use crate::source::hint;

/// List the presets, or print one as a scene file
#[derive(clap::Args)]
pub struct Presets {
    /// The preset to print
    name: Option<String>,
}

impl Presets {
    pub fn run(self) -> anyhow::Result<()> {
        let Some(name) = self.name else { return crate::terminal::say(&list()) };
        crate::terminal::say(
            presets::find(&name).with_context(|| format!("there is no preset `{name}`; {}", hint(&name)))?.text,
        )
    }
}

/// A line for each preset, its name first, so that a script can cut the names out.
fn list() -> String {
    let widest = |column: fn(&Preset) -> usize| presets::ALL.iter().map(column).max().unwrap_or_default();
    let (names, groups) = (widest(|preset| preset.name.len()), widest(|preset| preset.group.len()));
    let line = |preset: &Preset| {
        let about = Scene::parse(preset.text).map(|scene| scene.about).unwrap_or_default();
        format!("{:names$}  {:groups$}  {}\n", preset.name, preset.group, about.lines().next().unwrap_or_default())
    };
    presets::ALL.iter().map(line).collect()
}
