//! Asks macOS what the keys of the present layout type. These calls belong on the main thread, where the window draws.

use std::ffi::{c_ulong, c_void};

#[link(name = "Carbon", kind = "framework")]
unsafe extern "C" {
    static kTISPropertyUnicodeKeyLayoutData: *const c_void;
    fn TISCopyCurrentKeyboardLayoutInputSource() -> *const c_void;
    fn TISGetInputSourceProperty(source: *const c_void, key: *const c_void) -> *const c_void;
    fn LMGetKbdType() -> u8;
    fn UCKeyTranslate(
        layout: *const u8,
        key_code: u16,
        action: u16,
        modifiers: u32,
        keyboard_type: u32,
        options: u32,
        dead_key_state: *mut u32,
        capacity: c_ulong,
        length: *mut c_ulong,
        text: *mut u16,
    ) -> i32;
}

#[link(name = "CoreFoundation", kind = "framework")]
unsafe extern "C" {
    fn CFDataGetBytePtr(data: *const c_void) -> *const u8;
    fn CFRelease(object: *const c_void);
}

/// Carbon's modifier flags, shifted down by a byte as `UCKeyTranslate` takes them.
const SHIFT: u32 = 1 << 1;
const CAPS_LOCK: u32 = 1 << 2;
const OPTION: u32 = 1 << 3;
const KEY_DOWN: u16 = 0;
const NO_DEAD_KEYS: u32 = 1;
const KEY_CODES: u16 = 128;

/// What the key that types `text` with Option types without it.
pub fn without_option(text: &str, shift: bool) -> Option<String> {
    // SAFETY: The source is ours until we release it, and owns the data, which is not used after that.
    unsafe {
        let source = TISCopyCurrentKeyboardLayoutInputSource();
        if source.is_null() {
            return None;
        }
        let data = TISGetInputSourceProperty(source, kTISPropertyUnicodeKeyLayoutData);
        let found = (!data.is_null()).then(|| CFDataGetBytePtr(data)).and_then(|layout| {
            let held = if shift { SHIFT } else { 0 };
            // The window is not told of Caps Lock.
            let key = [held, held | CAPS_LOCK].into_iter().find_map(|held| {
                (0..KEY_CODES).find(|key| typed(layout, *key, held | OPTION).as_deref() == Some(text))
            });
            typed(layout, key?, held)
        });
        CFRelease(source);
        found
    }
}

/// # Safety
///
/// `layout` points to a live `UCKeyboardLayout`.
unsafe fn typed(layout: *const u8, key: u16, modifiers: u32) -> Option<String> {
    let (mut text, mut length, mut dead_keys) = ([0; 4], 0, 0);
    let capacity = text.len() as c_ulong;
    // SAFETY: The caller vouches for the layout, and the rest points to locals of the sizes given.
    let status = unsafe {
        let (keyboard, text) = (LMGetKbdType().into(), text.as_mut_ptr());
        UCKeyTranslate(
            layout,
            key,
            KEY_DOWN,
            modifiers,
            keyboard,
            NO_DEAD_KEYS,
            &mut dead_keys,
            capacity,
            &mut length,
            text,
        )
    };
    String::from_utf16(text.get(..length as usize).filter(|_| status == 0)?).ok()
}
