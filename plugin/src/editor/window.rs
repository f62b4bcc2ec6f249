//! The editor as the plugin framework wants it.

use std::error::Error;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use atomic_float::AtomicF64;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier, create_egui_editor,
};

use super::App;
use super::closing::CloseGuard;
use super::session::{SMALLEST, Settings};
use crate::project::Project;

const RESIZING: ResizeHint = ResizeHint::RESIZABLE.with_min_logical_size(LogicalSize::new(SMALLEST.x, SMALLEST.y));

/// The framework's editor fixes its size when it is made, before the host loads a project. This one makes a new
/// one for each window, at the size that was saved.
pub struct Window {
    project: Arc<Project>,
    app: Arc<Mutex<App>>,
    /// The system's scale, as the latest window had it.
    scale: Arc<AtomicF64>,
}

impl Window {
    pub fn new(project: Arc<Project>) -> Self {
        Self { app: Arc::new(Mutex::new(App::new(project.clone()))), project, scale: Arc::new(1.0.into()) }
    }
}

impl nice_plug::editor::Editor for Window {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        gui_context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let Settings { size, zoom, .. } = Settings::read(&self.project);
        let (host, close_guard) = CloseGuard::tie(host);
        let window = Opened {
            project: self.project.clone(),
            app: self.app.clone(),
            scale: self.scale.clone(),
            host: None,
            context: None,
            close_guard,
        };
        let editor = create_egui_editor(
            EguiEditorState::from_size(LogicalSize::new(size.x, size.y), zoom),
            RepaintNotifier::new(),
            EguiNiceSettings::new().with_tile("Wavefolk").with_resize_hint(RESIZING),
            window,
        );
        let editor = editor.ok_or("the editor could not be made")?;
        let spawn = || editor.spawn(parent, wait_for_parent, None, gui_context, host);
        let spawned = self.project.guard("editor", spawn).ok_or("the editor's window could not be opened")??;
        // Under X11, a window that is given this scale from the start does not grow by it.
        if let Some(scale) = fallback_scale_factor {
            _ = spawned.handle.set_fallback_scale_factor(scale, &spawned.window);
        }
        Ok(spawned)
    }

    fn size(&self) -> NativeSize<u32> {
        let Settings { size, zoom, .. } = Settings::read(&self.project);
        let scale = self.scale.load(Relaxed);
        NativeSize::from_size(LogicalSize::new(size.x * zoom, size.y * zoom).into(), scale)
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
}

impl Opened {
    fn app(&self) -> MutexGuard<'_, App> {
        self.app.lock().unwrap_or_else(PoisonError::into_inner)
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
        // This fails on a server that gives no such answers, and there baseview draws by a timer.
        #[cfg(target_os = "linux")]
        let _ = super::x11::listen_for_frames(&frame.baseview_window().platform_handle());
        self.scale.store(frame.baseview_window().scale_factor(), Relaxed);
        self.project.guard("editor", || self.app().attach(&context));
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
        self.tell_host();
    }
}

impl Drop for Opened {
    fn drop(&mut self) {
        if self.app().detach() {
            self.tell_host();
        }
    }
}
