//! The functions that the guard puts in the place of the wrapper's own: its life, its blocks and its state.

use std::ffi::{CStr, c_char, c_void};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::{mem, ptr};

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::events::{
    CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_PARAM_VALUE, CLAP_EVENT_TRANSPORT, clap_event_header, clap_event_param_value,
    clap_event_transport, clap_input_events,
};
use clap_sys::ext::render::{CLAP_EXT_RENDER, CLAP_RENDER_OFFLINE, clap_plugin_render, clap_plugin_render_mode};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state, clap_plugin_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail, clap_plugin_tail};
use clap_sys::fixedpoint::CLAP_BEATTIME_FACTOR;
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::process::{CLAP_PROCESS_CONTINUE, CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use clap_sys::stream::{clap_istream, clap_ostream};
use nice_plug::wrapper::clap::Wrapper;

use super::instance::{Guard, call, guard};
use super::{ports, stream};
use crate::audio::HostBar;
use crate::host::Wavefolk;
use crate::host::guard::buses::{BusSet, Buses, HostBus, MOST_BUSES, host_array};
use crate::host::guard::instance::Instance;
use crate::host::guard::state;
use crate::project::DirtyHook;
use crate::variant::Variant;

/// The framework puts the length of its JSON in front of it, in so many bytes.
const HEADER_BYTES: usize = 8;

static STATE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };
static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };
static RENDER: clap_plugin_render =
    clap_plugin_render { has_hard_realtime_requirement: Some(needs_real_time), set: Some(set_render_mode) };

/// # Safety
///
/// `host` must be valid until the plugin is destroyed.
pub unsafe fn create(
    host: *const clap_host,
    variant: Variant,
    descriptor: &'static clap_plugin_descriptor,
) -> *const clap_plugin {
    // SAFETY: as the caller vouches.
    let (instance, wrapper) = Instance::new(variant, || unsafe { Wrapper::<Wavefolk>::new(host) });
    let inner = *wrapper.clap_plugin.borrow();
    // The wrapper's `destroy` takes this reference back.
    _ = Arc::into_raw(wrapper);

    let dirty = Arc::new(AtomicBool::new(false));
    let (flag, address) = (dirty.clone(), host.expose_provenance());
    instance.project.set_dirty_hook(DirtyHook::AnyThread(Box::new(move || {
        flag.store(true, Relaxed);
        let host = ptr::with_exposed_provenance::<clap_host>(address);
        // SAFETY: any thread may call this, and the plugin's threads end before the host does.
        unsafe { call!(*host => request_callback(host)) }
    })));
    let outer = clap_plugin {
        desc: descriptor,
        destroy: Some(destroy),
        activate: Some(activate),
        process: Some(process),
        get_extension: Some(extension),
        on_main_thread: Some(on_main_thread),
        ..inner
    };
    let guard = Box::new(Guard {
        outer,
        inner,
        host,
        instance,
        layout: 0.into(),
        offline: false.into(),
        dirty,
        host_tail: Default::default(),
        told_tail: 0.into(),
    });
    guard.select(0);
    Box::into_raw(guard).cast()
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: the host gives back what `create` made, once.
    unsafe {
        let guard = Box::from_raw(plugin.cast::<Guard>().cast_mut());
        call!(guard.inner => destroy(&guard.inner));
    }
}

unsafe extern "C" fn activate(plugin: *const clap_plugin, sample_rate: f64, shortest: u32, longest: u32) -> bool {
    // SAFETY: the host passes our own plugin.
    let guard = unsafe { guard(plugin) };
    let Some(mut audio) = guard.instance.audio() else { return false };
    audio.buses = Buses::new(guard.instance.variant, guard.layout().output.count(), longest as usize);
    guard.instance.sample_rate.store(sample_rate, Relaxed);
    guard.told_tail.store(guard.instance.tail(), Relaxed);
    // SAFETY: the host gives null or the table that it is asked for, and the wrapper gets its own plugin.
    unsafe {
        let host_tail = call!(*guard.host => get_extension(guard.host, CLAP_EXT_TAIL.as_ptr()));
        guard.host_tail.store(host_tail.cast::<clap_host_tail>().cast_mut(), Relaxed);
        call!(guard.inner => activate(&guard.inner, sample_rate, shortest, longest))
    }
}

unsafe extern "C" fn process(plugin: *const clap_plugin, block: *const clap_process) -> clap_process_status {
    // SAFETY: the host passes our own plugin, and a block whose pointers are null or valid for the length of the call.
    unsafe {
        let guard = guard(plugin);
        let (Some(block), Some(mut audio)) = (block.as_ref(), guard.instance.audio()) else {
            return CLAP_PROCESS_ERROR;
        };
        let frames = block.frames_count as usize;
        let host_inputs = host_array(block.audio_inputs, block.audio_inputs_count as usize);
        let host_outputs = host_array(block.audio_outputs, block.audio_outputs_count as usize);
        let inputs = complete(&mut audio.buses.inputs, host_inputs, frames);
        let (Some(inputs), Some(mut outputs)) = (inputs, complete(&mut audio.buses.outputs, host_outputs, frames))
        else {
            return CLAP_PROCESS_ERROR;
        };
        guard.instance.connect(&audio.buses.outputs);
        let tail = guard.instance.tail();
        if guard.told_tail.swap(tail, Relaxed) != tail {
            guard.host_tail.load(Relaxed).as_ref().inspect(|table| call!(table => changed(guard.host)));
        }

        audio.marks.start_block(guard.offline.load(Relaxed), block.transport.as_ref().map(bar));
        for event in events(block.in_events).filter(|event| (**event).space_id == CLAP_CORE_EVENT_SPACE_ID) {
            match (*event).type_ {
                CLAP_EVENT_TRANSPORT => audio.marks.add_position((*event).time as usize, Some(bar(&*event.cast()))),
                CLAP_EVENT_PARAM_VALUE => {
                    let event = &*event.cast::<clap_event_param_value>();
                    guard.instance.project.params.automated(event.param_id, event.value as f32);
                }
                _ => {}
            }
        }
        let completed = clap_process {
            audio_inputs: inputs.as_ptr(),
            audio_inputs_count: audio.buses.inputs.count() as u32,
            audio_outputs: outputs.as_mut_ptr(),
            audio_outputs_count: audio.buses.outputs.count() as u32,
            ..*block
        };
        let status = call!(guard.inner => process(&guard.inner, &completed));
        audio.buses.outputs.fold_to_mono(frames);
        if status == CLAP_PROCESS_ERROR { status } else { CLAP_PROCESS_CONTINUE }
    }
}

/// # Safety
///
/// Each of the host's buses must be null or have as many channels as it says.
unsafe fn complete(
    set: &mut BusSet,
    host: &[clap_audio_buffer],
    frames: usize,
) -> Option<[clap_audio_buffer; MOST_BUSES]> {
    // SAFETY: all zeros are an empty bus.
    let mut buses: [clap_audio_buffer; MOST_BUSES] = unsafe { mem::zeroed() };
    for (index, bus) in buses.iter_mut().enumerate().take(set.count()) {
        let given = host.get(index).map(|bus| HostBus { channels: bus.data32, count: bus.channel_count as usize });
        // SAFETY: as the caller vouches.
        let whole = unsafe { set.complete(index, given, frames) }?;
        (bus.data32, bus.channel_count) = (whole.channels, whole.count as u32);
    }
    Some(buses)
}

/// # Safety
///
/// `list` must be null, or valid for as long as the iterator is used.
unsafe fn events(list: *const clap_input_events) -> impl Iterator<Item = *const clap_event_header> {
    // SAFETY: as the caller vouches, and each index is below the list's size.
    unsafe {
        let count = list.as_ref().map_or(0, |list| call!(list => size(list)));
        (0..count).map(move |index| call!(*list => get(list, index))).filter(|event| !event.is_null())
    }
}

fn bar(transport: &clap_event_transport) -> HostBar {
    HostBar { start: transport.bar_start as f64 / CLAP_BEATTIME_FACTOR as f64, number: Some(transport.bar_number) }
}

unsafe extern "C" fn extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: the host passes our own plugin, and a C string.
    unsafe {
        match (!id.is_null()).then(|| CStr::from_ptr(id)) {
            Some(name) if name == CLAP_EXT_STATE => ptr::from_ref(&STATE).cast(),
            Some(name) if name == CLAP_EXT_TAIL => ptr::from_ref(&TAIL).cast(),
            Some(name) if name == CLAP_EXT_RENDER => ptr::from_ref(&RENDER).cast(),
            name => name
                .and_then(ports::extension)
                .unwrap_or_else(|| call!(guard(plugin).inner => get_extension(plugin, id))),
        }
    }
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the host passes our own plugin, and gives null or the table of the extension that it is asked for.
    unsafe {
        let Guard { inner, host, dirty, .. } = guard(plugin);
        call!(inner => on_main_thread(inner));
        if dirty.swap(false, Relaxed) {
            let state = call!(**host => get_extension(*host, CLAP_EXT_STATE.as_ptr())).cast::<clap_host_state>();
            state.as_ref().inspect(|state| call!(state => mark_dirty(*host)));
        }
    }
}

unsafe extern "C" fn save(plugin: *const clap_plugin, output: *const clap_ostream) -> bool {
    // SAFETY: the host passes our own plugin and a valid stream. The wrapper has this extension.
    unsafe {
        let guard = guard(plugin);
        match guard.instance.project.damaged_bytes() {
            Some(bytes) => output.as_ref().is_some_and(|output| stream::write_all(output, &bytes)),
            None => call!(guard.inner_extension::<clap_plugin_state>(CLAP_EXT_STATE) => save(plugin, output)),
        }
    }
}

unsafe extern "C" fn load(plugin: *const clap_plugin, input: *const clap_istream) -> bool {
    // SAFETY: the host passes our own plugin and a valid stream.
    let (guard, bytes) = unsafe { (guard(plugin), input.as_ref().map(|input| stream::read_all(input))) };
    let bytes = bytes.unwrap_or_default();
    let (header, rest) = bytes.split_first_chunk::<HEADER_BYTES>().unzip();
    let rest = rest.unwrap_or_default();
    let framed = header.and_then(|header| rest.get(..usize::try_from(u64::from_le_bytes(*header)).ok()?));
    // Some hosts pad a state, so more may follow the JSON. If the header is damaged, so does more of the JSON.
    let framed = framed.filter(|json| json.trim_ascii_end().ends_with(b"}") && rest.get(json.len()) != Some(&b'}'));
    state::load(&guard.instance.project, &bytes, framed.unwrap_or(rest), framed.is_some(), |json| {
        stream::as_stream(&[&(json.len() as u64).to_le_bytes(), json].concat(), |input| {
            // SAFETY: the wrapper has this extension, and the stream lasts for the call.
            unsafe { call!(guard.inner_extension::<clap_plugin_state>(CLAP_EXT_STATE) => load(plugin, input)) }
        })
    })
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes our own plugin.
    unsafe { guard(plugin) }.instance.tail()
}

extern "C" fn needs_real_time(_: *const clap_plugin) -> bool {
    false
}

/// The mode holds from the next block. The framework would ask the host for a restart, and go by the old mode until then.
unsafe extern "C" fn set_render_mode(plugin: *const clap_plugin, mode: clap_plugin_render_mode) -> bool {
    // SAFETY: the host passes our own plugin.
    unsafe { guard(plugin) }.offline.store(mode == CLAP_RENDER_OFFLINE, Relaxed);
    true
}
