//! Signal processing that knows nothing of agents or scenes.

#![warn(missing_docs)]

mod basics;
pub mod blocks;
mod dc;
mod delay;
pub mod drive;
mod fader;
mod glide;
pub mod harmonics;
mod limiter;
mod line;
#[cfg(test)]
pub(crate) mod measure;
mod phasor;
pub mod resampler;
mod reverb;
pub mod shaper;
pub mod sinc;
pub mod svf;
#[cfg(test)]
mod tests;
mod tile;
mod true_peak;
pub mod waves;

pub use basics::{Frame, QUIET, approach, flush, frames, lagrange, prefetch, touched};
pub use dc::DcBlocker;
pub use delay::Delay;
pub use fader::Fader;
pub use glide::Glide;
pub use limiter::Limiter;
pub use phasor::Phasor;
pub use resampler::bessel_i0;
pub use reverb::Reverb;
pub use true_peak::TruePeakLimiter;
