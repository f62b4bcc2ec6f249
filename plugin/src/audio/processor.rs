//! The audio thread's half of an instance.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::time::Instant;

use rtrb::{Consumer, Producer};
use wavefolk_core::clock::Transport;
use wavefolk_core::engine::{Engine, EventKind, Midi, ProcessInput, Setup};
use wavefolk_core::limits::EARS;

use super::status::{PanickedEngine, SharedStatus};
use super::transport::later;
use crate::params::{Binding, Params};

/// The load meter's time constant, in seconds of audio.
const LOAD_SMOOTHING: f64 = 0.3;
/// In beats: more than a change of tempo within a block explains.
const JUMP: f64 = 1.0 / 16.0;

/// Runs the engine on the audio thread. It knows nothing of the plugin framework, so tests can drive it.
pub struct AudioProcessor {
    /// The host waits for each block, however long it takes.
    pub offline: bool,
    setup: Setup,
    /// `None` from a panic until the project sends a spare.
    engine: Option<Box<Engine>>,
    panicked: Producer<PanickedEngine>,
    spares: Consumer<Box<Engine>>,
    params: Arc<Params>,
    status: Arc<SharedStatus>,
    /// The messages of one part of a block, timed from its start.
    midi: Vec<(u32, Midi)>,
    /// Where the last block ended, in beats.
    due: Option<f64>,
}

impl AudioProcessor {
    /// The most MIDI messages that one block takes in.
    pub const MIDI_CAPACITY: usize = 4096;

    pub(super) fn new(
        setup: Setup,
        engine: Engine,
        params: Arc<Params>,
        status: Arc<SharedStatus>,
        (panicked, spares): (Producer<PanickedEngine>, Consumer<Box<Engine>>),
    ) -> Self {
        let midi = Vec::with_capacity(Self::MIDI_CAPACITY);
        Self {
            offline: false,
            setup,
            engine: Some(Box::new(engine)),
            panicked,
            spares,
            params,
            status,
            midi,
            due: None,
        }
    }

    /// Cuts all sound before the next block, and keeps the scene.
    pub fn reset(&mut self) {
        self.status.reset.store(true, Relaxed);
    }

    /// Overwrites `output`. `input` is the sidechain, and may be empty. Real-time safe.
    ///
    /// Says whether the engine ran. If not, it has panicked, the output is silence, and no note that it began will end.
    pub fn process(
        &mut self,
        transport: Transport,
        input: &[f32],
        midi: &[(u32, Midi)],
        output: &mut [&mut [f32]],
        send: &mut dyn FnMut(u32, Midi),
    ) -> bool {
        let started = Instant::now();
        if let Some(mut engine) = self.engine.take().or_else(|| self.spares.pop().ok()) {
            match catch_unwind(AssertUnwindSafe(|| self.play(&mut engine, transport, input, midi, output, send))) {
                Ok(()) => self.engine = Some(engine),
                // There is room: a spare comes only after the last panicked engine has been taken away.
                Err(panic) => _ = self.panicked.push((engine, panic)),
            }
        }
        if self.engine.is_none() {
            output.iter_mut().for_each(|channel| channel.fill(0.0));
        }

        let seconds = frames(output) as f64 / self.setup.sample_rate;
        let before = f64::from(self.status.load.load(Relaxed)) * LOAD_SMOOTHING;
        self.status
            .load
            .store(((before + started.elapsed().as_secs_f64()) / (LOAD_SMOOTHING + seconds)) as f32, Relaxed);
        self.engine.is_some()
    }

    /// Splits the block where a learned controller moves, so that it is as exact as the host's automation.
    fn play(
        &mut self,
        engine: &mut Engine,
        transport: Transport,
        input: &[f32],
        midi: &[(u32, Midi)],
        output: &mut [&mut [f32]],
        send: &mut dyn FnMut(u32, Midi),
    ) {
        let (params, rate, frames) = (&*self.params, self.setup.sample_rate, frames(output));
        let due = std::mem::replace(&mut self.due, later(transport, frames as f64 / rate).beats);
        let jumped = due.zip(transport.beats).is_some_and(|(due, beats)| (due - beats).abs() > JUMP);
        if (self.status.reset_on_jump.swap(false, Relaxed) && jumped) | self.status.reset.swap(false, Acquire) {
            engine.reset();
        }
        let mut render = |part: Range<usize>, midi: &mut Vec<(u32, Midi)>| {
            let (ears, mut channels) = (output.len().min(EARS), output.iter_mut());
            let mut output: [&mut [f32]; EARS] =
                std::array::from_fn(|_| channels.next().map(|channel| &mut channel[part.clone()]).unwrap_or_default());
            let block = ProcessInput {
                transport: later(transport, part.start as f64 / rate),
                controls: &params.controls(),
                input: &[input.get(part.start..part.end.min(input.len())).unwrap_or_default()],
                midi,
                offline: self.offline,
            };
            engine.process(block, &mut output[..ears], &mut |event| {
                if let EventKind::Midi(message) = event.kind {
                    send(part.start as u32 + event.frame, message);
                }
            });
            midi.clear();
        };
        self.midi.clear();
        let mut start = 0;
        for &(frame, message) in midi.iter().take(Self::MIDI_CAPACITY) {
            let frame = (frame as usize).min(frames.saturating_sub(1)).max(start);
            if let Midi::Control { channel, number, value } = message
                && params.answers_to(Binding { channel, number })
            {
                if frame > start {
                    render(start..frame, &mut self.midi);
                    start = frame;
                }
                params.turn(Binding { channel, number }, value);
            }
            self.midi.push(((frame - start) as u32, message));
        }
        render(start..frames, &mut self.midi);
    }
}

fn frames(output: &[&mut [f32]]) -> usize {
    output.first().map_or(0, |channel| channel.len())
}
