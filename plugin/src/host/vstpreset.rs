//! A scene as a file that VST3 hosts load.

use nice_plug::prelude::{Plugin, PluginState};
use wavefolk_core::engine::Controls;
use wavefolk_core::scene::Scene;
use wavefolk_core::terrain::Assets;

use super::formats::Identity;
use super::{Wavefolk, state};
use crate::project;
use crate::variant::Variant;

/// The tag, the version, the class ID in hex, and the offset of the list of chunks.
const HEADER_BYTES: u64 = 4 + 4 + 32 + 8;

/// `scene` is what `text` says, and `assets` what compiling it left. A host offers the file to one `variant` only.
pub fn vstpreset(text: &str, scene: &Scene, assets: &Assets, variant: Variant) -> Vec<u8> {
    let state = PluginState {
        version: Wavefolk::VERSION.into(),
        params: state::parameters(&Controls::of(scene)),
        fields: project::exported(text, assets),
    };
    let state = serde_json::to_vec(&state).expect("text and finite numbers make valid JSON");
    let class: String = Identity::of(variant).vst3_class.iter().map(|byte| format!("{byte:02X}")).collect();
    let length = state.len() as u64;
    let header: [&[u8]; 4] = [b"VST3", &1u32.to_le_bytes(), class.as_bytes(), &(HEADER_BYTES + length).to_le_bytes()];
    let list: [&[u8]; 5] = [b"List", &1u32.to_le_bytes(), b"Comp", &HEADER_BYTES.to_le_bytes(), &length.to_le_bytes()];
    [header.concat(), state, list.concat()].concat()
}
