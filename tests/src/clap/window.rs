//! The host's side of the plugin's editor.

use std::sync::Mutex;

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, HostGui, HostGuiImpl, PluginGui, Window};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_host::prelude::*;

use super::Clap;
use crate::screen::{Pane, Screen};

#[derive(Default)]
pub struct Host {
    /// The size that the plugin has asked for and not yet been given.
    wanted: Mutex<Option<GuiSize>>,
    pub(super) dirty: Mutex<bool>,
}

pub struct MainThread<'a>(pub(super) &'a Host);

impl<'a> MainThreadHandler<'a> for MainThread<'a> {}

impl HostStateImpl for MainThread<'_> {
    fn mark_dirty(&self) {
        *self.0.dirty.lock().unwrap() = true;
    }
}

impl HostHandlers for Host {
    type Shared<'a> = Self;
    type MainThread<'a> = MainThread<'a>;
    type AudioProcessor<'a> = ();

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Self) {
        extensions.register::<HostGui>().register::<HostState>();
    }
}

// A test processes and calls back all the time, so there is no need to be asked.
impl SharedHandler<'_> for Host {
    fn request_restart(&self) {}
    fn request_process(&self) {}
    fn request_callback(&self) {}
}

impl HostGuiImpl for Host {
    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.wanted.lock().unwrap() = Some(size);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn resize_hints_changed(&self) {}

    fn closed(&self, _: bool) {}
}

impl Clap {
    /// `scale` is the pixels in a point, as a host on a dense screen gives it.
    pub fn open_editor<'a>(&mut self, screen: &'a Screen, scale: f64) -> Pane<'a> {
        let (gui, plugin) = (self.extension::<PluginGui>(), self.instance.plugin_handle());
        let api_type = GuiApiType::default_for_current_platform().unwrap();
        gui.create(&plugin, GuiConfiguration { api_type, is_floating: false }).unwrap();
        gui.set_scale(&plugin, scale).unwrap();
        let size = gui.get_size(&plugin).unwrap();
        let pane = screen.open((size.width, size.height));
        let parent = cfg_select! {
            windows => Window::from_generic_ptr(api_type, pane.id as _),
            _ => Window::from_x11_handle(pane.id.into()),
        };
        // SAFETY: the window lasts until `close_editor`, which destroys the editor first.
        unsafe { gui.set_parent(&plugin, parent) }.unwrap();
        // Hosts take their time here, and the window must draw all the same.
        std::thread::sleep(std::time::Duration::from_millis(50));
        gui.show(&plugin).unwrap();
        pane
    }

    /// A turn of the host's main loop.
    pub fn serve_editor(&mut self, pane: Pane<'_>) {
        self.instance.call_on_main_thread_callback();
        if let Some(size) = self.instance.access_shared_handler(|host| host.wanted.lock().unwrap().take()) {
            pane.resize((size.width, size.height));
        }
    }

    pub fn close_editor(&mut self, pane: Pane<'_>) {
        self.extension::<PluginGui>().destroy(&self.instance.plugin_handle());
        assert!(pane.is_empty(), "the editor must be gone by now, since a host may unload the plugin next");
        pane.close();
    }
}
