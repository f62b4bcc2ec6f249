//! Sound files, and measurements of sound.

use std::f64::consts::TAU;
use std::path::Path;

/// A vector for each channel.
pub type Audio = Vec<Vec<f32>>;

pub fn read(path: &Path) -> Audio {
    let mut reader = hound::WavReader::open(path).unwrap();
    let channels = usize::from(reader.spec().channels);
    let samples: Vec<f32> = reader.samples().map(Result::unwrap).collect();
    (0..channels).map(|channel| samples.iter().skip(channel).step_by(channels).copied().collect()).collect()
}

/// A 16-bit file with the same sound on each channel.
pub fn write(path: &Path, sound: &[f32], sample_rate: u32, channels: u16) {
    let format = hound::WavSpec { channels, sample_rate, bits_per_sample: 16, sample_format: hound::SampleFormat::Int };
    let mut writer = hound::WavWriter::create(path, format).unwrap();
    for sample in sound.iter().flat_map(|sample| std::iter::repeat_n(sample, channels.into())) {
        writer.write_sample((sample * 32768.0).round() as i16).unwrap();
    }
    writer.finalize().unwrap();
}

pub fn sine(hertz: f64, amplitude: f64, sample_rate: f64, frames: usize) -> Vec<f32> {
    (0..frames).map(|frame| (amplitude * (TAU * hertz * frame as f64 / sample_rate).sin()) as f32).collect()
}

/// NaN counts as infinitely loud.
pub fn peak(sound: &[f32]) -> f32 {
    sound.iter().map(|sample| if sample.is_nan() { f32::INFINITY } else { sample.abs() }).fold(0.0, f32::max)
}

pub fn minus(a: &[f32], b: &[f32]) -> Vec<f32> {
    assert_eq!(a.len(), b.len(), "the sounds differ in length");
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// Two sounds are audible and nowhere differ by more than so many decibels of full scale.
#[track_caller]
pub fn assert_same(a: &Audio, b: &Audio, decibels: f32) {
    assert_eq!(a.len(), b.len(), "the sounds differ in channels");
    assert!(a.iter().any(|channel| peak(channel) > 0.005), "there is nothing to hear");
    for (a, b) in a.iter().zip(b) {
        let difference = minus(a, b);
        let first = difference.iter().position(|sample| 20.0 * peak(&[*sample]).log10() > decibels);
        assert!(first.is_none(), "they differ by {} dB, first at frame {first:?}", 20.0 * peak(&difference).log10());
    }
}

/// The frames at which sound begins after at least `gap` frames of silence, or at the start.
pub fn onsets(sound: &[f32], gap: usize) -> Vec<usize> {
    let mut last = None;
    let sounding = (0..sound.len()).filter(|frame| sound[*frame].abs() > 1e-6);
    sounding.filter(|&frame| last.replace(frame).is_none_or(|last| frame - last > gap)).collect()
}

/// The amplitude of one frequency, through a Hann window.
pub fn amplitude(sound: &[f32], hertz: f64, sample_rate: f64) -> f64 {
    let (mut re, mut im, length) = (0.0, 0.0, sound.len() as f64);
    for (frame, sample) in sound.iter().enumerate() {
        let windowed = f64::from(*sample) * (1.0 - (TAU * frame as f64 / length).cos());
        let (sin, cos) = (TAU * hertz * frame as f64 / sample_rate).sin_cos();
        (re, im) = (re + windowed * cos, im + windowed * sin);
    }
    2.0 * re.hypot(im) / length
}
