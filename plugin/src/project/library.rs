//! Our presets, and the presets and parts that the user has saved among their data.

use std::fs;
use std::path::{Path, PathBuf};

use wavefolk_core::problem::Problem;
use wavefolk_core::samples::paths;
use wavefolk_core::scene::{self, Document, Scene, Section};
use wavefolk_core::terrain::Job;
use wavefolk_core::travel;

use super::about::About;
use super::data::{Origin, Piece, PresetSource};
use super::files::Update;
use super::{Playing, Project, parts};

/// A listing is read while the editor waits, so it has bounds.
const MOST_FILES: usize = 2000;
const DEEPEST_FOLDER: usize = 3;

/// A folder of the user's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Collection {
    /// Whole scenes.
    Presets,
    /// Single agents, with what they need.
    Parts,
}

/// What a list shows of a scene.
#[derive(Clone, Debug)]
pub struct Listing {
    /// Where it is.
    pub source: PresetSource,
    /// The scene's name, or else its file's.
    pub name: String,
    /// Its description, macros and tags.
    pub about: About,
    /// Their names.
    pub agents: Vec<String>,
    /// Why it cannot be read.
    pub fault: Option<String>,
}

impl Listing {
    /// Reads and parses the scene, and compiles nothing.
    pub fn new(source: PresetSource) -> Self {
        let name = match &source {
            PresetSource::Ours(preset) => preset.name.into(),
            PresetSource::File(path) => path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        };
        let parsed = source.read().map_err(|problem| vec![problem]).and_then(|(text, _)| Scene::parse(&text));
        match parsed {
            Ok(scene) => Self {
                source,
                name: if scene.name.trim().is_empty() || scene.name == "Untitled" { name } else { scene.name },
                about: About::read(&scene.about),
                agents: scene.agents.into_iter().map(|agent| agent.name).collect(),
                fault: None,
            },
            Err(problems) => {
                let fault = problems.first().map(|it| format!("Line {}: {}", it.place.line, it.message));
                Self { source, name, about: About::default(), agents: Vec::new(), fault }
            }
        }
    }
}

/// What to save in the Library.
#[derive(Clone, Debug, Default)]
pub struct SaveRequest {
    /// The agent, for a part.
    pub agent: Option<String>,
    /// What the Library is to call it.
    pub name: String,
    /// Its description, macros and tags.
    pub about: About,
    /// The file to replace. Without one, no file is.
    pub replaces: Option<PathBuf>,
}

impl SaveRequest {
    /// Where it goes.
    pub fn collection(&self) -> Collection {
        if self.agent.is_some() { Collection::Parts } else { Collection::Presets }
    }
}

fn find_scenes(folder: &Path, depth: usize, found: &mut Vec<PathBuf>) {
    let visible = |entry: &fs::DirEntry| !entry.file_name().to_string_lossy().starts_with('.');
    for path in fs::read_dir(folder).into_iter().flatten().flatten().filter(visible).map(|entry| entry.path()) {
        if found.len() == MOST_FILES {
            return;
        } else if path.is_file() && paths::has_extension(&path, &["toml"]) {
            found.push(path);
        } else if depth > 0 && path.is_dir() {
            find_scenes(&path, depth - 1, found);
        }
    }
}

/// Two names can make one file's name, also on a system that ignores letter case.
fn free_file(folder: &Path, name: &str) -> PathBuf {
    let stem = paths::safe_name(name);
    let names = std::iter::once(format!("{stem}.toml")).chain((2..).map(|number| format!("{stem}-{number}.toml")));
    names.map(|name| paths::named(Some(folder), &name)).find(|file| !file.exists()).unwrap_or_default()
}

impl Project {
    /// Where the user's presets and parts are kept. Only the first call counts.
    pub fn set_user_folder(&self, folder: PathBuf) {
        _ = self.user_folder.set(folder);
    }

    /// `None` on a system that has no folder for a user's data.
    pub fn folder_of(&self, collection: Collection) -> Option<PathBuf> {
        Some(self.user_folder.get()?.join(if collection == Collection::Presets { "presets" } else { "parts" }))
    }

    /// The scenes in one of the user's folders, by name.
    pub fn list(&self, collection: Collection) -> Vec<Listing> {
        let mut files = Vec::new();
        self.folder_of(collection).inspect(|folder| find_scenes(folder, DEEPEST_FOLDER, &mut files));
        files.sort();
        let mut listings = Vec::from_iter(files.into_iter().map(PresetSource::File).map(Listing::new));
        listings.sort_by_cached_key(|listing| paths::natural_key(&listing.name.replace(['/', '.'], " ")));
        listings
    }

    /// Counts what this instance has saved to the Library or deleted from it.
    pub fn library_changes(&self) -> u64 {
        self.data().library_changes
    }

    /// The preset that the scene came from, or was last saved as.
    pub fn preset(&self) -> Option<PresetSource> {
        self.data().origin.preset.clone()
    }

    /// Plays a preset. It does not become the scene's file, so Save cannot overwrite it. Undo brings the present scene back.
    pub fn load_from_library(&self, source: &PresetSource) {
        let source = source.clone();
        self.enqueue(move |project, job| match source.read() {
            Ok((text, assets)) => {
                let origin = Origin { preset: Some(source), ..Origin::new(None, &text) };
                project.load_piece(job, Piece::new(text, assets, origin));
            }
            Err(problem) => project.cannot_open(&problem, None),
        });
    }

    /// Saves the code that plays, with the faders and macros as they stand.
    pub fn save_to_library(&self, request: SaveRequest) {
        self.enqueue(move |project, job| match project.write_to_library(job, &request) {
            Ok(file) => {
                let mut data = project.data();
                data.library_changes += 1;
                // Its text stays what it was loaded as, so that it never passes for a preset that nobody has touched.
                if request.agent.is_none() && data.origin.text != data.playing.text {
                    data.origin.preset = Some(PresetSource::File(file));
                }
            }
            Err(reason) => project.notify(format!("`{}` was not saved: {reason}.", request.name)),
        });
    }

    fn write_to_library(&self, job: &Job, request: &SaveRequest) -> Result<PathBuf, String> {
        let root = self.folder_of(request.collection()).ok_or("this system has no folder for a user's data")?;
        let file = request.replaces.clone().unwrap_or_else(|| free_file(&root, &request.name));
        let (folder, playing) = (file.parent().unwrap_or(&root), self.playing());
        let message = |problem: Problem| problem.message;

        let mut document = Document::parse(&playing.text).map_err(message)?;
        let moves = travel::rebase(&playing.references()?, folder);
        let mut assets = playing.assets.with_detached_takes();
        moves.carry(&mut assets);
        Update::new(&playing, self.params.controls(), moves).apply(&mut document).map_err(message)?;
        document.set(Section::Top, "name", request.name.as_str()).map_err(message)?;
        document.set(Section::Top, "about", request.about.to_string()).map_err(message)?;
        let played =
            request.agent.as_ref().map(|agent| parts::reduce_to_part(&mut document, &playing, agent)).transpose()?;

        // A take that no code records again is sound that only the project has.
        let takes = assets.takes();
        for name in takes.all().iter().map(|take| &take.sample.name) {
            if !playing.score.plays_without_recording(name) || played.as_ref().is_some_and(|it| !it.contains(name)) {
                takes.remove(name);
            }
        }
        for (name, take) in travel::save_takes(takes, &folder.join("takes"))? {
            document.set_sample(&name, &paths::written(Some(folder), &take)).map_err(message)?;
        }

        let text = document.to_string();
        if played.is_some() {
            let was_broken = |owner: &_, _: Option<&str>| playing.silenced.contains(owner);
            Playing::compile(None, text.clone(), assets, job, was_broken)
                .map_err(|problems| problems.into_iter().next().map(message).unwrap_or_default())?;
        }
        let saved = fs::create_dir_all(folder).and_then(|()| scene::save(&file, text));
        saved.map_err(|error| format!("cannot write {}: {error}", file.display())).map(|()| file.clone())
    }

    /// Deletes a preset or a part of the user's. Its samples stay.
    pub fn delete_from_library(&self, file: &Path) {
        if let Err(error) = fs::remove_file(file) {
            self.notify(format!("Cannot delete {}: {error}", file.display()));
        }
        self.data().library_changes += 1;
    }
}
