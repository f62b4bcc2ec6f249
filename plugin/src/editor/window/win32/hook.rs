//! The window's keyboard, taken from the host's message loop.
//!
//! baseview hooks that loop and swallows every key that is meant for its window. So the host gets no Space, and Windows
//! never turns keys into characters, which is what applies Caps Lock and dead keys. The newest hook runs first, and so
//! ours sees each key before baseview's does. It keeps the key for the editor, or addresses it to the host's window.

use std::collections::HashSet;
use std::ptr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use egui::{Context, Key, Modifiers};
use nice_plug_egui::baseview::PlatformHandle;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::Graphics::Gdi::{RDW_INVALIDATE, RDW_UPDATENOW, RedrawWindow};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::VIRTUAL_KEY;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

use super::input::SharedInput;
use super::keys;

/// The most frames that one key waits for. A hidden window draws none.
const MOST_FRAMES: usize = 16;
/// In the details of a key's message, the bit that says that it was already down.
const REPEAT: LPARAM = 1 << 30;

/// A hook is given no data of its own, so it finds its window here.
static KEYBOARDS: Mutex<Vec<Arc<Keyboard>>> = Mutex::new(Vec::new());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Dropping it removes the hook.
pub struct KeyboardHook {
    keyboard: Arc<Keyboard>,
    hook: isize,
}

impl KeyboardHook {
    /// Call it on the window's thread, before any other plugin is added to the context. If it fails, baseview keeps the
    /// keyboard.
    pub fn install(handle: &PlatformHandle, context: &Context) -> Option<Self> {
        let RawWindowHandle::Win32(window) = handle.window_handle().ok()?.as_raw() else { return None };
        // SAFETY: the hook is for this thread alone, and is removed with the window, before the library can be unloaded.
        let hook = unsafe { SetWindowsHookExW(WH_GETMESSAGE, Some(on_message), ptr::null_mut(), GetCurrentThreadId()) };
        if hook.is_null() {
            return None;
        }
        let keyboard = Arc::new(Keyboard {
            window: window.hwnd.get(),
            context: context.clone(),
            input: SharedInput::default(),
            kept: Mutex::default(),
        });
        context.add_plugin(keyboard.input.clone());
        lock(&KEYBOARDS).push(keyboard.clone());
        Some(Self { keyboard, hook: hook as isize })
    }
}

impl Drop for KeyboardHook {
    fn drop(&mut self) {
        lock(&KEYBOARDS).retain(|keyboard| !Arc::ptr_eq(keyboard, &self.keyboard));
        // SAFETY: it is the hook that `install` made.
        unsafe { UnhookWindowsHookEx(self.hook as HHOOK) };
    }
}

unsafe extern "system" fn on_message(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    if code == HC_ACTION as i32 && removal & PM_REMOVE as WPARAM != 0 {
        // SAFETY: with this code, Windows gives a message that the hook may change.
        let message = unsafe { &mut *(message as *mut MSG) };
        let keyboard = lock(&KEYBOARDS).iter().find(|keyboard| keyboard.window() == message.hwnd).cloned();
        if let Some(keyboard) = keyboard {
            keyboard.take(message);
        }
    }
    // SAFETY: the arguments are those that Windows gave.
    unsafe { CallNextHookEx(ptr::null_mut(), code, removal, message) }
}

struct Keyboard {
    window: isize,
    context: Context,
    input: SharedInput,
    /// The keys whose press the editor kept. Their repeats and their release stay with it.
    kept: Mutex<HashSet<VIRTUAL_KEY>>,
}

impl Keyboard {
    fn window(&self) -> HWND {
        self.window as HWND
    }

    /// The host's window. The standalone has none.
    fn host(&self) -> Option<HWND> {
        // SAFETY: it takes any handle.
        Some(unsafe { GetParent(self.window()) }).filter(|parent| !parent.is_null())
    }

    fn take(&self, message: &mut MSG) {
        let code = message.wParam as VIRTUAL_KEY;
        let is_kept = match message.message {
            WM_KEYDOWN | WM_SYSKEYDOWN => self.press(code, message.lParam & REPEAT != 0),
            WM_KEYUP | WM_SYSKEYUP => {
                self.input.lock().key(keys::key(code), false, keys::modifiers());
                lock(&self.kept).remove(&code)
            }
            WM_CHAR | WM_SYSCHAR => {
                self.input.lock().character(message.wParam as u16);
                true
            }
            WM_DEADCHAR | WM_SYSDEADCHAR => true,
            WM_LBUTTONDOWN..=WM_MBUTTONDBLCLK => return self.input.lock().is_pending = true,
            _ => return,
        };
        self.context.request_repaint();
        if is_kept {
            // SAFETY: it reads the message, and for a key it posts the characters, which come back through this hook.
            unsafe { TranslateMessage(message) };
            (message.hwnd, message.message) = (ptr::null_mut(), WM_NULL);
        } else if let Some(host) = self.host() {
            message.hwnd = host;
        }
    }

    /// Says whether the editor keeps the key.
    fn press(&self, code: VIRTUAL_KEY, is_repeat: bool) -> bool {
        let (key, modifiers) = (keys::key(code), keys::modifiers());
        self.catch_up();
        let is_kept = if keys::belongs_to_system(code, modifiers) {
            false
        } else if self.host().is_none()
            || self.context.egui_wants_keyboard_input()
            || keys::is_modifier(code)
            || key == Some(Key::Escape)
            || is_repeat && lock(&self.kept).contains(&code)
        {
            self.input.lock().key(key, true, modifiers);
            true
        } else {
            // Whoever has only moved a fader means the host's project by Ctrl+S.
            modifiers.ctrl && key != Some(Key::S) && self.try_shortcut(key, modifiers)
        };
        let mut kept = lock(&self.kept);
        _ = if is_kept { kept.insert(code) } else { kept.remove(&code) };
        is_kept
    }

    /// Gives a key to the editor, and says whether it had a use for it.
    fn try_shortcut(&self, key: Option<Key>, modifiers: Modifiers) -> bool {
        self.input.lock().was_consumed = false;
        self.input.lock().key(key, true, modifiers);
        self.catch_up();
        self.input.lock().was_consumed
    }

    /// Draws frames until egui has had every click. Otherwise the first letters after a click in the code could go to
    /// the host as its shortcuts.
    fn catch_up(&self) {
        for _ in (0..MOST_FRAMES).take_while(|_| self.input.lock().is_pending) {
            // SAFETY: this is the window's thread, between two messages.
            unsafe { RedrawWindow(self.window(), ptr::null(), ptr::null_mut(), RDW_INVALIDATE | RDW_UPDATENOW) };
        }
    }
}
