//! Impulse responses as a file or the model gives them.

/// A pair of impulse responses for each of some directions.
#[derive(Clone)]
pub struct Responses {
    pub sample_rate: f64,
    /// Unit vectors.
    pub directions: Vec<[f64; 3]>,
    /// Frames in each response.
    pub length: usize,
    /// For each direction, the left ear's response and then the right's.
    pub samples: Vec<f32>,
    /// Frames by which each response is to be delayed.
    pub delays: Vec<f64>,
}

impl Responses {
    pub fn each(&self) -> impl Iterator<Item = &[f32]> {
        self.samples.chunks_exact(self.length)
    }
}

pub fn energy(response: &[f32]) -> f64 {
    response.iter().map(|sample| f64::from(*sample).powi(2)).sum()
}

/// The frame by which a twentieth of a response's energy has arrived.
pub fn onset(response: &[f32]) -> f64 {
    let mut left = 0.05 * energy(response);
    for (frame, sample) in response.iter().enumerate() {
        let power = f64::from(*sample).powi(2);
        if power > left {
            return frame as f64 + left / power;
        }
        left -= power;
    }
    0.0
}

/// Fades out the last eighth of a response that has been cut short.
pub fn fade_out(response: &mut [f32]) {
    let length = response.len() / 8;
    for (frame, sample) in response.iter_mut().rev().take(length).enumerate() {
        *sample *= (std::f32::consts::FRAC_PI_2 * (frame as f32 + 0.5) / length as f32).sin().powi(2);
    }
}
