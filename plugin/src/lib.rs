//! Wavefolk as a CLAP and VST3 plugin, and what the `wavefolk` command shares with it.
//!
//! Nothing here is a stable interface for other crates: that is `wavefolk-core`.
#![warn(missing_docs)]

pub mod audio;
pub mod editor;
pub mod host;
mod osc;
pub mod params;
pub mod project;
mod source;
pub mod variant;
