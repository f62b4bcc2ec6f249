//! A reverb: a diffuser, then a feedback delay network (Jot and Chaigne, 1991) whose lines slowly change length.
//!
//! Sixteen signals run side by side, and Hadamard matrices mix them. Every delay is longer than a chunk, so each step
//! works on whole rows. The signals are all but uncorrelated, and each channel listens to its own.

#[cfg(test)]
mod scalar;

use super::blocks::{BLOCK, F32x16, Row, WHOLE, blocks, inside, load, offsets, store, store_inside, vectors};
use super::hadamard::{LINES, mix};
use super::line::ChunkDelay;
use super::tile::{by_frame, transpose};
use super::{DcBlocker, Fader, QUIET, approach};
use crate::chunk::{CHUNK, Chunk, SILENCE, Span};
use crate::random::Random;
use crate::state::{State, state};
use fearless_simd::{Level, dispatch, prelude::*};
use std::f64::consts::TAU;

/// The shortest and longest delays of the diffuser's two stages and of the network, in seconds. The network's add up
/// to 1.3 s, which gives more than one mode per hertz: too dense to ring like metal.
const STAGES: [(f64, f64); 3] = [(0.004, 0.021), (0.004, 0.052), (0.037, 0.149)];
const NETWORK: usize = STAGES.len() - 1;
/// How far the network's delays wander, in seconds, and how often.
const WANDER: f64 = 0.000_22;
const WANDER_HZ: (f64, f64) = (0.25, 0.85);
/// Above this the tail dies away faster, by up to the ratio.
const TREBLE_HZ: f64 = 6000.0;
const TREBLE_RATIO: f32 = 3.0;
/// Bass under this is kept out, where it would only make mud.
const BASS_HZ: f64 = 90.0;
/// The share of the way to a new decay time that one chunk takes, at 48 kHz.
const RETUNE: f32 = 0.05;

/// What a line of the network does besides delaying.
#[derive(Clone, Copy, Default)]
struct Loop {
    /// Frames of extra delay at the start and the end of this chunk, and of the first. They follow a sine, by its
    /// recurrence.
    wander: [f64; 2],
    first_wander: [f64; 2],
    twice_cosine: f64,
    /// The gains of the bass and the treble, and those of the chunk before, from which they glide.
    gains: [f32; 2],
    old_gains: [f32; 2],
}

/// A reverb for up to sixteen channels. It costs nothing while it has no tail.
#[derive(Clone)]
pub struct Reverb {
    level: Level,
    sample_rate: f64,
    stages: [[ChunkDelay; LINES]; STAGES.len()],
    loops: [Loop; LINES],
    low_cuts: [DcBlocker; LINES],
    bass: [f32; LINES],
    crossover: f32,
    rows: Box<[Row; LINES]>,
    /// What came in during the earlier spans of a chunk through which it has been asleep.
    missed: Box<[Chunk; LINES]>,
    send: Fader,
    /// Makes the tail's energy that of the input, whatever the decay time.
    trim: f32,
    seconds: f32,
    /// Frames for which the tail has been inaudible, or `None` once it is over.
    quiet: Option<usize>,
    /// Whether the channels have sounded in this chunk. If so, the send cannot jump for the next.
    sounded: bool,
}

// The lines are cleared when it falls asleep, and the tuning is set when it wakes.
state!(Reverb {
    level: fixed,
    sample_rate: fixed,
    stages: nested + no_reset,
    loops: value + no_reset,
    low_cuts: nested,
    bass: value,
    crossover: fixed,
    rows: scratch,
    missed: scratch,
    send: nested,
    trim: value,
    seconds: value,
    quiet: value,
    sounded: value,
}, before_reset: Self::sleep, adopt_if: Self::has_the_rate_of);

/// Delays spread evenly in ratio, each moved at random so that no two share a period.
fn delays(stage: usize) -> impl Iterator<Item = f64> {
    let ((shortest, longest), mut random) = (STAGES[stage], Random::new(stage as u64));
    (0..LINES).map(move |line| {
        let along = ((line * 7 % LINES) as f64 + random.unit()) / LINES as f64;
        if stage == NETWORK {
            shortest * (longest / shortest).powf(along)
        } else {
            shortest + (longest - shortest) * along
        }
    })
}

impl Reverb {
    /// With no tail.
    pub fn new(sample_rate: f64) -> Self {
        let stages = std::array::from_fn(|stage| {
            let mut delays = delays(stage);
            std::array::from_fn(|_| {
                ChunkDelay::new(delays.next().unwrap_or_default() * sample_rate, WANDER * sample_rate)
            })
        });
        let mut random = Random::new(STAGES.len() as u64);
        let loops = std::array::from_fn(|_| {
            let (sine, cosine) =
                (TAU * random.between(WANDER_HZ.0, WANDER_HZ.1) * CHUNK as f64 / sample_rate).sin_cos();
            Loop { first_wander: [0.0, WANDER * sample_rate * sine], twice_cosine: 2.0 * cosine, ..Loop::default() }
        });
        Self {
            level: Level::new(),
            sample_rate,
            stages,
            loops,
            low_cuts: [DcBlocker::below(BASS_HZ, sample_rate); LINES],
            bass: [0.0; LINES],
            crossover: approach(1.0 / (TAU * TREBLE_HZ), sample_rate) as f32,
            rows: Box::new([Row::SILENT; LINES]),
            missed: Box::new([SILENCE; LINES]),
            send: Fader::new(sample_rate, 0.0),
            trim: 0.0,
            seconds: 0.0,
            quiet: None,
            sounded: false,
        }
    }

    /// Whether it has a tail.
    pub fn is_ringing(&self) -> bool {
        self.quiet.is_some()
    }

    fn has_the_rate_of(&self, other: &Self) -> bool {
        self.sample_rate == other.sample_rate
    }

    fn wake(&mut self) {
        if self.quiet.is_none() {
            self.quiet = Some(0);
            for tuning in &mut self.loops {
                (tuning.wander, tuning.old_gains) = (tuning.first_wander, tuning.gains);
            }
        }
    }

    fn sleep(&mut self) {
        if self.quiet.take().is_some() {
            self.stages.reset();
            self.low_cuts.reset();
            self.bass = [0.0; LINES];
        }
    }

    /// Adds the tail of up to sixteen channels to them. At an `amount` (0 to 4) of 1 it is about as loud as they are,
    /// and it falls by 60 dB in `seconds` (0.1 to 60). Both are read on the first span of each chunk.
    pub fn process(&mut self, span: Span, channels: &mut [Chunk], amount: f32, seconds: f32) {
        if span.start == 0 {
            let within = |value: f32, low, high| if value.is_nan() { low } else { value.clamp(low, high) };
            self.tune(within(amount, 0.0, 4.0), within(seconds, 0.1, 60.0));
        }
        let is_silent = |channel: &Chunk| channel[span.clone()].iter().fold(true, |all, x| all & (x.abs() < 1e-12));
        self.sounded = self.sounded || !channels.iter().all(is_silent);
        if self.sounded && self.send.value() > 0.0 && !self.is_ringing() {
            self.wake();
            // It runs from the start of the chunk, as it would if the chunk had come whole.
            if span.start > 0 {
                let mut missed = *self.missed;
                self.run_span(&(0..span.start), &mut missed[..channels.len().min(LINES)]);
            }
        }
        if !self.is_ringing() {
            if span.end < CHUNK {
                for (missed, channel) in self.missed.iter_mut().zip(channels) {
                    missed[span.clone()].copy_from_slice(&channel[span.clone()]);
                }
            }
            return;
        }
        let peak = self.run_span(&span, channels);
        self.quiet = self.quiet.map(|quiet| if peak > QUIET { 0 } else { quiet });
        if span.end == CHUNK {
            self.stages.iter_mut().flatten().for_each(ChunkDelay::advance);
            self.quiet = self.quiet.map(|quiet| quiet + CHUNK);
            self.advance_loops();
            let longest: f64 = STAGES.iter().map(|stage| stage.1).sum();
            if self.quiet > Some((longest * self.sample_rate) as usize) {
                self.sleep();
            }
        }
    }

    #[inline(never)]
    fn run_span(&mut self, span: &Span, channels: &mut [Chunk]) -> f32 {
        if *span == WHOLE {
            dispatch!(self.level, simd => self.run(simd, &WHOLE, channels))
        } else {
            dispatch!(self.level, simd => self.run(simd, span, channels))
        }
    }

    fn tune(&mut self, amount: f32, mut seconds: f32) {
        if self.is_ringing() && (seconds / self.seconds - 1.0).abs() > 1e-3 {
            seconds = self.seconds * (seconds / self.seconds).powf(RETUNE * 48e3 / self.sample_rate as f32);
        }
        if seconds != self.seconds {
            self.seconds = seconds;
            let mut kept = 0.0;
            for (tuning, line) in self.loops.iter_mut().zip(&self.stages[NETWORK]) {
                let gain = 1e-3f32.powf(line.delay() as f32 / (seconds * self.sample_rate as f32));
                tuning.gains = [gain, gain.powf(TREBLE_RATIO)];
                kept += gain * gain / LINES as f32;
            }
            self.trim = (1.0 - kept).sqrt();
        }
        if std::mem::take(&mut self.sounded) && amount > 0.0 {
            self.wake();
        }
        if self.is_ringing() { self.send.set(amount * self.trim) } else { self.send.snap(amount * self.trim) }
    }

    fn advance_loops(&mut self) {
        for tuning in &mut self.loops {
            tuning.wander = [tuning.wander[1], tuning.wander[1] * tuning.twice_cosine - tuning.wander[0]];
            tuning.old_gains = tuning.gains;
        }
    }

    /// Returns the peak of what went in and what came out.
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, span: &Span, channels: &mut [Chunk]) -> f32 {
        let mut send = SILENCE;
        self.send.fill(span.clone(), &mut send);
        let mut peak = F32x16::splat(simd, 0.0);
        for ((Row(row), channel), low_cut) in self.rows.iter_mut().zip(channels.iter()).zip(&mut self.low_cuts) {
            for at in blocks(span) {
                let input = load(simd, channel, at) * load(simd, &send, at);
                let input =
                    (input.abs().simd_gt(1e-12) & input.abs().simd_lt(1e6)).select(input, F32x16::splat(simd, 0.0));
                peak = peak.max(input.abs());
                store(input, row, at);
            }
            low_cut.process(&mut row[span.clone()], span.start > 0);
        }
        for line in channels.len()..LINES {
            self.rows[line] = self.rows[line - channels.len()];
        }
        for stage in &mut self.stages[..NETWORK] {
            for (Row(row), line) in self.rows.iter_mut().zip(stage) {
                line.write(simd, span, row);
                row.copy_from_slice(&line.read(0)[..CHUNK]);
                line.prefetch();
            }
            mix(simd, span, &mut self.rows);
        }

        let mut returns = [Row::SILENT; LINES];
        self.read_network(simd, span, &mut returns);
        self.absorb(simd, span, &mut returns);
        mix(simd, span, &mut returns);
        for ((Row(row), Row(fed_back)), line) in self.rows.iter_mut().zip(&returns).zip(&mut self.stages[NETWORK]) {
            for at in blocks(span) {
                let sum = load(simd, row, at) + load(simd, fed_back, at);
                store(sum.abs().simd_gt(1e-15).select(sum, F32x16::splat(simd, 0.0)), row, at);
            }
            line.write(simd, span, row);
            line.prefetch();
        }

        for (number, channel) in channels.iter_mut().take(LINES).enumerate() {
            // Each even row is a fifth like one of the odd ones, so it is taken from a few milliseconds down its line.
            let row = match number.checked_sub(LINES / 2) {
                None => &self.rows[2 * number + 1].0[..],
                Some(even) => {
                    let line = &self.stages[NETWORK][2 * even];
                    line.read((line.delay() / 16 + 2 * CHUNK).min(line.delay()) as isize - line.delay() as isize)
                }
            };
            for at in blocks(span) {
                let wet = F32x16::from_slice(simd, &row[at..at + BLOCK]);
                peak = inside(simd, span, at).select(peak.max(wet.abs()), peak);
                store_inside(simd, load(simd, channel, at) + wet, span, channel, at);
            }
        }
        peak.reduce_max()
    }

    #[inline(always)]
    fn read_network<S: Simd>(&mut self, simd: S, span: &Span, rows: &mut [Row; LINES]) {
        for ((Row(row), line), tuning) in rows.iter_mut().zip(&self.stages[NETWORK]).zip(&self.loops) {
            let [from, to] = tuning.wander.map(|frames| frames as f32);
            let whole = from.round_ties_even();
            let frames = line.read(whole as isize + 1);
            for at in blocks(span) {
                let before = F32x16::from_slice(simd, &frames[at..at + BLOCK]);
                let here = F32x16::from_slice(simd, &frames[at + 1..at + 1 + BLOCK]);
                let after = F32x16::from_slice(simd, &frames[at + 2..at + 2 + BLOCK]);
                // A parabola through three frames never gains, so the loop stays stable.
                let ahead = offsets(simd, at).mul_add((from - to) / CHUNK as f32, whole - from);
                let slope = ahead.mul_add((after + before) * 0.5 - here, (after - before) * 0.5);
                store(ahead.mul_add(slope, here), row, at);
            }
        }
    }

    /// Takes each line's loss, which is greater in the treble.
    #[inline(always)]
    fn absorb<S: Simd>(&mut self, simd: S, span: &Span, rows: &mut [Row; LINES]) {
        let width = S::f32s::LEN;
        for first in (0..LINES).step_by(width) {
            let lanes = first..first + width;
            let (rows, loops) = (&mut rows[lanes.clone()], &self.loops[lanes.clone()]);
            let bass_gain = S::f32s::from_fn(simd, |lane| loops[lane].old_gains[0]);
            let treble_gain = S::f32s::from_fn(simd, |lane| loops[lane].old_gains[1]);
            let bass_change = S::f32s::from_fn(simd, |lane| loops[lane].gains[0]) - bass_gain;
            let treble_change = S::f32s::from_fn(simd, |lane| loops[lane].gains[1]) - treble_gain;
            let mut bass = S::f32s::from_slice(simd, &self.bass[lanes.clone()]);
            for at in vectors::<S>(span) {
                let mut frames = by_frame(simd, rows, at);
                let inside = span.start.saturating_sub(at)..(span.end - at).min(width);
                for (index, frame) in inside.clone().zip(&mut frames[inside]) {
                    let along = (at + index) as i32 as f32 / CHUNK as f32;
                    // The offset keeps the state from decaying into denormal numbers.
                    bass = bass.mul_add(1.0 - self.crossover, frame.mul_add(self.crossover, 1e-20));
                    let treble = (*frame - bass) * treble_change.mul_add(along, treble_gain);
                    *frame = bass.mul_add(bass_change.mul_add(along, bass_gain), treble);
                }
                transpose::<S>(&mut frames);
                for (Row(row), absorbed) in rows.iter_mut().zip(&frames) {
                    absorbed.store_slice(&mut row[at..at + width]);
                }
            }
            bass.store_slice(&mut self.bass[lanes]);
        }
    }
}
