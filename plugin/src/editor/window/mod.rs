//! The editor as the plugin framework wants it.

#[cfg(any(target_os = "linux", windows))]
mod clipboard;
mod closing;
mod handle;
#[cfg(any(target_os = "macos", test))]
pub(super) mod macos;
mod resizing;
#[cfg(windows)]
mod win32;
#[cfg(target_os = "linux")]
mod x11;

use std::error::Error;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use atomic_float::AtomicF64;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug::prelude::PluginApi;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier, create_egui_editor};

use super::App;
use super::session::{SMALLEST, Settings};
use crate::project::Project;
use closing::CloseGuard;
use handle::{HAS_OWN_THREAD, Handle, HostedWindow, Requests, SharedCallbacks};
use resizing::Resizing;

const RESIZING: ResizeHint = ResizeHint::RESIZABLE.with_min_logical_size(LogicalSize::new(SMALLEST.x, SMALLEST.y));

/// Under X11 these hosts never let a window get smaller than the size that it reports just after it has opened.
const KEEP_OPENING_SIZE: [&str; 3] = ["Ardour", "Mixbus", "LiveTrax"];

/// The scale that a window will have, where the system can tell before it opens.
#[cfg_attr(not(windows), expect(unused_variables))]
fn expected_scale(parent: Option<ParentWindowHandle>) -> Option<f64> {
    cfg_select! {
        windows => Some(win32::scale(parent)),
        _ => None,
    }
}

/// The framework's editor fixes its size when it is made, before the host loads a project. This one makes a new
/// one for each window, at the size that was saved.
pub struct Window {
    project: Arc<Project>,
    app: Arc<Mutex<App>>,
    /// The system's scale, as the latest window had it.
    scale: Arc<AtomicF64>,
    /// The next size to be reported is the smallest, for a host that takes it as the limit.
    report_smallest: AtomicBool,
}

impl Window {
    /// No window opens until the host asks for one.
    pub fn new(project: Arc<Project>) -> Self {
        Self {
            app: Arc::new(Mutex::new(App::new(project.clone()))),
            project,
            scale: Arc::new(expected_scale(None).unwrap_or(1.0).into()),
            report_smallest: false.into(),
        }
    }
}

impl nice_plug::editor::Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        gui_context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        #[cfg(target_os = "macos")]
        macos::check_version()?;
        let Settings { size, zoom, .. } = Settings::read(&self.project);
        let keeps_size = HAS_OWN_THREAD && KEEP_OPENING_SIZE.iter().any(|name| self.project.host_name().contains(name));
        let requests = Arc::new(Requests::default());
        let (callbacks, host) = match host {
            Some(host) if HAS_OWN_THREAD || cfg!(windows) => {
                Some(SharedCallbacks::share(host, &requests, keeps_size)).unzip()
            }
            host => (None, host),
        };
        let (host, close_guard) = CloseGuard::tie(host);
        let window = Opened {
            project: self.project.clone(),
            app: self.app.clone(),
            scale: self.scale.clone(),
            host: None,
            context: None,
            close_guard,
            requests: requests.clone(),
            #[cfg(target_os = "linux")]
            input: None,
            #[cfg(windows)]
            keyboard: None,
        };
        let editor = create_egui_editor(
            EguiEditorState::from_size(LogicalSize::new(size.x, size.y), zoom),
            RepaintNotifier::new(),
            EguiNiceSettings::new().with_tile("Wavefolk").with_resize_hint(RESIZING),
            window,
        );
        let editor = editor.ok_or("the editor could not be made")?;
        // The framework drops a scale that a VST3 host gives before the window is open.
        let scale = expected_scale(parent);
        let spawn = || editor.spawn(parent, wait_for_parent, scale, gui_context.clone(), host);
        let spawned = self.project.guard("editor", spawn).ok_or("the editor's window could not be opened")??;
        // Under X11, a window that is given this scale from the start does not grow by it.
        if let Some(scale) = fallback_scale_factor {
            _ = spawned.handle.set_fallback_scale_factor(scale, &spawned.window);
        }
        // Such a host is first told the smallest size, and is asked for the real one once it has taken that in.
        let report_smallest = keeps_size && size * zoom != SMALLEST;
        self.report_smallest.store(report_smallest, Relaxed);
        let opening_size =
            (report_smallest || cfg!(windows)).then(|| LogicalSize::new(size.x * zoom, size.y * zoom).cast());
        let project = self.project.clone();
        Ok(SpawnedEditor {
            handle: Handle {
                inner: spawned.handle,
                project,
                host: gui_context,
                requests,
                opening_size: opening_size.into(),
            },
            window: HostedWindow { window: spawned.window, callbacks },
        })
    }

    fn size(&self) -> NativeSize<u32> {
        let Settings { size, zoom, .. } = Settings::read(&self.project);
        let scale = self.scale.load(Relaxed);
        let size = if self.report_smallest.swap(false, Relaxed) { SMALLEST } else { size * zoom };
        NativeSize::from_size(LogicalSize::new(size.x, size.y).into(), scale)
    }

    fn resize_hint(&self) -> ResizeHint {
        RESIZING
    }
}

/// Lives as long as one window.
struct Opened {
    project: Arc<Project>,
    app: Arc<Mutex<App>>,
    scale: Arc<AtomicF64>,
    host: Option<GuiContext>,
    context: Option<egui::Context>,
    close_guard: Option<CloseGuard>,
    requests: Arc<Requests>,
    #[cfg(target_os = "linux")]
    input: Option<x11::InputThread>,
    #[cfg(windows)]
    keyboard: Option<win32::KeyboardHook>,
}

impl Opened {
    fn app(&self) -> MutexGuard<'_, App> {
        self.app.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_in(&self, api: PluginApi) -> bool {
        self.host.as_ref().is_some_and(|host| host.plugin_api() == api)
    }

    fn tell_host(&self) {
        if let Some(host) = &self.host {
            self.project.tell_host(&host.param_setter());
        }
    }
}

impl NiceEguiApp for Opened {
    fn build(&mut self, context: egui::Context, host: GuiContext, frame: &mut Frame) -> Result<(), HandlerError> {
        self.host = Some(host);
        if let Some(close_guard) = self.close_guard.take() {
            close_guard.hold_until_this_thread_ends();
        }
        #[cfg(target_os = "linux")]
        {
            let window = frame.baseview_window().platform_handle();
            // This fails on a server that gives no such answers, and there baseview draws by a timer.
            _ = x11::listen_for_frames(&window);
            self.input = x11::InputThread::start(&window, &context).ok();
        }
        #[cfg(target_os = "macos")]
        macos::find_option_keys(&context);
        #[cfg(windows)]
        {
            self.keyboard = win32::KeyboardHook::install(&frame.baseview_window().platform_handle(), &context);
        }
        self.scale.store(frame.baseview_window().scale_factor(), Relaxed);
        self.project.guard("editor", || self.app().attach(&context));
        if HAS_OWN_THREAD {
            context.add_plugin(Resizing::new(self.requests.clone()));
        }
        #[cfg(target_os = "linux")]
        if let Some(input) = self.input.as_ref().filter(|_| !self.is_in(PluginApi::Standalone)) {
            input.pass_space_to_host(&context);
        }
        self.context = Some(context);
        Ok(())
    }

    /// A host asks for the size straight after it has set the scale, before any frame.
    fn resized(&mut self, size: WindowSize) {
        let zoom = self.context.as_ref().map_or(1.0, egui::Context::zoom_factor);
        self.scale.store(size.scale_factor / f64::from(zoom), Relaxed);
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        self.scale.store(frame.baseview_window().scale_factor(), Relaxed);
        self.app().show(ui);
        if !(HAS_OWN_THREAD && self.is_in(PluginApi::Vst3)) {
            self.tell_host();
        } else if self.project.has_news_for_host() {
            self.requests.send_gestures();
        }
    }
}

impl Drop for Opened {
    /// The host's UI thread is waiting for the window to close, so it cannot be asked, and cannot be disturbed either.
    fn drop(&mut self) {
        if self.app().detach() {
            self.tell_host();
        }
    }
}
