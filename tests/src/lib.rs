//! Hosts and tools for testing the built bundles. `cargo xtask test` builds those, and runs the tests.

pub mod audio;
pub mod built;
pub mod clap;
pub mod desktop;
pub mod needs;
pub mod plugin;
pub mod python;
pub mod scenes;
#[cfg_attr(windows, path = "screen_windows.rs")]
pub mod screen;
pub mod state;
pub mod vst3;
