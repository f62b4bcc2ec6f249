//! The spectrum of the last 60 ms, and the centroid, the octaves and the pitch that come from it.

use std::f64::consts::{SQRT_2, TAU};
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use super::pitch::{self, LONGEST, Pitch};
use crate::chunk::{CHUNK, Chunk, SILENCE};
use crate::dsp::sums::{FAINTEST, dot};
use crate::plan::Senses;
use crate::protocol::Heard;
use crate::state::state;

/// Three periods of the lowest pitch.
const WINDOW_SECONDS: f64 = 3.0 / pitch::LOWEST_HZ;
/// The window and the longest period, so that the autocorrelation does not wrap round.
const PADDED_SECONDS: f64 = 4.0 / pitch::LOWEST_HZ;
const INTERVAL_SECONDS: f64 = 0.02;
/// Bins with less of the greatest power than this (-70 dB) are left out of the centroid: thousands of them at the
/// noise floor would outweigh a low tone.
const GATE: f32 = 1e-7;
/// The top of the lowest octave, whose centre is 62.5 Hz.
const FIRST_EDGE_HZ: f64 = 62.5 * SQRT_2;

#[derive(Clone, Copy, Default)]
pub struct Tone {
    pub pitch: f64,
    pub clarity: f64,
    pub centroid: f64,
    pub bands: [f32; Heard::BANDS],
}

#[derive(Clone)]
pub struct Spectrum {
    /// Frames that are averaged into one sample, and the sum and the count of those so far.
    divisor: usize,
    partial: (f32, usize),
    /// A ring, and the place of its oldest sample.
    recent: Box<[f32]>,
    oldest: usize,
    /// Samples until the ring holds only silence.
    busy: usize,
    window: Box<[f32]>,
    transform: Arc<dyn RealToComplex<f32>>,
    padded: Box<[f32]>,
    bins: Box<[Complex32]>,
    scratch: Box<[Complex32]>,
    bin_hz: f64,
    /// Chunks from one analysis to the next, and this hearer's place among them.
    interval: u64,
    stagger: u64,
    senses: Senses,
    pitch: Option<Pitch>,
    /// The bins hold a spectrum whose pitch is still to be found.
    pitch_due: bool,
    tone: Tone,
}

state!(Spectrum {
    divisor: fixed,
    partial: value,
    recent: buffer,
    oldest: value,
    busy: value,
    window: scratch,
    transform: shared,
    padded: scratch,
    bins: scratch,
    scratch: scratch,
    bin_hz: fixed,
    interval: fixed,
    stagger: fixed,
    senses: fixed,
    pitch: nested,
    pitch_due: value,
    tone: value,
});

impl Spectrum {
    pub fn new(sample_rate: f64, senses: Senses, stagger: usize) -> Self {
        let divisor = (sample_rate * PADDED_SECONDS / LONGEST as f64).ceil() as usize;
        let rate = sample_rate / divisor as f64;
        let length = (WINDOW_SECONDS * rate) as usize;
        let size = ((PADDED_SECONDS * rate) as usize).next_power_of_two();
        let mut planner = RealFftPlanner::new();
        let transform = planner.plan_fft_forward(size);
        let hann = |index| (0.5 - 0.5 * (TAU * (index as f64 + 0.5) / length as f64).cos()) as f32;
        let bin_hz = rate / size as f64;
        Self {
            divisor,
            partial: (0.0, 0),
            recent: vec![0.0; length].into(),
            oldest: 0,
            busy: 0,
            window: (0..length).map(hann).collect(),
            padded: transform.make_input_vec().into(),
            bins: transform.make_output_vec().into(),
            scratch: transform.make_scratch_vec().into(),
            transform,
            bin_hz,
            interval: ((INTERVAL_SECONDS * sample_rate) as u64 / CHUNK as u64).max(2),
            stagger: stagger as u64,
            senses,
            pitch: senses.pitch.then(|| Pitch::new(&mut planner, bin_hz, length as f64 / rate)),
            pitch_due: false,
            tone: Tone::default(),
        }
    }

    pub fn tone(&self) -> Tone {
        self.tone
    }

    /// Does one transform at most.
    pub fn feed(&mut self, number: u64, chunk: Option<&Chunk>) {
        if chunk.is_some() {
            self.busy = (self.recent.len() + 1) * self.divisor + CHUNK;
        } else if self.busy == 0 {
            return;
        }
        self.remember(chunk.unwrap_or(&SILENCE));
        self.busy = self.busy.saturating_sub(CHUNK);
        if self.busy == 0 {
            (self.tone, self.pitch_due) = (Tone::default(), false);
        } else if (number + self.stagger).is_multiple_of(self.interval) {
            self.analyse();
        } else if let (true, Some(pitch)) = (std::mem::take(&mut self.pitch_due), &mut self.pitch) {
            (self.tone.pitch, self.tone.clarity) = pitch.find(&self.bins);
        }
    }

    fn remember(&mut self, chunk: &Chunk) {
        let (mut sum, mut count) = self.partial;
        for sample in chunk {
            (sum, count) = (sum + sample, count + 1);
            if count == self.divisor {
                self.recent[self.oldest] = sum;
                self.oldest = if self.oldest + 1 == self.recent.len() { 0 } else { self.oldest + 1 };
                (sum, count) = (0.0, 0);
            }
        }
        self.partial = (sum, count);
    }

    fn analyse(&mut self) {
        let (samples, padding) = self.padded.split_at_mut(self.recent.len());
        samples.copy_from_slice(&self.recent);
        samples.rotate_left(self.oldest);
        padding.fill(0.0);
        // A Hann window sums to half its length.
        let offset = 2.0 * dot(samples, &self.window) / samples.len() as f32;
        samples.iter_mut().zip(&self.window).for_each(|(sample, weight)| *sample = (*sample - offset) * weight);
        let power = f64::from(dot(samples, samples)) / (samples.len() * self.divisor.pow(2)) as f64;
        if power < FAINTEST
            || self.transform.process_with_scratch(&mut self.padded, &mut self.bins, &mut self.scratch).is_err()
        {
            self.tone = Tone::default();
            return;
        }
        (self.tone.centroid, self.pitch_due) = (self.centroid(), true);
        if self.senses.bands {
            self.tone.bands = self.octaves();
        }
    }

    fn octaves(&self) -> [f32; Heard::BANDS] {
        // By Parseval's theorem, with the bins of negative frequency. The squares of a Hann window average 3/8.
        let scale = 2.0 / (0.375 * (self.padded.len() * self.recent.len() * self.divisor.pow(2)) as f32);
        let top =
            |band: usize| ((FIRST_EDGE_HZ * f64::from(1 << band) / self.bin_hz).ceil() as usize).min(self.bins.len());
        std::array::from_fn(|band| {
            let bins = &self.bins[band.checked_sub(1).map_or(0, top)..top(band)];
            (scale * bins.iter().map(Complex32::norm_sqr).sum::<f32>()).sqrt()
        })
    }

    fn centroid(&mut self) -> f64 {
        let (powers, rest) = self.padded.split_at_mut(self.bins.len() - 1);
        powers.iter_mut().zip(&self.bins).for_each(|(power, bin)| *power = bin.norm_sqr());
        // Positive floats order as their bits do, and a maximum of integers vectorises.
        let gate = GATE * f32::from_bits(powers.iter().map(|power| power.to_bits()).max().unwrap_or(0));
        powers.iter_mut().for_each(|power| *power = if *power > gate { power.sqrt() } else { 0.0 });
        rest.fill(1.0);
        let total = dot(powers, rest);
        rest.iter_mut().zip(0..).for_each(|(slot, bin): (_, i32)| *slot = bin as f32);
        f64::from(dot(powers, rest) / total.max(f32::MIN_POSITIVE)) * self.bin_hz
    }
}
