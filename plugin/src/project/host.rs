//! What the project knows of its host, and how it tells the host that there is something to save.

use super::Project;
use super::data::DirtyHook;

impl Project {
    /// Only the first call counts.
    pub(crate) fn set_dirty_hook(&self, hook: DirtyHook) {
        _ = self.host.dirty_hook.set(hook);
    }

    /// Only the first call counts.
    pub(crate) fn set_host_name(&self, name: String) {
        _ = self.host.name.set(name);
    }

    /// Empty if the host has given none.
    pub(crate) fn host_name(&self) -> &str {
        self.host.name.get().map_or("", String::as_str)
    }

    /// Tells a host that any thread may call of the first change since it last saved.
    pub(crate) fn announce_changes(&self) {
        if let Some(DirtyHook::AnyThread(mark_dirty)) = self.host.dirty_hook.get()
            && self.data().take_unannounced()
        {
            mark_dirty();
        }
    }
}
