//! Files that are dragged onto the window, by the XDND protocol.
//!
//! baseview answers that protocol, but its egui layer throws the files away. So a hidden window of our own connection is
//! named as the window's proxy, and gets the messages in its place.

use std::error::Error;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode;
use x11rb::connection::Connection;
use x11rb::protocol::Event as XEvent;
use x11rb::protocol::xproto::{Atom, AtomEnum, ClientMessageEvent, ConnectionExt, EventMask, PropMode, Window};
use x11rb::wrapper::ConnectionExt as _;
use x11rb::xcb_ffi::XCBConnection;

const VERSION: u32 = 5;
/// The most of a list of files that is read, in words of four bytes.
const LONGEST_LIST: u32 = 1 << 16;

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        XdndActionCopy, XdndAware, XdndDrop, XdndFinished, XdndPosition, XdndProxy, XdndSelection, XdndStatus,
        UriList: b"text/uri-list",
    }
}

#[derive(Debug)]
pub struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

pub struct DropTarget {
    atoms: Atoms,
    window: Window,
    proxy: Window,
    /// The window whose files have been asked for.
    source: Option<Window>,
}

impl DropTarget {
    pub fn new(connection: &XCBConnection, window: Window, proxy: Window) -> Result<Self, Box<dyn Error>> {
        let atoms = Atoms::new(connection)?.reply()?;
        connection.change_property32(PropMode::REPLACE, proxy, atoms.XdndAware, AtomEnum::ATOM, &[VERSION])?;
        for owner in [proxy, window] {
            connection.change_property32(PropMode::REPLACE, owner, atoms.XdndProxy, AtomEnum::WINDOW, &[proxy])?;
        }
        Ok(Self { atoms, window, proxy, source: None })
    }

    /// Answers an event if it is part of a drag, and gives the files once they have come.
    pub fn take(&mut self, connection: &XCBConnection, event: &XEvent) -> Result<Vec<Dropped>, Box<dyn Error>> {
        let Atoms { XdndActionCopy: copy, XdndSelection: selection, .. } = self.atoms;
        let reply = |source: Window, kind: Atom, data: [u32; 5]| {
            connection.send_event(
                false,
                source,
                EventMask::NO_EVENT,
                ClientMessageEvent::new(32, source, kind, data),
            )?;
            connection.flush()
        };
        match event {
            XEvent::ClientMessage(message) if message.type_ == self.atoms.XdndPosition => {
                reply(message.data.as_data32()[0], self.atoms.XdndStatus, [self.window, 1, 0, 0, copy])?;
            }
            XEvent::ClientMessage(message) if message.type_ == self.atoms.XdndDrop => {
                let [source, _, time, ..] = message.data.as_data32();
                self.source = Some(source);
                connection.convert_selection(self.proxy, selection, self.atoms.UriList, selection, time)?;
                connection.flush()?;
            }
            XEvent::SelectionNotify(_) => {
                let Some(source) = self.source.take() else { return Ok(Vec::new()) };
                let list = connection.get_property(true, self.proxy, selection, AtomEnum::ANY, 0, LONGEST_LIST)?;
                let files = files(&list.reply()?.value);
                let (taken, action) = if files.is_empty() { (0, 0) } else { (1, copy) };
                reply(source, self.atoms.XdndFinished, [self.window, taken, action, 0, 0])?;
                return Ok(files);
            }
            _ => {}
        }
        Ok(Vec::new())
    }
}

/// The files in a list of URIs. Each may name this computer before its path.
fn files(list: &[u8]) -> Vec<Dropped> {
    let paths = list.split(|byte| b"\r\n\0".contains(byte)).filter_map(|uri| {
        let rest = uri.strip_prefix(b"file://")?;
        Some(&rest[rest.iter().position(|byte| *byte == b'/')?..])
    });
    paths.map(|path| Dropped(OsString::from_vec(percent_decode(path).collect()).into())).collect()
}
