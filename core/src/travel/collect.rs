//! Copies a scene's files into one folder, which then opens on any machine.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Component, Path, PathBuf};

use super::moves::Moves;
use super::references::Reference;
use crate::samples::{Channels, Job, Take, Takes, decode, folder, paths};
use crate::scene::text::excerpt;
use crate::scene::{self, Section, file_name};

const TWIN: &str = "differs from another file only in letter case or in the form of its accents";

/// What goes into one file of the collection.
#[derive(Clone, Copy)]
enum Contents<'a> {
    File(&'a Path),
    Stored(&'a [u8]),
}

/// Copies the files into `samples` and `terrain` under `folder`, and gives the scene's new paths.
///
/// No file is ever replaced: a copy whose name is taken by other contents gets a number. What is in the folder
/// already stays where it is. If any file is missing, nothing is copied.
pub fn collect(references: &[Reference], folder: &Path, job: &Job) -> Result<Moves, String> {
    let mut moves = Moves::new(folder);
    let mut copies = Vec::new();
    let (mut taken, mut collected) = (HashSet::new(), Vec::new());
    for reference in references {
        let contents = contents(reference)?;
        if let Some(within) = place_within(reference, folder) {
            moves.add(reference, &folder.join(&within));
            collected.extend(contents.iter().map(|(name, _)| inside(&within, name)));
            continue;
        }
        let is_free = |target: &PathBuf| {
            !taken.contains(&paths::fold(&target.to_string_lossy()))
                && (!target.exists() || can_hold(target, &contents))
        };
        let target = (1..).map(|number| folder.join(target_name(reference, number))).find(is_free).unwrap_or_default();
        taken.insert(paths::fold(&target.to_string_lossy()));
        moves.add(reference, &target);
        copies.extend(contents.into_iter().map(|(within, contents)| (inside(&target, within), contents)));
    }
    collected.extend(copies.iter().filter_map(|(target, _)| Some(target.strip_prefix(folder).ok()?.to_owned())));
    moves.warnings = unportable(collected);
    let mut filled = HashSet::new();
    for (done, (target, contents)) in copies.iter().enumerate() {
        job.report("Collecting the samples", done, copies.len()).map_err(|_| "collecting was cancelled")?;
        let has_twin = !filled.insert(paths::fold(&target.to_string_lossy()));
        if !target.exists() {
            write(target, *contents).map_err(|error| format!("cannot write {}: {error}", target.display()))?;
        } else if has_twin && !is_same(target, *contents).unwrap_or(false) {
            return Err(format!("{} {TWIN}, which this disk does not tell apart: rename it", target.display()));
        }
    }
    Ok(moves)
}

/// A warning for each of these paths that some system cannot hold. They stay as they are, since code names them.
fn unportable(mut files: Vec<PathBuf>) -> Vec<String> {
    files.sort();
    files.dedup();
    let mut seen = HashSet::new();
    let warning = |file: &PathBuf| {
        let twin = (!seen.insert(paths::fold(&file.to_string_lossy()))).then(|| format!("it {TWIN}"));
        let fault = file.iter().find_map(|part| file_name::fault(&part.to_string_lossy())).or(twin)?;
        Some(format!("rename `{}` before it goes to another system: {fault}", excerpt(&file.to_string_lossy())))
    };
    files.iter().filter_map(warning).collect()
}

/// Writes each take as a WAV in `folder`, and gives its name and its file. No other sound is replaced.
pub fn save_takes(takes: &Takes, folder: &Path) -> Result<Vec<(String, PathBuf)>, String> {
    let save = |take: &Take| {
        let name = &take.sample.name;
        let holds_it = |file: &Path| {
            decode(file, f64::INFINITY, Channels::Mono).is_ok_and(|old| old.sample.frames == take.sample.frames)
        };
        let files = (1..).map(|number| folder.join(format!("{}{}.wav", paths::safe_name(name), suffix(number))));
        let file = files.into_iter().find(|file| !file.exists() || holds_it(file)).unwrap_or_default();
        let saved = fs::create_dir_all(folder).and_then(|()| take.save(&file));
        saved
            .map(|()| (name.clone(), file.clone()))
            .map_err(|error| format!("cannot write {}: {error}", file.display()))
    };
    takes.all().iter().map(|take| save(take)).collect()
}

fn suffix(number: usize) -> String {
    if number == 1 { String::new() } else { format!("-{number}") }
}

/// Each file with its path within the reference, which is empty for a reference that is a file.
fn contents(reference: &Reference) -> Result<Vec<(&str, Contents<'_>)>, String> {
    let missing = |name: &str| format!("`{name}` is missing: locate it, or take it out of the scene");
    match (&reference.stored, &reference.files, &reference.root) {
        (Some(bytes), ..) => Ok(vec![("", Contents::Stored(bytes))]),
        (None, Some(files), _) if !files.is_empty() => {
            let found = files.iter().map(|(within, path)| {
                // The names come from a project, which could be anybody's.
                let stays_inside = Path::new(within).components().all(|part| matches!(part, Component::Normal(_)));
                let path = path.as_deref().filter(|_| stays_inside);
                Ok((
                    within.as_str(),
                    Contents::File(path.ok_or_else(|| missing(&format!("{}/{within}", reference.written)))?),
                ))
            });
            found.collect()
        }
        (None, None, Some(root)) => Ok(vec![("", Contents::File(root))]),
        _ => Err(missing(&reference.written)),
    }
}

/// Where a reference is in `folder`, if all of it is there already, and not by way of a link.
fn place_within(reference: &Reference, folder: &Path) -> Option<PathBuf> {
    let root = reference.root.as_ref().filter(|_| reference.stored.is_none())?.canonicalize().ok()?;
    let is_whole = reference.files().iter().all(|file| file.canonicalize().is_ok_and(|file| file.starts_with(&root)));
    root.strip_prefix(folder.canonicalize().ok()?).ok().filter(|_| is_whole).map(Path::to_owned)
}

/// A file keeps its name, since that finds it too. A folder takes its key's.
fn target_name(reference: &Reference, number: usize) -> PathBuf {
    let suffix = suffix(number);
    let shelf = match reference.section {
        Section::Samples => "samples",
        Section::Terrain => "terrain",
        _ => "files",
    };
    match reference.files {
        Some(_) => Path::new(shelf).join(paths::safe_name(&reference.key) + suffix.as_str()),
        None => Path::new(&format!("{shelf}{suffix}")).join(paths::last_part(&reference.written)),
    }
}

fn inside(target: &Path, within: &str) -> PathBuf {
    if within.is_empty() { target.to_owned() } else { target.join(within) }
}

/// Whether what is at `target` is an earlier copy, whole or not. Any other sound there would shift the indices.
fn can_hold(target: &Path, contents: &[(&str, Contents<'_>)]) -> bool {
    let ours = HashSet::<PathBuf>::from_iter(contents.iter().map(|(within, _)| inside(target, within)));
    let fits = |(within, contents): &(&str, Contents<'_>)| {
        let file = inside(target, within);
        !file.exists() || is_same(&file, *contents).unwrap_or(false)
    };
    folder::files(target).iter().all(|file| ours.contains(file)) && contents.iter().all(fits)
}

fn is_same(file: &Path, contents: Contents<'_>) -> io::Result<bool> {
    let mut ours = BufReader::new(File::open(file)?);
    let mut theirs: Box<dyn BufRead> = match contents {
        Contents::File(path) => Box::new(BufReader::new(File::open(path)?)),
        Contents::Stored(bytes) => Box::new(bytes),
    };
    loop {
        let (a, b) = (ours.fill_buf()?, theirs.fill_buf()?);
        let count = a.len().min(b.len());
        if count == 0 || a[..count] != b[..count] {
            return Ok(a.is_empty() && b.is_empty());
        }
        ours.consume(count);
        theirs.consume(count);
    }
}

/// A copy that fails leaves no half of a file behind.
fn write(target: &Path, contents: Contents<'_>) -> io::Result<()> {
    target.parent().map_or(Ok(()), fs::create_dir_all)?;
    match contents {
        Contents::File(path) => scene::save_with(target, |out| io::copy(&mut File::open(path)?, out).map(drop)),
        Contents::Stored(bytes) => scene::save(target, bytes),
    }
}
