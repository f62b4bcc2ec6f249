//! The way through: text, compile, swap, tick, voices, law, ears, limiter.
//!
//! A [`Score`] is a compiled scene. The [`Remote`] allocates a stage for it and hands that to the [`Engine`], which
//! moves the old stage's living state into it and hands the old one back to be freed.

mod agenda;
mod audio;
mod block;
mod control;
mod midi_out;
mod mix;
mod outbox;
mod perform;
mod picture;
mod plan;
mod remote;
mod schedule;
mod score;
mod snippet;
mod stage;
mod swap;
mod voicing;

pub use audio::Engine;
pub use block::{Block, Controls, Event, EventKind, Failure, Midi, Printed};
pub use control::Command;
pub use outbox::Report;
pub use picture::{AgentPicture, CopyPicture, Light, Picture, SCOPE};
pub use remote::{Remote, Setup, When};
pub use score::Score;
