//! Windows' virtual keys as egui's keys.

use egui::{Key, Modifiers};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;

/// The modifiers as they were at the message that this thread took last.
pub fn modifiers() -> Modifiers {
    // SAFETY: it takes any number.
    let is_down = |code: VIRTUAL_KEY| unsafe { GetKeyState(code.into()) } < 0;
    let (ctrl, alt) = (is_down(VK_CONTROL), is_down(VK_MENU));
    // Windows reports AltGr as Ctrl with Alt. It types characters, such as `{` in German, and is no shortcut.
    let (ctrl, alt) = (ctrl && !alt, alt && !ctrl);
    Modifiers { alt, ctrl, shift: is_down(VK_SHIFT), mac_cmd: false, command: ctrl }
}

pub fn is_modifier(code: VIRTUAL_KEY) -> bool {
    matches!(code, VK_SHIFT | VK_CONTROL | VK_MENU | VK_CAPITAL)
}

/// Keys that close a window, open its menu or work the transport, even during typing.
pub fn belongs_to_system(code: VIRTUAL_KEY, modifiers: Modifiers) -> bool {
    matches!(code, VK_BROWSER_BACK..=VK_LAUNCH_APP2) || modifiers.alt && matches!(code, VK_F4 | VK_SPACE)
}

/// A letter's code follows the layout, and is Latin even where the layout is not.
pub fn key(code: VIRTUAL_KEY) -> Option<Key> {
    let labelled = |label: u32| Key::from_name(&char::from_u32(label)?.to_string());
    Some(match code {
        VK_SPACE => Key::Space,
        VK_ESCAPE => Key::Escape,
        VK_TAB => Key::Tab,
        VK_BACK => Key::Backspace,
        VK_RETURN => Key::Enter,
        VK_INSERT => Key::Insert,
        VK_DELETE => Key::Delete,
        VK_HOME => Key::Home,
        VK_END => Key::End,
        VK_PRIOR => Key::PageUp,
        VK_NEXT => Key::PageDown,
        VK_LEFT => Key::ArrowLeft,
        VK_RIGHT => Key::ArrowRight,
        VK_UP => Key::ArrowUp,
        VK_DOWN => Key::ArrowDown,
        VK_F1..=VK_F24 => return Key::from_name(&format!("F{}", code - VK_F1 + 1)),
        VK_0..=VK_9 | VK_A..=VK_Z => return labelled(code.into()),
        // SAFETY: it takes any number. A dead key has the top bit set, and so is no character.
        _ => return labelled(unsafe { MapVirtualKeyW(code.into(), MAPVK_VK_TO_CHAR) }),
    })
}
