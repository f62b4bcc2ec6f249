//! Instruments for the tests.

use crate::chunk::{CHUNK, Span};
use crate::random::Random;
use fearless_simd::Level;
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;
use std::f64::consts::{PI, TAU};

pub fn db(ratio: impl Into<f64>) -> f64 {
    20.0 * ratio.into().log10()
}

/// NaN counts as infinite.
pub fn peak(signal: &[f32]) -> f32 {
    signal.iter().fold(0.0, |peak, sample| if sample.is_nan() { f32::INFINITY } else { peak.max(sample.abs()) })
}

pub fn rms(signal: &[f32]) -> f64 {
    (signal.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>() / signal.len() as f64).sqrt()
}

pub fn difference(one: &[f32], other: &[f32]) -> f32 {
    assert_eq!(one.len(), other.len());
    peak(&one.iter().zip(other).map(|(one, other)| one - other).collect::<Vec<_>>())
}

/// The size of the step that would be as sharp as the sharpest thing in a signal. The fourth difference passes 1e-5
/// of a tone at 440 Hz and 48 kHz, and three times a step.
pub fn click(signal: &[f32]) -> f32 {
    peak(&signal.windows(5).map(|x| (x[0] - 4.0 * x[1] + 6.0 * x[2] - 4.0 * x[3] + x[4]) / 3.0).collect::<Vec<_>>())
}

/// `cycles` is per frame.
pub fn sine(cycles: f64, amplitude: f64, frames: usize) -> Vec<f32> {
    (0..frames).map(|frame| (amplitude * (TAU * cycles * frame as f64).sin()) as f32).collect()
}

pub fn noise(amplitude: f64, frames: usize) -> Vec<f32> {
    let mut random = Random::new(7);
    (0..frames).map(|_| random.between(-amplitude, amplitude) as f32).collect()
}

/// Under sin⁸, whose skirts are 140 dB down 20 bins out, scaled so that a sinusoid reads as its amplitude.
fn windowed(signal: &[f32]) -> impl Iterator<Item = f64> {
    let length = signal.len() as f64;
    let weight = move |frame: usize| (PI * frame as f64 / length).sin().powi(8) * 2.0 * 128.0 / (35.0 * length);
    signal.iter().enumerate().map(move |(frame, &sample)| f64::from(sample) * weight(frame))
}

fn component(signal: &[f32], cycles: f64) -> Complex64 {
    windowed(signal).enumerate().map(|(frame, sample)| Complex64::cis(-TAU * cycles * frame as f64) * sample).sum()
}

/// The amplitude at a frequency in cycles per frame.
pub fn tone(signal: &[f32], cycles: f64) -> f64 {
    component(signal, cycles).norm()
}

/// How many cents the partial near `cycles` is above it, from its phase's advance over an eighth of the signal.
pub fn cents_from(signal: &[f32], cycles: f64) -> f64 {
    let lag = signal.len() / 8;
    let advance = component(&signal[lag..], cycles) / component(&signal[..signal.len() - lag], cycles);
    let expected = TAU * cycles * lag as f64;
    1200.0 * (1.0 + (advance * Complex64::cis(-expected)).arg() / expected).log2()
}

/// The amplitude in each bin.
pub fn spectrum(signal: &[f32]) -> Vec<f64> {
    let plan = RealFftPlanner::new().plan_fft_forward(signal.len());
    let mut bins = plan.make_output_vec();
    plan.process(&mut windowed(signal).collect::<Vec<_>>(), &mut bins).unwrap();
    bins.iter().map(|bin| bin.norm()).collect()
}

/// The greatest amplitude under `limit` that is no harmonic of `fundamental`. Both are in cycles per frame.
pub fn worst_alias(signal: &[f32], fundamental: f64, limit: f64) -> f64 {
    let spacing = fundamental * signal.len() as f64;
    let is_stray = |bin: f64| (bin - (bin / spacing).round().max(1.0) * spacing).abs() > 20.0;
    let bins = spectrum(signal).into_iter().take((limit * signal.len() as f64) as usize);
    bins.enumerate().filter(|&(bin, _)| is_stray(bin as f64)).fold(0.0, |worst, (_, amplitude)| amplitude.max(worst))
}

/// Every kind of vector that this processor has.
pub fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let lesser = [best.as_sse4_2().map(fearless_simd::Simd::level), best.as_avx2().map(fearless_simd::Simd::level)];
    #[cfg(not(target_arch = "x86_64"))]
    let lesser: [Option<Level>; 0] = [];
    lesser.into_iter().flatten().chain([Level::baseline(), best]).collect()
}

thread_local! {
    /// What [`vector_level`](super::vector_level) gives on this thread, if not the best.
    pub static CHOSEN_LEVEL: std::cell::Cell<Option<Level>> = const { std::cell::Cell::new(None) };
}

/// Does some work once with each kind of vector.
pub fn on_every_level<T>(mut work: impl FnMut() -> T) -> Vec<T> {
    let mut with = |level| {
        CHOSEN_LEVEL.set(Some(level));
        work()
    };
    let results = levels().into_iter().map(&mut with).collect();
    CHOSEN_LEVEL.set(None);
    results
}

/// The spans of one chunk: cut at random, or whole if there is no randomness.
pub fn spans(mut random: Option<&mut Random>) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    while let start @ ..CHUNK = spans.last().map_or(0, |span| span.end) {
        let length = random.as_mut().map_or(CHUNK, |random| 1 + (random.unit().powi(3) * CHUNK as f64) as usize);
        spans.push(start..CHUNK.min(start + length));
    }
    spans
}
