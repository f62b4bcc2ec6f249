//! The open window as the host's UI thread holds it.
//!
//! Under X11 the window draws on a thread of its own. What it wants from the host waits in [`Requests`] until the
//! host's UI thread calls back, since VST3 allows gestures and requests for a size from that thread alone.

use std::cell::RefCell;
use std::error::Error;
use std::rc::Rc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::thread;

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize, Size};
use nice_plug::editor::{EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle};
use nice_plug_egui::{EguiEditorHandle, baseview};

use crate::project::Project;

/// Only under X11 does a window draw on another thread than the host's UI thread.
pub const HAS_OWN_THREAD: bool = cfg!(target_os = "linux");

/// What the window's thread wants the host's UI thread to do.
#[derive(Default)]
pub struct Requests {
    caller: Mutex<Option<Box<dyn HostMainThreadCaller>>>,
    /// In points times the zoom.
    size: Mutex<Option<LogicalSize<f64>>>,
    gestures: AtomicBool,
}

impl Requests {
    /// Asks the host for a new size. baseview only resizes its own window and tells the host once that has happened,
    /// which it never does in a host that lays out its child windows itself, as those built on GTK do.
    pub fn resize(&self, size: LogicalSize<f64>) {
        _ = self.size.lock().map(|mut wanted| *wanted = Some(size));
        self.wake_host();
    }

    /// Has the UI thread pass on the project's gestures.
    pub fn send_gestures(&self) {
        self.gestures.store(true, Relaxed);
        self.wake_host();
    }

    fn wake_host(&self) {
        _ = self.caller.lock().map(|mut caller| caller.as_mut().map(|caller| caller.call_main_thread()));
    }
}

impl HostMainThreadCaller for SharedCaller {
    fn call_main_thread(&mut self) {
        self.0.wake_host();
    }
}

struct SharedCaller(Arc<Requests>);

/// The host's callbacks, which both baseview and the [`Handle`] use.
#[derive(Clone)]
pub struct SharedCallbacks {
    host: Rc<RefCell<Box<dyn HostCallbacks>>>,
    /// The host sets the window's size itself, so a change that baseview reports is only the echo of that.
    ignore_baseview: bool,
}

impl SharedCallbacks {
    /// Gives the methods to hand to baseview in place of the host's.
    pub fn share(host: HostMethods, requests: &Arc<Requests>, ignore_baseview: bool) -> (Self, HostMethods) {
        _ = requests.caller.lock().map(|mut caller| *caller = Some(host.main_thread_caller));
        let shared = Self { host: Rc::new(RefCell::new(host.callbacks)), ignore_baseview };
        let main_thread_caller = Box::new(SharedCaller(requests.clone()));
        (shared.clone(), HostMethods { callbacks: Box::new(shared), main_thread_caller })
    }

    fn ask_for_size(&self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        self.host.try_borrow_mut()?.request_resize(size, scale)
    }
}

impl HostCallbacks for SharedCallbacks {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        if self.ignore_baseview { Ok(()) } else { self.ask_for_size(size, scale) }
    }

    fn destroyed(&mut self) {
        _ = self.host.try_borrow_mut().map(|mut host| host.destroyed());
    }
}

/// The part of an open window that stays on the UI thread.
pub struct HostedWindow {
    pub(super) window: baseview::Window,
    pub(super) callbacks: Option<SharedCallbacks>,
}

/// The framework's handle, with the requests added.
pub struct Handle {
    pub(super) inner: EguiEditorHandle,
    pub(super) project: Arc<Project>,
    pub(super) host: GuiContext,
    pub(super) requests: Arc<Requests>,
    /// The size to ask for as soon as the host has laid the window out.
    pub(super) opening_size: Mutex<Option<LogicalSize<f64>>>,
}

impl Handle {
    fn take_opening_size(&self) -> Option<LogicalSize<f64>> {
        self.opening_size.lock().ok()?.take()
    }
}

impl EditorHandle for Handle {
    type Window = HostedWindow;
    type Error = baseview::Error;

    fn host_main_thread_callback(&self, hosted: &HostedWindow) {
        self.inner.host_main_thread_callback(&hosted.window);
        if self.requests.gestures.swap(false, Relaxed) {
            self.project.tell_host(&self.host.param_setter());
        }
        let wanted = self.requests.size.lock().ok().and_then(|mut wanted| wanted.take());
        if let (Some(wanted), Some(callbacks)) = (wanted, &hosted.callbacks) {
            let now = hosted.window.size();
            let wanted = wanted.to_physical::<u32>(now.scale_factor);
            // On Windows the window has its size from the start, and it is the host's frame that may not.
            if wanted != now.physical || callbacks.ignore_baseview || cfg!(windows) {
                _ = callbacks.ask_for_size(wanted.into(), now.scale_factor);
            }
        }
    }

    fn set_size(&self, size: NativeSize<u32>, hosted: &HostedWindow) -> Result<(), Self::Error> {
        if HAS_OWN_THREAD && let Some(opening) = self.take_opening_size() {
            self.requests.resize(opening);
        }
        self.inner.set_size(size, &hosted.window)
    }

    fn run_until_closed(hosted: HostedWindow) -> Result<(), Self::Error> {
        EguiEditorHandle::run_until_closed(hosted.window)
    }

    fn set_parent(&self, parent: ParentWindowHandle, hosted: &HostedWindow) -> Result<(), Self::Error> {
        self.inner.set_parent(parent, &hosted.window)
    }

    fn show(&self, hosted: &HostedWindow) -> Result<(), Self::Error> {
        self.inner.show(&hosted.window)?;
        // A host on Windows has sized its frame before the screen's scale was known. The framework drops a request that
        // is made while a VST3 window opens, but one from another thread waits for the next turn of the host's loop.
        if !HAS_OWN_THREAD && let Some(opening) = self.take_opening_size() {
            let requests = self.requests.clone();
            _ = thread::Builder::new().spawn(move || requests.resize(opening)).map(thread::JoinHandle::join);
        }
        Ok(())
    }

    fn hide(&self, hosted: &HostedWindow) -> Result<(), Self::Error> {
        self.inner.hide(&hosted.window)
    }

    fn adjust_size(&self, size: NativeSize<u32>, hosted: &HostedWindow) -> Option<NativeSize<u32>> {
        self.inner.adjust_size(size, &hosted.window)
    }

    fn set_fallback_scale_factor(&self, scale: f64, hosted: &HostedWindow) -> Result<(), Self::Error> {
        self.inner.set_fallback_scale_factor(scale, &hosted.window)
    }

    fn state_changed(&self) {
        self.inner.state_changed();
    }

    fn param_value_changed(&self, id: &str, position: f32) {
        self.inner.param_value_changed(id, position);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.inner.param_modulation_changed(id, offset);
    }
}
