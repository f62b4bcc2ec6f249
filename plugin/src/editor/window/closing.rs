//! Under X11, each window has a thread, which baseview 0.4 tells to stop but does not wait for. A host that then
//! unloads the plugin, or quits, can crash while that thread is still taking OpenGL down.

use std::cell::Cell;
use std::error::Error;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use nice_plug::editor::dpi::Size;
use nice_plug::editor::{HostCallbacks, HostMethods};

/// A thread that is stuck must not hang the host.
const PATIENCE: Duration = Duration::from_secs(10);

/// Closing the window waits for as long as this lives.
pub struct CloseGuard {
    _sender: Sender<()>,
}

impl CloseGuard {
    /// The window drops the host's callbacks last of all, on the host's thread, so that is where the wait goes.
    pub fn tie(host: Option<HostMethods>) -> (Option<HostMethods>, Option<Self>) {
        if !cfg!(target_os = "linux") {
            return (host, None);
        }
        let (sender, ended) = channel();
        let wrap =
            |host: HostMethods| HostMethods { callbacks: Box::new(Waiting { host: host.callbacks, ended }), ..host };
        (host.map(wrap), Some(Self { _sender: sender }))
    }

    pub fn hold_until_this_thread_ends(self) {
        thread_local!(static HELD: Cell<Option<CloseGuard>> = const { Cell::new(None) });
        HELD.set(Some(self));
    }
}

struct Waiting {
    host: Box<dyn HostCallbacks>,
    ended: Receiver<()>,
}

impl HostCallbacks for Waiting {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        self.host.request_resize(size, scale)
    }

    fn destroyed(&mut self) {
        self.host.destroyed();
    }
}

impl Drop for Waiting {
    fn drop(&mut self) {
        _ = self.ended.recv_timeout(PATIENCE);
    }
}
