//! The other threads' end of the connection to the audio thread.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, Release};

use rtrb::{Consumer, Producer, RingBuffer};
use wavefolk_core::engine::{Engine, EngineHandle, Score, Setup, When};
use wavefolk_core::problem::Problem;

use super::processor::AudioProcessor;
use super::status::{PanickedEngine, SharedStatus};
use crate::params::Params;

/// Controls one [`AudioProcessor`], and replaces its engine after a panic.
pub struct EngineLink {
    /// The sample rate and the channels that the host has chosen.
    pub setup: Setup,
    /// Takes commands, and gives reports and snapshots.
    pub handle: EngineHandle,
    status: Arc<SharedStatus>,
    panicked: Consumer<PanickedEngine>,
    spares: Producer<Box<Engine>>,
    /// The processor has lost its engine to a panic.
    needs_engine: bool,
}

impl EngineLink {
    /// Both ends. The processor is silent until a score is run.
    pub fn new(setup: Setup, params: Arc<Params>) -> (Self, AudioProcessor) {
        let (engine, handle) = Engine::new(setup);
        let (panicked_sender, panicked) = RingBuffer::new(1);
        let (spares, spare_receiver) = RingBuffer::new(1);
        let status = Arc::new(SharedStatus::default());
        let processor = AudioProcessor::new(setup, engine, params, status.clone(), (panicked_sender, spare_receiver));
        (Self { setup, handle, status, panicked, spares, needs_engine: false }, processor)
    }

    /// Gives the number of the run. After a panic, this is also what gives the processor a new engine.
    pub fn run(&mut self, score: &Score, when: When) -> Result<u64, Problem> {
        if !self.needs_engine {
            return self.handle.run(score, when);
        }
        let (engine, mut handle) = Engine::new(self.setup);
        let run = handle.run(score, When::Now)?;
        self.needs_engine = self.spares.push(Box::new(engine)).is_err();
        self.handle = handle;
        Ok(run)
    }

    /// Frees an engine that has panicked, and gives the panic.
    pub fn take_panic(&mut self) -> Option<Box<dyn Any + Send>> {
        let (_, panic) = self.panicked.pop().ok()?;
        self.needs_engine = true;
        Some(panic)
    }

    /// Makes the next block start the scene from nothing, as a new instance would.
    pub fn request_reset(&self) {
        self.status.reset.store(true, Release);
    }

    /// The same, but only if the host then moves its position, as it does for a bounce.
    pub fn request_reset_on_jump(&self) {
        self.status.reset_on_jump.store(true, Relaxed);
    }

    /// The share of real time that the audio callback takes.
    pub fn load(&self) -> f32 {
        self.status.load.load(Relaxed)
    }
}
