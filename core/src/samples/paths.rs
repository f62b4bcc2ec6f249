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

/// A `/` path without its file's extension.
pub fn stem(path: &str) -> &str {
    let name = file_name(path);
    name.rfind('.').filter(|dot| *dot > 0).map_or(path, |dot| &path[..path.len() - name.len() + dot])
}

/// The name of the file or folder that a scene's path ends in.
pub fn last_part(written: &str) -> String {
    file_name(written.replace('\\', "/").trim_end_matches('/')).to_owned()
}

/// A name of the user's as one that any file system takes, and that names no other folder.
pub fn safe_name(name: &str) -> String {
    name.trim().replace(|letter: char| !letter.is_alphanumeric() && !" -_#".contains(letter), "_")
}

/// In any letter case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|extension| extensions.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// Whether a scene's path starts from a root, a drive or the home folder, on any system.
pub fn is_absolute(written: &str) -> bool {
    matches!(written.as_bytes(), [b'/' | b'\\', ..] | [b'~', b'/' | b'\\', ..] | [_, b':', b'/' | b'\\', ..])
}

/// Sorts paths as people count: `2` before `10`, `kick` before `kick 2`, and a folder's files before its subfolders.
pub fn natural_key(path: &str) -> impl Ord + use<> {
    let runs = |part: &str| {
        let runs = part.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(|run| {
            // Without its zeros, a longer number is a larger one.
            let digits =
                run[0].is_ascii_digit().then(|| &run[run.iter().take_while(|digit| **digit == b'0').count()..]);
            digits.map_or((usize::MAX, run.to_vec()), |digits| (digits.len(), digits.to_vec()))
        });
        Vec::from_iter(runs)
    };
    let folded = fold(stem(path));
    let mut parts =
        Vec::from_iter(folded.split('/').zip(path.split('/')).map(|(part, raw)| (true, runs(part), raw.to_owned())));
    if let Some((is_folder, ..)) = parts.last_mut() {
        *is_folder = false;
    }
    parts
}

/// How a scene in `home` writes `path`: with `/`, and relative unless the two share no more than a root.
pub fn written(home: Option<&Path>, path: &Path) -> String {
    let tidy = |path: &Path| {
        let mut parts = PathBuf::new();
        for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
            // A step up from a link does not lead back to where the link is.
            if part != Component::ParentDir || parts.is_symlink() || parts.ends_with("..") || !parts.pop() {
                parts.push(part);
            }
        }
        parts
    };
    let path = tidy(path);
    let relative = home.map(tidy).and_then(|home| {
        let (ups, shared) = home.ancestors().enumerate().find(|(_, above)| path.starts_with(above))?;
        let is_near = ups == 0 || shared.parent().is_some();
        let crosses_link = home.ancestors().take(ups).any(|folder| folder.is_symlink() || folder.ends_with(".."));
        let rest = path.strip_prefix(shared).ok().filter(|_| is_near && !crosses_link)?;
        Some(PathBuf::from_iter(std::iter::repeat_n(Component::ParentDir, ups).chain(rest.components())))
    });
    match relative.unwrap_or(path).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/") {
        here if here.is_empty() => ".".to_owned(),
        text => text,
    }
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
