//! From a scene's `[samples]` to its library.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use super::decode::{self, Budget, Channels};
use super::job::Job;
use super::library::{Library, LibraryEntry, LibraryFile};
use super::locate::{Listing, Whereabouts};
use super::sample::Sample;
use super::store::{self, Stored};
use super::workers;
use crate::limits;
use crate::problem::Problem;
use crate::scene::SampleSource;
use crate::scene::text::excerpt;

/// A disk that is not mounted must not bury the other messages.
const MOST_NAMED: usize = 8;

type Sounds<'a> = HashMap<&'a Path, Result<Stored, String>>;

/// Paths start from `home`. The terrain's samples already hold `spent` values of the limit.
///
/// What is missing is silent and named in a warning, so that the scene opens and Locate can mend it. A load that
/// fails leaves `whereabouts` as they were.
pub fn load(
    sources: &[SampleSource],
    home: Option<&Path>,
    whereabouts: &mut Whereabouts,
    spent: usize,
    job: &Job,
) -> Result<Library, Problem> {
    let mut listings = Vec::new();
    let mut count = 0;
    for source in sources {
        let listing = whereabouts.list(source, home, job)?;
        count += listing.files.len();
        if count > limits::SAMPLES {
            let message = format!("this makes {count} samples, past the limit of {}", limits::SAMPLES);
            return Err(Problem::new(source.place, message));
        }
        listings.push(listing);
    }
    let sounds = read_all(sources, &listings, spent, job);
    store::sweep();
    let sounds = sounds?;

    let mut entries = Vec::new();
    let mut files = Vec::new();
    let mut warnings = Vec::new();
    let mut remembered = BTreeMap::new();
    for (source, listing) in sources.iter().zip(&listings) {
        let own = files_of(source, listing, &sounds, &mut warnings)?;
        if listing.is_folder {
            remembered.insert(source.path.clone(), own.iter().map(|file| file.within.clone()).collect());
        }
        entries.push(LibraryEntry {
            name: source.name.clone(),
            written: source.path.clone(),
            root: listing.root.clone(),
            is_folder: listing.is_folder,
            files: files.len()..files.len() + own.len(),
        });
        files.extend(own);
    }
    whereabouts.remember(remembered);
    Ok(Library::new(entries, files, warnings))
}

/// Each file once, however many lines name it.
fn read_all<'a>(
    sources: &[SampleSource],
    listings: &'a [Listing],
    spent: usize,
    job: &Job,
) -> Result<Sounds<'a>, Problem> {
    let mut owners = BTreeMap::new();
    for (source, listing) in sources.iter().zip(listings) {
        owners.extend(listing.files.iter().filter_map(|(_, path)| Some((path.as_deref()?, source))));
    }
    let mut sounds = Sounds::new();
    let mut sizes = Vec::new();
    let mut new = Vec::new();
    for &path in owners.keys() {
        match store::known(path) {
            Some(stored) => {
                sizes.push((stored.sample.values(), path));
                sounds.insert(path, Ok(stored));
            }
            None => new.push(path),
        }
    }
    let held = spent + sizes.iter().map(|(size, _)| size).sum::<usize>();
    if !new.is_empty() {
        let measure = |path: &&Path, (): &mut ()| decode::length(path, Channels::Stereo);
        sizes.extend(workers::map(&new, "Measuring the samples", job, measure)?.into_iter().zip(new.iter().copied()));
    }
    let check = |values: usize| match sizes.iter().max() {
        Some((_, longest)) if values > Budget::VALUES => {
            let limit = limits::MEMORY_BYTES >> 20;
            let name = longest.file_name().unwrap_or_default().display();
            let message =
                format!("the samples need more memory than the limit of {limit} MiB: the longest is `{name}`");
            Err(Problem::new(owners[longest].place, message))
        }
        _ => Ok(()),
    };
    // The headers refuse a folder before any memory is taken. The count catches files that have no length in theirs.
    check(spent + sizes.iter().map(|(size, _)| size).sum::<usize>())?;
    if !new.is_empty() {
        let budget = Budget::new(job).after(held);
        let read = workers::map(&new, "Reading the samples", job, |path, (): &mut ()| store::read(path, &budget))?;
        check(budget.spent())?;
        sounds.extend(new.into_iter().zip(read));
    }
    Ok(sounds)
}

/// The sounds of one line. It is an error if its files are there and none of them can be played.
fn files_of(
    source: &SampleSource,
    listing: &Listing,
    sounds: &Sounds<'_>,
    warnings: &mut Vec<Problem>,
) -> Result<Vec<LibraryFile>, Problem> {
    let shown = |within: &str| match listing.is_folder {
        true => format!("`{}/{within}`", source.path.trim_end_matches(['/', '\\'])),
        false => format!("`{}`", source.path),
    };
    let problem = |message: String| Problem::new(source.place, message);
    let mut notes = listing.warnings.clone();
    let mut files = Vec::new();
    let mut missing = Vec::new();
    for (within, path) in &listing.files {
        let sample = match path.as_deref().map(|path| &sounds[path]) {
            Some(Ok(Stored { sample, damage })) => {
                notes.extend(damage.iter().map(|damage| problem(format!("{} {damage}", shown(within)))));
                sample.clone()
            }
            Some(Err(reason)) if listing.is_folder => {
                notes.push(problem(format!("{} was skipped: {reason}", shown(within))));
                continue;
            }
            Some(Err(reason)) => return Err(problem(format!("cannot play {}: {reason}", shown(within)))),
            None => {
                missing.push(shown(within));
                Arc::new(Sample::silent(within))
            }
        };
        files.push(LibraryFile { within: within.clone(), path: path.clone(), sample });
    }
    if files.is_empty() {
        let causes = String::from_iter(notes.iter().take(5).map(|note| format!("; {}", note.message)));
        return Err(problem(format!("the folder `{}` holds no sounds{causes}", source.path)));
    }
    let name = excerpt(&source.name);
    let others = missing.split_off(missing.len().min(MOST_NAMED)).len();
    notes.extend(
        missing.iter().map(|file| problem(format!("{file} of `{name}` is missing: it is silent until it is located"))),
    );
    notes.extend((others > 0).then(|| problem(format!("{others} more files of `{name}` are missing"))));
    warnings.extend(notes);
    Ok(files)
}
