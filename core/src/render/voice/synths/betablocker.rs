//! A Betablocker machine at audio rate, with a probe on its stack. The byte is held between steps, and each jump is
//! band-limited at its exact time, so the step rate owes nothing to the sample rate.

use super::synth::{Cue, Play, Synth};
use crate::betablocker::{BYTES, Heap, Instruction, Memory, Program, Rules, SharedHeap, Thread};
use crate::chunk::Chunk;
use crate::dsp::waves::{REACH, step};
use crate::dsp::{DcBlocker, Glide};
use crate::random::Random;
use crate::sound::{Bytes, Param, Sound};
use crate::state::state;

/// What it runs until it is told otherwise: the paper's sawtooth. A note sets the step rate that puts this in tune.
const SAW: [u8; 4] = [Instruction::Org.byte(), Instruction::Inc.byte(), Instruction::Jmp.byte(), 1];
const STEPS_PER_CYCLE: f64 = 512.0;
/// The most steps in a second, and in a frame.
const FASTEST: (f32, f32) = (1_048_576.0, 100.0);
/// The seconds for which a program is tried out, within one cycle of the saw, to find the middle of its wave.
const TRIAL: f32 = 0.05;
const TAPS: usize = 2 * REACH as usize;

/// All that starts a machine afresh when it changes.
#[derive(Clone, Copy, PartialEq)]
struct Load {
    program: Option<Bytes>,
    /// The stream of a random fill, and its highest byte.
    fill: Option<(Random, u8)>,
    shared: Option<usize>,
    address: u8,
    modulator: Option<u8>,
}

impl Load {
    const NOTHING: Self = Self { program: None, fill: None, shared: None, address: 0, modulator: None };

    fn of(sound: &Sound) -> Self {
        let given = |param| sound.has(param).then(|| sound.get(param));
        let stream = |seed: f32| Random::new(sound.get(Param::FillSalt) as u64).fork(seed.floor() as i64 as u64);
        Self {
            program: sound.bytes,
            fill: given(Param::FillSeed).map(|seed| (stream(seed), sound.get(Param::FillHighest) as u8)),
            shared: given(Param::SharedHeap).map(|heap| heap as usize),
            address: sound.get(Param::SharedAddress) as u8,
            modulator: given(Param::ModulatorAddress).map(|address| address as u8),
        }
    }

    fn bytes(&self) -> Program {
        let program = self.program.map(|bytes| Program::new(bytes.as_slice().iter().copied()));
        match (program, self.fill, self.shared) {
            (program, Some((random, highest)), _) => program.unwrap_or(Program::EMPTY).filled(random, highest),
            (None, None, None) => Program::new(SAW),
            (program, ..) => program.unwrap_or(Program::EMPTY),
        }
    }
}

/// A machine's own copy of its heap, and where else its writes go.
struct Bus<'a> {
    heap: &'a mut Heap,
    shared: Option<&'a SharedHeap>,
    /// The frame's offset times 256, and a count of the writes in it.
    time: u16,
}

impl Memory for Bus<'_> {
    #[inline]
    fn read(&self, address: u8) -> u8 {
        self.heap.read(address)
    }

    #[inline]
    fn write(&mut self, address: u8, value: u8) {
        self.heap.write(address, value);
        if let Some(shared) = self.shared {
            shared.post(self.time, address, value);
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Runner {
    thread: Thread,
    /// Steps per frame.
    rate: Glide,
    /// It steps whenever this reaches 1.
    due: f64,
}

/// Where on a thread the sound is taken.
#[derive(Clone, Copy, Default)]
struct Probe {
    depth: u8,
    counter: f32,
}

impl Probe {
    #[inline]
    fn read(self, thread: &Thread) -> f32 {
        (f32::from(thread.peek(self.depth)) * (1.0 - self.counter) + f32::from(thread.pc) * self.counter) / 127.0 - 1.0
    }
}

/// A value that jumps, and what must be added to the next frames to round its jumps off.
#[derive(Clone, Copy, Default)]
struct Hold {
    value: f32,
    ripple: [f32; TAPS],
}

impl Hold {
    /// `ago` is the part of a frame since the jump.
    #[inline]
    fn jump(&mut self, value: f32, ago: f32) {
        let half = (value - std::mem::replace(&mut self.value, value)) / 2.0;
        if half != 0.0 {
            for (tap, ripple) in self.ripple.iter_mut().enumerate() {
                *ripple += half * (step((tap as f32 + ago) / REACH - 1.0) - 1.0);
            }
        }
    }

    #[inline]
    fn next(&mut self) -> f32 {
        let sample = self.value + self.ripple[0];
        self.ripple = std::array::from_fn(|tap| self.ripple.get(tap + 1).copied().unwrap_or(0.0));
        sample
    }
}

#[derive(Clone)]
pub struct Betablocker {
    load: Load,
    is_loaded: bool,
    heap: Heap,
    carrier: Runner,
    modulator: Runner,
    probe: Probe,
    /// How far the modulator can move the rate, in octaves, and the level.
    depths: (f32, f32),
    /// Taken off before the blocker, which would otherwise start each note with a thump.
    middle: f32,
    hold: Hold,
    blocker: DcBlocker,
}

state!(Betablocker {
    load: value(Load::NOTHING),
    is_loaded: value,
    heap: value([0; BYTES]),
    carrier: value,
    modulator: value,
    probe: value,
    depths: value,
    middle: value,
    hold: value,
    blocker: nested,
});

impl Synth for Betablocker {
    type Shared = ();

    fn new(sample_rate: f32) -> Self {
        let (carrier, modulator, probe, depths, middle, hold) = Default::default();
        let (load, blocker) = (Load::NOTHING, DcBlocker::new(sample_rate));
        Self { load, is_loaded: false, heap: [0; BYTES], carrier, modulator, probe, depths, middle, hold, blocker }
    }

    fn change(&mut self, cue: &Cue) {
        let (sound, load) = (cue.sound, Load::of(cue.sound));
        self.is_loaded &= load == self.load;
        self.load = load;
        let per_frame = |hz: f32| (hz.min(FASTEST.0) / cue.sample_rate).min(FASTEST.1);
        let rate = if sound.in_hertz { cue.hz } else { cue.hz * STEPS_PER_CYCLE };
        cue.steer(&mut self.carrier.rate, per_frame(rate as f32));
        cue.steer(&mut self.modulator.rate, per_frame(sound.get(Param::ModulatorRate)));
        self.probe = Probe { depth: sound.get(Param::ProbeDepth) as u8, counter: sound.get(Param::ProbeCounter) };
        self.depths = (sound.get(Param::ModulatorOctaves), sound.get(Param::ModulatorLevel));
    }

    fn render(&mut self, (): &mut (), play: &Play, out: &mut Chunk) {
        let shared = self.load.shared.and_then(|heap| play.context.heaps.get(heap));
        if !std::mem::replace(&mut self.is_loaded, true) {
            self.boot(shared, play);
        } else if let Some(shared) = shared.filter(|_| play.span.start == 0) {
            self.heap = shared.bytes;
        }
        let Self { load, carrier, modulator, probe, depths, middle, hold, .. } = self;
        let (mut bus, fastest) =
            (Bus { heap: &mut self.heap, shared, time: 0 }, FASTEST.1.min(FASTEST.0 / play.sample_rate));
        // The factors on the rate and on the level.
        let sway = |thread: &Thread| {
            let (swing, height) = (Probe::default().read(thread), f32::from(thread.peek(0)) / 255.0);
            if load.modulator.is_some() {
                ((depths.0 * swing).exp2(), 1.0 - depths.1 * (1.0 - height))
            } else {
                (1.0, 1.0)
            }
        };
        let (mut haste, mut level) = sway(&modulator.thread);
        for offset in play.span.clone() {
            bus.time = (offset as u16) << 8;
            if load.modulator.is_some() {
                let before = modulator.thread.peek(0);
                modulator.run(modulator.rate.at(play.time(offset)), &mut bus, |_, _| {});
                if modulator.thread.peek(0) != before {
                    (haste, level) = sway(&modulator.thread);
                }
            }
            let rate = (carrier.rate.at(play.time(offset)) * haste).min(fastest);
            carrier.run(rate, &mut bus, |thread, ago| hold.jump((probe.read(thread) - *middle) * level, ago));
            out[offset] = hold.next();
        }
        self.blocker.process(&mut out[play.span.clone()], play.resumed);
    }
}

impl Runner {
    /// Takes the steps of one frame, and tells `stepped` how long ago each was.
    #[inline]
    fn run(&mut self, rate: f32, bus: &mut Bus, mut stepped: impl FnMut(&Thread, f32)) {
        self.due += f64::from(rate.max(0.0));
        while self.due >= 1.0 {
            self.due -= 1.0;
            bus.time += 1;
            self.thread.step(bus, Rules::Audio);
            stepped(&self.thread, (self.due as f32 / rate.max(1e-30)).min(1.0));
        }
    }
}

impl Betablocker {
    fn boot(&mut self, shared: Option<&SharedHeap>, play: &Play) {
        let Load { address, modulator, .. } = self.load;
        self.heap = shared.map_or([0; BYTES], |shared| shared.bytes);
        let mut bus = Bus { heap: &mut self.heap, shared, time: (play.span.start as u16) << 8 };
        for (offset, byte) in self.load.bytes().bytes().iter().enumerate() {
            bus.write(address.wrapping_add(offset as u8), *byte);
        }
        (self.carrier.thread, self.carrier.due) = (Thread::at(address), 1.0);
        (self.modulator.thread, self.modulator.due) = (Thread::at(address.wrapping_add(modulator.unwrap_or(0))), 1.0);

        let steps = (self.carrier.rate.target() * play.sample_rate * TRIAL).clamp(1.0, STEPS_PER_CYCLE as f32).floor();
        let (mut heap, mut thread) = (self.heap, self.carrier.thread);
        let values = (0..steps as usize).map(|_| {
            thread.step(&mut heap, Rules::Audio);
            self.probe.read(&thread)
        });
        self.middle = (values.map(f64::from).sum::<f64>() / f64::from(steps)) as f32;
    }
}
