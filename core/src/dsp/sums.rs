//! The sums that analyses of sound share.

/// A power of -120 dB. Anything fainter is silence.
pub const FAINTEST: f64 = 1e-12;

/// The power of some samples.
#[inline]
pub fn mean_square(samples: &[f32]) -> f32 {
    dot(samples, samples) / samples.len() as f32
}

/// Of two slices of one length, in eight running sums so that it vectorises.
#[inline]
pub fn dot(left: &[f32], right: &[f32]) -> f32 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (left, right) in left.iter().zip(right) {
        for lane in 0..8 {
            sums[lane] += left[lane] * right[lane];
        }
    }
    sums.into_iter().chain(left_rest.iter().zip(right_rest).map(|(left, right)| left * right)).sum()
}
