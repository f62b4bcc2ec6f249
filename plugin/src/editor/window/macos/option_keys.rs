//! With Option a Mac types another character, such as `∑` for W, and the framework passes on only that. This adds the key.

use egui::{Context, Event, Key, Modifiers, Plugin, RawInput};

/// From what was typed with Option, and whether Shift was down, to what the same key types without Option.
type Layout = fn(&str, bool) -> Option<String>;

pub struct OptionKeys {
    layout: Layout,
    modifiers: Modifiers,
}

impl OptionKeys {
    pub fn new(layout: Layout) -> Self {
        Self { layout, modifiers: Modifiers::NONE }
    }

    /// ASCII is left alone, since many layouts need Option for the brackets and signs of code.
    fn key(&self, text: &str) -> Option<Key> {
        let is_option = self.modifiers.alt && !self.modifiers.command && !text.is_ascii();
        Key::from_name(&is_option.then(|| (self.layout)(text, self.modifiers.shift))??)
    }
}

impl Plugin for OptionKeys {
    fn debug_name(&self) -> &'static str {
        "option keys"
    }

    /// The text stays, and is typed unless its key is a shortcut.
    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        for event in std::mem::take(&mut input.events) {
            if let Event::ModifiersChanged(modifiers) = event {
                self.modifiers = modifiers;
            }
            let key = if let Event::Text(text) = &event { self.key(text) } else { None };
            let modifiers = self.modifiers;
            let stroke =
                |pressed| key.map(|key| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers });
            input.events.extend([stroke(true), Some(event), stroke(false)].into_iter().flatten());
        }
    }
}
