//! Scene files on disk.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use super::text;
use crate::limits;
use crate::problem::{Place, Problem};

/// The text of a scene file, however its editor encoded it.
pub fn read(path: &Path) -> Result<String, Problem> {
    read_capped(path, limits::SCENE_BYTES)
        .map_err(|error| Problem::new(Place::START, format!("cannot read the scene: {error}")))
        .and_then(|bytes| text::decode(&bytes))
        .map_err(|problem| Problem { file: Some(path.to_owned()), ..problem })
}

/// Reads a file or a pipe of at most `limit` bytes.
pub(crate) fn read_capped(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let mut bytes = Vec::new();
    if file.metadata()?.len() > limit as u64 || file.take(limit as u64 + 1).read_to_end(&mut bytes)? > limit {
        let message = format!("the file is larger than the limit of {} MiB", limit >> 20);
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
    }
    Ok(bytes)
}

/// Writes a file so that a crash or a full disk leaves the old contents or the new, never a part.
pub fn save(path: &Path, contents: impl AsRef<[u8]>) -> io::Result<()> {
    save_with(path, |file| file.write_all(contents.as_ref()))
}

/// As [`save`], with what `fill` writes. If that fails, the old contents stay.
pub fn save_with<T, E: From<io::Error>>(path: &Path, fill: impl FnOnce(&mut File) -> Result<T, E>) -> Result<T, E> {
    // Renaming over a link would replace the link and leave its file as it was.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().ok_or(io::Error::from(io::ErrorKind::IsADirectory))?;
    let old = fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fill(&mut File::create(&path)?);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only").into());
    }
    // Created like any other file, since a temporary file would be readable by its owner alone.
    let mut draft = tempfile::Builder::new().prefix(".wavefolk-").make_in(folder, |path| File::create_new(path))?;
    let filled = fill(draft.as_file_mut())?;
    if let Some(old) = old {
        // Some file systems have no permissions, and the contents matter more.
        let _ = draft.as_file().set_permissions(old.permissions());
    }
    draft.as_file().sync_all()?;
    draft.persist(&path).map_err(io::Error::from)?;
    Ok(filled)
}
