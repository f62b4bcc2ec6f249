//! A sound's timbre as a few numbers.

use std::f32::consts::PI;
use std::sync::LazyLock;

use crate::chunk::peak;
use crate::samples::Sample;
use crate::samples::bands::{self, Analyser, BANDS, WINDOW_SECONDS, decibels};

const CEPSTRA: usize = 14;
const SCALARS: usize = 4;
/// The numbers in a timbre.
pub const DIMENSIONS: usize = SCALARS + 2 * CEPSTRA;
/// A long sound is sampled at this many windows.
const MOST_WINDOWS: usize = 512;
/// Windows this far under the loudest are silence around the sound, and say nothing about it.
const GATE: f32 = 1e-8;
/// Bands are floored this far under the loudest, or the noise of a file's format would count as timbre.
const FLOOR: f32 = 1e-9;

/// A timbre as a point.
pub type Vector = [f32; DIMENSIONS];

/// Loudness (dB), spectral centroid (octaves), flatness (dB) and length (octaves), then the mean and the deviation
/// over time of each mel cepstral coefficient.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timbre(pub Vector);

impl Timbre {
    /// Analyses a sound.
    pub fn of(sample: &Sample, analyser: &mut Analyser) -> Self {
        let hop = ((sample.sample_rate * WINDOW_SECONDS / 2.0) as usize).max(sample.frames.len() / MOST_WINDOWS).max(1);
        let mut windows = analyser.bands(&sample.frames, sample.sample_rate, hop);
        let power = |window: &[f32; BANDS]| window.iter().sum::<f32>();
        let loudest = windows.iter().map(power).fold(0.0, f32::max);
        windows.retain(|window| power(window) >= loudest * GATE);
        let count = windows.len().max(1) as f32;
        let floor = (peak(windows.as_flattened()) * FLOOR).max(f32::MIN_POSITIVE);
        let mean: [f32; BANDS] =
            std::array::from_fn(|band| floor + windows.iter().map(|w| w[band]).sum::<f32>() / count);

        let mut values = [0.0; DIMENSIONS];
        let weighted = |band: usize| mean[band].sqrt() * bands::hz(band);
        values[..SCALARS].copy_from_slice(&[
            decibels(power(&mean)),
            ((0..BANDS).map(weighted).sum::<f32>() / mean.iter().map(|power| power.sqrt()).sum::<f32>()).log2(),
            power(&mean.map(decibels)) / BANDS as f32 - decibels(power(&mean) / BANDS as f32),
            (count * hop as f32 / sample.sample_rate).log2(),
        ]);
        let cepstra = Vec::from_iter(windows.iter().map(|window| cepstrum(window, floor)));
        for index in 0..CEPSTRA {
            (values[SCALARS + index], values[SCALARS + CEPSTRA + index]) = spread(cepstra.iter().map(|c| c[index]));
        }
        Self(values)
    }

    /// sRGB: the hue follows the centroid from red to violet, and noise is paler than tone.
    pub fn colour(&self) -> [u8; 3] {
        let [_, centroid, flatness, ..] = self.0;
        let hue = 4.6 * ((centroid - 100f32.log2()) / 6.5).clamp(0.0, 1.0);
        let saturation = (0.3 - flatness / 60.0).clamp(0.3, 0.8);
        [5.0, 3.0, 1.0].map(|offset: f32| {
            let sector = (offset + hue) % 6.0;
            (240.0 * (1.0 - saturation * sector.min(4.0 - sector).clamp(0.0, 1.0))) as u8
        })
    }
}

/// The cosine transform of the bands' levels.
fn cepstrum(window: &[f32; BANDS], floor: f32) -> [f32; CEPSTRA] {
    static COSINES: LazyLock<[[f32; CEPSTRA]; BANDS]> = LazyLock::new(|| {
        let cosine = |band: usize, index: usize| (PI * index as f32 * (band as f32 + 0.5) / BANDS as f32).cos();
        std::array::from_fn(|band| std::array::from_fn(|index| cosine(band, index) / BANDS as f32))
    });
    let mut sums = [0.0; CEPSTRA];
    for (power, cosines) in window.iter().zip(&*COSINES) {
        let level = decibels(power.max(floor));
        sums.iter_mut().zip(cosines).for_each(|(sum, cosine)| *sum += level * cosine);
    }
    sums
}

/// The mean and the standard deviation.
fn spread(values: impl ExactSizeIterator<Item = f32> + Clone) -> (f32, f32) {
    let count = values.len().max(1) as f32;
    let mean = values.clone().sum::<f32>() / count;
    (mean, (values.map(|value| (value - mean).powi(2)).sum::<f32>() / count).sqrt())
}

/// The timbres as points whose distances can be compared: each number is standardised over the corpus, then weighted.
pub fn points(timbres: &[Timbre]) -> Vec<Vector> {
    // Differences under this are not heard, and must not be blown up in a corpus that is all alike.
    const LEAST_DEVIATION: f32 = 0.1;
    let spreads: [_; DIMENSIONS] = std::array::from_fn(|index| spread(timbres.iter().map(|timbre| timbre.0[index])));
    // The low coefficients hold the broad shape of the spectrum, which the ear notices first.
    let weight = |index: usize| match index.checked_sub(SCALARS) {
        None => [1.0, 1.5, 0.7, 0.7][index],
        Some(rank) => (if rank < CEPSTRA { 2.0 } else { 1.0 }) / ((rank % CEPSTRA).max(1) as f32).powf(0.35),
    };
    let scales: Vector = std::array::from_fn(|index| weight(index) / spreads[index].1.max(LEAST_DEVIATION));
    timbres.iter().map(|timbre| std::array::from_fn(|at| (timbre.0[at] - spreads[at].0) * scales[at])).collect()
}

/// Between two of [`points`].
pub fn squared_distance(a: &Vector, b: &Vector) -> f32 {
    // Eight sums in a fixed order: the compiler vectorises them, and every CPU gives the same result.
    let mut sums = [0.0; 8];
    for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        sums = std::array::from_fn(|lane| sums[lane] + (a[lane] - b[lane]) * (a[lane] - b[lane]));
    }
    sums.iter().sum()
}

const _: () = assert!(DIMENSIONS.is_multiple_of(8));
