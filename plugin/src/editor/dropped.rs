//! What a file does that is dropped on the window.

use egui::Ui;
use wavefolk_core::samples::folder::AUDIO;
use wavefolk_core::scene::TerrainSource;

use crate::project::Project;

/// A scene or a preset is opened, a grid or an image becomes the terrain, and a sound or a folder is added to the samples.
pub fn take(ui: &Ui, project: &Project) {
    for file in ui.input(|input| input.raw.dropped_files.clone()) {
        let path = file.path();
        let extension = path.extension().filter(|_| !path.is_dir()).unwrap_or_default().to_ascii_lowercase();
        match (extension.to_str(), project.written(path)) {
            (Some("toml" | "vstpreset"), _) => project.open(path),
            (_, Err(refusal)) => project.notify(refusal),
            (Some("txt" | "csv" | "tsv" | "png" | "jpg" | "jpeg"), Ok(text)) => {
                project.replace_terrain(TerrainSource::File(text));
            }
            (Some(extension), _) if path.is_dir() || AUDIO.contains(&extension) => project.add_samples(path),
            _ => project.notify(format!("{} is no scene, grid, image, sound or folder.", path.display())),
        }
    }
}
