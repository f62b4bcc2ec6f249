//! `wavefolk collect`.

use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};
use wavefolk_core::samples::{Job, paths};
use wavefolk_core::scene::{self, Document};
use wavefolk_core::travel;

use crate::source::SceneSource;

/// Copy a scene and all its files into one folder, which opens on any machine
#[derive(clap::Args)]
pub struct Collect {
    /// A scene file, or the name of a preset
    scene: PathBuf,
    /// The folder to fill. It is made if need be
    #[arg(value_name = "FOLDER", required_unless_present = "output", conflicts_with = "output")]
    folder: Option<PathBuf>,
    /// The same, as other commands name their output
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,
    /// Replace another scene of the same name in the folder
    #[arg(long)]
    replace: bool,
}

impl Collect {
    pub fn run(self) -> anyhow::Result<()> {
        let folder = std::path::absolute(self.folder.or(self.output).unwrap_or_default())?;
        let mut source = SceneSource::find(Some(&self.scene))?;
        let score = source.compile(source.parse()?)?;
        let name = match self.scene.file_name().filter(|_| source.is_file) {
            Some(name) => name.into(),
            None => Path::new(&paths::safe_name(&self.scene.to_string_lossy())).with_extension("toml"),
        };
        let file = folder.join(name);

        let mut document = Document::parse(&source.text)?;
        let references = travel::references(&document, score.library(), &source.assets);
        let job = Job::default();
        let moves = crate::progress::watch(&job, || travel::collect(&references, &folder, &job));
        let moves = moves.map_err(|reason| anyhow!(reason))?;
        moves.warnings.iter().for_each(|warning| crate::terminal::complain(format_args!("warning: {warning}")));
        moves.edit(&mut document)?;
        let text = document.to_string();

        let is_itself = source.is_file && file.canonicalize().ok() == self.scene.canonicalize().ok();
        let is_another = !is_itself && file.exists() && scene::read(&file).ok().as_ref() != Some(&text);
        ensure!(self.replace || !is_another, "{} is another scene: add --replace to write over it", file.display());
        let text = if source.is_file { scene::in_form_of(&self.scene, &text) } else { text };
        let saved = std::fs::create_dir_all(&folder).and_then(|()| scene::save(&file, text));
        saved.with_context(|| format!("cannot write {}", file.display()))?;
        crate::terminal::say(&format!("{}\n", file.display()))
    }
}
