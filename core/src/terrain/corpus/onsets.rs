//! Cutting a long file where its sounds begin.

use std::ops::Range;

use super::bands::{Analyser, BANDS, decibels};
use super::decode::is_silent;
use crate::terrain::Sample;
use crate::terrain::sounds::peak;

/// A shorter file is one sound.
const LONG_SECONDS: f32 = 1.0;
const HOP_SECONDS: f32 = 0.01;
/// Hops from one onset to the next, at least.
const GAP: usize = 7;
/// How far the bands must rise, in mean decibels, beyond their usual rise around that time.
const RISE_DB: f32 = 2.0;
const FLOOR_DB: f32 = 60.0;

/// The frames of each slice, or nothing where the file is best left whole.
pub fn slices(sample: &Sample, analyser: &mut Analyser) -> Vec<Range<usize>> {
    let (frames, rate) = (&sample.frames[..], sample.sample_rate);
    if (frames.len() as f32) < LONG_SECONDS * rate {
        return Vec::new();
    }
    let hop = (HOP_SECONDS * rate) as usize;
    let rises = rises(analyser.bands(frames, rate, hop));
    let near = |at: usize, reach: usize| &rises[at.saturating_sub(reach)..(at + reach + 1).min(rises.len())];
    let mut starts = vec![0];
    for (at, &rise) in rises.iter().enumerate().take(rises.len().saturating_sub(GAP)).skip(GAP) {
        let usual = near(at, 2 * GAP).iter().sum::<f32>() / near(at, 2 * GAP).len() as f32;
        let is_clear = starts.last().is_some_and(|last| at * hop >= last + GAP * hop);
        if is_clear && rise > usual + RISE_DB && rise >= peak(near(at, GAP / 2)) {
            starts.push(attack(frames, at * hop, hop));
        }
    }
    starts.push(frames.len());
    let slices = starts.windows(2).map(|pair| pair[0]..pair[1]).filter(|slice| !is_silent(&frames[slice.clone()]));
    Some(Vec::from_iter(slices)).filter(|slices| slices.len() > 1).unwrap_or_default()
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
