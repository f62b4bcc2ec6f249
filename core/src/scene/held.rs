//! Files that another program holds open, which Windows and network shares then keep from us.
//!
//! A virus scanner, an indexer or an editor lets go within moments. A DAW that plays the file does not.

use std::io::{self, ErrorKind};
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use tempfile::TempPath;

const PATIENCE: Duration = Duration::from_secs(1);
const PAUSE: Duration = Duration::from_millis(20);

/// Windows' codes.
const ACCESS_DENIED: i32 = 5;
const SHARING_VIOLATION: i32 = 32;
const LOCK_VIOLATION: i32 = 33;

pub fn is_held(error: &io::Error) -> bool {
    error.kind() == ErrorKind::ResourceBusy
        || cfg!(windows) && matches!(error.raw_os_error(), Some(SHARING_VIOLATION | LOCK_VIOLATION))
}

/// Windows does not say why it refuses to rename over an open file.
fn may_be_held(error: &io::Error) -> bool {
    is_held(error) || cfg!(windows) && error.raw_os_error() == Some(ACCESS_DENIED)
}

/// Tries again for a moment while the error is one that `may_pass`.
pub fn patiently<T>(may_pass: fn(&io::Error) -> bool, mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let started = Instant::now();
    loop {
        match attempt() {
            Err(error) if may_pass(&error) && started.elapsed() < PATIENCE => thread::sleep(PAUSE),
            outcome => return outcome,
        }
    }
}

/// Renames `draft` to `path`. If the file there stays held, both are kept, and the error names the new one.
pub fn replace(
    mut draft: TempPath,
    path: &Path,
    mut rename: impl FnMut(&Path, &Path) -> io::Result<()>,
) -> io::Result<()> {
    let outcome = patiently(may_be_held, || rename(&draft, path));
    draft.disable_cleanup(outcome.as_ref().err().is_none_or(may_be_held));
    if !outcome.as_ref().is_err_and(may_be_held) {
        return outcome;
    }
    let beside = |mark: String| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(mark);
        path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default())
    };
    let marks = std::iter::once(" (new)".to_owned()).chain((2..).map(|number| format!(" (new {number})")));
    let free = marks.map(beside).find(|other| !other.exists()).filter(|other| rename(&draft, other).is_ok());
    let kept = free.as_deref().unwrap_or(&draft).file_name().unwrap_or_default().display();
    let message = format!("another program has it open, so it is unchanged, and the new one is beside it as `{kept}`");
    Err(io::Error::new(ErrorKind::ResourceBusy, message))
}
