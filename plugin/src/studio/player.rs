//! The audio thread's half of an instance.

use std::any::Any;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::time::Instant;

use atomic_float::{AtomicF32, AtomicF64};
use rtrb::{Consumer, Producer};
use wavefolk_core::clock::Transport;
use wavefolk_core::engine::{Engine, EventKind, Midi, ProcessInput, Setup};
use wavefolk_core::limits::EARS;

use crate::desk::{Binding, Desk};

/// The load meter's time constant, in seconds of audio.
const LOAD_SMOOTHING: f64 = 0.3;
/// In beats: more than a change of tempo within a block explains.
const JUMP: f64 = 1.0 / 16.0;

/// An engine that panicked, and the panic. Both are freed off the audio thread.
pub(super) type Wreck = (Box<Engine>, Box<dyn Any + Send>);

#[derive(Default)]
pub(super) struct Dials {
    pub afresh: AtomicBool,
    /// Start afresh unless the next block carries on from the last.
    pub afresh_on_jump: AtomicBool,
    pub load: AtomicF32,
    pub bar_start: AtomicF64,
    pub bar_length: AtomicF64,
}

pub struct Player {
    setup: Setup,
    /// `None` from a panic until the studio sends a spare.
    engine: Option<Box<Engine>>,
    wrecks: Producer<Wreck>,
    spares: Consumer<Box<Engine>>,
    desk: Arc<Desk>,
    dials: Arc<Dials>,
    /// The messages of one part of a block, timed from its start.
    midi: Vec<(u32, Midi)>,
    /// Where the last block ended, in beats.
    due: Option<f64>,
}

impl Player {
    /// The most MIDI messages that one block takes in.
    pub const MIDI_CAPACITY: usize = 4096;

    pub(super) fn new(
        setup: Setup,
        engine: Engine,
        desk: Arc<Desk>,
        dials: Arc<Dials>,
        (wrecks, spares): (Producer<Wreck>, Consumer<Box<Engine>>),
    ) -> Self {
        let midi = Vec::with_capacity(Self::MIDI_CAPACITY);
        Self { setup, engine: Some(Box::new(engine)), wrecks, spares, desk, dials, midi, due: None }
    }

    /// Cuts all sound before the next block, and keeps the scene.
    pub fn reset(&mut self) {
        self.dials.afresh.store(true, Relaxed);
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
                // There is room: a spare comes only after the last wreck has been taken away.
                Err(panic) => _ = self.wrecks.push((engine, panic)),
            }
        }
        if self.engine.is_none() {
            output.iter_mut().for_each(|channel| channel.fill(0.0));
        }

        let seconds = frames(output) as f64 / self.setup.sample_rate;
        let before = f64::from(self.dials.load.load(Relaxed)) * LOAD_SMOOTHING;
        self.dials
            .load
            .store(((before + started.elapsed().as_secs_f64()) / (LOAD_SMOOTHING + seconds)) as f32, Relaxed);
        let (start, length) = transport.bar.unwrap_or_default();
        self.dials.bar_start.store(start, Relaxed);
        self.dials.bar_length.store(length, Relaxed);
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
        let (desk, rate, frames) = (&*self.desk, self.setup.sample_rate, frames(output));
        let due = std::mem::replace(&mut self.due, later(transport, frames as f64 / rate).beats);
        let jumped = due.zip(transport.beats).is_some_and(|(due, beats)| (due - beats).abs() > JUMP);
        if (self.dials.afresh_on_jump.swap(false, Relaxed) && jumped) | self.dials.afresh.swap(false, Acquire) {
            engine.reset();
        }
        let mut render = |part: Range<usize>, midi: &mut Vec<(u32, Midi)>| {
            let (ears, mut channels) = (output.len().min(EARS), output.iter_mut());
            let mut output: [&mut [f32]; EARS] =
                std::array::from_fn(|_| channels.next().map(|channel| &mut channel[part.clone()]).unwrap_or_default());
            let block = ProcessInput {
                transport: later(transport, part.start as f64 / rate),
                controls: &desk.controls(),
                input: &[input.get(part.start..part.end.min(input.len())).unwrap_or_default()],
                midi,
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
                && desk.answers_to(Binding { channel, number })
            {
                if frame > start {
                    render(start..frame, &mut self.midi);
                    start = frame;
                }
                desk.turn(Binding { channel, number }, value);
            }
            self.midi.push(((frame - start) as u32, message));
        }
        render(start..frames, &mut self.midi);
    }
}

fn frames(output: &[&mut [f32]]) -> usize {
    output.first().map_or(0, |channel| channel.len())
}

/// The transport so many seconds on.
pub(crate) fn later(transport: Transport, seconds: f64) -> Transport {
    let seconds = if transport.playing { seconds } else { 0.0 };
    Transport {
        beats: transport.beats.map(|beats| beats + seconds * transport.tempo.unwrap_or_default() / 60.0),
        seconds: transport.seconds.map(|start| start + seconds),
        ..transport
    }
}
