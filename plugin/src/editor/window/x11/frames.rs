//! Under X11, baseview 0.4 asks the server when to draw, and asks no more until it has the answer. But it listens for
//! answers only once its window is mapped. Where a host is slow to map it, as Ardour is, the first answer is lost and
//! the window stays blank for ever.

use std::error::Error;

use nice_plug_egui::baseview::PlatformHandle;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::present::{ConnectionExt, EventMask};
use x11rb::xcb_ffi::XCBConnection;

/// Listens from the start, on the window's own connection. Later each answer comes twice, which baseview allows for.
pub fn listen_for_frames(handle: &PlatformHandle) -> Result<(), Box<dyn Error>> {
    // SAFETY: the borrowed connection ends with this call.
    let (connection, window) = unsafe { borrow_window(handle) }?;
    let id = connection.generate_id()?;
    connection.present_select_input(id, window, EventMask::COMPLETE_NOTIFY)?.check()?;
    Ok(())
}

/// baseview's own connection, and its window.
///
/// # Safety
///
/// The connection must not outlive `handle`.
pub unsafe fn borrow_window(handle: &PlatformHandle) -> Result<(XCBConnection, u32), Box<dyn Error>> {
    let raw = (handle.display_handle().map(|it| it.as_raw()), handle.window_handle().map(|it| it.as_raw()));
    let (Ok(RawDisplayHandle::Xcb(display)), Ok(RawWindowHandle::Xcb(window))) = raw else {
        return Err("this is no X11 window".into());
    };
    let pointer = display.connection.ok_or("there is no connection")?;
    // SAFETY: `handle` keeps the connection open for as long as the caller uses it, and the wrapper does not close it.
    let connection = unsafe { XCBConnection::from_raw_xcb_connection(pointer.as_ptr(), false) }?;
    Ok((connection, window.window.get()))
}
