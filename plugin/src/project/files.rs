//! Opening, saving and following scene files.

use std::path::{Path, PathBuf};

use wavefolk_core::engine::{Controls, When};
use wavefolk_core::problem::Problem;
use wavefolk_core::scene::{self, Document, Scene, Section};
use wavefolk_core::terrain::Assets;
use wavefolk_core::travel::{self, Moves};

use super::data::{Origin, Piece, stamp};
use super::{Playing, Project, vstpreset};

/// A project must find its files again whatever folder the host runs in.
fn anchored(path: &Path) -> (PathBuf, PathBuf) {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    (path.parent().unwrap_or(&path).into(), path)
}

impl Project {
    /// Queues the loading of a scene file or a `.vstpreset`. Undo brings the present scene back.
    pub fn open(&self, path: &Path) {
        let (folder, path) = anchored(path);
        if vstpreset::is_named(&path) {
            return self.enqueue(move |project, job| match vstpreset::read(&path) {
                Ok(piece) => project.load_piece(job, piece),
                Err(reason) => project.notify(format!("The preset was not opened. {} {reason}.", path.display())),
            });
        }
        self.enqueue(move |project, job| match scene::read(&path) {
            Ok(text) => {
                let origin = Origin::new(Some(path), &text);
                project.load_piece(job, Piece::new(text, Assets::new(folder), origin));
            }
            Err(problem) => project.cannot_open(&problem, Some(&path)),
        });
    }

    pub(super) fn cannot_open(&self, problem: &Problem, scene: Option<&Path>) {
        let file = problem.file.as_deref().or(scene).map(|file| format!("{}:", file.display())).unwrap_or_default();
        self.notify(format!("The scene was not opened. {file}{problem}"));
    }

    /// Writes the scene that plays, with the faders and macros as its starting values.
    pub fn save(&self, path: &Path) -> Result<(), String> {
        let ((folder, path), playing) = (anchored(path), self.playing());
        self.save_moved(&path, travel::rebase(&playing.references()?, &folder))
    }

    /// The same, with these changes to its paths.
    pub(super) fn save_moved(&self, path: &Path, moves: Moves) -> Result<(), String> {
        let playing = self.playing();
        let update = Update::new(&playing, self.params.controls(), moves);
        let mut document = Document::parse(&playing.text).map_err(|problem| problem.message)?;
        update.apply(&mut document).map_err(|problem| problem.message)?;
        let text = document.to_string();
        let model = self.file().filter(|_| !path.exists()).unwrap_or_else(|| path.to_owned());
        scene::save(path, scene::in_form_of(&model, &text))
            .map_err(|error| format!("Cannot save {}: {error}", path.display()))?;
        let mut data = self.data();
        data.origin = Origin { following: data.origin.following, ..Origin::new(Some(path.to_owned()), &text) };
        data.changed();
        drop(data);
        self.edit_with_assets(move |document, assets| {
            update.moves.carry(assets);
            update.apply(document)
        });
        Ok(())
    }

    /// Writes the scene with its drafts to a new file among the user's data, for when no project will keep them.
    #[cfg(feature = "standalone")]
    pub fn rescue(&self) -> anyhow::Result<PathBuf> {
        let mut document = Document::parse(&self.playing().text)?;
        self.edited().iter().try_for_each(|owner| document.set_code(owner, &self.draft(owner)))?;
        let folder = dirs::data_dir().unwrap_or_else(std::env::temp_dir).join("wavefolk");
        std::fs::create_dir_all(&folder)?;
        let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
        let path = folder.join(format!("unsaved-{}.toml", now.as_millis()));
        Ok(scene::save(&path, document.to_string()).map(|()| path)?)
    }

    /// The file that the scene came from, or was last saved to. Another system's path is kept in the state, but would
    /// name a file in the host's working folder here.
    pub fn file(&self) -> Option<PathBuf> {
        self.data().origin.path.clone().filter(|path| path.is_absolute())
    }

    /// Whether the scene or a draft differs from the file or preset that it came from.
    pub fn unsaved(&self) -> bool {
        let differs = {
            let data = self.data();
            data.origin.text != data.playing.text
        };
        differs || !self.edited().is_empty()
    }

    /// While this is on, saving the scene's file in another program runs it.
    pub fn follow(&self, on: bool) {
        let mut data = self.data();
        data.origin.following = on;
        data.changed();
    }

    /// Whether that file is run whenever it changes.
    pub fn following(&self) -> bool {
        self.data().origin.following
    }

    pub(super) fn look_at_file(&self) {
        let Some(path) = self.file().filter(|_| self.following()) else { return };
        // Some editors take the file away for a moment when they save.
        let Some(now) = stamp(&path) else { return };
        if self.data().origin.stamp.replace(now) == Some(now) {
            return;
        }
        self.enqueue(move |project, job| {
            let read = scene::read(&path);
            let text = read.clone().unwrap_or_default();
            project.vary(
                job,
                (&[], When::Now),
                |_, _| read,
                |data| {
                    if data.playing.text != data.origin.text {
                        project.remember(data);
                    }
                    data.origin.text = text;
                },
            );
        });
    }
}

/// What saving writes into a scene.
pub(super) struct Update {
    /// The agents whose fader has left its starting value.
    volumes: Vec<(String, f32)>,
    macros: Option<Vec<f32>>,
    moves: Moves,
}

impl Update {
    pub fn new(playing: &Playing, faders: Controls, moves: Moves) -> Self {
        let Scene { agents, macros, .. } = &playing.scene;
        let rounded = |value: f32, steps: f32| (value * steps).round() / steps + 0.0;
        let moved = |now: f32, start: f32| (now - start).abs() > 1e-4;
        let volumes = (agents.iter().filter(|agent| moved(faders.volumes[agent.slot], agent.volume)))
            .map(|agent| (agent.name.clone(), rounded(faders.volumes[agent.slot], 100.0)))
            .collect();
        let turned = faders.macros.iter().zip(macros).any(|(now, start)| moved(*now, *start));
        let macros = turned.then(|| faders.macros.iter().map(|value| rounded(*value, 1000.0)).collect());
        Self { volumes, macros, moves }
    }

    pub fn apply(&self, document: &mut Document) -> Result<(), Problem> {
        for (name, volume) in &self.volumes {
            document.set(Section::Agent(name), "volume", *volume)?;
        }
        if let Some(macros) = &self.macros {
            document.set_macros(macros);
        }
        self.moves.edit(document)
    }
}
