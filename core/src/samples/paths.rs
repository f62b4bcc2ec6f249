//! Paths and names as they arrive from other systems.

use std::path::{Component, Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use crate::scene::file_name::is_device;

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
    file_name(plain(written).trim_end_matches('/')).to_owned()
}

/// A name of the user's as one that any file system takes, and that names no other folder.
pub fn safe_name(name: &str) -> String {
    /// Most file systems take 255, and a number and an extension have to fit too.
    const LONGEST_BYTES: usize = 240;
    let safe = |letter: char| if letter.is_alphanumeric() || " -_#".contains(letter) { letter } else { '_' };
    let name = String::from_iter(name.trim().nfc().map(safe));
    match name[..name.floor_char_boundary(LONGEST_BYTES)].trim_end() {
        "" => "Untitled".to_owned(),
        name if is_device(name) => format!("_{name}"),
        name => name.to_owned(),
    }
}

/// In any letter case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|extension| extensions.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// A path with `/`, without the quotes that Explorer copies it in, and without the `\\?\` of a long one.
fn plain(written: &str) -> String {
    let path = written.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(written).replace('\\', "/");
    match path.strip_prefix("//?/") {
        Some(rest) if has_drive(rest) => rest.to_owned(),
        Some(rest) if rest.starts_with("UNC/") => rest.replacen("UNC", "/", 1),
        _ => path,
    }
}

fn has_drive(plain: &str) -> bool {
    matches!(plain.as_bytes(), [letter, b':', b'/', ..] if letter.is_ascii_alphabetic())
}

/// Whether a [`plain`] path starts from a root, a drive or the home folder, on any system.
fn is_absolute(plain: &str) -> bool {
    plain.starts_with('/') || plain.starts_with("~/") || has_drive(plain)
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
        let path = if cfg!(windows) { &PathBuf::from(plain(&path.to_string_lossy())) } else { path };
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
        let holds_it = |above: &Path| path.ancestors().find(|own| is_same_folder(own, above));
        let (ups, shared) = home.ancestors().enumerate().find_map(|(ups, above)| Some((ups, holds_it(above)?)))?;
        // No way leads up from a folder that is not there, as when a project comes from another computer.
        let is_near = ups == 0 || shared.parent().is_some() && home.is_dir();
        let crosses_link = home.ancestors().take(ups).any(|folder| folder.is_symlink() || folder.ends_with(".."));
        let rest = path.strip_prefix(shared).ok().filter(|_| is_near && !crosses_link)?;
        Some(PathBuf::from_iter(std::iter::repeat_n(Component::ParentDir, ups).chain(rest.components())))
    });
    match relative.unwrap_or(path).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/") {
        here if here.is_empty() => ".".to_owned(),
        // The bare word would ask for what is built in.
        text if text.to_lowercase().starts_with("builtin") => format!("./{text}"),
        text => text,
    }
}

/// Also in another letter case, where the file system takes that for the same.
fn is_same_folder(a: &Path, b: &Path) -> bool {
    let is_one = || a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b));
    a == b || fold(&a.to_string_lossy()) == fold(&b.to_string_lossy()) && is_one()
}

/// Where a path that a scene names is on this machine, even if it or the scene's `folder` is another machine's.
///
/// A whole path may end in one that is beside the scene here. What was in a home folder there may be in this user's.
pub fn resolve(folder: Option<&Path>, written: &str) -> PathBuf {
    let path = named(folder, written);
    if path.exists() {
        return path;
    }
    let moved = folder.filter(|folder| !folder.exists()).and_then(|folder| at_home(&folder.to_string_lossy()));
    let found = if is_absolute(&plain(written)) {
        moved.as_deref().or(folder).and_then(|folder| tail_under(folder, written)).or_else(|| at_home(written))
    } else {
        moved.map(|folder| named(Some(&folder), written)).filter(|path| path.exists())
    };
    found.unwrap_or(path)
}

/// The longest end of a path that exists under `folder`.
pub(super) fn tail_under(folder: &Path, written: &str) -> Option<PathBuf> {
    let plain = plain(written);
    let parts = Vec::from_iter(plain.split('/').filter(|part| !matches!(*part, "" | "." | "..")));
    let tails = (0..parts.len()).map(|first| parts[first..].join("/")).filter(|tail| !is_absolute(tail));
    tails.map(|tail| named(Some(folder), &tail)).find(|path| path.exists())
}

/// For a path within somebody's home folder on any system, the same within this user's, if that exists.
fn at_home(written: &str) -> Option<PathBuf> {
    let plain = plain(written);
    let mut parts = plain[if has_drive(&plain) { 2 } else { 0 }..].strip_prefix('/')?.splitn(3, '/');
    let (homes, _user, rest) = (parts.next()?, parts.next()?, parts.next()?);
    let is_in_a_home = ["home", "users"].contains(&&*homes.to_lowercase());
    is_in_a_home.then(|| named(None, &format!("~/{rest}"))).filter(|path| path.exists())
}

/// The place that a path names from `folder`, in any letter case and form of accents. It need not exist.
pub fn named(folder: Option<&Path>, written: &str) -> PathBuf {
    let written = plain(written);
    let (base, rest) = match (written.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => (home, rest),
        _ => (folder.filter(|_| !has_drive(&written)).map(Path::to_owned).unwrap_or_default(), written.as_str()),
    };
    let exact = base.join(rest);
    // Windows finds any letter case by itself, and would wait at each step for a server that is not there.
    if exact.exists() || cfg!(windows) && exact.to_str().is_some_and(str::is_ascii) {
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
