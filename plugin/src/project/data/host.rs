//! What the guard round the plugin framework has learnt of the host, and has to tell it.

use std::sync::OnceLock;

use atomic_float::AtomicF64;

/// Marks the host's project as changed.
pub enum DirtyHook {
    /// CLAP: a background thread calls it, whether or not the editor is open.
    AnyThread(Box<dyn Fn() + Send + Sync>),
    /// VST3: only the host's UI thread may call it, and a plugin reaches that thread only through its editor.
    UiThread(Box<dyn Fn() + Send + Sync>),
}

#[derive(Default)]
pub struct HostInfo {
    pub name: OnceLock<String>,
    pub dirty_hook: OnceLock<DirtyHook>,
    /// What the host is told of the scene that plays, in seconds. It may ask on the audio thread.
    pub tail: AtomicF64,
}
