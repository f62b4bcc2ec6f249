//! A host's window on Windows, and a user's hands where that Windows is the Wine of `cargo xtask test-windows`.

use std::cell::RefCell;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{env, fs, mem, ptr};

use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::UI::HiDpi::{
    DPI_AWARENESS_CONTEXT_SYSTEM_AWARE, GetDpiForWindow, SetProcessDpiAwarenessContext,
};
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

use crate::built::Built;
use crate::desktop::wait_until;

/// An editor that draws slowly always has another frame waiting.
const LONGEST_TURN: Duration = Duration::from_millis(50);

/// There is one keyboard, so such tests take turns.
pub fn on_screen(test: impl FnOnce(&Built, &Screen)) {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    // SAFETY: it is one of the system's constants. A host that does not say this is told that the scale is 100%.
    unsafe { SetProcessDpiAwarenessContext(DPI_AWARENESS_CONTEXT_SYSTEM_AWARE) };
    let built = Built::find().unwrap();
    test(&built, &Screen { folder: built.path(""), heard: RefCell::default() });
}

pub struct Screen {
    folder: PathBuf,
    heard: RefCell<Vec<u16>>,
}

/// A window with no border, at the screen's top left. Positions are in pixels.
#[derive(Clone, Copy)]
pub struct Pane<'a> {
    screen: &'a Screen,
    pub id: usize,
}

impl Screen {
    /// An empty window, such as a host puts a plugin's editor in.
    pub fn open(&self, (width, height): (u32, u32)) -> Pane<'_> {
        let (style, none) = (WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN, ptr::null_mut());
        let (width, height) = (width as i32, height as i32);
        // SAFETY: the class is one of the system's, which needs no module, and its own procedure is replaced by the plain one.
        unsafe {
            let window =
                CreateWindowExW(0, w!("Static"), w!("Host"), style, 0, 0, width, height, none, none, none, none);
            assert!(!window.is_null());
            SetWindowLongPtrW(window, GWLP_WNDPROC, DefWindowProcW as *const () as isize);
            SetForegroundWindow(window);
            Pane { screen: self, id: window as usize }
        }
    }

    /// A turn of the host's message loop.
    pub fn serve(&self) {
        let started = Instant::now();
        // SAFETY: all zeros are a valid message to fill, and each message is passed on as it came.
        unsafe {
            let mut message: MSG = mem::zeroed();
            while started.elapsed() < LONGEST_TURN && PeekMessageW(&mut message, ptr::null_mut(), 0, 0, PM_REMOVE) != 0
            {
                if matches!(message.message, WM_KEYDOWN | WM_SYSKEYDOWN) {
                    self.heard.borrow_mut().push(message.wParam as u16);
                }
                TranslateMessage(&message);
                DispatchMessageW(&message);
            }
        }
    }

    /// The virtual keys that the host's loop has seen pressed.
    pub fn keys_heard(&self) -> Vec<u16> {
        self.heard.borrow().clone()
    }

    /// Works the pointer and the keyboard from outside Wine, as real ones are. Nothing is drawn meanwhile.
    #[expect(clippy::zombie_processes, reason = "Wine starts a Linux program, but cannot wait for it")]
    pub fn xdotool(&self, words: &str) {
        let mut xdotool = Command::new(env::var_os("WAVEFOLK_XDOTOOL").expect("run `cargo xtask test-windows`"));
        xdotool.args(words.split(' ')).args(["exec", "touch", "typed"]).current_dir(&self.folder);
        xdotool.stdin(Stdio::null()).spawn().unwrap();
        wait_until("xdotool is done", || fs::remove_file(self.folder.join("typed")).is_ok());
    }
}

impl Pane<'_> {
    fn window(&self) -> HWND {
        self.id as HWND
    }

    /// The editor's own window.
    pub fn child(&self) -> Self {
        // SAFETY: it takes any handle.
        Self { id: unsafe { GetWindow(self.window(), GW_CHILD) } as usize, ..*self }
    }

    pub fn is_empty(&self) -> bool {
        self.child().id == 0
    }

    /// The pixels in a point.
    pub fn scale(&self) -> f64 {
        // SAFETY: it takes any handle.
        f64::from(unsafe { GetDpiForWindow(self.window()) }) / f64::from(USER_DEFAULT_SCREEN_DPI)
    }

    pub fn size(&self) -> (u32, u32) {
        let mut area = RECT::default();
        // SAFETY: it takes any handle, and the rectangle outlives the call.
        unsafe { GetClientRect(self.window(), &mut area) };
        (area.right as u32, area.bottom as u32)
    }

    pub fn resize(&self, (width, height): (u32, u32)) {
        // SAFETY: it takes any handle.
        unsafe { MoveWindow(self.window(), 0, 0, width as i32, height as i32, 1) };
    }

    pub fn close(self) {
        // SAFETY: it takes any handle.
        unsafe { DestroyWindow(self.window()) };
        self.screen.serve();
    }
}
