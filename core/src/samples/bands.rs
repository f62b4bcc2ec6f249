//! Short-time energy in mel bands, alike at every sample rate.

use std::f32::consts::PI;
use std::sync::Arc;

use realfft::num_complex::Complex;
use realfft::{RealFftPlanner, RealToComplex};

/// From the lowest up to 16 kHz.
pub const BANDS: usize = 40;
/// Fits 1,024 points at 48 kHz.
pub const WINDOW_SECONDS: f32 = 0.021;
const TOP_HZ: f32 = 16_000.0;

fn mel(hz: f32) -> f32 {
    (hz / 700.0).ln_1p()
}

/// The centre of a band.
pub fn hz(band: usize) -> f32 {
    700.0 * (mel(TOP_HZ) * (band + 1) as f32 / (BANDS + 1) as f32).exp_m1()
}

/// Of a power, with a floor in place of minus infinity.
pub fn decibels(power: f32) -> f32 {
    10.0 * power.max(1e-20).log10()
}

/// Keeps its transform from one sound to the next of the same rate.
#[derive(Default)]
pub struct Analyser(Option<Plan>);

impl Analyser {
    /// The power in each band, for a window centred on every `hop`th frame.
    pub fn bands(&mut self, frames: &[f32], rate: f32, hop: usize) -> Vec<[f32; BANDS]> {
        self.0.take_if(|plan| plan.rate != rate);
        let plan = self.0.get_or_insert_with(|| Plan::new(rate));
        (0..frames.len()).step_by(hop).map(|centre| plan.at(frames, centre)).collect()
    }
}

struct Plan {
    rate: f32,
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    /// For each bin, the edge below it and how far it is towards the next. Band `b` peaks at edge `b + 1`.
    edges: Vec<(usize, f32)>,
    input: Vec<f32>,
    spectrum: Vec<Complex<f32>>,
    scratch: Vec<Complex<f32>>,
}

impl Plan {
    fn new(rate: f32) -> Self {
        let length = ((rate * WINDOW_SECONDS) as usize).max(2);
        let size = length.next_power_of_two();
        let fft = RealFftPlanner::new().plan_fft_forward(size);
        // A Hann window, scaled so that the bins sum to the mean square of the signal.
        let scale = (2.0 / (0.375 * length as f32 * size as f32)).sqrt();
        let window = (0..length).map(|at| scale * (PI * at as f32 / length as f32).sin().powi(2)).collect();
        let edges = (0..=size / 2)
            .map(|bin| mel(bin as f32 * rate / size as f32) / mel(TOP_HZ) * (BANDS + 1) as f32)
            .map(|position| (position as usize, position.fract()))
            .take_while(|(edge, _)| *edge <= BANDS)
            .collect();
        let (input, spectrum, scratch) = (fft.make_input_vec(), fft.make_output_vec(), fft.make_scratch_vec());
        Self { rate, fft, window, edges, input, spectrum, scratch }
    }

    fn at(&mut self, frames: &[f32], centre: usize) -> [f32; BANDS] {
        let half = self.window.len() / 2;
        let (from, lead) = (centre.saturating_sub(half), half.saturating_sub(centre));
        self.input.fill(0.0);
        for ((input, weight), frame) in self.input.iter_mut().zip(&self.window[lead..]).zip(&frames[from..]) {
            *input = weight * frame;
        }
        let transformed = self.fft.process_with_scratch(&mut self.input, &mut self.spectrum, &mut self.scratch);
        transformed.expect("the transform made its own buffers");
        let mut sums = [0.0; BANDS + 2];
        for (bin, &(edge, onward)) in self.spectrum.iter().zip(&self.edges) {
            sums[edge] += bin.norm_sqr() * (1.0 - onward);
            sums[edge + 1] += bin.norm_sqr() * onward;
        }
        std::array::from_fn(|band| sums[band + 1])
    }
}
