//! Designs the filters round a shaper's curve. They are the same at any sample rate.

use crate::dsp::resampler::bessel_i0;
use realfft::num_complex::Complex64;
use std::array::from_fn;
use std::f64::consts::TAU;
use std::sync::OnceLock;

/// The frames that the sharp filters span, on the way up and on the way down.
pub const UP: usize = 32;
pub const DOWN: usize = 64;
/// The samples at twice the rate that the short kernel spans, and the points from one to the next.
pub const REACH: usize = 6;
pub const POINTS: usize = 16;

/// A sharp filter: where it is 6 dB down as a share of the sample rate, and the β of its Kaiser window. Both are flat up
/// to 0.42 of the rate, which is 20 kHz at 48. The one on the way down is 80 dB down from Nyquist on.
const UP_EDGE: (f64, f64) = (0.495, 10.0);
const DOWN_EDGE: (f64, f64) = (0.459, 7.9);
/// The short kernel is a Kaiser window whose main lobe ends where the first image of the signal begins.
const KERNEL_BETA: f64 = 13.5;

pub struct Filters {
    /// The taps for each half of a frame, newest first.
    pub up: [[f32; UP]; 2],
    pub down: [[f32; DOWN]; 2],
    /// For each point, both ends included, the weights of the samples round it.
    pub rise: [[f32; REACH]; POINTS + 1],
    /// For each stretch between two points, its share of the samples round it.
    pub fall: [[f32; REACH]; POINTS],
}

impl Filters {
    #[inline]
    pub fn shared() -> &'static Self {
        static FILTERS: OnceLock<Filters> = OnceLock::new();
        FILTERS.get_or_init(Self::design)
    }

    fn design() -> Self {
        let up = minimum_phase(&low_pass(2 * UP, UP_EDGE));
        let down = minimum_phase(&low_pass(2 * DOWN, DOWN_EDGE));
        let points = POINTS as f64;
        Self {
            up: from_fn(|half| from_fn(|back| (2.0 * up[2 * back + half]) as f32)),
            down: from_fn(|half| from_fn(|back| down[2 * back + 1 - half] as f32)),
            rise: from_fn(|point| weights(point as f64 / points).map(|weight| weight as f32)),
            fall: from_fn(|point| weights((point as f64 + 0.5) / points).map(|weight| (weight / points) as f32)),
        }
    }
}

/// `place` runs from -1 to 1.
fn kaiser(place: f64, beta: f64) -> f64 {
    bessel_i0(beta * (1.0 - place * place).max(0.0).sqrt())
}

/// The short kernel, at a fraction of the way between the two samples in its middle.
fn weights(fraction: f64) -> [f64; REACH] {
    let radius = REACH as f64 / 2.0;
    let weights: [f64; REACH] = from_fn(|tap| kaiser((tap as f64 + 1.0 - fraction) / radius - 1.0, KERNEL_BETA) - 1.0);
    weights.map(|weight| weight / weights.iter().sum::<f64>())
}

/// What the short kernel leaves of so many cycles per sample.
fn kernel_gain(cycles: f64) -> f64 {
    let distance = |tap: usize| tap as f64 + 0.5 - REACH as f64 / 2.0;
    weights(0.5).iter().enumerate().map(|(tap, weight)| weight * (TAU * cycles * distance(tap)).cos()).sum()
}

/// A low-pass at twice the rate, which rises towards its edge by as much as the short kernel falls.
fn low_pass(length: usize, (edge, beta): (f64, f64)) -> Vec<f64> {
    const BANDS: usize = 512;
    let bands = (0..BANDS).map(|band| (band as f64 + 0.5) / BANDS as f64 * edge / 2.0);
    let bands = Vec::from_iter(bands.map(|cycles| (cycles, 1.0 / kernel_gain(cycles))));
    let middle = (length - 1) as f64 / 2.0;
    let tap = |time: f64| {
        bands.iter().map(|(cycles, gain)| gain * (TAU * cycles * time).cos()).sum::<f64>() * kaiser(time / middle, beta)
    };
    (0..length).map(|index| tap(index as f64 - middle)).collect()
}

/// The filter with the same gains that answers soonest, by way of the real cepstrum. Its gain at 0 Hz is 1.
fn minimum_phase(taps: &[f64]) -> Vec<f64> {
    const SIZE: usize = 1 << 13;
    let through = |signal: &[f64], change: &dyn Fn(Complex64) -> Complex64| {
        let padded = Vec::from_iter((0..SIZE).map(|index| Complex64::from(signal.get(index).unwrap_or(&0.0))));
        let bins = Vec::from_iter(transform(&padded).into_iter().map(|bin| change(bin).conj()));
        Vec::from_iter(transform(&bins).iter().map(|value| value.re / SIZE as f64))
    };
    let floor = 1e-7 * taps.iter().sum::<f64>();
    let mut cepstrum = through(taps, &|bin| bin.norm().max(floor).ln().into());
    cepstrum[1..SIZE / 2].iter_mut().for_each(|value| *value *= 2.0);
    let response = through(&cepstrum[..=SIZE / 2], &Complex64::exp);
    let sum: f64 = response[..taps.len()].iter().sum();
    response[..taps.len()].iter().map(|tap| tap / sum).collect()
}

/// The Fourier transform of a power of two of values. The logarithm of a stopband needs `f64`, and the library's
/// transforms in that type would add half a minute to every build for these few calls.
fn transform(values: &[Complex64]) -> Vec<Complex64> {
    if values.len() == 1 {
        return values.to_vec();
    }
    let [even, odd] = [0, 1].map(|first| transform(&Vec::from_iter(values[first..].iter().copied().step_by(2))));
    let turn = |bin: usize| Complex64::cis(-TAU * bin as f64 / values.len() as f64);
    (0..values.len()).map(|bin| even[bin % even.len()] + odd[bin % odd.len()] * turn(bin)).collect()
}
