//! Keeps an output from replacing an input, or another output.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use crate::samples::{folder, paths};
use crate::scene::Scene;
use crate::terrain::{self, Assets};

/// A file, and what a message calls it.
pub type NamedFile = (PathBuf, &'static str);

/// The files that a scene reads.
pub fn scene_files(scene: &Scene, assets: &Assets) -> Vec<NamedFile> {
    let resolve = |written: &str| paths::resolve(assets.folder(), written);
    let terrain = terrain::files(&scene.terrain.source, assets).into_iter().map(|file| (file, "a file of the terrain"));
    let roots = scene.samples.iter().map(|source| resolve(&source.path));
    let samples = roots.flat_map(|root| if root.is_dir() { folder::files(&root) } else { vec![root] });
    let tuning = scene.tuning.iter().map(|(path, _)| (resolve(path), "the tuning"));
    let ears = scene.listener.hrtf.iter().map(|(path, _)| (resolve(path), "the listener's `hrtf`"));
    terrain.chain(samples.map(|file| (file, "one of the samples"))).chain(tuning).chain(ears).collect()
}

/// Refuses an output that is the same file as an input or an earlier output. A device or a pipe may be named twice.
pub fn protect(outputs: &[NamedFile], inputs: &[NamedFile]) -> Result<(), String> {
    let mut roles = HashMap::<_, _>::from_iter(inputs.iter().rev().map(|(path, role)| (identity(path), *role)));
    for (output, role) in outputs.iter().filter(|(path, _)| path.is_file() || !path.exists()) {
        if let Some(other) = roles.insert(identity(output), role) {
            return Err(format!("{} is also {other}: name another file for {role}", output.display()));
        }
    }
    Ok(())
}

/// One spelling for all paths to a file, which need not exist yet.
fn identity(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let mut found = whole.canonicalize().unwrap_or_else(|_| whole.components().fold(PathBuf::new(), step));
    if cfg!(any(windows, target_os = "macos")) {
        found = paths::fold(&found.to_string_lossy()).into();
    }
    found
}

fn step(mut folder: PathBuf, part: Component<'_>) -> PathBuf {
    if part == Component::ParentDir {
        folder.pop();
        return folder;
    }
    folder.push(part);
    if matches!(part, Component::Normal(_)) { folder.canonicalize().unwrap_or(folder) } else { folder }
}
