//! What is particular to CLAP and to VST3. Projects find the plugin by these IDs, so they never change.

use nice_plug::prelude::*;
use wavefolk_core::limits::{AGENTS, MACROS};

use super::Wavefolk;
use crate::params::Control;

/// The knobs of one remote-control page.
const KNOBS: usize = 8;

impl ClapPlugin for Wavefolk {
    const CLAP_ID: &'static str = "org.wavefolk.wavefolk";
    const CLAP_DESCRIPTION: Option<&'static str> = Some(env!("CARGO_PKG_DESCRIPTION"));
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::Instrument, ClapFeature::Synthesizer, ClapFeature::Stereo, ClapFeature::Surround];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        let world = [Control::Master, Control::ListenerX, Control::ListenerY, Control::SoundSpeed, Control::Clock];
        let mut pages =
            vec![("Macros".into(), (0..MACROS).map(Control::Macro).collect()), ("World".into(), world.to_vec())];
        pages.extend((0..AGENTS).step_by(KNOBS).map(|first| {
            (format!("Agents {}-{}", first + 1, first + KNOBS), (first..first + KNOBS).map(Control::Volume).collect())
        }));
        context.add_section(Self::NAME, |section| {
            for (name, controls) in pages {
                section.add_page(name, |page| {
                    controls.into_iter().for_each(|control| self.project.params.add_to_page(control, page));
                });
            }
        });
    }
}

impl Vst3Plugin for Wavefolk {
    const VST3_CLASS_ID: [u8; 16] = *b"WavefolkAgents01";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth];
}
