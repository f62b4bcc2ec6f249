//! Pitch from the autocorrelation, which is the inverse transform of the power spectrum.
//!
//! It is divided by the window's own, after Boersma (1993), so that a periodic sound peaks at 1 on each multiple of its
//! period, whether or not it has a fundamental.

use std::f64::consts::TAU;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner};

use crate::state::state;

/// The longest transform. Higher sample rates are divided down to fit it.
pub const LONGEST: usize = 4096;
pub const LOWEST_HZ: f64 = 50.0;
/// Partials fade above this, which rounds the peaks enough to place them between lags.
const CORNER_HZ: f64 = 3000.0;
/// Below this clarity there is no pitch.
const LEAST_CLARITY: f32 = 0.5;

#[derive(Clone)]
pub struct Pitch {
    transform: Arc<dyn ComplexToReal<f32>>,
    powers: Box<[Complex32]>,
    scratch: Box<[Complex32]>,
    correlation: Box<[f32]>,
    /// For each bin.
    weights: Box<[f32]>,
    /// For each lag, one over the window's autocorrelation.
    untaper: Box<[f32]>,
    /// Lags per second. The transform always has its greatest length, which interpolates at low sample rates.
    lag_rate: f64,
}

state!(Pitch {
    transform: shared,
    powers: scratch,
    scratch: scratch,
    correlation: scratch,
    weights: scratch,
    untaper: scratch,
    lag_rate: fixed,
});

#[derive(Clone, Copy)]
struct Peak {
    lag: f32,
    height: f32,
}

impl Pitch {
    pub fn new(planner: &mut RealFftPlanner<f32>, bin_hz: f64, window_seconds: f64) -> Self {
        let (transform, lag_rate) = (planner.plan_fft_inverse(LONGEST), bin_hz * LONGEST as f64);
        let untaper = |lag: usize| {
            let part = lag as f64 / (lag_rate * window_seconds);
            ((1.0 - part) * (2.0 + (TAU * part).cos()) / 3.0 + (TAU * part).sin() / TAU).recip() as f32
        };
        let weight = |bin: usize| (1.0 + (bin as f64 * bin_hz / CORNER_HZ).powi(2)).powi(-2) as f32;
        Self {
            powers: transform.make_input_vec().into(),
            scratch: transform.make_scratch_vec().into(),
            correlation: transform.make_output_vec().into(),
            weights: (0..=LONGEST / 2).map(weight).collect(),
            untaper: (0..(lag_rate / LOWEST_HZ) as usize + 3).map(untaper).collect(),
            transform,
            lag_rate,
        }
    }

    /// The pitch in hertz, or 0, and the clarity of a Hann-windowed spectrum.
    pub fn find(&mut self, bins: &[Complex32]) -> (f64, f64) {
        self.powers[bins.len()..].fill(Complex32::ZERO);
        for ((power, bin), weight) in self.powers.iter_mut().zip(bins).zip(&self.weights) {
            *power = Complex32::new(bin.norm_sqr() * weight, 0.0);
        }
        if self.transform.process_with_scratch(&mut self.powers, &mut self.correlation, &mut self.scratch).is_err() {
            return (0.0, 0.0);
        }
        let scale = self.correlation[0].max(f32::MIN_POSITIVE).recip();
        self.correlation.iter_mut().zip(&self.untaper).for_each(|(value, untaper)| *value *= scale * untaper);

        // Every multiple of the period peaks about as high, so the first that comes close to the best is the period.
        // The cleaner the sound, the closer it must come, or a strong overtone would pass for the pitch.
        let best = self.peaks().map(|peak| peak.height).fold(0.0, f32::max).min(1.0);
        let enough = best - 0.025 - (0.5 * (1.0 - best)).min(0.1);
        match self.peaks().find(|peak| peak.height >= enough) {
            Some(peak) if best >= LEAST_CLARITY => (self.lag_rate / f64::from(peak.lag), peak.height.min(1.0).into()),
            _ => (0.0, best.into()),
        }
    }

    /// The peaks after the one at no lag, each placed by the curve through its three highest points.
    fn peaks(&self) -> impl Iterator<Item = Peak> {
        let around = self.correlation[..self.untaper.len()].windows(3).zip(1..);
        around.skip_while(|(values, _)| values[1] > 0.0).filter_map(|(values, lag): (_, u16)| {
            let (before, top, after) = (values[0], values[1], values[2]);
            (top > 0.0 && top > before && top >= after).then(|| {
                // A parabola, with the next term of the cosine that a lone partial would give.
                let bend = 2.0 * top - before - after;
                let (shift, turn) = (0.5 * (after - before) / bend, (bend / top).min(2.0));
                let shift = shift * (1.0 + turn * (1.0 - 4.0 * shift * shift) / 12.0);
                Peak {
                    lag: f32::from(lag) + shift,
                    height: top + 0.25 * (after - before) * shift * (1.0 + 0.25 * turn),
                }
            })
        })
    }
}
