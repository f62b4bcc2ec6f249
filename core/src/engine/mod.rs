//! The way through: text, compile, swap, tick, voices, law, ears, limiter.
//!
//! A [`Score`] is a compiled scene. The [`EngineHandle`] allocates a stage for it and hands that to the [`Engine`], which
//! moves the old stage's living state into it and hands the old one back to be freed.

mod agenda;
mod audio;
mod block;
mod control;
mod handle;
mod midi_out;
mod mix;
mod outbox;
mod perform;
mod schedule;
mod snapshot;
pub(crate) mod stage;
mod swap;
mod voicing;

pub use crate::compile::Score;
pub use audio::Engine;
pub use block::{Controls, Event, EventKind, Failure, Midi, Printed, ProcessInput};
pub use control::Command;
pub use handle::{EngineHandle, Setup, When};
pub use outbox::Report;
pub use snapshot::{AgentSnapshot, CopySnapshot, Light, SCOPE, Snapshot};
