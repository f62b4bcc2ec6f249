//! The window's keyboard and pointer, read on a connection of our own.
//!
//! baseview follows the modifiers by counting presses and releases. One release that goes to another window, as in a
//! switch of workspace, then makes every letter vanish for good. It cannot be corrected from outside, so the window's
//! input is taken from it. The pointer is taken along with the keys, so that a click and the typing after it keep their
//! order.

use std::error::Error;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};

use egui::{Context, Event, Plugin, RawInput};
use nice_plug_egui::baseview::PlatformHandle;
use x11rb::connection::Connection;
use x11rb::protocol::Event as XEvent;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ClientMessageEvent, ConnectionExt, CreateWindowAux, EventMask, InputFocus,
    Window, WindowClass,
};
use x11rb::xcb_ffi::XCBConnection;
use x11rb::{CURRENT_TIME, NONE};

use super::drops::{DropTarget, Dropped};
use super::frames::borrow_window;
use super::keymap::Keymap;
use super::space::SpaceToHost;
use super::translate::Translator;

/// Dropping it ends the thread.
pub struct InputThread {
    connection: Arc<XCBConnection>,
    window: Window,
    /// A hidden window of our connection, which takes dropped files, and through which the thread is told to end.
    mailbox: Window,
    thread: Option<JoinHandle<()>>,
}

impl InputThread {
    /// Call it before any other plugin is added to the context. If it fails, baseview keeps the input.
    pub fn start(handle: &PlatformHandle, context: &Context) -> Result<Self, Box<dyn Error>> {
        // SAFETY: the borrowed connection ends with this call.
        let (baseview, window) = unsafe { borrow_window(handle) }?;
        let (connection, screen) = XCBConnection::connect(None)?;
        let connection = Arc::new(connection);
        let translator = Translator::new(Keymap::new(&connection).ok_or("there is no keymap")?);
        let mailbox = connection.generate_id()?;
        let root = connection.setup().roots[screen].root;
        let plain = CreateWindowAux::new();
        connection.create_window(0, mailbox, root, 0, 0, 1, 1, 0, WindowClass::INPUT_ONLY, 0, &plain)?.check()?;

        let drops = DropTarget::new(&connection, window, mailbox)?;

        let (sender, receiver) = channel();
        let reader = Reader { connection: connection.clone(), window, translator, drops, context: context.clone() };
        let thread = thread::Builder::new().name("wavefolk-input".into()).spawn(|| reader.run(sender))?;
        let input = Self { connection, window, mailbox, thread: Some(thread) };

        // Only one connection may listen for a window's button presses, so baseview's must stop first.
        let select = |connection: &XCBConnection, mask| -> Result<(), Box<dyn Error>> {
            Ok(connection
                .change_window_attributes(window, &ChangeWindowAttributesAux::new().event_mask(mask))?
                .check()?)
        };
        let before = baseview.get_window_attributes(window)?.reply()?.your_event_mask;
        select(&baseview, before.remove(input_events()))?;
        if let Err(error) = select(&input.connection, input_events() | EventMask::FOCUS_CHANGE) {
            select(&baseview, before)?;
            return Err(error);
        }
        context.add_plugin(Feed(receiver.into()));
        Ok(input)
    }

    /// Call it after the editor has added its own plugins, if the window is inside a host's.
    pub fn pass_space_to_host(&self, context: &Context) {
        context.add_plugin(SpaceToHost::new(self.connection.clone(), self.window));
    }
}

impl Drop for InputThread {
    fn drop(&mut self) {
        // If this cannot be sent, the connection is broken, and that ends the thread as well.
        let message = ClientMessageEvent::new(32, self.mailbox, AtomEnum::NONE, [NONE; 5]);
        _ = self.connection.send_event(false, self.mailbox, EventMask::NO_EVENT, message);
        _ = self.connection.flush();
        self.thread.take().map(JoinHandle::join);
    }
}

fn input_events() -> EventMask {
    let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
    let buttons = EventMask::BUTTON_PRESS | EventMask::BUTTON_RELEASE;
    keys | buttons | EventMask::POINTER_MOTION | EventMask::ENTER_WINDOW | EventMask::LEAVE_WINDOW
}

/// What one X11 event comes to.
type Input = (Vec<Event>, Vec<Dropped>);

struct Reader {
    connection: Arc<XCBConnection>,
    window: Window,
    translator: Translator,
    drops: DropTarget,
    context: Context,
}

impl Reader {
    fn run(mut self, sender: Sender<Input>) {
        let mut peeked = None;
        while let Some(event) = peeked.take().or_else(|| self.connection.wait_for_event().ok()) {
            match &event {
                XEvent::ClientMessage(message) if message.type_ == NONE => return,
                // Layouts are changed while the focus is elsewhere.
                XEvent::FocusIn(_) | XEvent::MappingNotify(_) => self.translator.keymap.reload(&self.connection),
                // A click is the only thing that takes the keyboard from the host.
                XEvent::ButtonPress(button) if button.detail <= 3 => {
                    _ = self.connection.set_input_focus(InputFocus::PARENT, self.window, CURRENT_TIME);
                    _ = self.connection.flush();
                }
                // A held key repeats as a release and a press with the same time.
                XEvent::KeyRelease(release) => {
                    peeked = self.connection.poll_for_event().ok().flatten();
                    if matches!(&peeked, Some(XEvent::KeyPress(press)) if (press.time, press.detail) == (release.time, release.detail))
                    {
                        continue;
                    }
                }
                _ => {}
            }
            let events = self.translator.translate(&event);
            let files = self.drops.take(&self.connection, &event).unwrap_or_default();
            if !(events.is_empty() && files.is_empty()) && sender.send((events, files)).is_ok() {
                self.context.request_repaint();
            }
        }
    }
}

/// Adds what the thread has read to each frame's input.
struct Feed(std::sync::Mutex<Receiver<Input>>);

impl Plugin for Feed {
    fn debug_name(&self) -> &'static str {
        "X11 input"
    }

    fn input_hook(&mut self, context: &Context, input: &mut RawInput) {
        let Ok(receiver) = self.0.get_mut() else { return };
        let pixels_per_point = input.viewport().native_pixels_per_point.unwrap_or(1.0) * context.zoom_factor();
        for (mut events, files) in receiver.try_iter() {
            for event in &mut events {
                if let Event::PointerMoved(pos) | Event::PointerButton { pos, .. } = event {
                    *pos = *pos / pixels_per_point;
                }
            }
            input.events.extend(events);
            input.dropped_files.extend(files.into_iter().map(|file| Arc::new(file) as _));
        }
    }
}
