//! What baseview 0.4, which makes the window, gets wrong on Windows.

mod hook;
mod input;
mod keys;

use nice_plug::editor::ParentWindowHandle;
use windows_sys::Win32::UI::HiDpi::{GetDpiForSystem, GetDpiForWindow};
use windows_sys::Win32::UI::WindowsAndMessaging::USER_DEFAULT_SCREEN_DPI;

pub use hook::KeyboardHook;

/// The pixels in a point inside the host's window, or on the main screen if that window is not known yet.
pub fn scale(parent: Option<ParentWindowHandle>) -> f64 {
    // SAFETY: both calls only read, and the answer for a window that does not exist is 0.
    let dpi = unsafe {
        match parent {
            Some(ParentWindowHandle::Win32Hwnd(window)) => GetDpiForWindow(window.get() as _),
            _ => GetDpiForSystem(),
        }
    };
    (f64::from(dpi) / f64::from(USER_DEFAULT_SCREEN_DPI)).max(1.0)
}
