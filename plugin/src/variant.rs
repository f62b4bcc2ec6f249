//! The three plugins of a bundle. They share the engine, the editor and the saved state.

use wavefolk_core::limits::OUTPUTS;
use wavefolk_core::presets::{self, Preset};

/// Which of the plugins an instance is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Variant {
    /// Wavefolk
    #[default]
    Instrument,
    /// Wavefolk Stems, with further outputs for the agents
    Stems,
    /// Wavefolk FX, for an audio track
    #[value(name = "fx")]
    Effect,
}

impl Variant {
    /// In the order of the factories. Some hosts load only the first.
    pub const ALL: [Self; 3] = [Self::Instrument, Self::Stems, Self::Effect];

    /// The stereo outputs that it has beside the main one.
    pub fn stems(self) -> usize {
        if self == Self::Stems { OUTPUTS } else { 0 }
    }

    /// What a new instance plays.
    pub fn first_scene(self) -> &'static Preset {
        if self == Self::Effect { presets::EFFECT } else { presets::DEFAULT }
    }
}
