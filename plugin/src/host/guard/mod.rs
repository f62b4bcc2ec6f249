//! A thin layer between the host and the plugin framework's wrappers, and the entry points of both formats.
//!
//! It takes what CLAP and VST3 allow and the framework does not handle, and passes on what the framework can: missing
//! buses and buffers, ramps of automation, and states that are damaged. It also tells the plugin what the framework
//! keeps to itself: where a host's block starts, its bar, and whether it is rendered offline.
//!
//! The framework wraps one plugin. It is the guard that shows a host three, each with its own identity and buses.

mod buses;
mod clap;
mod instance;
mod state;
mod vst3;
