//! What has been typed since the last frame, on its way to egui.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use egui::{Context, Event, Key, Modifiers, Plugin, RawInput, Ui};

use super::keys;
use crate::editor::window::clipboard::Clipboard;

#[derive(Default)]
pub struct Input {
    events: Vec<Event>,
    /// Those that egui was last told.
    modifiers: Modifiers,
    /// The first half of a character that takes two units of UTF-16.
    high_surrogate: Option<u16>,
    clipboard: Clipboard,
    /// A click or a key that may move the focus has not been through egui yet.
    pub is_pending: bool,
    /// Set when the editor takes a key as its shortcut.
    pub was_consumed: bool,
}

impl Input {
    pub fn key(&mut self, key: Option<Key>, pressed: bool, modifiers: Modifiers) {
        if std::mem::replace(&mut self.modifiers, modifiers) != modifiers {
            self.events.push(Event::ModifiersChanged(modifiers));
        }
        let Some(key) = key else { return };
        self.events.push(Event::Key { key, physical_key: None, pressed, repeat: false, modifiers });
        if pressed {
            self.events.extend(self.clipboard.event(key, modifiers));
            self.is_pending |= modifiers.ctrl || matches!(key, Key::Escape | Key::Enter | Key::Tab);
        }
    }

    pub fn character(&mut self, unit: u16) {
        let units = self.high_surrogate.take().into_iter().chain([unit]);
        match char::decode_utf16(units).last() {
            Some(Ok(character)) if !character.is_control() => self.events.push(Event::Text(character.into())),
            Some(Err(_)) => self.high_surrogate = Some(unit),
            _ => {}
        }
    }
}

/// Both the hook and egui hold it. Add it to the context before any other plugin.
#[derive(Clone, Default)]
pub struct SharedInput(Arc<Mutex<Input>>);

impl SharedInput {
    pub fn lock(&self) -> MutexGuard<'_, Input> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Plugin for SharedInput {
    fn debug_name(&self) -> &'static str {
        "Windows input"
    }

    /// The keys go before baseview's clicks, since the hook has every earlier click drawn before it takes a key.
    fn input_hook(&mut self, _: &Context, raw: &mut RawInput) {
        let mut input = self.lock();
        let told = raw.events.iter().rev().find_map(|event| match event {
            Event::ModifiersChanged(modifiers) => Some(*modifiers),
            _ => None,
        });
        raw.events.splice(..0, input.events.drain(..));
        // A modifier may have been released in another window.
        let now = keys::modifiers();
        if told.unwrap_or(input.modifiers) != now {
            raw.events.push(Event::ModifiersChanged(now));
        }
        input.modifiers = now;
    }

    fn on_end_pass(&mut self, ui: &mut Ui) {
        let presses =
            |events: &[Event]| events.iter().filter(|event| matches!(event, Event::Key { pressed: true, .. })).count();
        let was_consumed = ui.input(|state| presses(&state.events) < presses(&state.raw.events));
        // A burst of input is spread over frames, so only a frame that has none shows that all of it is through.
        let is_idle = ui.input(|state| state.raw.events.is_empty()) && ui.ctx().current_pass_index() == 0;
        let mut input = self.lock();
        input.was_consumed |= was_consumed;
        input.is_pending &= !is_idle;
    }
}
