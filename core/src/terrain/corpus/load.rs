//! From a folder, and the layout that a project remembers of it, to a terrain.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::cache::Cache;
use super::place;
use crate::limits;
use crate::problem::{Place, Problem};
use crate::samples::bands::Analyser;
use crate::samples::decode::{self, Budget, Channels, Decoded};
use crate::samples::folder::{self, Entry, FORMATS};
use crate::samples::{Interpolation, Job, Sample, is_silent, onsets, paths, workers};
use crate::scene::Scene;
use crate::terrain::assets::Assets;
use crate::terrain::layout::{Layout, Spot};
use crate::terrain::model::Terrain;

/// Older relocations are forgotten, since each is searched while a file is missing.
const MOST_ELSEWHERE: usize = 4;

/// A file to decode. One that the layout knows comes with its sounds there, and may not have been found.
struct Source<'a> {
    entry: Entry,
    found: bool,
    spots: &'a [Spot],
}

/// A sound of a file, with its frames there if it is a slice.
type Piece = (Option<Range<usize>>, Sample);

/// The sounds of a file, and what is wrong with it.
struct Pieces {
    pieces: Vec<Piece>,
    damage: Option<String>,
}

pub fn load(path: &str, scene: &Scene, assets: &mut Assets, job: &Job) -> Result<Terrain, Problem> {
    let settings = &scene.terrain;
    let is_natural = scene.settings.natural_samples;
    let refuse = |message| Problem::new(settings.place, message);
    let known = remembered(path, settings.slice, assets);
    let named = paths::resolve(assets.folder(), path);
    let roots = roots(&known, &named);
    if roots.is_empty() && known.sounds.is_empty() {
        return Err(refuse(format!("cannot find the folder of samples `{}`", named.display())));
    }
    let root = roots.first().unwrap_or(&named);
    let adds = std::mem::take(&mut assets.rescan) || known.sounds.is_empty();
    let (mut sources, mut warnings) = gather(&known, &roots, root, adds, settings.place, job)?;
    if is_natural {
        let settled = sources.partition_point(|source| !source.spots.is_empty());
        sources[settled..].sort_by_cached_key(|source| paths::natural_key(&source.entry.name));
    }
    let decoded = decode_all(&sources, known.slice, settings.place, job)?;

    let (mut layout, mut samples) = (known.clone(), Vec::new());
    for (Source { entry, found, spots }, pieces) in sources.iter().zip(decoded) {
        match pieces {
            Ok(Pieces { pieces, damage }) => {
                warnings.extend(damage.map(|damage| entry.warning(&damage)));
                if pieces.iter().any(|(_, sample)| sample.frames.is_empty()) {
                    warnings.push(entry.warning("is shorter than it was, so some of its slices are silent"));
                }
                for (frames, mut sample) in pieces {
                    if is_natural {
                        sample.interpolation = Interpolation::Long;
                    } else {
                        (sample.root, sample.sustain_loop) = (None, None);
                    }
                    layout.sounds.extend(spots.is_empty().then(|| Spot {
                        file: entry.name.clone(),
                        frames,
                        ..Spot::default()
                    }));
                    samples.push(sample);
                }
            }
            Err(reason) if spots.is_empty() => warnings.push(entry.warning(&format!("was skipped: {reason}"))),
            Err(reason) => {
                let what = if *found { format!("keeps its cell but is silent: {reason}") } else { reason };
                warnings.push(entry.warning(&what));
                samples.extend(spots.iter().map(|_| Sample::silent("")));
            }
        }
    }
    warnings.sort_by(|a, b| a.file.cmp(&b.file));
    if samples.is_empty() {
        let causes = String::from_iter(warnings.iter().take(5).map(|warning| format!("; {}", warning.message)));
        return Err(refuse(format!("`{}` holds no sounds in {FORMATS}{causes}", root.display())));
    }
    if samples.len() > limits::SAMPLES {
        return Err(refuse(too_many(samples.len(), "slices")));
    }
    if samples.len() > known.sounds.len() {
        let cache = Cache::open(assets.cache.as_deref(), root, layout.slice);
        place::place(&mut layout, known.sounds.len(), &samples, &cache, job)?;
    }
    let terrain = Terrain { warnings, ..layout.terrain(samples) };
    assets.layout = Some(layout.into());
    Ok(terrain)
}

/// The folder that the scene names and those that the user pointed to, as far as they exist.
fn roots(known: &Layout, named: &Path) -> Vec<PathBuf> {
    let all = [named.to_owned()].into_iter().chain(known.elsewhere.iter().map(PathBuf::from));
    all.filter(|root| root.exists()).collect()
}

/// Where the folder is now, and the name of each file of its layout with where that is.
pub fn located(path: &str, assets: &Assets) -> (Option<PathBuf>, Vec<(String, Option<PathBuf>)>) {
    let known = assets.layout.as_deref().filter(|layout| layout.path == path).cloned().unwrap_or_default();
    let named = paths::resolve(assets.folder(), path);
    let roots = roots(&known, &named);
    let (sources, _) = gather(&known, &roots, &named, false, Place::START, &Job::default()).unwrap_or_default();
    let files = sources.into_iter().map(|source| (source.entry.name, source.found.then_some(source.entry.path)));
    (roots.into_iter().next(), files.collect())
}

/// The stored layout if it is of this folder, with the place that the user last pointed to.
fn remembered(path: &str, slice: bool, assets: &mut Assets) -> Layout {
    let mut layout = match assets.layout.as_deref() {
        Some(stored) if stored.path == path && stored.slice == slice && stored.is_valid() => stored.clone(),
        Some(stored) if stored.path == path => Layout { slice, ..stored.emptied() },
        _ => Layout { path: path.to_owned(), slice, ..Layout::default() },
    };
    if let Some(chosen) = assets.relocation.take() {
        // People point to the folder itself, or to the one that holds it.
        let own_name = paths::resolve(None, path).file_name().map(|name| name.to_string_lossy().into_owned());
        let inner = own_name.map(|name| paths::resolve(Some(&chosen), &name)).filter(|inner| inner.exists());
        let folder = inner.unwrap_or(chosen).to_string_lossy().into_owned();
        layout.elsewhere.retain(|other| *other != folder);
        layout.elsewhere.insert(0, folder);
    }
    layout.elsewhere.truncate(MOST_ELSEWHERE);
    layout
}

/// The layout's files, wherever they are among `roots`, and then if `adds` the other files of the first root.
fn gather<'a>(
    known: &'a Layout,
    roots: &[PathBuf],
    home: &Path,
    adds: bool,
    place: Place,
    job: &Job,
) -> Result<(Vec<Source<'a>>, Vec<Problem>), Problem> {
    let names = Vec::from_iter(known.files().map(|spots| spots[0].file.as_str()));
    let (mut paths, mut new, mut warnings) = (vec![None; names.len()], Vec::new(), Vec::new());
    for (index, root) in roots.iter().enumerate() {
        if index == 0 || paths.contains(&None) {
            let (files, skipped) = folder::scan(root, place, job)?;
            let unclaimed = folder::claim(&names, &mut paths, files);
            if index == 0 && adds {
                (new, warnings) = (unclaimed, skipped);
            }
        }
    }
    if known.sounds.len() + new.len() > limits::SAMPLES {
        return Err(Problem::new(place, too_many(known.sounds.len() + new.len(), "samples")));
    }
    let old = known.files().zip(paths).map(|(spots, path)| {
        let name = spots[0].file.clone();
        Source { found: path.is_some(), entry: Entry { path: path.unwrap_or_else(|| home.join(&name)), name }, spots }
    });
    Ok((old.chain(new.into_iter().map(|entry| Source { entry, found: true, spots: &[] })).collect(), warnings))
}

fn too_many(count: usize, what: &str) -> String {
    format!("the folder has {count} {what}, past the limit of {} samples", limits::SAMPLES)
}

/// The sounds of each source, or why it has none.
fn decode_all(
    sources: &[Source<'_>],
    slice: bool,
    place: Place,
    job: &Job,
) -> Result<Vec<Result<Pieces, String>>, Problem> {
    let lengths = workers::map(sources, "Measuring the samples", job, |source, (): &mut ()| {
        if source.found { decode::length(&source.entry.path, Channels::Mono) } else { 0 }
    })?;
    let check = |frames: usize| match lengths.iter().zip(sources).max_by_key(|(length, _)| **length) {
        Some((_, longest)) if frames > Budget::VALUES => {
            let (limit, name) = (limits::MEMORY_BYTES >> 20, &longest.entry.name);
            let message =
                format!("the samples need more memory than the limit of {limit} MiB: the longest is `{name}`");
            Err(Problem::new(place, message))
        }
        _ => Ok(()),
    };
    // The headers refuse a folder before any memory is taken. The count catches files that have no length in theirs.
    check(lengths.iter().sum())?;
    let budget = Budget::new(job);
    let decoded = workers::map(sources, "Reading the samples", job, |source, analyser: &mut Analyser| {
        if !source.found {
            return Err("is missing: it keeps its cell, and is silent until it is located".to_owned());
        }
        let Decoded { sample: whole, damage } = decode::read(&source.entry.path, Channels::Mono, &budget)?;
        if is_silent(&whole.frames) {
            return Err("it is silent".to_owned());
        }
        let slices = match source.spots {
            [] if slice => onsets::slices(&whole, analyser),
            spots => spots.iter().filter_map(|spot| spot.frames.clone()).collect(),
        };
        if slices.is_empty() {
            return Ok(Pieces { pieces: vec![(None, whole)], damage });
        }
        let cut = |frames| Sample::mono("", whole.sample_rate, onsets::cut(&whole, frames));
        Ok(Pieces { pieces: slices.into_iter().map(|frames| (Some(frames.clone()), cut(frames))).collect(), damage })
    })?;
    check(budget.spent())?;
    Ok(decoded)
}
