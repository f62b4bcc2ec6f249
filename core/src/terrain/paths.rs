//! Paths and names as they arrive from other systems.

use std::path::{Component, Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

/// One spelling for all that name the same file somewhere: either slash, any case, accents composed or not.
pub fn fold(name: &str) -> String {
    name.replace('\\', "/").to_lowercase().nfc().collect()
}

/// The part of a `/` path after its last slash.
pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// Where a path that a scene names is on this machine.
pub fn resolve(folder: Option<&Path>, written: &str) -> PathBuf {
    let written = written.replace('\\', "/");
    let (base, rest) = match (written.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => (home, rest),
        _ => (folder.map(Path::to_owned).unwrap_or_default(), written.as_str()),
    };
    let exact = base.join(rest);
    if exact.exists() {
        return exact;
    }
    Path::new(rest).components().try_fold(base, step).unwrap_or(exact)
}

fn step(folder: PathBuf, part: Component<'_>) -> Option<PathBuf> {
    let exact = folder.join(part);
    if exact.exists() {
        return Some(exact);
    }
    let wanted = fold(part.as_os_str().to_str()?);
    let names = folder.join(".").read_dir().ok()?.flatten().map(|entry| entry.file_name());
    Some(folder.join(names.filter(|name| fold(&name.to_string_lossy()) == wanted).min()?))
}
