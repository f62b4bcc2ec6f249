//! Space starts and stops the host, unless it is being typed.
//!
//! X11 gives a key to the window that has the focus, and to none above it. So the key is sent on by hand.

use std::sync::Arc;

use egui::{Context, Event, Key, Modifiers, Plugin, RawInput};
use x11rb::protocol::xproto::{
    ConnectionExt, EventMask, KEY_PRESS_EVENT, KEY_RELEASE_EVENT, KeyButMask, KeyPressEvent, Window,
};
use x11rb::xcb_ffi::XCBConnection;

/// The space bar's key code on every X server since evdev and before it.
const SPACE_BAR: u8 = 65;

/// It must come after the pacing of input, so that the focus is the one that any earlier click has left.
pub struct SpaceToHost {
    connection: Arc<XCBConnection>,
    window: Window,
    /// The host has had a press, and is owed its release.
    is_down: bool,
}

impl SpaceToHost {
    pub fn new(connection: Arc<XCBConnection>, window: Window) -> Self {
        Self { connection, window, is_down: false }
    }

    /// The event climbs from the window's parent to the first window that listens for keys.
    fn send(&self, pressed: bool, modifiers: Modifiers) -> Option<()> {
        let tree = self.connection.query_tree(self.window).ok()?.reply().ok()?;
        let masks = [
            (modifiers.shift, KeyButMask::SHIFT),
            (modifiers.ctrl, KeyButMask::CONTROL),
            (modifiers.alt, KeyButMask::MOD1),
        ];
        let state =
            masks.into_iter().filter(|(held, _)| *held).fold(KeyButMask::default(), |all, (_, mask)| all | mask);
        let (response_type, mask) =
            if pressed { (KEY_PRESS_EVENT, EventMask::KEY_PRESS) } else { (KEY_RELEASE_EVENT, EventMask::KEY_RELEASE) };
        let event = KeyPressEvent {
            response_type,
            detail: SPACE_BAR,
            root: tree.root,
            event: tree.parent,
            state,
            same_screen: true,
            ..KeyPressEvent::default()
        };
        self.connection.send_event(true, tree.parent, mask, event).ok()?.check().ok()
    }
}

impl Plugin for SpaceToHost {
    fn debug_name(&self) -> &'static str {
        "space to host"
    }

    fn input_hook(&mut self, context: &Context, input: &mut RawInput) {
        let is_typing = context.egui_wants_keyboard_input();
        for event in &input.events {
            match *event {
                // A held key repeats its press, which would start and stop the host over and over.
                Event::Key { key: Key::Space, pressed, modifiers, .. }
                    if pressed != self.is_down && (self.is_down || !is_typing) =>
                {
                    self.is_down = pressed;
                    self.send(pressed, modifiers);
                }
                Event::WindowFocused(false) => self.is_down = false,
                _ => {}
            }
        }
    }
}
