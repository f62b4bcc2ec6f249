//! The scene's own samples: adding them, its takes, and collecting all of them with the scene.

use std::path::Path;

use wavefolk_core::samples::paths;
use wavefolk_core::travel;

use super::Project;

impl Project {
    /// A path as the scene names it: relative where it can be, so that the folder can move to any system.
    pub fn written(&self, path: &Path) -> Result<String, String> {
        path.to_str().ok_or_else(|| format!("A scene cannot name {}, which is not UTF-8.", path.display()))?;
        Ok(paths::written(self.playing().assets.folder(), path))
    }

    /// Gives a file or a folder a name in `[samples]`.
    pub fn add_samples(&self, path: &Path) {
        let path = path.to_owned();
        self.edit_with_assets(move |document, assets| {
            let name = if path.is_dir() { path.file_name() } else { path.file_stem() };
            let name = document.free_sample_name(&name.unwrap_or_default().to_string_lossy());
            document.set_sample(&name, &paths::written(assets.folder(), &path))
        });
    }

    /// Forgets a take. The scene runs again without it.
    pub fn delete_take(&self, name: &str) {
        self.playing().takes().remove(name);
        self.edit(|_| Ok(()));
        self.data().worked();
    }

    /// Saves the scene as `file`, with copies of all its files beside it, and goes on with those.
    pub fn collect(&self, file: &Path) {
        let file = std::path::absolute(file).unwrap_or_else(|_| file.into());
        self.enqueue(move |project, job| {
            let playing = project.playing();
            let folder = file.parent().unwrap_or(&file);
            let collected = playing.references().and_then(|references| {
                let mut moves = travel::collect(&references, folder, job)?;
                for (name, take) in travel::save_takes(playing.takes(), &folder.join("takes"))? {
                    if playing.score.plays_without_recording(&name) {
                        moves.name(&name, &take);
                    }
                }
                let warnings = std::mem::take(&mut moves.warnings);
                project.save_moved(&file, moves).map(|()| warnings)
            });
            project.notify(match collected {
                Ok(warnings) => {
                    let first =
                        warnings.first().map(|first| format!(" {} of them cannot travel; {first}.", warnings.len()));
                    format!("The scene and its files are in {}.{}", folder.display(), first.unwrap_or_default())
                }
                Err(reason) => format!("The scene was not collected: {reason}."),
            });
        });
    }
}
