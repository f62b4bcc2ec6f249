//! A user's eyes and hands on an X11 display.

use std::env;
use std::process::Command;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ClientMessageEvent, ConfigureWindowAux, ConnectionExt, CreateWindowAux,
    EventMask, ImageFormat, MapState, PropMode, SELECTION_NOTIFY_EVENT, SelectionNotifyEvent, SelectionRequestEvent,
    WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use crate::built::{Built, succeed};
use crate::desktop::{Desktop, wait_until};
use crate::need;

const INSIDE: &str = "WAVEFOLK_TEST_ON_SCREEN";

/// A plugin finds its display in the environment, so the calling test is run again in a process with one of its own.
pub fn on_screen(test: impl FnOnce(&Built, &Screen)) {
    let built = need!(Built::find());
    if env::var_os(INSIDE).is_some() {
        return test(&built, &Screen(x11rb::connect(None).unwrap().0));
    }
    let (desktop, thread) = (need!(Desktop::open()), std::thread::current());
    let mut again = built.confine(Command::new(env::current_exe().unwrap()));
    again.args(["--exact", thread.name().unwrap()]).env("DISPLAY", &desktop.display).env(INSIDE, "1");
    assert!(succeed(&mut again).contains("1 passed"));
}

pub struct Screen(RustConnection);

/// A window. Positions are pixels from its top left.
#[derive(Clone, Copy)]
pub struct Pane<'a> {
    screen: &'a RustConnection,
    pub id: u32,
}

impl Screen {
    /// An empty window, such as a host puts a plugin's editor in.
    pub fn open(&self, size: (u32, u32)) -> Pane<'_> {
        let (screen, id) = (&self.0, self.0.generate_id().unwrap());
        let (root, plain) = (screen.setup().roots[0].root, CreateWindowAux::new().background_pixel(0));
        let (width, height) = (size.0 as u16, size.1 as u16);
        screen.create_window(0, id, root, 0, 0, width, height, 0, WindowClass::INPUT_OUTPUT, 0, &plain).unwrap();
        // A window manager that is still starting can lose a request, so it is made again.
        wait_until("the window is on the screen", || {
            screen.map_window(id).unwrap().check().unwrap();
            screen.get_window_attributes(id).unwrap().reply().unwrap().map_state == MapState::VIEWABLE
        });
        Pane { screen, id }
    }

    /// Waits for another program to bring such a window to the front. It may show and destroy others first.
    pub fn find(&self, is_wanted: impl Fn(Pane<'_>) -> bool) -> Pane<'_> {
        let mut found = None;
        wait_until("the window is at the front", || {
            let printed = Command::new("xdotool").arg("getactivewindow").output().unwrap().stdout;
            let id = String::from_utf8_lossy(&printed).trim().parse().ok();
            found = id.map(|id| Pane { screen: &self.0, id }).filter(|pane| is_wanted(*pane));
            found.is_some()
        });
        found.unwrap()
    }

    /// Keys as xdotool names them, such as `ctrl+a Return`.
    pub fn press(&self, keys: &str) {
        xdotool(&format!("key {keys}"));
    }

    /// Presses a key and keeps it down, or lets it go.
    pub fn hold(&self, key: &str, down: bool) {
        xdotool(&format!("{} {key}", if down { "keydown" } else { "keyup" }));
    }

    /// The key codes that have been pressed in the windows that listen for keys, since the last call.
    pub fn keys_heard(&self) -> Vec<u8> {
        let events = std::iter::from_fn(|| self.0.poll_for_event().unwrap());
        events.filter_map(|event| if let Event::KeyPress(key) = event { Some(key.detail) } else { None }).collect()
    }

    /// The window that has the keyboard.
    pub fn focus(&self) -> u32 {
        self.0.get_input_focus().unwrap().reply().unwrap().focus
    }

    pub fn write(&self, text: &str) {
        succeed(Command::new("xdotool").args(["type", "--", text]));
    }
}

impl Pane<'_> {
    /// Zero once the window is gone.
    pub fn size(&self) -> (u32, u32) {
        let geometry = self.screen.get_geometry(self.id).unwrap().reply();
        geometry.map_or((0, 0), |geometry| (geometry.width.into(), geometry.height.into()))
    }

    pub fn resize(&self, (width, height): (u32, u32)) {
        let size = ConfigureWindowAux::new().width(width).height(height);
        self.screen.configure_window(self.id, &size).unwrap().check().unwrap();
    }

    pub fn listen(&self, events: EventMask) {
        let mask = ChangeWindowAttributesAux::new().event_mask(events);
        self.screen.change_window_attributes(self.id, &mask).unwrap().check().unwrap();
    }

    /// Drops a file on the window inside this one, as a file manager does by the XDND protocol.
    pub fn drop_file(&self, uri: &str) {
        let (screen, source) = (self.screen, self.id);
        let atom = |name: &str| screen.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
        let target = screen.query_tree(source).unwrap().reply().unwrap().children[0];
        let proxy = screen.get_property(false, target, atom("XdndProxy"), AtomEnum::WINDOW, 0, 1).unwrap().reply();
        let receiver = proxy.unwrap().value32().and_then(|mut windows| windows.next()).unwrap_or(target);
        screen.set_selection_owner(source, atom("XdndSelection"), x11rb::CURRENT_TIME).unwrap();
        let send = |kind, data: [u32; 5]| {
            let message = ClientMessageEvent::new(32, target, atom(kind), data);
            screen.send_event(false, receiver, EventMask::NO_EVENT, message).unwrap().check().unwrap();
        };
        send("XdndEnter", [source, 5 << 24, atom("text/uri-list"), 0, 0]);
        send("XdndPosition", [source, 0, 0, 0, atom("XdndActionCopy")]);
        wait_until("the drop is finished", || match screen.poll_for_event().unwrap() {
            Some(Event::ClientMessage(message)) => {
                if message.type_ == atom("XdndStatus") {
                    send("XdndDrop", [source, 0, 0, 0, 0]);
                }
                message.type_ == atom("XdndFinished")
            }
            Some(Event::SelectionRequest(request)) => {
                let SelectionRequestEvent { time, requestor, selection, target, property, .. } = request;
                screen.change_property8(PropMode::REPLACE, requestor, property, target, uri.as_bytes()).unwrap();
                let response_type = SELECTION_NOTIFY_EVENT;
                let notice =
                    SelectionNotifyEvent { response_type, sequence: 0, time, requestor, selection, target, property };
                screen.send_event(false, requestor, EventMask::NO_EVENT, notice).unwrap().check().unwrap();
                false
            }
            _ => false,
        });
    }

    pub fn raise(&self) {
        xdotool(&format!("windowactivate --sync {}", self.id));
    }

    /// Whether no other window is inside it.
    pub fn is_empty(&self) -> bool {
        self.screen.query_tree(self.id).unwrap().reply().unwrap().children.is_empty()
    }

    pub fn close(self) {
        self.screen.destroy_window(self.id).unwrap().check().unwrap();
    }

    /// Every pixel of one colour, such as 0xff8800, row by row.
    pub fn spots(&self, colour: u32) -> Vec<(u32, u32)> {
        let (width, height) = self.size();
        let image = self.screen.get_image(ImageFormat::Z_PIXMAP, self.id, 0, 0, width as u16, height as u16, !0);
        // A window that is partly off the screen, or has just been resized, cannot be read.
        let pixels = image.unwrap().reply().map(|image| image.data).unwrap_or_default();
        // The renderer dithers.
        let matches = |pixel: &[u8]| pixel.iter().zip(colour.to_le_bytes()).take(3).all(|(a, b)| a.abs_diff(b) <= 1);
        (0..)
            .zip(pixels.chunks(4))
            .filter(|(_, pixel)| matches(pixel))
            .map(|(at, _)| (at % width, at / width))
            .collect()
    }

    pub fn click(&self, (x, y): (u32, u32)) {
        xdotool(&format!("mousemove --window {} {x} {y} click 1", self.id));
    }

    pub fn drag(&self, from: (u32, u32), to: (u32, u32)) {
        let [from, to] = [from, to].map(|(x, y)| format!("mousemove --window {} {x} {y}", self.id));
        xdotool(&format!("{from} mousedown 1 {to} mouseup 1"));
    }
}

fn xdotool(words: &str) {
    succeed(Command::new("xdotool").args(words.split(' ')));
}
