//! The work for each sample: delay lines, and reading them at a moving delay.

pub mod air;
pub mod line;
pub mod locate;
pub mod mix;
pub mod queue;
pub mod read;
pub mod sinc;
pub mod sweep;
