//! What the project knows of its host, and how it tells the host that there is something to save.

use std::sync::atomic::Ordering::Relaxed;

use super::Project;
use super::data::DirtyHook;
use crate::variant::Variant;

impl Project {
    /// Which of the plugins this is.
    pub fn variant(&self) -> Variant {
        self.params.variant
    }

    /// The seconds for which sound can go on after the input has ended, or `None` for ever. It takes no lock.
    pub(crate) fn tail(&self) -> Option<f64> {
        Some(self.host.tail.load(Relaxed)).filter(|seconds| seconds.is_finite())
    }

    /// Only the first call counts.
    pub(crate) fn set_dirty_hook(&self, hook: DirtyHook) {
        _ = self.host.dirty_hook.set(hook);
    }

    /// The first name that is not empty counts. A host may give one for the component, the controller, or both.
    pub(crate) fn set_host_name(&self, name: String) {
        if !name.is_empty() {
            _ = self.host.name.set(name);
        }
    }

    /// Empty if the host has given none.
    pub(crate) fn host_name(&self) -> &str {
        self.host.name.get().map_or("", String::as_str)
    }

    /// Marks a CLAP host's project as changed, once between two saves.
    pub(crate) fn announce_changes(&self) {
        if let Some(DirtyHook::AnyThread(mark_dirty)) = self.host.dirty_hook.get()
            && self.data().take_unannounced()
        {
            mark_dirty();
        }
    }
}
