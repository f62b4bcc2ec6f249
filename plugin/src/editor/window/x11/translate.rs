//! X11's key and pointer events as egui's. Each is read by its own modifiers, so that no missed release can stick.

use egui::{Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, PointerButton, Pos2, TouchPhase, pos2, vec2};
use x11rb::protocol::Event as XEvent;
use x11rb::protocol::xproto::{ButtonPressEvent, KeyButMask, KeyPressEvent};
use xkbcommon_dl::keysyms;

use super::keymap::Keymap;
use crate::editor::window::clipboard::Clipboard;

pub struct Translator {
    pub keymap: Keymap,
    /// Those that egui was last told.
    modifiers: Modifiers,
    clipboard: Clipboard,
}

impl Translator {
    pub fn new(keymap: Keymap) -> Self {
        Self { keymap, modifiers: Modifiers::NONE, clipboard: Clipboard::default() }
    }

    /// Positions are in pixels.
    pub fn translate(&mut self, event: &XEvent) -> Vec<Event> {
        let before = self.modifiers;
        let mut events = match event {
            XEvent::KeyPress(key) => self.key(key, true),
            XEvent::KeyRelease(key) => self.key(key, false),
            XEvent::ButtonPress(button) => self.button(button, true),
            XEvent::ButtonRelease(button) => self.button(button, false),
            XEvent::MotionNotify(motion) => self.moved(motion.event_x, motion.event_y, motion.state),
            XEvent::EnterNotify(entry) => self.moved(entry.event_x, entry.event_y, entry.state),
            // A drag goes on outside the window.
            XEvent::LeaveNotify(exit) if !exit.state.contains(KeyButMask::BUTTON1) => vec![Event::PointerGone],
            _ => Vec::new(),
        };
        if self.modifiers != before {
            events.insert(0, Event::ModifiersChanged(self.modifiers));
        }
        events
    }

    fn set_modifiers(&mut self, state: KeyButMask) {
        let ctrl = state.contains(KeyButMask::CONTROL);
        let (alt, shift) = (state.contains(KeyButMask::MOD1), state.contains(KeyButMask::SHIFT));
        self.modifiers = Modifiers { alt, ctrl, shift, mac_cmd: false, command: ctrl };
    }

    fn moved(&mut self, x: i16, y: i16, state: KeyButMask) -> Vec<Event> {
        self.set_modifiers(state);
        vec![Event::PointerMoved(position(x, y))]
    }

    fn button(&mut self, event: &ButtonPressEvent, pressed: bool) -> Vec<Event> {
        self.set_modifiers(event.state);
        let (pos, modifiers) = (position(event.event_x, event.event_y), self.modifiers);
        let click = |button| Some(Event::PointerButton { pos, button, pressed, modifiers });
        let (unit, phase, source) = (MouseWheelUnit::Line, TouchPhase::Move, MouseWheelSource::Unknown);
        let scroll = |x, y| pressed.then_some(Event::MouseWheel { unit, delta: vec2(x, y), modifiers, phase, source });
        Vec::from_iter(match event.detail {
            1 => click(PointerButton::Primary),
            2 => click(PointerButton::Middle),
            3 => click(PointerButton::Secondary),
            4 => scroll(0.0, 1.0),
            5 => scroll(0.0, -1.0),
            6 => scroll(1.0, 0.0),
            7 => scroll(-1.0, 0.0),
            _ => None,
        })
    }

    fn key(&mut self, event: &KeyPressEvent, pressed: bool) -> Vec<Event> {
        self.set_modifiers(event.state);
        let (code, state, modifiers) = (event.detail, event.state.bits(), self.modifiers);
        let symbol = self.keymap.symbol(code, state);
        let key = named_key(symbol).or_else(|| Key::from_name(&self.keymap.label(code, state)?.to_string()));
        let mut events =
            Vec::from_iter(key.map(|key| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers }));
        if pressed {
            events.extend(key.and_then(|key| self.clipboard.event(key, modifiers)));
            if !modifiers.ctrl {
                events.extend(self.keymap.text(symbol).map(Event::Text));
            }
        }
        events
    }
}

fn position(x: i16, y: i16) -> Pos2 {
    pos2(x.into(), y.into())
}

fn named_key(symbol: u32) -> Option<Key> {
    Some(match symbol {
        keysyms::space => Key::Space,
        keysyms::Escape => Key::Escape,
        keysyms::Tab | keysyms::ISO_Left_Tab => Key::Tab,
        keysyms::BackSpace => Key::Backspace,
        keysyms::Return | keysyms::KP_Enter => Key::Enter,
        keysyms::Insert | keysyms::KP_Insert => Key::Insert,
        keysyms::Delete | keysyms::KP_Delete => Key::Delete,
        keysyms::Home | keysyms::KP_Home => Key::Home,
        keysyms::End | keysyms::KP_End => Key::End,
        keysyms::Page_Up | keysyms::KP_Page_Up => Key::PageUp,
        keysyms::Page_Down | keysyms::KP_Page_Down => Key::PageDown,
        keysyms::Left | keysyms::KP_Left => Key::ArrowLeft,
        keysyms::Right | keysyms::KP_Right => Key::ArrowRight,
        keysyms::Up | keysyms::KP_Up => Key::ArrowUp,
        keysyms::Down | keysyms::KP_Down => Key::ArrowDown,
        keysyms::F1..=keysyms::F35 => return Key::from_name(&format!("F{}", symbol - keysyms::F1 + 1)),
        _ => return None,
    })
}
