//! A set's responses at one sample rate, and what lies between them.

use super::resample::Resampler;
use super::responses::{Responses, onset};
use crate::dsp::blocks::BLOCK;

/// The most that a response is moved in time to meet its neighbours: half of the greatest difference between two ears.
const SHIFT_SECONDS: f64 = 0.0005;
/// Points of the Lagrange interpolator that moves it.
const POINTS: usize = 6;
/// Frames that must come before the earliest onset for a resampled response to keep its shape.
const LEAD: f64 = 8.0;

pub struct Table {
    /// Frames in each response: whole blocks.
    pub taps: usize,
    /// The silence before and after each.
    margin: usize,
    samples: Vec<f32>,
    /// For each direction and ear.
    pub onsets: Vec<[f32; 2]>,
}

impl Table {
    /// `fillers` are further directions, each the mean of some of the set's.
    pub fn new(set: &Responses, fillers: &[Vec<usize>], sample_rate: f64) -> Self {
        let is_exact = set.sample_rate == sample_rate && set.delays.iter().all(|delay| delay.fract() == 0.0);
        let earliest = set.each().zip(&set.delays).map(|(it, delay)| onset(it) + delay).fold(f64::MAX, f64::min);
        let lead = if is_exact { 0.0 } else { (LEAD - earliest).max(0.0).ceil() };
        let frames = set.length as f64 + lead + set.delays.iter().copied().fold(f64::MIN, f64::max);
        let taps = ((frames * sample_rate / set.sample_rate).ceil() as usize).max(1).next_multiple_of(BLOCK);
        let margin = ((SHIFT_SECONDS * sample_rate) as usize + POINTS).next_multiple_of(BLOCK);
        let count = 2 * (set.directions.len() + fillers.len());
        let mut table = Self { taps, margin, samples: vec![0.0; margin + count * (taps + margin)], onsets: Vec::new() };

        let mut resampler = Resampler::new(set.sample_rate, sample_rate);
        let mut pair = [vec![0.0; taps], vec![0.0; taps]];
        for (number, (response, delay)) in set.each().zip(&set.delays).enumerate() {
            resampler.run(response, delay + lead, &mut pair[number % 2]);
            if number % 2 == 1 {
                table.push(&pair);
            }
        }
        for around in fillers {
            let corners = Vec::from_iter(around.iter().map(|direction| (*direction, 1.0 / around.len() as f32)));
            pair.iter_mut().enumerate().for_each(|(ear, out)| table.blend(&corners, ear, 1.0, out));
            table.push(&pair);
        }
        table
    }

    fn push(&mut self, pair: &[Vec<f32>; 2]) {
        for (ear, response) in pair.iter().enumerate() {
            let start = self.start(self.onsets.len(), ear);
            // What is left of a fade would make denormal products.
            let kept = response.iter().map(|sample| if sample.abs() > 1e-9 { *sample } else { 0.0 });
            self.samples[start..].iter_mut().zip(kept).for_each(|(slot, sample)| *slot = sample);
        }
        self.onsets.push([onset(&pair[0]) as f32, onset(&pair[1]) as f32]);
    }

    #[inline(always)]
    fn start(&self, direction: usize, ear: usize) -> usize {
        self.margin + (2 * direction + ear) * (self.taps + self.margin)
    }

    /// Writes the weighted mean of some directions' responses, times `gain`. Each is first moved to the mean of their onsets: added
    /// as they are, they would make a comb filter. One that has all the weight stays as it is.
    #[inline(always)]
    pub fn blend(&self, corners: &[(usize, f32)], ear: usize, gain: f32, out: &mut [f32]) {
        let onset: f32 = corners.iter().map(|(direction, weight)| self.onsets[*direction][ear] * weight).sum();
        let (out, most) = (&mut out[..self.taps], (self.margin - POINTS) as f32);
        out.fill(0.0);
        for &(direction, weight) in corners.iter().filter(|(_, weight)| weight * gain > 1e-6) {
            let ahead = (self.onsets[direction][ear] - onset).clamp(-most, most);
            let first =
                self.start(direction, ear).wrapping_add_signed(ahead.floor() as isize + 1 - POINTS as isize / 2);
            let [a, b, c, d, e, f] = lagrange(ahead - ahead.floor()).map(|point| point * weight * gain);
            let from = |point: usize| &self.samples[first + point..][..out.len()];
            let (p, q, r, s, t, u) = (from(0), from(1), from(2), from(3), from(4), from(5));
            for (at, sum) in out.iter_mut().enumerate() {
                *sum += (a * p[at] + b * q[at]) + (c * r[at] + d * s[at]) + (e * t[at] + f * u[at]);
            }
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.samples) + size_of_val(&*self.onsets)
    }
}

/// The weights of the points from two before to three after, for a fraction of the way from the third to the fourth.
#[inline(always)]
fn lagrange(x: f32) -> [f32; POINTS] {
    let (outer, middle, inner) = ((x + 2.0) * (x - 3.0), (x + 1.0) * (x - 2.0), x * (x - 1.0));
    [
        middle * inner * (x - 3.0) / -120.0,
        outer * inner * (x - 2.0) / 24.0,
        outer * middle * (x - 1.0) / -12.0,
        outer * middle * x / 12.0,
        outer * inner * (x + 1.0) / -24.0,
        middle * inner * (x + 2.0) / 120.0,
    ]
}
