//! What the audio thread shares with the other threads, beside the engine's own queues.

use std::any::Any;
use std::sync::atomic::AtomicBool;

use atomic_float::AtomicF32;
use wavefolk_core::engine::Engine;

/// An engine that panicked, and the panic. Both are freed off the audio thread.
pub type PanickedEngine = (Box<Engine>, Box<dyn Any + Send>);

#[derive(Default)]
pub struct SharedStatus {
    /// Asks for the next block to start the scene from nothing.
    pub reset: AtomicBool,
    /// The same, unless the next block carries on from the last.
    pub reset_on_jump: AtomicBool,
    /// The share of real time that the callback takes.
    pub load: AtomicF32,
}
