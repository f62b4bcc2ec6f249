//! A plugin's identity in the form that CLAP hosts read.

use std::ffi::{CString, c_char};
use std::ptr;

use clap_sys::plugin::clap_plugin_descriptor;
use clap_sys::version::CLAP_VERSION;
use nice_plug::prelude::Plugin;

use crate::host::Wavefolk;
use crate::host::formats::Identity;
use crate::variant::Variant;

pub struct Descriptor {
    pub table: clap_plugin_descriptor,
    /// What the table points to.
    _texts: [CString; 4],
    _features: Vec<*const c_char>,
}

// SAFETY: the pointers lead to constants and to the descriptor's own texts, and nothing is ever changed.
unsafe impl Send for Descriptor {}
// SAFETY: as above.
unsafe impl Sync for Descriptor {}

impl Descriptor {
    pub fn new(variant: Variant) -> Self {
        let identity = Identity::of(variant);
        let texts = [identity.name, identity.description, Wavefolk::VENDOR, Wavefolk::VERSION]
            .map(|text| CString::new(text).unwrap_or_default());
        let [name, description, vendor, version] = texts.each_ref().map(|text| text.as_ptr());
        let features = Vec::from_iter(identity.clap_features.iter().map(|it| it.as_ptr()).chain([ptr::null()]));
        let table = clap_plugin_descriptor {
            clap_version: CLAP_VERSION,
            id: identity.clap_id.as_ptr(),
            name,
            vendor,
            url: c"".as_ptr(),
            manual_url: ptr::null(),
            support_url: ptr::null(),
            version,
            description,
            features: features.as_ptr(),
        };
        Self { table, _texts: texts, _features: features }
    }
}
