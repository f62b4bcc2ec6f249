//! Only Windows holds a file against a rename, so the rename here stands in for it.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use crate::scene::held::replace;

/// Replaces `song.toml` while the first so many attempts fail. Gives the outcome, and each file with its text.
fn save(folder: &Path, text: &str, mut refusals: usize, kind: ErrorKind) -> (io::Result<()>, Vec<String>) {
    let (path, draft) = (folder.join("song.toml"), tempfile::NamedTempFile::new_in(folder).unwrap().into_temp_path());
    fs::write(&path, "old").and_then(|()| fs::write(&draft, text)).unwrap();
    let outcome = replace(draft, &path, |from, to| {
        if to == path && refusals > 0 {
            refusals -= 1;
            return Err(kind.into());
        }
        fs::rename(from, to)
    });
    let describe =
        |file: fs::DirEntry| format!("{}: {}", file.file_name().display(), fs::read_to_string(file.path()).unwrap());
    let mut files = Vec::from_iter(fs::read_dir(folder).unwrap().flatten().map(describe));
    files.sort();
    (outcome, files)
}

#[test]
fn a_file_that_is_held_for_a_moment_is_replaced() {
    let (outcome, files) = save(tempfile::tempdir().unwrap().path(), "new", 1, ErrorKind::ResourceBusy);
    assert_eq!((outcome.is_ok(), files), (true, vec!["song.toml: new".to_owned()]));
}

#[test]
fn a_file_that_stays_held_is_kept_with_each_new_one_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    save(folder.path(), "first", usize::MAX, ErrorKind::ResourceBusy).0.unwrap_err();
    let (outcome, files) = save(folder.path(), "second", usize::MAX, ErrorKind::ResourceBusy);
    assert_eq!(files, ["song (new 2).toml: second", "song (new).toml: first", "song.toml: old"]);
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains("another program") && message.contains("`song (new 2).toml`"), "{message}");
}

#[test]
fn another_failure_is_not_tried_again_and_leaves_no_draft() {
    let (outcome, files) = save(tempfile::tempdir().unwrap().path(), "new", 1, ErrorKind::StorageFull);
    assert_eq!((outcome.unwrap_err().kind(), files), (ErrorKind::StorageFull, vec!["song.toml: old".to_owned()]));
}
