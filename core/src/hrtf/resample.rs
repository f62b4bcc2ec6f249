//! Brings an impulse response to another sample rate, and delays it.

use std::f64::consts::PI;

use crate::dsp::bessel_i0;

/// The sinc's zeros on either side, and the entries of its table from one to the next.
const ZEROS: usize = 32;
const STEPS: usize = 256;
const BETA: f64 = 8.0;

pub struct Resampler {
    /// Old frames for each new one.
    step: f64,
    /// The cutoff, as a share of the old Nyquist frequency.
    cutoff: f64,
    sinc: Vec<f64>,
    /// The delay that `weights` are for. Mostly it is the same for all responses.
    delay: Option<f64>,
    /// For each new frame, the first old one that it reads and the weights from there on.
    weights: Vec<(usize, Vec<f32>)>,
}

impl Resampler {
    pub fn new(from: f64, to: f64) -> Self {
        let entry = |index: usize| {
            let x = index as f64 / STEPS as f64;
            if index.is_multiple_of(STEPS) {
                return f64::from(index == 0);
            }
            (PI * x).sin() / (PI * x) * bessel_i0(BETA * (1.0 - (x / ZEROS as f64).powi(2)).sqrt()) / bessel_i0(BETA)
        };
        let sinc = (0..=ZEROS * STEPS).map(entry).collect();
        Self { step: from / to, cutoff: (to / from).min(1.0), sinc, delay: None, weights: Vec::new() }
    }

    /// The filter keeps its gain at each frequency. `delay` is in old frames. Every call must have the same lengths.
    pub fn run(&mut self, response: &[f32], delay: f64, out: &mut [f32]) {
        if self.delay.replace(delay) != Some(delay) {
            self.weights =
                (0..out.len()).map(|frame| self.around(frame as f64 * self.step - delay, response.len())).collect();
        }
        for (out, (first, weights)) in out.iter_mut().zip(&self.weights) {
            *out = weights.iter().zip(&response[*first..]).map(|(weight, sample)| weight * sample).sum();
        }
    }

    fn around(&self, place: f64, length: usize) -> (usize, Vec<f32>) {
        let reach = if self.step == 1.0 && place.fract() == 0.0 { 0.0 } else { ZEROS as f64 / self.cutoff };
        let (first, end) = ((place - reach).ceil() as usize, (place + reach + 1.0) as usize);
        let weight = |frame: usize| {
            let at = (frame as f64 - place).abs() * self.cutoff * STEPS as f64;
            let Some(&[near, far]) = self.sinc.get(at as usize..at as usize + 2) else { return 0.0 };
            ((near + (far - near) * (at - (at as usize) as f64)) * self.cutoff * self.step) as f32
        };
        (first.min(length), (first..end.min(length)).map(weight).collect())
    }
}
