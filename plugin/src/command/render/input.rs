//! The file of `--input`.

use std::path::Path;

use anyhow::{Context, anyhow, ensure};
use hound::{SampleFormat, WavReader};
use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler};
use wavefolk_core::terrain::{self, Sample};

/// Long enough for a steep filter.
const RESAMPLER_FRAMES: usize = 1024;
/// The speakers that a WAV file can name. The usual decoder fails on many more channels than that.
const SPEAKERS: u16 = 18;

/// At least the first `seconds` of a sound file, in mono at `rate`.
pub fn read(path: &Path, rate: u32, seconds: f64) -> anyhow::Result<Vec<f32>> {
    let unreadable = || format!("cannot read the input {}", path.display());
    // A second more, because the resampler looks ahead.
    let sound = decode(path, seconds + 1.0).with_context(unreadable)?;
    let (from, to, frames) = (sound.sample_rate as usize, rate as usize, sound.frames.len());
    if from == to || frames == 0 {
        return Ok(sound.frames);
    }
    // The resampler takes off its delay of half a chunk, which is exact only if that is whole frames at both rates.
    let half = (RESAMPLER_FRAMES / 2..).find(|half| half * to % from == 0).unwrap_or(from);
    let mut resampler = Fft::new(from, to, 2 * half, 1, FixedSync::Both).with_context(unreadable)?;
    Ok(resampler.process_all(&InterleavedSlice::new(&sound.frames, 1, frames)?, frames, None)?.take_data())
}

fn decode(path: &Path, seconds: f64) -> anyhow::Result<Sample> {
    let Some(mut wav) = WavReader::open(path).ok().filter(|wav| wav.spec().channels > SPEAKERS) else {
        return terrain::decode(path, seconds).map_err(|reason| anyhow!(reason));
    };
    let format = wav.spec();
    ensure!((1000..=1_000_000).contains(&format.sample_rate), "its sample rate is {} Hz", format.sample_rate);
    let (channels, scale) = (usize::from(format.channels), 0.5f32.powi(i32::from(format.bits_per_sample) - 1));
    let mut frames = Vec::new();
    let samples: Box<dyn Iterator<Item = hound::Result<f32>>> = match format.sample_format {
        SampleFormat::Float => Box::new(wav.samples::<f32>()),
        SampleFormat::Int => Box::new(wav.samples().map(|sample| sample.map(|sample: i32| sample as f32 * scale))),
    };
    let mut samples = samples.peekable();
    while samples.peek().is_some() && (frames.len() as f64) < seconds * f64::from(format.sample_rate) {
        frames.push(samples.by_ref().take(channels).sum::<hound::Result<f32>>()? / channels as f32);
    }
    Ok(Sample { name: String::new(), sample_rate: format.sample_rate as f32, frames })
}
