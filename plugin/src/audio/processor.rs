//! The audio thread's half of an instance.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::time::Instant;

use rtrb::{Consumer, Producer};
use wavefolk_core::clock::Transport;
use wavefolk_core::engine::{Engine, EventKind, Midi, ProcessInput, Setup};
use wavefolk_core::limits::{EARS, INPUTS, OUTPUTS};

use super::blend::Blend;
use super::status::{PanickedEngine, SharedStatus};
use super::transport::later;
use crate::params::{Binding, Control, Params};
use crate::variant::Variant;

/// The load meter's time constant, in seconds of audio.
const LOAD_SMOOTHING: f64 = 0.3;
/// In beats: more than a change of tempo within a block explains.
const JUMP: f64 = 1.0 / 16.0;

/// Where a block's sound goes: a slice for each channel, all of one length.
pub struct Outputs<'a, 'main, 'stems> {
    /// All that has no other output.
    pub main: &'a mut [&'main mut [f32]],
    /// Left and right of each further output in turn. Those that the host has not connected are empty or missing.
    pub stems: &'a mut [&'stems mut [f32]],
}

impl<'a, 'main> Outputs<'a, 'main, '_> {
    /// With no further outputs.
    pub fn main(main: &'a mut [&'main mut [f32]]) -> Self {
        Self { main, stems: &mut [] }
    }

    fn frames(&self) -> usize {
        self.main.first().map_or(0, |channel| channel.len())
    }
}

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
    /// Only the effect has one.
    blend: Option<Blend>,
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
            blend: (params.variant == Variant::Effect).then(|| Blend::new(setup.sample_rate)),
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

    /// Whether the host has connected one of the further outputs, from 0.
    pub(super) fn is_connected(&self, output: usize) -> bool {
        self.params.is_connected(output)
    }

    /// Overwrites `outputs`. `input` is as the engine takes it: the mix, and then the channels. Real-time safe.
    ///
    /// Says whether the engine ran. If not, it has panicked, the scene is silent, and no note that it began will end.
    pub fn process(
        &mut self,
        transport: Transport,
        input: &[&[f32]],
        midi: &[(u32, Midi)],
        mut outputs: Outputs<'_, '_, '_>,
        send: &mut dyn FnMut(u32, Midi),
    ) -> bool {
        let started = Instant::now();
        if let Some(mut engine) = self.engine.take().or_else(|| self.spares.pop().ok()) {
            match catch_unwind(AssertUnwindSafe(|| self.play(&mut engine, transport, input, midi, &mut outputs, send)))
            {
                Ok(()) => self.engine = Some(engine),
                // There is room: a spare comes only after the last panicked engine has been taken away.
                Err(panic) => _ = self.panicked.push((engine, panic)),
            }
        }
        if self.engine.is_none() {
            outputs.main.iter_mut().for_each(|channel| channel.fill(0.0));
            outputs.stems.iter_mut().for_each(|channel| channel.fill(0.0));
        }
        if let Some(blend) = &mut self.blend {
            let dry = input.get(1..3).unwrap_or_default();
            blend.apply(self.params.value(Control::Mix), self.params.is_bypassed(), dry, outputs.main);
        }

        let seconds = outputs.frames() as f64 / self.setup.sample_rate;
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
        input: &[&[f32]],
        midi: &[(u32, Midi)],
        outputs: &mut Outputs<'_, '_, '_>,
        send: &mut dyn FnMut(u32, Midi),
    ) {
        let (params, rate, frames) = (&*self.params, self.setup.sample_rate, outputs.frames());
        let due = std::mem::replace(&mut self.due, later(transport, frames as f64 / rate).beats);
        let jumped = due.zip(transport.beats).is_some_and(|(due, beats)| (due - beats).abs() > JUMP);
        if (self.status.reset_on_jump.swap(false, Relaxed) && jumped) | self.status.reset.swap(false, Acquire) {
            engine.reset();
            self.blend.iter_mut().for_each(Blend::reset);
        }
        let mut render = |part: Range<usize>, midi: &mut Vec<(u32, Midi)>| {
            let (ears, inputs) = (outputs.main.len().min(EARS), input.len().min(1 + INPUTS));
            let mut main: [_; EARS] = parts(outputs.main, &part);
            let mut stems: [_; 2 * OUTPUTS] = parts(outputs.stems, &part);
            let input: [&[f32]; 1 + INPUTS] = std::array::from_fn(|index| {
                input
                    .get(index)
                    .and_then(|channel| channel.get(part.start..part.end.min(channel.len())))
                    .unwrap_or_default()
            });
            let block = ProcessInput {
                transport: later(transport, part.start as f64 / rate),
                controls: &params.controls(),
                input: &input[..inputs],
                midi,
                offline: self.offline,
            };
            engine.process_stems(block, &mut main[..ears], &mut stems, &mut |event| {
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

/// One part of each channel. A channel that is empty or missing stays empty.
fn parts<'a, const N: usize>(channels: &'a mut [&mut [f32]], part: &Range<usize>) -> [&'a mut [f32]; N] {
    let mut channels = channels.iter_mut();
    std::array::from_fn(|_| channels.next().and_then(|channel| channel.get_mut(part.clone())).unwrap_or_default())
}
