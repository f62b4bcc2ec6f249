//! The way from a source to a receiver: its delay, its filter, and its crossfades.

pub mod batch;
pub mod crossfade;
pub mod curve;
pub mod lanes;
pub mod solver;
pub mod tap;
