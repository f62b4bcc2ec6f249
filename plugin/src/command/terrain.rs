//! `wavefolk terrain`.

use std::path::PathBuf;

use anyhow::bail;

use crate::source::SceneSource;

/// Write a scene's terrain as a picture or as JSON
#[derive(clap::Args)]
pub struct Terrain {
    /// A scene file, or the name of a preset
    scene: PathBuf,
    /// The file to write; its ending chooses the format
    #[arg(short, long, value_name = "OUT.png|OUT.json")]
    output: PathBuf,
}

impl Terrain {
    pub fn run(self) -> anyhow::Result<()> {
        let ends_in = |ending| self.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(ending));
        if !ends_in("png") && !ends_in("json") {
            bail!("{} must end in .png or .json", self.output.display());
        }
        let mut source = SceneSource::find(Some(&self.scene))?;
        let score = source.compile(source.parse()?)?;
        let contents = if ends_in("png") { score.terrain().to_png() } else { score.terrain().to_json().into_bytes() };
        source.write(score.scene(), &self.output, contents)
    }
}
