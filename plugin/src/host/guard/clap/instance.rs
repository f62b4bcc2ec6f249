//! The guard round one CLAP instance. Its functions are in the files beside this one.
//!
//! The host gets a copy of the wrapper's `clap_plugin` in which a few functions are replaced. The wrapper finds itself
//! through `plugin_data`, which is copied too, so all its other functions and extensions work unchanged.

use std::ffi::CStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU32, AtomicUsize};

use clap_sys::ext::tail::clap_host_tail;
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;

use crate::host::guard::instance::Instance;

#[repr(C)]
pub struct Guard {
    /// It comes first, so that the host's pointer to it also points to the guard.
    pub outer: clap_plugin,
    /// The wrapper's own functions.
    pub inner: clap_plugin,
    pub host: *const clap_host,
    pub instance: Instance,
    /// The position of the host's choice among the variant's layouts.
    pub layout: AtomicUsize,
    pub offline: AtomicBool,
    /// The host has yet to hear that the project has changed.
    pub dirty: Arc<AtomicBool>,
    /// The host's ear for a change of the tail, or null, and the tail that it knows of.
    pub host_tail: AtomicPtr<clap_host_tail>,
    pub told_tail: AtomicU32,
}

/// Calls a function in one of CLAP's tables, or gives the default of its result if the table lacks it.
macro_rules! call {
    ($table:expr => $function:ident($($argument:expr),*)) => {
        $table.$function.map(|function| function($($argument),*)).unwrap_or_default()
    };
}

pub(super) use call;

/// # Safety
///
/// `plugin` must be what the factory gave, which is what a host passes to each of the plugin's functions.
pub unsafe fn guard<'a>(plugin: *const clap_plugin) -> &'a Guard {
    // SAFETY: as the caller vouches.
    unsafe { &*plugin.cast() }
}

impl Guard {
    /// # Safety
    ///
    /// `T` must be the table of the extension `id`, which the wrapper must have.
    pub unsafe fn inner_extension<T>(&self, id: &CStr) -> &T {
        // SAFETY: as the caller vouches.
        unsafe { &*call!(self.inner => get_extension(&self.inner, id.as_ptr())).cast() }
    }
}
