//! Everything that runs on the audio thread, which never allocates, frees, locks, logs or waits.
//!
//! `Callback` translates the framework's buffers, transport and events. [`AudioProcessor`] runs the engine on them, and
//! `EngineLink` is how the other threads reach it.

mod blend;
mod callback;
mod link;
mod midi;
mod processor;
mod status;
#[cfg(test)]
mod tests;
mod transport;

pub(crate) use callback::Callback;
pub(crate) use link::EngineLink;
pub use processor::{AudioProcessor, Outputs};
pub(crate) use transport::{HostBar, HostMarks, MarkReader, host_marks};
