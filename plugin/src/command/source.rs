//! The SCENE argument: finding it, compiling it, and saying what is wrong with it.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::Context;
use wavefolk_core::Bounce;
use wavefolk_core::engine::Score;
use wavefolk_core::export::{self, NamedFile};
use wavefolk_core::presets;
use wavefolk_core::problem::{Place, Problem, nearest};
use wavefolk_core::scene::{self, Scene};
use wavefolk_core::terrain::{Assets, Job};

/// Problems in a scene, each on a line as `file:line:column: message`.
#[derive(Debug)]
pub struct Faulty(pub String);

impl fmt::Display for Faulty {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl std::error::Error for Faulty {}

pub struct SceneSource {
    /// What the user typed.
    name: PathBuf,
    pub is_file: bool,
    pub text: String,
    pub assets: Assets,
}

impl SceneSource {
    /// A file wins over a preset of the same name. With no name, this is the default preset.
    pub fn find(name: Option<&Path>) -> anyhow::Result<Self> {
        let path = name.unwrap_or(Path::new(presets::DEFAULT.name));
        let is_file = name.is_some() && path.exists() && !path.is_dir();
        let mut source = Self { name: path.into(), is_file, text: String::new(), assets: Assets::default() };
        if is_file {
            source.text = scene::read(path).map_err(|problem| source.faulty(&[problem]))?;
            source.assets = Assets::new(std::path::absolute(path)?.parent().unwrap_or(path));
        } else if let Some(preset) = presets::find(&path.to_string_lossy()) {
            source.text = preset.text.into();
        } else {
            let what = if path.is_dir() { "this is a folder, not a scene" } else { "there is no such file or preset" };
            let problem = Problem::new(Place::START, format!("{what}; {}", hint(&path.to_string_lossy())));
            return Err(source.faulty(&[problem]).into());
        }
        Ok(source)
    }

    pub fn parse(&self) -> Result<Scene, Faulty> {
        Scene::parse(&self.text).map_err(|problems| self.faulty(&problems))
    }

    /// Shows the progress of slow work, and reports files that were skipped and paint that has no effect.
    pub fn compile(&mut self, scene: Scene) -> Result<Score, Faulty> {
        let job = Job::default();
        let compiled = crate::progress::watch(&job, || Score::compile(scene, &mut self.assets, &job));
        let score = compiled.map_err(|problems| self.faulty(&problems))?;
        for warning in score.terrain().warnings().iter().chain(score.terrain().stray_paint()) {
            let mut warning = warning.clone();
            warning.message.insert_str(0, "warning: ");
            crate::terminal::complain(self.faulty(&[warning]));
        }
        Ok(score)
    }

    pub fn start(&self, score: &Score, sample_rate: u32) -> Result<Bounce, Faulty> {
        Bounce::new(score, sample_rate.into()).map_err(|problem| self.faulty(&[problem]))
    }

    /// A line for a warning about the scene's code.
    pub fn warning(&self, problem: &Problem) -> String {
        format!("warning: {}", self.faulty(std::slice::from_ref(problem)))
    }

    pub fn faulty(&self, problems: &[Problem]) -> Faulty {
        let line = |problem: &Problem| format!("{}:{problem}", problem.file.as_ref().unwrap_or(&self.name).display());
        Faulty(problems.iter().map(line).collect::<Vec<_>>().join("\n"))
    }

    /// The scene itself, and the files that it reads.
    pub fn files(&self, scene: &Scene) -> Vec<NamedFile> {
        let own = self.is_file.then(|| (self.name.clone(), "the scene"));
        own.into_iter().chain(export::scene_files(scene, &self.assets)).collect()
    }

    /// Writes a whole output file, or leaves it as it was.
    pub fn write(&self, scene: &Scene, output: &Path, contents: impl AsRef<[u8]>) -> anyhow::Result<()> {
        export::protect(&[(output.to_owned(), "the output")], &self.files(scene)).map_err(anyhow::Error::msg)?;
        scene::save(output, contents).with_context(|| format!("cannot write {}", output.display()))
    }
}

/// What to try in place of a name that is no preset.
pub fn hint(name: &str) -> String {
    match nearest(name, presets::ALL.iter().map(|preset| preset.name)) {
        Some(preset) => format!("did you mean the preset `{preset}`?"),
        None => "`wavefolk presets` lists the presets".into(),
    }
}
