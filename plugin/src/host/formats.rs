//! What is particular to CLAP and to VST3. Projects find each plugin by its IDs, so they never change.

use std::ffi::CStr;

use nice_plug::prelude::*;
use wavefolk_core::limits::{AGENTS, MACROS};

use super::Wavefolk;
use crate::params::Control;
use crate::variant::Variant;

/// The knobs of one remote-control page.
const KNOBS: usize = 8;

/// How hosts list one of the plugins.
pub struct Identity {
    pub name: &'static str,
    pub description: &'static str,
    pub clap_id: &'static CStr,
    pub clap_features: &'static [&'static CStr],
    pub vst3_class: [u8; 16],
    pub vst3_categories: &'static str,
}

impl Identity {
    pub const fn of(variant: Variant) -> Self {
        match variant {
            Variant::Instrument => Self {
                name: "Wavefolk",
                description: env!("CARGO_PKG_DESCRIPTION"),
                clap_id: c"org.wavefolk.wavefolk",
                clap_features: &[c"instrument", c"synthesizer", c"stereo", c"surround", c"ambisonic"],
                vst3_class: *b"WavefolkAgents01",
                vst3_categories: "Instrument|Synth",
            },
            Variant::Stems => Self {
                name: "Wavefolk Stems",
                description: "Wavefolk with 16 more stereo outputs, for mixing each agent by itself",
                clap_id: c"org.wavefolk.stems",
                clap_features: &[c"instrument", c"synthesizer", c"stereo"],
                vst3_class: *b"WavefolkStems001",
                vst3_categories: "Instrument|Synth",
            },
            Variant::Effect => Self {
                name: "Wavefolk FX",
                description: "A live-coded effect: agents carry a track's sound through simulated air",
                clap_id: c"org.wavefolk.fx",
                clap_features: &[c"audio-effect", c"multi-effects", c"stereo", c"mono", c"surround"],
                vst3_class: *b"WavefolkEffect01",
                vst3_categories: "Fx|Spatial",
            },
        }
    }
}

// The framework knows one plugin, so its code is compiled once. The guard's factories show each variant's identity.
impl ClapPlugin for Wavefolk {
    const CLAP_ID: &'static str = Self::NAME;
    const CLAP_DESCRIPTION: Option<&'static str> = None;
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        let params = &self.project.params;
        let mut world =
            vec![Control::Master, Control::ListenerX, Control::ListenerY, Control::SoundSpeed, Control::Clock];
        world.extend(params.listed().find(|control| *control == Control::Mix));
        let mut pages = vec![("Macros".into(), (0..MACROS).map(Control::Macro).collect()), ("World".into(), world)];
        pages.extend((0..AGENTS).step_by(KNOBS).map(|first| {
            (format!("Agents {}-{}", first + 1, first + KNOBS), (first..first + KNOBS).map(Control::Volume).collect())
        }));
        context.add_section(Self::NAME, |section| {
            for (name, controls) in pages {
                section
                    .add_page(name, |page| controls.into_iter().for_each(|control| params.add_to_page(control, page)));
            }
        });
    }
}

impl Vst3Plugin for Wavefolk {
    const VST3_CLASS_ID: [u8; 16] = Identity::of(Variant::Instrument).vst3_class;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[];
}
