//! The file of `--input`.

use std::path::Path;

use anyhow::{Context, anyhow};
use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler};
use wavefolk_core::limits::INPUTS;
use wavefolk_core::samples::{self, Channels, Sample};
use wavefolk_core::{Score, compile};

/// Long enough for a steep filter.
const RESAMPLER_FRAMES: usize = 1024;

/// At least the first `seconds` of a sound file at `rate`, as the engine takes an input: the mean of its channels, and
/// then the first four by themselves if the score can tell them apart.
pub fn read(path: &Path, score: &Score, rate: u32, seconds: f64) -> anyhow::Result<Vec<Vec<f32>>> {
    let unreadable = || format!("cannot read the input {}", path.display());
    // A second more, because the resampler looks ahead.
    let seconds = seconds + 1.0;
    let mix =
        samples::decode(path, seconds, Channels::Mono).map_err(|reason| anyhow!(reason)).with_context(unreadable)?;
    if let Some(damage) = &mix.damage {
        crate::terminal::complain(format_args!("warning: the input {} {damage}", path.display()));
    }
    let mut sounds = vec![mix];
    if compile::reads_channels(score) {
        let apart =
            samples::decode_apart(path, seconds, INPUTS).map_err(|reason| anyhow!(reason)).with_context(unreadable)?;
        // A mono file is both left and right, as the mix alone is.
        if apart.len() > 1 {
            sounds.extend(apart);
        }
    }
    sounds.into_iter().map(|sound| resample(sound.sample, rate).with_context(unreadable)).collect()
}

fn resample(sound: Sample, rate: u32) -> anyhow::Result<Vec<f32>> {
    let (from, to, frames) = (sound.sample_rate as usize, rate as usize, sound.frames.len());
    if from == to || frames == 0 {
        return Ok(sound.frames);
    }
    // The resampler takes off its delay of half a chunk, which is exact only if that is whole frames at both rates.
    let half = (RESAMPLER_FRAMES / 2..).find(|half| half * to % from == 0).unwrap_or(from);
    let mut resampler = Fft::new(from, to, 2 * half, 1, FixedSync::Both)?;
    Ok(resampler.process_all(&InterleavedSlice::new(&sound.frames, 1, frames)?, frames, None)?.take_data())
}
