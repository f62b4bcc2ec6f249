//! What baseview 0.4, which makes the window, gets wrong under X11.

mod drops;
mod frames;
mod input;
mod keymap;
mod space;
mod translate;

pub use frames::listen_for_frames;
pub use input::InputThread;
