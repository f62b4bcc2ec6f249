//! The audio and note ports of a CLAP instance. The framework names no speakers, and knows nothing of MPE.

use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::atomic::Ordering::Relaxed;

use clap_sys::ext::ambisonic::*;
use clap_sys::ext::audio_ports::*;
use clap_sys::ext::audio_ports_activation::*;
use clap_sys::ext::audio_ports_config::*;
use clap_sys::ext::note_ports::*;
use clap_sys::ext::surround::*;
use clap_sys::id::{CLAP_INVALID_ID, clap_id};
use clap_sys::plugin::clap_plugin;

use super::instance::{Guard, call, guard};
use crate::host::layouts::{Channels, Layout, framework_index};

/// The speakers of the ears, in their order: left and right in turn, from front to back.
const QUAD: [u32; 4] = [CLAP_SURROUND_FL, CLAP_SURROUND_FR, CLAP_SURROUND_BL, CLAP_SURROUND_BR];
const OCTO: [u32; 8] = [
    CLAP_SURROUND_FLC,
    CLAP_SURROUND_FRC,
    CLAP_SURROUND_FL,
    CLAP_SURROUND_FR,
    CLAP_SURROUND_SL,
    CLAP_SURROUND_SR,
    CLAP_SURROUND_BL,
    CLAP_SURROUND_BR,
];
const AMBIX: clap_ambisonic_config =
    clap_ambisonic_config { ordering: CLAP_AMBISONIC_ORDERING_ACN, normalization: CLAP_AMBISONIC_NORMALIZATION_SN3D };

static PORTS: clap_plugin_audio_ports = clap_plugin_audio_ports { count: Some(port_count), get: Some(port) };
static LAYOUTS: clap_plugin_audio_ports_config =
    clap_plugin_audio_ports_config { count: Some(layout_count), get: Some(layout), select: Some(select) };
static ACTIVATION: clap_plugin_audio_ports_activation = clap_plugin_audio_ports_activation {
    can_activate_while_processing: Some(switches_at_any_time),
    set_active: Some(switch_port),
};
static SURROUND: clap_plugin_surround =
    clap_plugin_surround { is_channel_mask_supported: Some(has_speakers), get_channel_map: Some(channel_map) };
static AMBISONIC: clap_plugin_ambisonic =
    clap_plugin_ambisonic { is_config_supported: Some(has_convention), get_config: Some(convention) };
static NOTES: clap_plugin_note_ports = clap_plugin_note_ports { count: Some(note_port_count), get: Some(note_port) };

/// The table of an extension, if it is one of those here.
pub fn extension(id: &CStr) -> Option<*const c_void> {
    let tables: [(&[&CStr], *const c_void); 6] = [
        (&[CLAP_EXT_AUDIO_PORTS], ptr::from_ref(&PORTS).cast()),
        (&[CLAP_EXT_AUDIO_PORTS_CONFIG], ptr::from_ref(&LAYOUTS).cast()),
        (&[CLAP_EXT_AUDIO_PORTS_ACTIVATION, CLAP_EXT_AUDIO_PORTS_ACTIVATION_COMPAT], ptr::from_ref(&ACTIVATION).cast()),
        (&[CLAP_EXT_SURROUND, CLAP_EXT_SURROUND_COMPAT], ptr::from_ref(&SURROUND).cast()),
        (&[CLAP_EXT_AMBISONIC, CLAP_EXT_AMBISONIC_COMPAT], ptr::from_ref(&AMBISONIC).cast()),
        (&[CLAP_EXT_NOTE_PORTS], ptr::from_ref(&NOTES).cast()),
    ];
    tables.into_iter().find(|(ids, _)| ids.contains(&id)).map(|(_, table)| table)
}

impl Guard {
    fn layouts(&self) -> &'static [Layout] {
        Layout::all(self.instance.variant)
    }

    pub fn layout(&self) -> Layout {
        self.layouts()[self.layout.load(Relaxed)]
    }

    /// Says whether there is such a layout. As CLAP asks, every port is then active again.
    pub fn select(&self, index: usize) -> bool {
        let Some(layout) = self.layouts().get(index) else { return false };
        self.layout.store(index, Relaxed);
        (0..=self.instance.variant.stems()).for_each(|bus| self.instance.switch_output(bus, true));
        let inner = framework_index(self.instance.variant, layout.output.count()) as clap_id;
        // SAFETY: the wrapper has this extension, and gets its own plugin.
        unsafe {
            let layouts: &clap_plugin_audio_ports_config = self.inner_extension(CLAP_EXT_AUDIO_PORTS_CONFIG);
            call!(layouts => select(&self.inner, inner))
        }
    }

    fn port_count(&self, is_input: bool) -> u32 {
        if is_input { 2 } else { 1 + self.instance.variant.stems() as u32 }
    }

    fn channels(&self, is_input: bool, port: u32) -> Channels {
        match (is_input, port) {
            (true, 0) => self.layout().input,
            (false, 0) => self.layout().output,
            _ => Channels::Stereo,
        }
    }
}

fn port_type(channels: Channels) -> *const c_char {
    match channels {
        Channels::Mono => CLAP_PORT_MONO,
        Channels::Stereo => CLAP_PORT_STEREO,
        Channels::Quad | Channels::Octo => CLAP_PORT_SURROUND,
        Channels::Ambisonic(_) => CLAP_PORT_AMBISONIC,
    }
    .as_ptr()
}

fn speakers(channels: Channels) -> &'static [u32] {
    match channels {
        Channels::Quad => &QUAD,
        Channels::Octo => &OCTO,
        _ => &[],
    }
}

unsafe extern "C" fn port_count(plugin: *const clap_plugin, is_input: bool) -> u32 {
    // SAFETY: the host passes our own plugin.
    unsafe { guard(plugin) }.port_count(is_input)
}

unsafe extern "C" fn port(
    plugin: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_audio_port_info,
) -> bool {
    // SAFETY: the host passes our own plugin, and null or a place for the answer. The wrapper has this extension.
    unsafe {
        let guard = guard(plugin);
        let ports: &clap_plugin_audio_ports = guard.inner_extension(CLAP_EXT_AUDIO_PORTS);
        if index >= guard.port_count(is_input) || !call!(ports => get(plugin, index, is_input, info)) {
            return false;
        }
        let (info, channels) = (&mut *info, guard.channels(is_input, index));
        (info.channel_count, info.port_type) = (channels.count() as u32, port_type(channels));
        if guard.layout().input != guard.layout().output {
            info.in_place_pair = CLAP_INVALID_ID;
        }
    }
    true
}

unsafe extern "C" fn layout_count(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes our own plugin.
    unsafe { guard(plugin) }.layouts().len() as u32
}

unsafe extern "C" fn layout(plugin: *const clap_plugin, index: u32, place: *mut clap_audio_ports_config) -> bool {
    // SAFETY: the host passes our own plugin.
    let guard = unsafe { guard(plugin) };
    let Some(layout) = guard.layouts().get(index as usize).filter(|_| !place.is_null()) else { return false };
    let answer = clap_audio_ports_config {
        id: index,
        name: std::array::from_fn(|at| layout.name.as_bytes().get(at).map_or(0, |byte| *byte as c_char)),
        input_port_count: guard.port_count(true),
        output_port_count: guard.port_count(false),
        has_main_input: true,
        main_input_channel_count: layout.input.count() as u32,
        main_input_port_type: port_type(layout.input),
        has_main_output: true,
        main_output_channel_count: layout.output.count() as u32,
        main_output_port_type: port_type(layout.output),
    };
    // SAFETY: the host gives a place for the answer.
    unsafe { place.write(answer) };
    true
}

unsafe extern "C" fn select(plugin: *const clap_plugin, id: clap_id) -> bool {
    // SAFETY: the host passes our own plugin.
    unsafe { guard(plugin) }.select(id as usize)
}

extern "C" fn switches_at_any_time(_: *const clap_plugin) -> bool {
    true
}

/// A host fills an inactive input with silence, so only outputs matter here.
unsafe extern "C" fn switch_port(
    plugin: *const clap_plugin,
    is_input: bool,
    index: u32,
    is_active: bool,
    _: u32,
) -> bool {
    // SAFETY: the host passes our own plugin.
    let guard = unsafe { guard(plugin) };
    if !is_input {
        guard.instance.switch_output(index as usize, is_active);
    }
    index < guard.port_count(is_input)
}

unsafe extern "C" fn has_speakers(plugin: *const clap_plugin, mask: u64) -> bool {
    let mask_of = |layout: &Layout| speakers(layout.output).iter().map(|speaker| 1u64 << speaker).sum::<u64>();
    // SAFETY: the host passes our own plugin.
    mask != 0 && unsafe { guard(plugin) }.layouts().iter().any(|layout| mask_of(layout) == mask)
}

unsafe extern "C" fn channel_map(
    plugin: *const clap_plugin,
    is_input: bool,
    port: u32,
    map: *mut u8,
    room: u32,
) -> u32 {
    // SAFETY: the host passes our own plugin, and null or a map with so much room.
    unsafe {
        let speakers = speakers(guard(plugin).channels(is_input, port));
        let count = if map.is_null() { 0 } else { speakers.len().min(room as usize) };
        (0..count).for_each(|channel| map.add(channel).write(speakers[channel] as u8));
        count as u32
    }
}

unsafe extern "C" fn has_convention(_: *const clap_plugin, asked: *const clap_ambisonic_config) -> bool {
    // SAFETY: the host gives null or a valid description.
    unsafe { asked.as_ref() }.is_some_and(|it| (it.ordering, it.normalization) == (AMBIX.ordering, AMBIX.normalization))
}

unsafe extern "C" fn convention(
    plugin: *const clap_plugin,
    is_input: bool,
    port: u32,
    place: *mut clap_ambisonic_config,
) -> bool {
    // SAFETY: the host passes our own plugin, and null or a place for the answer.
    unsafe {
        let has_one = matches!(guard(plugin).channels(is_input, port), Channels::Ambisonic(_)) && !place.is_null();
        if has_one {
            place.write(AMBIX);
        }
        has_one
    }
}

extern "C" fn note_port_count(_: *const clap_plugin, _: bool) -> u32 {
    1
}

unsafe extern "C" fn note_port(
    plugin: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_note_port_info,
) -> bool {
    // SAFETY: the host passes our own plugin, and null or a place for the answer. The wrapper has this extension.
    unsafe {
        let ports: &clap_plugin_note_ports = guard(plugin).inner_extension(CLAP_EXT_NOTE_PORTS);
        let is_port = !info.is_null() && call!(ports => get(plugin, index, is_input, info));
        if is_port && is_input {
            (*info).supported_dialects |= CLAP_NOTE_DIALECT_MIDI_MPE;
        }
        is_port
    }
}
