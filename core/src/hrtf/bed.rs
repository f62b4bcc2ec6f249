//! The filters that take a third-order ambisonic bed to the two ears.
//!
//! Sixteen harmonics can match a head's responses up to about 2 kHz. Above that the ear hardly hears the phase, so only the
//! magnitudes are fitted: the method of Schörkhuber, Zaunschirm and Höldrich (2018), known as MagLS.

use std::f32::consts::TAU;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;

use super::blend::Table;
use super::mesh::{Mesh, direction};
use super::responses::fade_out;
use crate::dsp::blocks::BLOCK;
use crate::dsp::harmonics::{HARMONICS, harmonics};

/// The directions that are fitted. They are spread so evenly that the harmonics are all but orthogonal over them.
const DIRECTIONS: usize = 200;
const PHASE_HZ: f64 = 1800.0;
/// The fitted highs are symmetrical in time, so they need this long before their centre, and the lows this long after it.
const BEFORE_SECONDS: f64 = 0.0007;
const AFTER_SECONDS: f64 = 0.0026;

/// For each harmonic, the left ear's filter and then the right's. `centre` is the frame at which sound reaches the middle of the head.
pub fn filters(table: &Table, mesh: &Mesh, centre: f32, sample_rate: f64) -> Vec<f32> {
    let delay = centre.max((BEFORE_SECONDS * sample_rate) as f32);
    let taps = (delay as usize + (AFTER_SECONDS * sample_rate) as usize).next_multiple_of(BLOCK);
    let size = (taps * 3 / 2).next_power_of_two();
    let mut planner = RealFftPlanner::new();
    let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
    let turn = |bin: usize, frames: f32| Complex32::cis(-TAU * bin as f32 * frames / size as f32);
    // A spiral that turns by the golden angle.
    let height = |index: f64| (2.0 * index + 1.0) / DIRECTIONS as f64 - 1.0;
    let spiral =
        (0..DIRECTIONS).map(|index| direction(137.507_764 * index as f64, height(index as f64).asin().to_degrees()));
    let (gains, corners): (Vec<_>, Vec<_>) =
        spiral.map(|way| (harmonics(way.map(|part| part as f32)), mesh.find(way, &mut 0))).unzip();

    let mut filters = vec![0.0; 2 * HARMONICS * taps];
    for ear in 0..2 {
        let spectrum = |corners: &[(usize, f32); 3]| {
            let (mut response, mut bins) = (vec![0.0; table.taps], forward.make_output_vec());
            table.blend(corners, ear, 1.0, &mut response);
            // Folded onto the transform's length, a longer response still gives its true spectrum at each bin.
            let mut folded = forward.make_input_vec();
            response.iter().enumerate().for_each(|(frame, sample)| folded[frame % size] += sample);
            let _ = forward.process(&mut folded, &mut bins);
            bins
        };
        let spectra = Vec::from_iter(corners.iter().map(spectrum));
        let mut fitted = vec![[Complex32::ZERO; HARMONICS]; size / 2 + 1];
        for bin in 0..fitted.len() {
            let keeps_phase = (bin as f64) * sample_rate / (size as f64) < PHASE_HZ;
            let earlier = turn(bin, -centre);
            let target = |(spectrum, gains): (&Vec<Complex32>, _)| match keeps_phase {
                true => spectrum[bin] * earlier,
                false => Complex32::from_polar(spectrum[bin].norm(), decode(&fitted[bin - 1], gains).arg()),
            };
            fitted[bin] = fit(&Vec::from_iter(spectra.iter().zip(&gains).map(target)), &gains);
        }
        for (harmonic, filter) in filters.chunks_exact_mut(taps).skip(ear).step_by(2).enumerate() {
            let mut bins = Vec::from_iter(fitted.iter().enumerate().map(|(bin, all)| all[harmonic] * turn(bin, delay)));
            (bins[0].im, bins[size / 2].im) = (0.0, 0.0);
            let mut response = inverse.make_output_vec();
            let _ = inverse.process(&mut bins, &mut response);
            filter.iter_mut().zip(response).for_each(|(tap, sample)| *tap = sample / size as f32);
            fade_out(filter);
        }
    }
    filters
}

fn decode(weights: &[Complex32; HARMONICS], gains: &[f32; HARMONICS]) -> Complex32 {
    weights.iter().zip(gains).map(|(weight, gain)| weight * gain).sum()
}

/// The least-squares weights of the harmonics, scaled so that sound from all round keeps its power.
fn fit(targets: &[Complex32], gains: &[[f32; HARMONICS]]) -> [Complex32; HARMONICS] {
    let shares = |harmonic: usize| (2 * harmonic.isqrt() + 1) as f32;
    let weights: [Complex32; HARMONICS] = std::array::from_fn(|harmonic| {
        let sum: Complex32 = targets.iter().zip(gains).map(|(target, gains)| target * gains[harmonic]).sum();
        sum * (shares(harmonic) / DIRECTIONS as f32)
    });
    let wanted = targets.iter().map(Complex32::norm_sqr).sum::<f32>() / DIRECTIONS as f32;
    let found: f32 = weights.iter().enumerate().map(|(harmonic, it)| it.norm_sqr() / shares(harmonic)).sum();
    // At most 6 dB, lest a poor fit be made a loud one.
    weights.map(|weight| weight * (wanted / found.max(1e-20)).min(4.0).sqrt())
}
