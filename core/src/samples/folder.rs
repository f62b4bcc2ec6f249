//! The files of a sample folder.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::job::Job;
use super::paths::{file_name, fold, has_extension};
use crate::limits;
use crate::problem::{Place, Problem};
use crate::scene::text::excerpt;

/// The extensions of the files that a folder is searched for.
pub const AUDIO: [&str; 21] = [
    "wav", "wave", "bwf", "rf64", "w64", "aif", "aiff", "aifc", "caf", "au", "snd", "flac", "ogg", "oga", "opus",
    "mp3", "mp2", "m4a", "mp4", "aac", "alac",
];
/// The same, for messages.
pub const FORMATS: &str = "WAV, AIFF, CAF, FLAC, Ogg, Opus, MP3 or M4A";
/// What systems and hosts leave beside samples. Names that start with a dot are passed over too.
const LITTER: [&str; 10] =
    [".asd", ".reapeaks", ".pkf", ".sfk", ".ovw", ".peak", "thumbs.db", "desktop.ini", "__macosx", "icon\r"];
/// Stops the walk of a whole disk that was picked by mistake.
const MOST_ENTRIES: usize = 5 * limits::SAMPLES;

/// A file of a folder.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The path within the folder, with `/`.
    pub name: String,
    /// Where it is.
    pub path: PathBuf,
}

impl Entry {
    /// `what` reads on from the file's name.
    pub fn warning(&self, what: &str) -> Problem {
        let problem = Problem::new(Place::START, format!("`{}` {what}", excerpt(&self.name)));
        Problem { file: Some(self.path.clone()), ..problem }
    }
}

/// The audio files under `root`, in an order that no file system changes, and warnings for the others.
pub fn scan(root: &Path, place: Place, job: &Job) -> Result<(Vec<Entry>, Vec<Problem>), Problem> {
    let entry = |path: &Path| {
        // A single file may stand for a folder.
        let within = path.strip_prefix(root).ok().filter(|rest| *rest != Path::new(""));
        let parts = within.or(path.file_name().map(Path::new)).unwrap_or(path).iter();
        Entry { name: Vec::from_iter(parts.map(|part| part.to_string_lossy())).join("/"), path: path.to_owned() }
    };
    let (mut files, mut warnings) = (Vec::new(), Vec::new());
    let walk = WalkDir::new(root).follow_links(true).into_iter();
    for (count, found) in walk.filter_entry(|found| found.depth() == 0 || !is_litter(found)).enumerate() {
        job.report("Looking for samples", 0, 1)?;
        if count > MOST_ENTRIES {
            let message =
                format!("`{}` holds too many files: the limit is {} samples", root.display(), limits::SAMPLES);
            return Err(Problem::new(place, message));
        }
        match found {
            Ok(found) if found.file_type().is_dir() => {}
            Ok(found) if found.file_type().is_file() && has_extension(found.path(), &AUDIO) => {
                files.push(entry(found.path()))
            }
            Ok(found) => warnings.push(entry(found.path()).warning(&format!("was skipped: it is not {FORMATS}"))),
            Err(error) => {
                if let Some(cause) = error.io_error() {
                    warnings.push(entry(error.path().unwrap_or(root)).warning(&format!("was skipped: {cause}")));
                }
            }
        }
    }
    files.sort_by_cached_key(|file| (fold(&file.name), file.name.clone()));
    Ok((files, warnings))
}

/// Where the audio files under `root` are. None for a folder that a load refuses.
pub fn files(root: &Path) -> Vec<PathBuf> {
    let (files, _) = scan(root, Place::START, &Job::default()).unwrap_or_default();
    files.into_iter().map(|file| file.path).collect()
}

/// The file or folder with this name that is least deep in `root`, or `root` itself.
pub fn namesake(root: &Path, name: &str, job: &Job) -> Option<PathBuf> {
    let wanted = fold(name);
    let walk = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
    let found = walk.filter_entry(|found| found.depth() == 0 || !is_litter(found)).take(MOST_ENTRIES).flatten();
    let same =
        found.take_while(|_| !job.is_cancelled()).filter(|found| fold(&found.file_name().to_string_lossy()) == wanted);
    same.min_by_key(DirEntry::depth).map(DirEntry::into_path)
}

fn is_litter(found: &DirEntry) -> bool {
    let name = found.file_name().to_string_lossy().to_lowercase();
    name.starts_with('.') || LITTER.iter().any(|litter| name.ends_with(litter))
}

/// Finds the `names` that have no path yet among `files`, and gives back the files that none of them took.
pub fn claim(names: &[&str], paths: &mut [Option<PathBuf>], files: Vec<Entry>) -> Vec<Entry> {
    let (wanted, folded): (Vec<_>, Vec<_>) =
        (names.iter().map(|name| fold(name)).collect(), files.iter().map(|file| fold(&file.name)).collect());
    let (namesakes, rivals) = (by_file_name(&folded), by_file_name(&wanted));
    // From the surest sign to the least: the same path, that in another spelling, that in a deeper folder, and a
    // file name that is the only one of its kind on both sides.
    let tests: [&dyn Fn(usize, usize) -> bool; 4] = [
        &|name, file| names[name] == files[file].name,
        &|name, file| wanted[name] == folded[file],
        &|name, file| folded[file].strip_suffix(&wanted[name]).is_some_and(|above| above.ends_with('/')),
        &|name, _| [&namesakes, &rivals].iter().all(|side| side[file_name(&wanted[name])].len() == 1),
    ];
    // Longer names go first, since `kick.wav` is also the end of `loud/kick.wav`.
    let mut order = Vec::from_iter(0..names.len());
    order.sort_by_key(|&name| std::cmp::Reverse(wanted[name].len()));
    let mut taken = vec![false; files.len()];
    for is_it in tests {
        for &name in &order {
            let candidates = namesakes.get(file_name(&wanted[name])).filter(|_| paths[name].is_none());
            if let Some(&file) = candidates.into_iter().flatten().find(|&&file| !taken[file] && is_it(name, file)) {
                (paths[name], taken[file]) = (Some(files[file].path.clone()), true);
            }
        }
    }
    files.into_iter().zip(taken).filter(|(_, taken)| !taken).map(|(file, _)| file).collect()
}

fn by_file_name(paths: &[String]) -> HashMap<&str, Vec<usize>> {
    let mut groups = HashMap::<_, Vec<_>>::new();
    for (index, path) in paths.iter().enumerate() {
        groups.entry(file_name(path)).or_default().push(index);
    }
    groups
}
