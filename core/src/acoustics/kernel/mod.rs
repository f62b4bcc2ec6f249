//! The work for each sample: delay lines, and reading them at a moving delay.

pub mod air;
pub mod line;
pub mod mix;
pub mod plain;
pub mod read;
pub mod sinc;
pub mod sweep;
