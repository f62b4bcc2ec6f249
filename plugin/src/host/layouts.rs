//! The buses that each plugin offers a host, and those that the framework is given for them.

use nice_plug::prelude::{AudioIOLayout, NonZeroU32, PortNames, new_nonzero_u32};
use wavefolk_core::limits::OUTPUTS;

use crate::variant::Variant;

const STEREO: NonZeroU32 = new_nonzero_u32(2);
const STEM_NAMES: [&str; OUTPUTS] = [
    "Out 1", "Out 2", "Out 3", "Out 4", "Out 5", "Out 6", "Out 7", "Out 8", "Out 9", "Out 10", "Out 11", "Out 12",
    "Out 13", "Out 14", "Out 15", "Out 16",
];

/// What the framework can be set to. Its inputs are always stereo, and the guard makes up for a mono track.
/// The standalone chooses by position, with each twice as wide as the last.
pub const FRAMEWORK_LAYOUTS: &[AudioIOLayout] = &[
    framework_layout("Stereo", 2, &[]),
    framework_layout("Quad", 4, &[]),
    framework_layout("Octo", 8, &[]),
    framework_layout("Ambisonic 3", 16, &[]),
    framework_layout("Stems", 2, &[STEREO; OUTPUTS]),
];

/// Some hosts feed an instrument through its main input, and others only through a sidechain, so there are both.
const fn framework_layout(name: &'static str, ears: u32, stems: &'static [NonZeroU32]) -> AudioIOLayout {
    let names = PortNames { aux_inputs: &["Sidechain"], aux_outputs: &STEM_NAMES, ..PortNames::const_default() };
    AudioIOLayout {
        main_input_channels: Some(STEREO),
        main_output_channels: NonZeroU32::new(ears),
        aux_input_ports: &[STEREO],
        aux_output_ports: stems,
        names: PortNames { layout: Some(name), ..names },
    }
}

/// What the channels of a bus stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channels {
    Mono,
    Stereo,
    Quad,
    Octo,
    /// AmbiX of this order.
    Ambisonic(usize),
}

impl Channels {
    pub fn count(self) -> usize {
        match self {
            Self::Mono => 1,
            Self::Stereo => 2,
            Self::Quad => 4,
            Self::Octo => 8,
            Self::Ambisonic(order) => (order + 1).pow(2),
        }
    }
}

/// The main buses of one of a host's choices. The sidechain and the stems are stereo.
#[derive(Clone, Copy)]
pub struct Layout {
    pub name: &'static str,
    pub input: Channels,
    pub output: Channels,
}

impl Layout {
    /// The first is the default. CLAP hosts remember a layout by its position, so new ones go at the end.
    pub fn all(variant: Variant) -> &'static [Self] {
        use Channels::{Ambisonic, Mono, Octo, Quad, Stereo};
        const STEREO: Layout = Layout { name: "Stereo", input: Stereo, output: Stereo };
        const QUAD: Layout = Layout { name: "Quad", input: Stereo, output: Quad };
        const OCTO: Layout = Layout { name: "Octo", input: Stereo, output: Octo };
        match variant {
            Variant::Instrument => &[
                STEREO,
                QUAD,
                OCTO,
                Self { name: "Ambisonic", input: Stereo, output: Ambisonic(1) },
                Self { name: "Ambisonic 3", input: Stereo, output: Ambisonic(3) },
            ],
            Variant::Stems => &[STEREO],
            Variant::Effect => &[
                STEREO,
                Self { name: "Mono", input: Mono, output: Mono },
                Self { name: "Mono to stereo", input: Mono, output: Stereo },
                QUAD,
                OCTO,
            ],
        }
    }
}

/// The position in [`FRAMEWORK_LAYOUTS`] of what serves a main output with so many channels.
pub fn framework_index(variant: Variant, channels: usize) -> usize {
    let serves = |layout: &AudioIOLayout| {
        layout.aux_output_ports.len() == variant.stems()
            && layout.main_output_channels.is_some_and(|ears| ears.get() as usize >= channels)
    };
    FRAMEWORK_LAYOUTS.iter().position(serves).unwrap_or_default()
}
