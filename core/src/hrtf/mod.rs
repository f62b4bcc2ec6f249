//! Head-related transfer functions: what a head and its outer ears do to sound from each direction.
//!
//! An [`Hrtf`] is a set of impulse responses, measured (a SOFA file) or modelled. A [`Head`] is such a set at one sample rate,
//! ready for the audio thread: it gives the pair of responses for any direction, and the filters that decode an ambisonic bed.
//!
//! A direction is a vector that points ahead, to the left and up, as in SOFA and AmbiX.

#![warn(missing_docs)]

mod bed;
mod blend;
mod file;
mod head;
mod mesh;
mod model;
mod resample;
mod responses;
mod set;
mod sofa;

pub use file::load;
pub use head::Head;
pub use set::Hrtf;
