//! The CLAP entry point and its factory.

mod descriptor;
mod instance;
mod plugin;
mod ports;
mod stream;

use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::LazyLock;

use nice_plug::wrapper::clap::{
    CLAP_PLUGIN_FACTORY_ID, CLAP_VERSION, clap_host, clap_plugin, clap_plugin_descriptor, clap_plugin_entry,
    clap_plugin_factory,
};
use nice_plug::wrapper::setup_logger;

use crate::host::Wavefolk;
use crate::host::formats::Identity;
use crate::variant::Variant;
use descriptor::Descriptor;

static DESCRIPTORS: LazyLock<[Descriptor; Variant::ALL.len()]> = LazyLock::new(|| Variant::ALL.map(Descriptor::new));

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(count),
    get_plugin_descriptor: Some(describe),
    create_plugin: Some(create),
};

#[unsafe(no_mangle)]
#[used]
static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(factory),
};

extern "C" fn init(_: *const c_char) -> bool {
    setup_logger::<Wavefolk>();
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn factory(id: *const c_char) -> *const c_void {
    // SAFETY: the host gives a C string.
    let is_ours = !id.is_null() && unsafe { CStr::from_ptr(id) } == CLAP_PLUGIN_FACTORY_ID;
    if is_ours { ptr::from_ref(&FACTORY).cast() } else { ptr::null() }
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    Variant::ALL.len() as u32
}

extern "C" fn describe(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    DESCRIPTORS.get(index as usize).map_or(ptr::null(), |descriptor| &descriptor.table)
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    if host.is_null() || id.is_null() {
        return ptr::null();
    }
    // SAFETY: the host gives a C string, and itself, which outlives the plugin.
    unsafe {
        let mut plugins = Variant::ALL.into_iter().zip(&*DESCRIPTORS);
        let found = plugins.find(|(variant, _)| Identity::of(*variant).clap_id == CStr::from_ptr(id));
        found.map_or(ptr::null(), |(variant, descriptor)| plugin::create(host, variant, &descriptor.table))
    }
}
