//! The VST3 host's side of the editor: its run loop, and what it hears of the user's edits.

use std::ffi::c_void;
use std::sync::Mutex;
use std::thread::{self, ThreadId};
use std::{mem, ptr};

use vst3::Steinberg::Linux::{IEventHandler, IEventHandlerTrait, IRunLoop, IRunLoopTrait, ITimerHandler};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::Vst3;
use crate::screen::{Pane, Screen};

/// An open editor, which closes when this is dropped.
pub struct Editor<'a> {
    pub pane: Pane<'a>,
    view: ComPtr<IPlugView>,
    host: ComWrapper<Host>,
}

#[derive(Default)]
struct Host {
    name: &'static str,
    handlers: Mutex<Vec<ComPtr<IEventHandler>>>,
    /// Each call that the plugin has made, and the thread that it came on.
    calls: Mutex<Vec<(String, ThreadId)>>,
}

impl Vst3 {
    /// Opens the editor in a host of this name.
    pub fn open_editor<'a>(&self, screen: &'a Screen, name: &'static str) -> Editor<'a> {
        let host = ComWrapper::new(Host { name, ..Host::default() });
        let pane = screen.open((1120, 720));
        // SAFETY: these are the calls of VST3, in its order, and the window outlives the view.
        unsafe {
            self.controller.initialize(host.as_com_ref().unwrap().as_ptr());
            self.controller.setComponentHandler(host.as_com_ref().unwrap().as_ptr());
            let view = ComPtr::from_raw(self.controller.createView(c"editor".as_ptr())).unwrap();
            view.setFrame(host.as_com_ref().unwrap().as_ptr());
            let parent = ptr::without_provenance_mut::<c_void>(pane.id as _);
            let kind = if cfg!(windows) { kPlatformTypeHWND } else { kPlatformTypeX11EmbedWindowID };
            assert_eq!(view.attached(parent, kind), kResultOk);
            Editor { pane, view, host }
        }
    }
}

impl Editor<'_> {
    /// A turn of the host's run loop. Gives all calls so far, having checked that each came on this thread.
    pub fn serve(&self) -> Vec<String> {
        for handler in self.host.handlers.lock().unwrap().clone() {
            // SAFETY: the plugin's descriptor does not block, so it may be told that there is something to read.
            unsafe { handler.onFDIsSet(0) };
        }
        let calls = self.host.calls.lock().unwrap().clone();
        assert!(calls.iter().all(|(_, thread)| *thread == thread::current().id()), "off the UI thread: {calls:?}");
        calls.into_iter().map(|(call, _)| call).collect()
    }

    /// The size that the editor reports.
    pub fn size(&self) -> (i32, i32) {
        // SAFETY: all zeros are a valid rectangle for the plugin to fill.
        unsafe {
            let mut size: ViewRect = mem::zeroed();
            self.view.getSize(&mut size);
            (size.right, size.bottom)
        }
    }

    pub fn set_size(&self, (right, bottom): (i32, i32)) {
        // SAFETY: the rectangle outlives the call.
        assert_eq!(unsafe { self.view.onSize(&mut ViewRect { left: 0, top: 0, right, bottom }) }, kResultOk);
    }
}

impl Drop for Editor<'_> {
    fn drop(&mut self) {
        // SAFETY: these are the calls of VST3, in its order.
        unsafe {
            self.view.removed();
            self.view.setFrame(ptr::null_mut());
        }
    }
}

impl Host {
    fn note(&self, call: impl Into<String>) -> tresult {
        self.calls.lock().unwrap().push((call.into(), thread::current().id()));
        kResultOk
    }
}

impl Class for Host {
    type Interfaces = (IHostApplication, IComponentHandler, IComponentHandler2, IPlugFrame, IRunLoop);
}

impl IHostApplicationTrait for Host {
    unsafe fn getName(&self, name: *mut String128) -> tresult {
        // SAFETY: the plugin gives a place for the name.
        unsafe { &mut *name }.iter_mut().zip(self.name.encode_utf16().chain([0])).for_each(|(to, unit)| *to = unit);
        kResultOk
    }

    unsafe fn createInstance(&self, _: *mut TUID, _: *mut TUID, _: *mut *mut c_void) -> tresult {
        kNotImplemented
    }
}

impl IComponentHandlerTrait for Host {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.note(format!("begin {id}"))
    }

    unsafe fn performEdit(&self, id: ParamID, _: f64) -> tresult {
        self.note(format!("move {id}"))
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.note(format!("end {id}"))
    }

    unsafe fn restartComponent(&self, _: i32) -> tresult {
        self.note("restart")
    }
}

impl IComponentHandler2Trait for Host {
    unsafe fn setDirty(&self, _: TBool) -> tresult {
        self.note("dirty")
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}

impl IPlugFrameTrait for Host {
    unsafe fn resizeView(&self, _: *mut IPlugView, size: *mut ViewRect) -> tresult {
        // SAFETY: the plugin gives a rectangle.
        let size = unsafe { &*size };
        self.note(format!("resize {} {}", size.right, size.bottom))
    }
}

impl IRunLoopTrait for Host {
    unsafe fn registerEventHandler(&self, handler: *mut IEventHandler, _: i32) -> tresult {
        // SAFETY: the plugin gives a valid handler.
        self.handlers.lock().unwrap().extend(unsafe { ComRef::from_raw(handler) }.map(|handler| handler.to_com_ptr()));
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, _: *mut IEventHandler) -> tresult {
        kResultOk
    }

    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: u64) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}
