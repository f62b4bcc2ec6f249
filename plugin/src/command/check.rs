//! `wavefolk check`.

use std::path::PathBuf;

use wavefolk_core::compile::{self, cost};
use wavefolk_core::{Problem, Score};

use crate::flags::SAMPLE_RATE;
use crate::source::SceneSource;

/// Compile a scene, and report its load and what is wrong with it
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
        let air = compile::air(&score, score.setup(SAMPLE_RATE.into())).map_err(|problem| source.faulty(&[problem]))?;
        let estimate = cost::estimate(&score, &air);
        let warnings = score.warnings().iter().chain(&estimate.warnings).chain(&estimate.overload);
        let lines = String::from_iter(warnings.map(|warning| source.warning(warning) + "\n"));
        crate::terminal::say(&format!("load {}%\n{lines}", estimate.percent()))
    }
}

/// What is known before a render at this rate. The load costs a trial run to find, so it has to be asked for.
pub fn warnings_before(score: &Score, sample_rate: u32, with_load: bool) -> Vec<Problem> {
    let mut warnings = score.warnings().to_vec();
    if let Ok(compile::Fitted { score, air, left_out }) = compile::fit(score, score.setup(sample_rate.into())) {
        warnings.extend(left_out);
        warnings.extend(with_load.then(|| cost::estimate(&score, &air).overload).flatten());
    }
    warnings
}
