//! Where the sounds in a recording begin.

use std::ops::Range;

use super::bands::{Analyser, BANDS, decibels};
use super::sample::{Sample, is_silent};
use crate::chunk::peak;

/// A shorter file is one sound.
const LONG_SECONDS: f32 = 1.0;
const HOP_SECONDS: f32 = 0.01;
/// Hops from one onset to the next, at least.
const GAP: usize = 7;
/// How far the bands must rise, in mean decibels, beyond their usual rise around that time.
const RISE_DB: f32 = 2.0;
const FLOOR_DB: f32 = 60.0;
/// The same gap for transients, which must also find the sixteenths of a fast break.
const TRANSIENT_GAP: usize = 5;
/// How many times more energy an attack has than what it lands on, at least. It tells a hit from a swell.
const SHARPNESS: f32 = 1.5;

/// The frames of each slice, or nothing where the file is best left whole.
pub fn slices(sample: &Sample, analyser: &mut Analyser) -> Vec<Range<usize>> {
    let (frames, rate) = (&sample.frames[..], sample.sample_rate);
    if (frames.len() as f32) < LONG_SECONDS * rate {
        return Vec::new();
    }
    let mut starts = starts(sample, analyser, GAP);
    starts.push(frames.len());
    let slices = starts.windows(2).map(|pair| pair[0]..pair[1]).filter(|slice| !is_silent(&frames[slice.clone()]));
    Some(Vec::from_iter(slices)).filter(|slices| slices.len() > 1).unwrap_or_default()
}

/// Finds a sample's [transients](Sample::transients), once.
pub fn mark(sample: &Sample, analyser: &mut Analyser) {
    sample.transients.get_or_init(|| {
        let frames = &sample.frames[..];
        let reach = (HOP_SECONDS * sample.sample_rate) as usize / 2;
        let rough = starts(sample, analyser, TRANSIENT_GAP);
        let mut marks = Vec::from_iter(rough[1..].iter().filter_map(|start| first_frame(frames, *start, reach)));
        // What comes before the first attack is a slice too, unless it is silence.
        let opening = &frames[..marks.first().map_or(frames.len(), |first| *first)];
        if marks.is_empty() || peak(opening) > peak(frames) / 100.0 {
            // The flux cannot see an attack in the first few hops, so one after a short silence is found by its level.
            let audible = peak(opening) / 100.0;
            let silence = opening.iter().position(|frame| frame.abs() > audible).unwrap_or(0);
            marks.insert(0, if silence > reach / 5 { silence } else { 0 });
        }
        marks.into()
    });
}

/// The exact start of an attack that is within `reach` frames after `near`, if there is one.
fn first_frame(frames: &[f32], near: usize, reach: usize) -> Option<usize> {
    let slope = |at: usize| (frames[at] - frames[at - 1]).abs();
    let before = near.saturating_sub(2 * reach).max(1)..near;
    let after = near..(near + 2 * reach).min(frames.len());
    let energy = |range: Range<usize>| range.map(|at| slope(at).powi(2)).sum::<f32>();
    let steepest = |range: Range<usize>| range.map(slope).fold(0.0, f32::max);
    let threshold = (0.1 * steepest(after.clone())).max(1.2 * steepest(before.clone()));
    let is_sharp = energy(after) > SHARPNESS * energy(before);
    is_sharp.then(|| (near..(near + reach).min(frames.len())).find(|at| slope(*at) > threshold).unwrap_or(near))
}

/// Frame 0, and then a little before each onset that is `gap` hops after the last.
fn starts(sample: &Sample, analyser: &mut Analyser, gap: usize) -> Vec<usize> {
    let hop = (HOP_SECONDS * sample.sample_rate) as usize;
    let rises = rises(analyser.bands(&sample.frames, sample.sample_rate, hop));
    let near = |at: usize, reach: usize| &rises[at.saturating_sub(reach)..(at + reach + 1).min(rises.len())];
    let mut starts = vec![0];
    for (at, &rise) in rises.iter().enumerate().take(rises.len().saturating_sub(gap)).skip(gap) {
        let usual = near(at, 2 * GAP).iter().sum::<f32>() / near(at, 2 * GAP).len() as f32;
        let is_clear = starts.last().is_some_and(|last| at * hop >= last + gap * hop);
        if is_clear && rise > usual + RISE_DB && rise >= peak(near(at, gap / 2)) {
            starts.push(attack(&sample.frames, at * hop, hop));
        }
    }
    starts
}

/// Spectral flux: how far each window's bands stand above those of the windows before.
fn rises(mut windows: Vec<[f32; BANDS]>) -> Vec<f32> {
    let floor = decibels(peak(windows.as_flattened())) - FLOOR_DB;
    windows.as_flattened_mut().iter_mut().for_each(|band| *band = decibels(*band).max(floor));
    // The louder of two earlier windows, so that the flutter of noise and of low notes is no rise.
    let rise = |at: usize, band: usize| {
        (windows[at][band] - windows[at.saturating_sub(2)][band].max(windows[at.saturating_sub(3)][band])).max(0.0)
    };
    (0..windows.len()).map(|at| (0..BANDS).map(|band| rise(at, band)).sum::<f32>() / BANDS as f32).collect()
}

/// The frame just before the sharpest rise in level near `around`.
fn attack(frames: &[f32], around: usize, hop: usize) -> usize {
    let step = (hop / 10).max(1);
    // Differences favour the click of an attack over the low tail that it lands on.
    let energy = |from: usize| frames[from..=from + hop / 2].windows(2).map(|p| (p[1] - p[0]).powi(2)).sum::<f32>();
    let least = energy(around).max(energy(around + hop)) * 1e-3 + f32::MIN_POSITIVE;
    let jump = |at: usize| energy(at) / (energy(at - hop / 2) + least);
    let best = (around - 2 * hop..around + hop).step_by(step).max_by(|a, b| jump(*a).total_cmp(&jump(*b)));
    best.unwrap_or(around) - step
}

/// A slice as a sound of its own, with fades where the cuts would click. Empty where the file is too short for it.
pub fn cut(sample: &Sample, slice: Range<usize>) -> Vec<f32> {
    let mut frames = sample.frames.get(slice.start..slice.end.min(sample.frames.len())).unwrap_or_default().to_vec();
    if slice.start > 0 {
        fade(frames.iter_mut(), 0.0005 * sample.sample_rate);
    }
    fade(frames.iter_mut().rev(), 0.004 * sample.sample_rate);
    frames
}

/// Scales the first `length` of some frames by a ramp up from zero.
pub fn fade<'a>(frames: impl Iterator<Item = &'a mut f32>, length: f32) {
    frames.take(length as usize).enumerate().for_each(|(at, frame)| *frame *= at as f32 / length);
}
