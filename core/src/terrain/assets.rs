//! What a scene needs besides its text.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize, Serializer};

use super::file::{StoredFile, load_stored};
use super::layout::Layout;
use super::loaded::Loaded;
use super::model::Terrain;
use super::shared::Shared;
use crate::harmony::{Tuning, parse_scala};
use crate::hrtf::{self, Hrtf};
use crate::problem::Problem;
use crate::samples::{self, Job, Library, Takes, Whereabouts};
use crate::scene::{Scene, text};

/// The folder that a scene's paths start from, and what a host's project keeps of its files. Cheap to clone.
///
/// The stored file and layout outlast a switch to another source, so that switching back loses nothing.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Assets {
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "lossy")]
    folder: Option<PathBuf>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) file: Option<StoredFile>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tuning: Option<StoredFile>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) layout: Option<Shared<Layout>>,
    #[serde(skip_serializing_if = "Whereabouts::is_empty")]
    samples: Whereabouts,
    #[serde(skip_serializing_if = "Takes::is_empty")]
    takes: Takes,
    /// The latest `[samples]`. Holding them keeps them in the store for the next load.
    #[serde(skip)]
    library: Arc<Library>,
    /// The latest `hrtf`, held for the same reason.
    #[serde(skip)]
    hrtf: Option<Arc<Hrtf>>,
    /// A folder to search for missing samples, until a load takes it into the layout.
    #[serde(skip)]
    pub(super) relocation: Option<PathBuf>,
    /// Whether the next load of samples adds the files that its layout lacks.
    #[serde(skip)]
    pub(super) rescan: bool,
    #[serde(skip)]
    pub(super) cache: Option<PathBuf>,
    #[serde(skip)]
    pub(super) loaded: Option<Loaded>,
}

impl Assets {
    /// For a scene whose paths are relative to `folder`.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        let mut assets = Self::default();
        assets.set_folder(folder);
        assets
    }

    /// Keeps the analysis of samples in `folder`, in place of the user's cache.
    pub fn with_cache(self, folder: impl Into<PathBuf>) -> Self {
        Self { cache: Some(folder.into()), ..self }
    }

    /// Loads a scene's `[samples]`, which share the limit on memory with those of its terrain.
    pub fn load_samples(&mut self, scene: &Scene, terrain: &Terrain, job: &Job) -> Result<Arc<Library>, Problem> {
        let spent = terrain.samples().iter().map(|sample| sample.values()).sum();
        self.library = Arc::new(samples::load(&scene.samples, self.folder.as_deref(), &mut self.samples, spent, job)?);
        Ok(self.library.clone())
    }

    /// Loads a scene's `tuning`, with a warning if its file is no longer what the project stored.
    pub fn load_tuning(&mut self, scene: &Scene) -> Result<(Option<Tuning>, Option<Problem>), Problem> {
        const FILE_BYTES: usize = 1 << 20;
        let Some((written, place)) = &scene.tuning else { return Ok((None, None)) };
        let path = samples::paths::resolve(self.folder(), written);
        // Many files of Scala's archive are in a legacy code page. Only their descriptions have such letters.
        let parse = |bytes: &[u8]| match text::decode(bytes) {
            Ok(text) => parse_scala(&text).map(Some),
            Err(_) => parse_scala(&String::from_utf8_lossy(bytes)).map(Some),
        };
        load_stored(written, &path, *place, &mut self.tuning, FILE_BYTES, parse)
    }

    /// Loads the listener's `hrtf`. It is looked for as a sample is, and while it is missing the built-in ears stand in.
    pub fn load_hrtf(&mut self, scene: &Scene, job: &Job) -> Result<(Option<Arc<Hrtf>>, Vec<Problem>), Problem> {
        let _held = self.hrtf.take();
        let Some((written, place)) = &scene.listener.hrtf else { return Ok((None, Vec::new())) };
        let about = |what: &str| Problem::new(*place, format!("`{}`{what}", text::excerpt(written)));
        if !scene.listener.layout.can_use_headphones() {
            return Ok((None, vec![about(" is not heard: `hrtf` needs `layout = \"binaural\"`")]));
        }
        let Some(path) = self.find(written, job) else {
            return Ok((None, vec![about(" is missing, so the built-in ears are used")]));
        };
        job.report("Reading the ears", 0, 1)?;
        let refusal = |why| Problem::new(*place, format!("cannot use `{}` as `hrtf`: {why}", path.display()));
        let (hrtf, notes) = hrtf::load(&path).map_err(refusal)?;
        self.hrtf = Some(hrtf);
        Ok((self.hrtf.clone(), notes.iter().map(|note| about(&format!(": {note}"))).collect()))
    }

    /// Where a path of the scene leads, perhaps by way of Locate.
    pub fn find(&self, written: &str, job: &Job) -> Option<PathBuf> {
        self.samples.root(written, self.folder(), job)
    }

    /// What `.record` has made. The clones of these assets share them.
    pub fn takes(&self) -> &Takes {
        &self.takes
    }

    /// A copy for a second engine, which must not take over the recording of the first.
    pub fn with_detached_takes(&self) -> Self {
        Self { takes: self.takes.detached(), ..self.clone() }
    }

    /// The folder that the scene's paths start from, if it has one.
    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// For a scene that was saved elsewhere. What is loaded and stored stays.
    pub fn set_folder(&mut self, folder: impl Into<PathBuf>) {
        // A host opens the project from some other working folder.
        self.folder = Some(absolute(folder.into()));
    }

    /// The copy of a grid, an image or a tuning that is kept for this path of the scene.
    pub fn stored_file(&self, path: &str) -> Option<Vec<u8>> {
        self.file.iter().chain(&self.tuning).find(|file| file.path == path)?.bytes()
    }

    /// Keeps what is known of a path of the scene when it is written another way.
    pub fn rename(&mut self, old: &str, new: &str) {
        self.samples.rename(old, new);
        for file in self.file.iter_mut().chain(&mut self.tuning).filter(|file| file.path == old) {
            new.clone_into(&mut file.path);
        }
        if let Some(layout) = self.layout.as_mut().filter(|layout| layout.path == old) {
            *layout = Layout { path: new.to_owned(), ..Layout::clone(layout) }.into();
        }
        self.loaded.iter_mut().for_each(|loaded| loaded.rename(old, new));
    }

    /// Makes the next load read the files again. New samples take free cells, and the others stay where they are.
    pub fn refresh(&mut self) {
        self.file.iter_mut().chain(&mut self.tuning).for_each(StoredFile::expire);
        self.rescan = true;
        self.samples.forget_removed();
        self.loaded.take_if(|loaded| loaded.is_from_files());
    }

    /// Makes the next load forget the samples' layout, missing samples included, and lay the folder out afresh.
    pub fn rearrange(&mut self) {
        self.layout = self.layout.take().map(|layout| layout.emptied().into());
        self.refresh();
    }

    /// Makes loads look in `folder` too for samples that are missing.
    pub fn relocate(&mut self, folder: impl Into<PathBuf>) {
        let folder = absolute(folder.into());
        self.samples.search_in(&folder);
        self.relocation = Some(folder);
        self.loaded.take_if(|loaded| loaded.is_from_files());
    }
}

fn absolute(folder: PathBuf) -> PathBuf {
    let named = if folder.as_os_str().is_empty() { Path::new(".") } else { &folder };
    std::path::absolute(named).unwrap_or(folder)
}

/// Serde refuses a path that is not Unicode, and that must not cost the user the whole project.
fn lossy<S: Serializer>(folder: &Option<PathBuf>, serializer: S) -> Result<S::Ok, S::Error> {
    folder.as_deref().map(Path::to_string_lossy).serialize(serializer)
}
