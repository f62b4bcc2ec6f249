//! From key events to what they mean in code.

use egui::{Event, InputState, Key, Modifiers};

use crate::editor::text::{Edit, Motion};

/// Rows that Page Up and Page Down move by.
const PAGE: isize = 16;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Edit(Edit),
    Copy,
    Cut,
    Paste,
    Complete,
    OtherBracket,
    Escape,
}

#[derive(Default)]
pub struct Keys {
    /// Whether Alt was down at the end of the last frame.
    alt: bool,
}

impl Keys {
    pub fn read(&mut self, input: &InputState) -> Vec<Action> {
        let mut actions = Vec::new();
        // A letter with Alt arrives twice, as a key and as text.
        let mut taken = false;
        for event in &input.events {
            let action = match event {
                Event::ModifiersChanged(modifiers) => {
                    self.alt = modifiers.alt;
                    None
                }
                Event::Key { key, modifiers, pressed: true, .. } => of_key(*key, *modifiers),
                Event::Text(text) if taken && self.alt && text.chars().count() == 1 => None,
                // A slash may need Shift, or come with no key event at all, so it is known by its text.
                Event::Text(text) if self.alt && text == "/" => Some(Action::Edit(Edit::Comment)),
                Event::Text(text) | Event::Paste(text) => Some(Action::Edit(Edit::Insert(text.clone()))),
                Event::Copy => Some(Action::Copy),
                Event::Cut => Some(Action::Cut),
                _ => None,
            };
            taken = action.is_some() && matches!(event, Event::Key { .. });
            actions.extend(action);
        }
        self.alt = input.modifiers.alt;
        actions
    }
}

fn of_key(key: Key, modifiers: Modifiers) -> Option<Action> {
    let Modifiers { alt, shift, mac_cmd, .. } = modifiers;
    let command = (modifiers.command || modifiers.ctrl) && !alt;
    let word = modifiers.ctrl || alt;
    let go = |motion| Edit::Move { motion, extend: shift };
    Some(Action::Edit(match key {
        Key::Escape => return Some(Action::Escape),
        Key::Space if command => return Some(Action::Complete),
        Key::M if command => return Some(Action::OtherBracket),
        Key::Enter | Key::PageUp | Key::PageDown if command => return None,
        Key::Enter => Edit::Newline,
        Key::Tab if alt || command => return None,
        Key::Tab if shift => Edit::Outdent,
        Key::Tab => Edit::Indent,
        Key::Backspace => Edit::Erase(if word { Motion::WordLeft } else { Motion::Left }),
        Key::Delete => Edit::Erase(if word { Motion::WordRight } else { Motion::Right }),

        Key::ArrowLeft if mac_cmd => go(Motion::LineStart),
        Key::ArrowRight if mac_cmd => go(Motion::LineEnd),
        Key::ArrowUp if mac_cmd => go(Motion::Top),
        Key::ArrowDown if mac_cmd => go(Motion::Bottom),
        Key::ArrowLeft => go(if word { Motion::WordLeft } else { Motion::Left }),
        Key::ArrowRight => go(if word { Motion::WordRight } else { Motion::Right }),
        Key::ArrowUp => go(Motion::Rows(-1)),
        Key::ArrowDown => go(Motion::Rows(1)),
        Key::PageUp => go(Motion::Rows(-PAGE)),
        Key::PageDown => go(Motion::Rows(PAGE)),
        Key::Home => go(if command { Motion::Top } else { Motion::LineStart }),
        Key::End => go(if command { Motion::Bottom } else { Motion::LineEnd }),

        Key::A if command => Edit::SelectAll,
        Key::Z if command && !shift => Edit::Undo,
        Key::Z | Key::Y if command => Edit::Redo,
        Key::K if command => Edit::Comment,
        Key::D if command => Edit::Duplicate,
        Key::L if command => Edit::DeleteLine,

        // Mercury's keys, which keep the hands on the home row.
        _ if !alt || modifiers.ctrl => return None,
        Key::A => go(Motion::Left),
        Key::D => go(Motion::Right),
        Key::W => go(Motion::Rows(-1)),
        Key::S => go(Motion::Rows(1)),
        Key::Q => go(Motion::Top),
        Key::Z => go(Motion::Bottom),
        Key::B => Edit::Erase(Motion::Left),
        Key::C => Edit::Duplicate,
        Key::X => Edit::DeleteLine,
        Key::Slash => Edit::Comment,
        _ => return None,
    }))
}
