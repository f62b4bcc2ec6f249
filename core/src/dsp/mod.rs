//! Signal processing that knows nothing of agents or scenes.

pub mod blocks;
mod dc;
mod delay;
pub mod drive;
mod fader;
mod glide;
mod limiter;
mod phasor;
mod reverb;
pub mod sinc;
pub mod svf;
pub mod waves;

pub use dc::DcBlocker;
pub use delay::Delay;
pub use fader::Fader;
pub use glide::{Frame, Glide};
pub use limiter::Limiter;
pub use phasor::Phasor;
pub use reverb::Reverb;

/// A tail under this level (-120 dB) is over.
pub const QUIET: f32 = 1e-6;

/// Zero in place of a value far below hearing, so that a decaying state never becomes a slow denormal number.
#[inline(always)]
pub fn flush(value: f32) -> f32 {
    if value.abs() < 1e-12 { 0.0 } else { value }
}

/// The nearest whole number of frames.
#[inline]
pub fn frames(milliseconds: f32, sample_rate: f32) -> Frame {
    (milliseconds * sample_rate * 1e-3 + 0.5) as Frame
}

/// How far a one-pole smoother with this time constant moves towards its input in one frame.
pub fn approach(seconds: f64, sample_rate: f64) -> f64 {
    -(-1.0 / (seconds * sample_rate)).exp_m1()
}

/// Silence whose pages are mapped before the audio thread comes to them. Unlike zero, -0 has to be written.
pub fn touched(frames: usize) -> Box<[f32]> {
    vec![-0.0; frames].into_boxed_slice()
}

/// The cubic through four points, at a fraction of the way from the second to the third.
#[inline]
pub fn lagrange([a, b, c, d]: [f32; 4], fraction: f32) -> f32 {
    let (square, cube) = (0.5 * (a + c) - b, (d - a) * (1.0 / 6.0) + 0.5 * (b - c));
    b + fraction * (c - b - square - cube + fraction * (square + fraction * cube))
}
