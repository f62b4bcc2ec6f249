//! `wavefolk check`.

use std::path::PathBuf;

use crate::flags::SAMPLE_RATE;
use crate::source::SceneSource;

/// Compile a scene, and report what is wrong with it
#[derive(clap::Args)]
pub struct Check {
    /// A scene file, or the name of a preset
    scene: PathBuf,
}

impl Check {
    pub fn run(self) -> anyhow::Result<()> {
        let mut source = SceneSource::find(Some(&self.scene))?;
        let score = source.compile(source.parse()?)?;
        source.start(&score, SAMPLE_RATE)?;
        let (agents, field) = (&score.scene().agents, score.terrain().field());
        let copies: usize = agents.iter().map(|agent| agent.count).sum();
        let counted = |count: usize, one, many| format!("{count} {}", if count == 1 { one } else { many });
        crate::terminal::say(&format!(
            "{}: ok, {} in {} on {} x {} cells\n",
            self.scene.display(),
            counted(agents.len(), "agent", "agents"),
            counted(copies, "copy", "copies"),
            field.width(),
            field.height()
        ))?;
        score.warnings().iter().try_for_each(|warning| crate::terminal::say(&(source.warning(warning) + "\n")))
    }
}
