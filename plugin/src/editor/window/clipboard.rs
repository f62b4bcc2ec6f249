//! The keys that cut, copy and paste, which egui wants as events of their own.

use copypasta::{ClipboardContext, ClipboardProvider};
use egui::{Event, Key, Modifiers};

/// The system's clipboard, which is opened at the first paste.
#[derive(Default)]
pub struct Clipboard(Option<ClipboardContext>);

impl Clipboard {
    /// What pressing this key asks for.
    pub fn event(&mut self, key: Key, modifiers: Modifiers) -> Option<Event> {
        match key {
            Key::X if modifiers.ctrl => Some(Event::Cut),
            Key::C | Key::Insert if modifiers.ctrl => Some(Event::Copy),
            Key::V if modifiers.ctrl => self.paste(),
            Key::Insert if modifiers.shift => self.paste(),
            _ => None,
        }
    }

    fn paste(&mut self) -> Option<Event> {
        self.0 = self.0.take().or_else(|| ClipboardContext::new().ok());
        self.0.as_mut()?.get_contents().ok().map(Event::Paste)
    }
}
