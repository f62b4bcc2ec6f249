//! The built-in ears: the way round a sphere, the shadow of a head, and the notch of a pinna.
//!
//! Each response is a delay and a minimum-phase filter. Over all directions they average to a flat spectrum, which is what
//! headphones are made for, and the two ears' powers sum to 1, as in the other layouts.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use super::mesh::direction;
use super::responses::{Responses, fade_out};

/// The time that sound takes for the head's radius, which is 9 cm.
const RADIUS_SECONDS: f64 = 0.09 / 343.0;
const SECONDS: f64 = 0.0026;
/// Frames before the earliest arrival, for the ripple of a fractional delay.
const LEAD: f64 = 6.0;
/// Degrees between neighbouring directions.
const STEP: f64 = 10.0;

/// Decibels at the left ear in the octaves from 250 Hz to 16 kHz, for each term of [`terms`]. Under 62.5 Hz a head does nothing.
///
/// They are a least-squares fit to the octave levels of the KEMAR manikin, as Gardner and Martin measured it (MIT Media Lab, 1994).
const OCTAVES: [[f64; 6]; 7] = [
    [1.8, 0.8, 0.4, 0.2, 1.2, 0.1],
    [3.5, 3.0, 0.6, -0.7, 0.1, 1.7],
    [6.0, -1.1, 0.2, -0.7, -0.9, 8.9],
    [7.6, -3.3, 0.5, 0.5, -0.5, 4.5],
    [6.3, -6.1, 3.0, 1.9, -0.6, 4.2],
    [13.2, -3.0, -1.0, 6.2, 3.9, -0.3],
    [9.9, -3.1, 6.9, -4.0, -3.6, -7.2],
];

/// The pinna's notch: its frequency on the horizon, the octaves by which it rises from there to the zenith, its half width in
/// octaves, and its depth.
const NOTCH_HZ: f64 = 8000.0;
const NOTCH_RISE: f64 = 0.55;
const NOTCH_WIDTH: f64 = 0.15;
const NOTCH_DB: f64 = 12.0;

/// The head's shadow and its curve; the pinna, which faces forwards and out; height; and the bright spot opposite the ear, where
/// the waves round the head meet in phase.
fn terms([ahead, left, up]: [f64; 3]) -> [f64; 6] {
    [left, left * left, ahead, ahead * left, up, (-20.0 * (1.0 + left)).exp()]
}

/// The left ear's gain at frequencies that are given in octaves above 250 Hz.
fn decibels(way: [f64; 3], octaves: &[f64]) -> Vec<f64> {
    let ([_, left, up], terms) = (way, terms(way));
    let levels = OCTAVES.map(|row| row.iter().zip(terms).map(|(weight, term)| weight * term).sum::<f64>());
    let notch = (NOTCH_HZ / 250.0).log2() + NOTCH_RISE * up;
    // It fades overhead, and on the far side.
    let depth = NOTCH_DB * (1.0 - up.max(0.0).powi(2)) * (1.0 + left.min(0.0));
    let at = |octave: &f64| {
        let within = octave.clamp(0.0, (levels.len() - 1) as f64);
        let below = (within as usize).min(levels.len() - 2);
        let level = levels[below] + (levels[below + 1] - levels[below]) * (within - below as f64);
        level * (1.0 + octave / 2.0).clamp(0.0, 1.0) - depth * (-((octave - notch) / NOTCH_WIDTH).powi(2)).exp()
    };
    octaves.iter().map(at).collect()
}

/// Radii from where a wave first touches the sphere to the left ear: straight while the ear is in sight, and then round the surface
/// (Woodworth).
fn radii(left: f64) -> f64 {
    if left > 0.0 { 1.0 - left } else { 1.0 + left.acos() - FRAC_PI_2 }
}

/// Rings from pole to pole, whose directions are about as far apart as they are.
fn directions() -> Vec<[f64; 3]> {
    let ring = |ring: i32| {
        let elevation = f64::from(ring) * STEP - 90.0;
        let count = (4.0 * (90.0 / STEP * elevation.to_radians().cos()).round()).max(1.0);
        (0..count as u32).map(move |step| direction(360.0 * f64::from(step) / count, elevation))
    };
    (0..=(180.0 / STEP) as i32).flat_map(ring).collect()
}

pub fn responses(sample_rate: f64) -> Responses {
    let length = ((SECONDS * sample_rate) as usize).max(32);
    let size = (2 * length).next_power_of_two();
    let mut planner = RealFftPlanner::<f64>::new();
    let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
    let (mut bins, mut frames) = (forward.make_output_vec(), forward.make_input_vec());
    let octaves =
        Vec::from_iter((0..bins.len()).map(|bin| ((bin as f64 * sample_rate / size as f64).max(1.0) / 250.0).log2()));

    let directions = directions();
    // The right ear is the left one's mirror image.
    let ways = Vec::from_iter(directions.iter().flat_map(|&[ahead, left, up]| [[ahead, left, up], [ahead, -left, up]]));
    let nepers = |way: &[f64; 3]| Vec::from_iter(decibels(*way, &octaves).iter().map(|it| it * 10f64.ln() / 20.0));
    let levels = Vec::from_iter(ways.iter().map(nepers));
    let power = |bin: usize| levels.iter().map(|level| (2.0 * level[bin]).exp()).sum::<f64>() / directions.len() as f64;
    let means = Vec::from_iter((0..bins.len()).map(|bin| 0.5 * power(bin).ln()));

    let mut samples = Vec::new();
    for (way, level) in ways.iter().zip(&levels) {
        // The minimum phase: that of the cepstrum with its second half folded onto its first.
        bins.iter_mut().zip(level).zip(&means).for_each(|((bin, level), mean)| *bin = (level - mean).into());
        let _ = inverse.process(&mut bins, &mut frames);
        frames[1..size / 2].iter_mut().for_each(|frame| *frame *= 2.0);
        frames[size / 2 + 1..].fill(0.0);
        let _ = forward.process(&mut frames, &mut bins);
        let delay = LEAD + radii(way[1]) * RADIUS_SECONDS * sample_rate;
        for (number, bin) in bins.iter_mut().enumerate() {
            let cycles = number as f64 / size as f64;
            // Nothing is left at the Nyquist frequency, where a fractional delay would ring.
            let top = (PI * ((0.5 - cycles) / 0.16).min(0.5)).sin().powi(2);
            *bin = (*bin / size as f64 - Complex64::I * TAU * cycles * delay).exp() * top;
        }
        (bins[0].im, bins[size / 2].im) = (0.0, 0.0);
        let _ = inverse.process(&mut bins, &mut frames);
        let first = samples.len();
        samples.extend(frames[..length].iter().map(|frame| (frame / size as f64) as f32));
        fade_out(&mut samples[first..]);
    }
    Responses { sample_rate, length, samples, delays: vec![0.0; ways.len()], directions }
}
