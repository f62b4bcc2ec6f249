//! What a key means, by the layout and the modifiers that its own event states.

use std::ffi::{CString, c_char};
use std::{env, ptr};

use x11rb::xcb_ffi::XCBConnection;
use xkbcommon_dl::x11::{XkbCommonX11, xkb_x11_setup_xkb_extension_flags, xkbcommon_x11_option};
use xkbcommon_dl::{
    XkbCommon, XkbCommonCompose, xkb_compose_compile_flags, xkb_compose_state, xkb_compose_state_flags,
    xkb_compose_status, xkb_context, xkb_context_flags, xkb_keymap_compile_flags, xkb_state, xkbcommon_compose_option,
    xkbcommon_option,
};

/// In an event's state, the lowest byte is the modifiers, and two bits from here are the layout.
const LAYOUT_SHIFT: u16 = 13;
const LAYOUTS: u16 = 4;
/// The modifier that X11 keyboards give to Num Lock.
const NUM_LOCK: u16 = 1 << 4;

/// The keyboard's layouts, and the progress of a dead key or a Compose sequence.
pub struct Keymap {
    xkb: &'static XkbCommon,
    xkb_x11: &'static XkbCommonX11,
    context: *mut xkb_context,
    state: *mut xkb_state,
    compose: Option<(&'static XkbCommonCompose, *mut xkb_compose_state)>,
}

// SAFETY: xkbcommon's objects belong to no thread, and nothing else points to these.
unsafe impl Send for Keymap {}

impl Keymap {
    /// `None` if the system lacks xkbcommon, or the server its keyboard extension.
    pub fn new(connection: &XCBConnection) -> Option<Self> {
        let (xkb, xkb_x11) = (xkbcommon_option()?, xkbcommon_x11_option()?);
        // SAFETY: the connection is open, the answers may be null, and `drop` frees what is made here.
        unsafe {
            let flags = xkb_x11_setup_xkb_extension_flags::XKB_X11_SETUP_XKB_EXTENSION_NO_FLAGS;
            let raw = connection.get_raw_xcb_connection();
            let (no_version, no_base) = (ptr::null_mut(), ptr::null_mut());
            if (xkb_x11.xkb_x11_setup_xkb_extension)(raw, 1, 0, flags, no_version, no_version, no_base, no_base) == 0 {
                return None;
            }
            let context = ptr::from_mut((xkb.xkb_context_new)(xkb_context_flags::XKB_CONTEXT_NO_FLAGS).as_mut()?);
            let mut keymap = Self { xkb, xkb_x11, context, state: ptr::null_mut(), compose: compose_state(context) };
            keymap.reload(connection);
            (!keymap.state.is_null()).then_some(keymap)
        }
    }

    /// Reads the layouts from the server again. If that fails, the old ones stay.
    pub fn reload(&mut self, connection: &XCBConnection) {
        let raw = connection.get_raw_xcb_connection();
        let flags = xkb_keymap_compile_flags::XKB_KEYMAP_COMPILE_NO_FLAGS;
        // SAFETY: the connection and the context are live, and a state keeps its own reference to its keymap.
        unsafe {
            let device = (self.xkb_x11.xkb_x11_get_core_keyboard_device_id)(raw);
            let keymap = (self.xkb_x11.xkb_x11_keymap_new_from_device)(self.context, raw, device, flags);
            if !keymap.is_null() {
                let state = (self.xkb.xkb_state_new)(keymap);
                (self.xkb.xkb_keymap_unref)(keymap);
                if !state.is_null() {
                    (self.xkb.xkb_state_unref)(std::mem::replace(&mut self.state, state));
                }
            }
        }
    }

    /// The X11 keysym of a key, in an event with this state.
    pub fn symbol(&mut self, code: u8, state: u16) -> u32 {
        let (modifiers, layout) = (u32::from(state & 0xff), u32::from((state >> LAYOUT_SHIFT) % LAYOUTS));
        // SAFETY: the state is live.
        unsafe {
            (self.xkb.xkb_state_update_mask)(self.state, modifiers, 0, 0, 0, 0, layout);
            (self.xkb.xkb_state_key_get_one_sym)(self.state, code.into())
        }
    }

    /// What is printed on a key, for shortcuts. Under a layout with no Latin letters, it is that of another layout.
    pub fn label(&mut self, code: u8, state: u16) -> Option<char> {
        let layouts = (0..LAYOUTS).map(|step| ((state >> LAYOUT_SHIFT) + step) % LAYOUTS);
        let labels = layouts.map(|layout| {
            let symbol = self.symbol(code, layout << LAYOUT_SHIFT | state & NUM_LOCK);
            self.character(symbol)
        });
        labels.flatten().find(char::is_ascii)
    }

    /// What pressing a key types. A dead key types nothing until the key that follows it.
    pub fn text(&mut self, symbol: u32) -> Option<String> {
        let plain = self.character(symbol).map(String::from);
        let Some((compose, state)) = self.compose else { return plain };
        // SAFETY: the state is live, and the buffer has the length that is given.
        unsafe {
            // A modifier within a sequence is ignored, and leaves the status as it was.
            if (compose.xkb_compose_state_feed)(state, symbol) as u32 == 0 {
                return None;
            }
            match (compose.xkb_compose_state_get_status)(state) {
                xkb_compose_status::XKB_COMPOSE_COMPOSING => None,
                xkb_compose_status::XKB_COMPOSE_COMPOSED => {
                    let mut text = [0u8; 64];
                    let length = (compose.xkb_compose_state_get_utf8)(state, text.as_mut_ptr().cast::<c_char>(), 64);
                    Some(String::from_utf8_lossy(text.get(..length as usize)?).into_owned())
                }
                _ => plain,
            }
        }
    }

    fn character(&self, symbol: u32) -> Option<char> {
        // SAFETY: it takes any number.
        char::from_u32(unsafe { (self.xkb.xkb_keysym_to_utf32)(symbol) }).filter(|character| !character.is_control())
    }
}

/// # Safety
///
/// `context` must be live.
unsafe fn compose_state(context: *mut xkb_context) -> Option<(&'static XkbCommonCompose, *mut xkb_compose_state)> {
    let compose = xkbcommon_compose_option()?;
    let set =
        ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(|name| env::var(name).ok().filter(|it| !it.is_empty()));
    let locale = CString::new(set.filter(|locale| locale.contains('_')).unwrap_or("en_US.UTF-8".into())).ok()?;
    // SAFETY: as the caller vouches, and a state keeps its own reference to its table.
    unsafe {
        let flags = xkb_compose_compile_flags::XKB_COMPOSE_COMPILE_NO_FLAGS;
        let table =
            ptr::from_mut((compose.xkb_compose_table_new_from_locale)(context, locale.as_ptr(), flags).as_mut()?);
        let state = (compose.xkb_compose_state_new)(table, xkb_compose_state_flags::XKB_COMPOSE_STATE_NO_FLAGS);
        (compose.xkb_compose_table_unref)(table);
        (!state.is_null()).then_some((compose, state))
    }
}

impl Drop for Keymap {
    fn drop(&mut self) {
        // SAFETY: each is ours alone, and is null or live.
        unsafe {
            self.compose.inspect(|(compose, state)| (compose.xkb_compose_state_unref)(*state));
            (self.xkb.xkb_state_unref)(self.state);
            (self.xkb.xkb_context_unref)(self.context);
        }
    }
}
