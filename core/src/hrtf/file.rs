//! From the path of a SOFA file to its ears.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::SystemTime;

use super::responses::{Responses, energy, fade_out, onset};
use super::set::Hrtf;
use super::sofa;
use crate::limits::{HRTF_BYTES, HRTF_SECONDS};
use crate::scene::read_capped;

/// The most silence that is left before the earliest response. Some sets keep the whole flight from the loudspeaker.
const LATENCY_SECONDS: f64 = 0.001;
/// A set whose mean gain is further from 1 than this factor is brought to it.
const LEVEL_RANGE: f64 = 4.0;
/// The share of the energy that can be cut from the end of every response unheard, and the share that is worth a warning.
const NEGLIGIBLE: f64 = 1e-6;
const NOTICEABLE: f64 = 1e-2;

/// A file's path, length and time of change.
type Stamp = (PathBuf, u64, Option<SystemTime>);

/// The sets that some scene still holds.
static LOADED: Mutex<Vec<(Stamp, Weak<Hrtf>)>> = Mutex::new(Vec::new());

/// Gives the ears, and says what had to be changed in them. A file is read again only when it has changed. The messages follow
/// the file's name.
pub fn load(path: &Path) -> Result<(Arc<Hrtf>, Vec<String>), String> {
    let file = path.metadata().map_err(|error| error.to_string())?;
    // A pipe or a device could keep the load waiting for ever.
    if !file.is_file() {
        return Err("it is not a file".to_owned());
    }
    let stamp = (path.to_owned(), file.len(), file.modified().ok());
    let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    loaded.retain(|(_, hrtf)| hrtf.strong_count() > 0);
    let known = loaded.iter().find(|(known, _)| *known == stamp).and_then(|(_, hrtf)| hrtf.upgrade());
    let hrtf = match known {
        Some(hrtf) => hrtf,
        None => {
            let mut set = sofa::read(read_capped(path, HRTF_BYTES).map_err(|error| error.to_string())?)?;
            let notes = [level(&mut set)?, trim(&mut set)?].into_iter().flatten().collect();
            let hrtf = Arc::new(Hrtf::new(set, notes));
            loaded.push((stamp, Arc::downgrade(&hrtf)));
            hrtf
        }
    };
    let notes = hrtf.notes.clone();
    Ok((hrtf, notes))
}

/// SOFA does not say how loud a set is.
fn level(set: &mut Responses) -> Result<Option<String>, String> {
    let gain = (energy(&set.samples) / set.delays.len() as f64).sqrt();
    if gain < 1e-12 {
        return Err("its responses are silent".to_owned());
    }
    if (LEVEL_RANGE.recip()..=LEVEL_RANGE).contains(&gain) {
        return Ok(None);
    }
    set.samples.iter_mut().for_each(|sample| *sample /= gain as f32);
    Ok(Some(format!("its responses have a gain of {:+.0} dB, and are played at 0 dB", 20.0 * gain.log10())))
}

/// Drops the silence that all responses begin with, and the end that is inaudible or past the limit.
fn trim(set: &mut Responses) -> Result<Option<String>, String> {
    let frames = |seconds: f64| (seconds * set.sample_rate).floor();
    let sounding = || set.each().zip(&set.delays).filter(|(response, _)| energy(response) > 0.0);
    let earliest = sounding().map(|(response, delay)| onset(response) + delay).fold(f64::MAX, f64::min);
    let early = (earliest - earliest.clamp(0.0, frames(LATENCY_SECONDS))).floor();
    // Whole frames of that come off the responses themselves, as far as their own silence goes.
    let silence = sounding().map(|(response, _)| onset(response)).fold(f64::MAX, f64::min) - frames(LATENCY_SECONDS);
    let skipped = silence.max(0.0) as usize;
    let delays = Vec::from_iter(set.delays.iter().map(|delay| delay - early + skipped as f64));
    if delays.iter().any(|delay| delay.abs() > frames(HRTF_SECONDS)) {
        return Err(format!("its delays differ by more than the limit of {} ms", 1e3 * HRTF_SECONDS));
    }

    let mut tail = vec![0.0; set.length + 1];
    set.each().for_each(|it| tail.iter_mut().zip(it).for_each(|(sum, sample)| *sum += f64::from(*sample).powi(2)));
    (0..set.length).rev().for_each(|frame| tail[frame] += tail[frame + 1]);
    let audible = tail.iter().position(|left| *left <= NEGLIGIBLE * tail[0]).unwrap_or(set.length).max(skipped + 1);
    let end = audible.min(skipped + frames(HRTF_SECONDS) as usize);
    let mut samples = Vec::from_iter(set.each().flat_map(|response| &response[skipped..end]).copied());
    if end < audible {
        samples.chunks_exact_mut(end - skipped).for_each(fade_out);
    }
    (set.samples, set.length, set.delays) = (samples, end - skipped, delays);
    let note = || format!("its responses are cut at the limit of {} ms, so its room is not heard", 1e3 * HRTF_SECONDS);
    Ok((tail[end] > NOTICEABLE * tail[0]).then(note))
}
