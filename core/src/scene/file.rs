//! Scene files on disk.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::{file_name, held, text};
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
    let file = held::patiently(held::is_held, || File::open(path))?;
    let mut bytes = Vec::new();
    if file.metadata()?.len() > limit as u64 || file.take(limit as u64 + 1).read_to_end(&mut bytes)? > limit {
        let message = format!("the file is larger than the limit of {} MiB", limit >> 20);
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
    }
    Ok(bytes)
}

/// `text` with the line endings and the UTF-8 byte-order mark of the file at `model`, if there is one.
pub fn in_form_of(model: &Path, text: &str) -> String {
    let bytes = model.is_file().then(|| read_capped(model, limits::SCENE_BYTES).ok());
    text::in_form_of(&bytes.flatten().unwrap_or_default(), text)
}

/// Writes a file so that a crash or a full disk leaves the old contents or the new, never a part.
pub fn save(path: &Path, contents: impl AsRef<[u8]>) -> io::Result<()> {
    save_with(path, |file| file.write_all(contents.as_ref()))
}

/// As [`save`], with what `fill` writes. If that fails, the old contents stay.
pub fn save_with<T, E: From<io::Error>>(path: &Path, fill: impl FnOnce(&mut File) -> Result<T, E>) -> Result<T, E> {
    let mut draft = Draft::new(path)?;
    let filled = fill(draft.file())?;
    draft.synced()?.keep()?;
    Ok(filled)
}

/// A file that is written beside the one that it is to replace. If it is dropped before it is kept, it is removed.
pub struct Draft(Destination);

enum Destination {
    Beside(NamedTempFile, PathBuf),
    /// A device or a pipe, which cannot be replaced.
    Direct(File),
}

impl Draft {
    /// Fails if `path` could not be written.
    pub fn new(path: &Path) -> io::Result<Self> {
        if cfg!(windows) {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            if name.eq_ignore_ascii_case("nul") {
                return Ok(Self(Destination::Direct(File::options().write(true).open(path)?)));
            }
            if let Some(fault) = file_name::fault(&name).filter(|_| !path.is_file()) {
                return Err(io::Error::new(io::ErrorKind::InvalidFilename, fault));
            }
        }
        // Renaming over a link would replace the link and leave its file as it was.
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = path.parent().ok_or(io::Error::from(io::ErrorKind::IsADirectory))?;
        let old = fs::metadata(&path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok(Self(Destination::Direct(File::create(&path)?)));
        }
        if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        // Created like any other file, since a temporary file would be readable by its owner alone.
        let draft = tempfile::Builder::new().prefix(".wavefolk-").make_in(folder, |path| File::create_new(path))?;
        if let Some(old) = old {
            // Some file systems have no permissions, and the contents matter more.
            let _ = draft.as_file().set_permissions(old.permissions());
        }
        Ok(Self(Destination::Beside(draft, path)))
    }

    /// To write to.
    pub fn file(&mut self) -> &mut File {
        match &mut self.0 {
            Destination::Beside(draft, _) => draft.as_file_mut(),
            Destination::Direct(file) => file,
        }
    }

    /// Waits until all of it is on the disk. A disk that is full may say so only now.
    pub fn synced(self) -> io::Result<Self> {
        if let Destination::Beside(draft, _) = &self.0 {
            draft.as_file().sync_all()?;
        }
        Ok(self)
    }

    /// Puts it in the old file's place, or beside that if another program will not let go of it.
    pub fn keep(self) -> io::Result<()> {
        match self.0 {
            // Not the draft's own `persist`, which on Windows takes no long path.
            Destination::Beside(draft, path) => {
                held::replace(draft.into_temp_path(), &path, |from, to| fs::rename(from, to))
            }
            Destination::Direct(_) => Ok(()),
        }
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file().flush()
    }
}
