//! The plugins of a bundle, by the names and IDs that projects hold.

use std::ffi::CStr;

/// In the order of the factories.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Plugin {
    Instrument,
    Stems,
    Effect,
}

impl Plugin {
    pub const ALL: [Self; 3] = [Self::Instrument, Self::Stems, Self::Effect];

    pub fn name(self) -> &'static str {
        ["Wavefolk", "Wavefolk Stems", "Wavefolk FX"][self as usize]
    }

    pub fn clap_id(self) -> &'static CStr {
        [c"org.wavefolk.wavefolk", c"org.wavefolk.stems", c"org.wavefolk.fx"][self as usize]
    }
}
