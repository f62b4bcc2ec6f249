//! Signal processing that knows nothing of agents or scenes.

#![warn(missing_docs)]

mod basics;
pub mod blocks;
mod dc;
mod delay;
pub mod drive;
mod fader;
mod glide;
mod hadamard;
pub mod harmonics;
pub mod lanes;
mod late;
mod limiter;
mod line;
#[cfg(test)]
pub(crate) mod measure;
pub mod partials;
mod phasor;
pub mod resampler;
mod reverb;
pub mod shaper;
mod shelves;
pub mod sinc;
pub mod sums;
pub mod svf;
#[cfg(test)]
mod tests;
pub mod tile;
mod true_peak;
pub mod waves;

pub use basics::{
    Frame, QUIET, approach, flush, frames, lagrange, prefetch, prefetch_bytes, prefetch_whole, smoothstep, touched,
    vector_level,
};
pub use dc::DcBlocker;
pub use delay::Delay;
pub use fader::Fader;
pub use glide::{Glide, GlideLanes};
pub use late::{Decay, LateReverb};
pub use limiter::Limiter;
pub use phasor::{Phasor, PhasorLanes};
pub use resampler::bessel_i0;
pub use reverb::Reverb;
pub use shelves::{BAND_HZ, BandGains, Shelves, Shelving};
pub use true_peak::TruePeakLimiter;
