//! The file of `--input`.

use std::path::Path;

use anyhow::{Context, anyhow};
use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler};
use wavefolk_core::samples::{self, Channels, Decoded};

/// Long enough for a steep filter.
const RESAMPLER_FRAMES: usize = 1024;

/// At least the first `seconds` of a sound file, in mono at `rate`.
pub fn read(path: &Path, rate: u32, seconds: f64) -> anyhow::Result<Vec<f32>> {
    let unreadable = || format!("cannot read the input {}", path.display());
    // A second more, because the resampler looks ahead.
    let decoded = samples::decode(path, seconds + 1.0, Channels::Mono);
    let Decoded { sample: sound, damage } = decoded.map_err(|reason| anyhow!(reason)).with_context(unreadable)?;
    if let Some(damage) = damage {
        crate::terminal::complain(format_args!("warning: the input {} {damage}", path.display()));
    }
    let (from, to, frames) = (sound.sample_rate as usize, rate as usize, sound.frames.len());
    if from == to || frames == 0 {
        return Ok(sound.frames);
    }
    // The resampler takes off its delay of half a chunk, which is exact only if that is whole frames at both rates.
    let half = (RESAMPLER_FRAMES / 2..).find(|half| half * to % from == 0).unwrap_or(from);
    let mut resampler = Fft::new(from, to, 2 * half, 1, FixedSync::Both).with_context(unreadable)?;
    Ok(resampler.process_all(&InterleavedSlice::new(&sound.frames, 1, frames)?, frames, None)?.take_data())
}
