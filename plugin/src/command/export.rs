//! `wavefolk export`.

use std::path::PathBuf;

use wavefolk::host::vstpreset;
use wavefolk::variant::Variant;
use wavefolk_core::scene::{Document, Section, TerrainSource};
use wavefolk_core::terrain::Assets;

use crate::flags::SAMPLE_RATE;
use crate::source::SceneSource;

/// Write a scene as a preset that a VST3 host loads
#[derive(clap::Args)]
pub struct Export {
    /// A scene file, or the name of a preset
    scene: PathBuf,
    /// The preset file to write
    #[arg(short, long, value_name = "OUT.vstpreset")]
    output: PathBuf,
    /// The plugin that hosts will offer it to. The editor of each opens all three kinds
    #[arg(long, value_enum, default_value_t)]
    plugin: Variant,
}

impl Export {
    pub fn run(self) -> anyhow::Result<()> {
        let mut source = SceneSource::find(Some(&self.scene))?;
        let score = source.compile(source.parse()?)?;
        source.start(&score, SAMPLE_RATE)?;
        let scene = score.scene();
        // Presets get passed around, so one names a folder of this computer only if it needs it.
        let has_files = matches!(scene.terrain.source, TerrainSource::File(_) | TerrainSource::Samples(_));
        if !has_files
            && scene.samples.is_empty()
            && scene.listener.hrtf.is_none()
            && Document::parse(&source.text)?.get(Section::Top, "tuning").is_none()
        {
            source.assets = Assets::default();
        }
        source.write(scene, &self.output, vstpreset(&source.text, scene, &source.assets, self.plugin))
    }
}
