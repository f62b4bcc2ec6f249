//! Late reverberation with a given energy and decay in each band, whose envelope is exponential from its start.
//!
//! ```text
//! input → spread → fill → (+) → scatter → outputs
//!                          ↑  ↓
//!                        network
//! ```
//!
//! Each stage is sixteen delays and a Hadamard matrix. `spread` sets how gradually the sound sets in, and `scatter`
//! makes it dense and the outputs unlike. The network is a feedback delay network whose lines lose in proportion to their lengths (Jot and
//! Chaigne, 1991). Alone it would answer in bursts, a round apart. So `fill` feeds it at just the rate at which its
//! first round has yet to come back, and loses as the lines do.
//!
//! Nothing in it is modulated. It is linear and does not vary in time, so the tails of several mixes add up to the tail
//! of their sum. It works on whole chunks, one chunk late.

use std::f64::consts::TAU;

use fearless_simd::{Level, dispatch, prelude::*};

use super::blocks::{Row, WHOLE};
use super::hadamard::{LINES, mix};
use super::line::ChunkDelay;
use super::shelves::{BandGains, Shelves, Shelving};
use super::{approach, smoothstep, vector_level};
use crate::chunk::{CHUNK, Chunk, SILENCE, Span, peak};
use crate::random::Random;
use crate::state::{State, state};

/// The shortest and the longest line of the network, in seconds. Together they give 1.6 modes per hertz.
const NETWORK: (f64, f64) = (0.06, 0.14);
/// The longest delay of `scatter`, which closes the gaps between those of `fill`.
const SCATTER: f64 = 0.0065;
/// The time constant with which it follows a new [`Decay`], and the chunks in which it fades to a new spread.
const GLIDE: f64 = 0.02;
const SPREAD_FADE: u8 = 16;
/// Under this level (-150 dB) it is over. That is low enough for the tails of many mixes to add up.
const FAINTEST: f32 = 3e-8;

/// How the sound dies away.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Decay {
    /// Of each output, for an input with an energy of 1: in the lows, the mids and the highs.
    pub energy: [f64; 3],
    /// Nepers per second by which the energy falls, in those bands.
    pub rate: [f64; 3],
    /// A further rate at [`Decay::AIR_HZ`], which grows with the square of the frequency.
    pub air: f64,
}

impl Decay {
    /// Where `air` is exact.
    pub const AIR_HZ: f64 = 6000.0;

    fn approach(&mut self, target: &Self, share: f64) {
        let values = self.energy.iter_mut().chain(&mut self.rate).chain([&mut self.air]);
        for (value, target) in values.zip(target.energy.iter().chain(&target.rate).chain([&target.air])) {
            let is_near = (target - *value).abs() < 1e-4 * target + 1e-12;
            *value = if is_near { *target } else { *value + (target - *value) * share };
        }
    }
}

/// Sixteen delays, which may be shorter than a chunk.
#[derive(Clone)]
struct Stage {
    lines: [ChunkDelay; LINES],
    delays: [usize; LINES],
}

state!(Stage { lines: nested, delays: fixed });

impl Stage {
    fn new(seconds: [f64; LINES], sample_rate: f64) -> Self {
        let delays = seconds.map(|seconds| (seconds * sample_rate) as usize);
        Self { lines: delays.map(|delay| ChunkDelay::new(delay as f64, 0.0)), delays }
    }

    #[inline(always)]
    fn write<S: Simd>(&mut self, simd: S, rows: &[Row; LINES]) {
        for (line, Row(row)) in self.lines.iter_mut().zip(rows) {
            line.write(simd, &WHOLE, row);
        }
    }

    #[inline(always)]
    fn read(&self, rows: &mut [Row; LINES]) {
        for ((line, delay), Row(row)) in self.lines.iter().zip(self.delays).zip(rows) {
            row.copy_from_slice(read(line, delay));
            line.prefetch();
        }
    }
}

#[inline(always)]
fn read(line: &ChunkDelay, delay: usize) -> &[f32] {
    &line.read(delay as isize - line.delay() as isize)[..CHUNK]
}

/// One share from each sixteenth of 0 to 1, in a mixed order.
fn shares(seed: u64) -> [f64; LINES] {
    let mut random = Random::new(seed);
    let mut shares = std::array::from_fn(|line| (line as f64 + random.between(0.15, 0.85)) / LINES as f64);
    (1..LINES).rev().for_each(|line| shares.swap(line, random.below(line + 1)));
    shares
}

/// The time by which `fill` has given a share of the sound. Its rate is the share of the network's lines that are longer
/// than the time so far.
fn fill_time(share: f64) -> f64 {
    let (shortest, longest) = NETWORK;
    let left = (1.0 - share) * 0.5 * (shortest + longest);
    if left > 0.5 * (longest - shortest) {
        share * 0.5 * (shortest + longest)
    } else {
        longest - (2.0 * left * (longest - shortest)).sqrt()
    }
}

/// One input, and sixteen outputs that are all but uncorrelated. It costs next to nothing while it is silent.
#[derive(Clone)]
pub struct LateReverb {
    level: Level,
    sample_rate: f64,
    corners: [f32; 2],
    spread: ChunkDelay,
    spread_shares: [f64; LINES],
    /// The width in seconds that is heard, the one that it fades to, and the chunks of that fade so far.
    widths: [f64; 2],
    faded: u8,
    scatter: Stage,
    fill: Stage,
    network: Stage,
    /// For `fill` and for the network.
    filters: [Shelves; 2],
    /// Their gains, at the start and the end of the chunk.
    gains: [[BandGains; 2]; 2],
    /// What the gains are set for.
    decay: Option<Decay>,
    input: Chunk,
    outputs: Box<[Row; LINES]>,
    /// Frames for which it has been inaudible, or `None` once it is over.
    quiet: Option<usize>,
}

// The lines are cleared when it falls asleep.
state!(LateReverb {
    level: fixed,
    sample_rate: fixed,
    corners: fixed,
    spread: nested + no_reset,
    spread_shares: fixed,
    widths: value + copied,
    faded: value + copied,
    scatter: nested + no_reset,
    fill: nested + no_reset,
    network: nested + no_reset,
    filters: value,
    gains: value + copied,
    decay: value + copied,
    input: value(SILENCE),
    outputs: buffer + no_reset,
    quiet: value,
}, before_reset: Self::sleep, adopt_if: Self::has_the_rate_of);

impl LateReverb {
    /// The longest that the sound can take to set in, in seconds.
    pub const WIDEST: f64 = 0.25;

    /// Silent.
    pub fn new(sample_rate: f64) -> Self {
        Self {
            level: vector_level(),
            sample_rate,
            corners: Shelves::corners(sample_rate),
            spread: ChunkDelay::new(Self::WIDEST * sample_rate, 0.0),
            spread_shares: shares(1),
            widths: [0.0; 2],
            faded: 0,
            scatter: Stage::new(shares(2).map(|share| share * SCATTER), sample_rate),
            fill: Stage::new(shares(3).map(fill_time), sample_rate),
            network: Stage::new(shares(4).map(|share| NETWORK.0 + share * (NETWORK.1 - NETWORK.0)), sample_rate),
            filters: Default::default(),
            gains: Default::default(),
            decay: None,
            input: SILENCE,
            outputs: Box::new([Row::SILENT; LINES]),
            quiet: None,
        }
    }

    /// Seconds after an input at which the sound has half set in, if that is to take `width` seconds.
    pub fn onset(width: f64, sample_rate: f64) -> f64 {
        CHUNK as f64 / sample_rate + 0.5 * (SCATTER + width)
    }

    fn has_the_rate_of(&self, other: &Self) -> bool {
        self.sample_rate == other.sample_rate
    }

    /// This chunk of each output, or `None` for silence.
    pub fn outputs(&self) -> Option<&[Row; LINES]> {
        self.quiet.map(|_| &*self.outputs)
    }

    /// Takes a span of the input.
    pub fn feed(&mut self, span: &Span, input: &Chunk) {
        for (slot, sample) in self.input[span.clone()].iter_mut().zip(&input[span.clone()]) {
            *slot = if (sample.abs() > 1e-12) & (sample.abs() < 1e6) { *sample } else { 0.0 };
        }
    }

    /// Ends a chunk, and works out the next one's outputs. The sound sets in over `width` seconds.
    pub fn advance(&mut self, decay: &Decay, width: f64) {
        self.tune(decay, width.min(Self::WIDEST));
        let mut loudest = peak(&self.input);
        if loudest == 0.0 && self.quiet.is_none() {
            return;
        }
        dispatch!(self.level, simd => loudest = loudest.max(self.run(simd)));
        self.input = SILENCE;
        let quiet = if loudest > FAINTEST { 0 } else { self.quiet.unwrap_or(0) + CHUNK };
        self.quiet = Some(quiet);
        if quiet as f64 > (self.widths[0] + SCATTER + NETWORK.1) * self.sample_rate {
            self.sleep();
        }
    }

    /// Cuts the sound.
    pub fn sleep(&mut self) {
        self.input = SILENCE;
        if self.quiet.take().is_some() {
            self.spread.reset();
            [&mut self.scatter, &mut self.fill, &mut self.network].into_iter().for_each(Stage::reset);
            self.filters = Default::default();
        }
    }

    /// It glides while it sleeps too, so that all that are given the same settings stay alike.
    fn tune(&mut self, target: &Decay, width: f64) {
        let is_new = self.decay.is_none();
        if is_new {
            self.widths = [width; 2];
        } else if self.widths[0] == self.widths[1] {
            self.widths[1] = width;
        } else if self.faded + 1 < SPREAD_FADE {
            self.faded += 1;
        } else {
            (self.widths[0], self.faded) = (self.widths[1], 0);
        }
        self.gains[0] = self.gains[1];
        if self.decay != Some(*target) {
            let mut decay = self.decay.unwrap_or(*target);
            decay.approach(target, approach(GLIDE, self.sample_rate / CHUNK as f64));
            (self.decay, self.gains[1]) = (Some(decay), self.gains_for(&decay));
        }
        if is_new {
            self.gains[0] = self.gains[1];
        }
    }

    fn gains_for(&self, decay: &Decay) -> [BandGains; 2] {
        let seconds =
            [&self.fill, &self.network].map(|stage| stage.delays.map(|delay| delay as f64 / self.sample_rate));
        let [fill, network] = seconds.map(|stage| stage.map(|seconds| decay.rate.map(|rate| (-rate * seconds).exp())));
        let mean =
            |kept: &[[f64; 3]; LINES], band: usize| kept.iter().map(|line| line[band]).sum::<f64>() / LINES as f64;
        // Each round keeps the mean of what the lines keep, and an output has a sixteenth of the whole.
        let scale =
            [0, 1, 2].map(|band| LINES as f64 * decay.energy[band] * (1.0 - mean(&network, band)) / mean(&fill, band));
        let gain = |energy: f64| if energy > 1e-18 { energy.sqrt() as f32 } else { 0.0 };
        let mut gains = [BandGains::default(); 2];
        for line in 0..LINES {
            let [fill_pole, network_pole] = seconds.map(|stage| self.pole(decay.air * stage[line]));
            let filled = [0, 1, 2].map(|band| gain(fill[line][band] * scale[band]));
            gains[0].set(line..line + 1, &Shelving::new(filled, fill_pole));
            gains[1].set(line..line + 1, &Shelving::new(network[line].map(gain), network_pole));
        }
        gains
    }

    /// Of a one-pole low-pass that takes so many nepers of energy at [`Decay::AIR_HZ`].
    fn pole(&self, nepers: f64) -> f32 {
        let hz = Decay::AIR_HZ.min(0.4 * self.sample_rate);
        let nepers = (nepers * (hz / Decay::AIR_HZ).powi(2)).min(100.0);
        // Its power is 1 / (1 + 2 variance (1 - cos ω)), and its variance is lag (1 + lag). A great loss is not met in
        // full, since that would take too much from the mids.
        let variance = nepers.exp_m1().min(1.5 * nepers) / (2.0 - 2.0 * (TAU * hz / self.sample_rate).cos());
        let lag = (0.25 + variance).sqrt() - 0.5;
        (lag / (1.0 + lag)) as f32
    }

    /// Returns the peak of the outputs.
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S) -> f32 {
        let (mut rows, mut returns) = ([Row::SILENT; LINES], [Row::SILENT; LINES]);
        self.spread.write(simd, &WHOLE, &self.input);
        self.read_spread(&mut rows);
        mix(simd, &WHOLE, &mut rows);
        self.fill.write(simd, &rows);
        self.fill.read(&mut rows);
        self.network.read(&mut returns);
        for (index, rows) in [&mut rows, &mut returns].into_iter().enumerate() {
            self.filters[index].process(
                simd,
                &WHOLE,
                rows,
                self.corners,
                [&self.gains[0][index], &self.gains[1][index]],
            );
        }
        for (Row(row), Row(returned)) in rows.iter_mut().zip(&returns) {
            for (sample, returned) in row.iter_mut().zip(returned) {
                *sample = if (*sample + returned).abs() > 1e-15 { *sample + returned } else { 0.0 };
            }
        }
        mix(simd, &WHOLE, &mut rows);
        self.network.write(simd, &rows);
        self.scatter.write(simd, &rows);
        self.scatter.read(&mut rows);
        mix(simd, &WHOLE, &mut rows);
        *self.outputs = rows;
        self.spread.advance();
        for stage in [&mut self.scatter, &mut self.fill, &mut self.network] {
            stage.lines.iter_mut().for_each(ChunkDelay::advance);
        }
        peak(bytemuck::must_cast_slice(&rows))
    }

    #[inline(always)]
    fn read_spread(&self, rows: &mut [Row; LINES]) {
        let gain = (LINES as f32).sqrt().recip();
        let step = 1.0 / (f32::from(SPREAD_FADE) * CHUNK as f32);
        for (Row(row), share) in rows.iter_mut().zip(self.spread_shares) {
            let from = read(&self.spread, (share * self.widths[0] * self.sample_rate) as usize);
            let to = read(&self.spread, (share * self.widths[1] * self.sample_rate) as usize);
            for (frame, ((sample, from), to)) in row.iter_mut().zip(from).zip(to).enumerate() {
                let along = (i32::from(self.faded) * CHUNK as i32 + frame as i32) as f32 * step;
                *sample = (from + smoothstep(along, to - from)) * gain;
            }
        }
    }
}

#[test]
fn it_counts_its_memory_and_is_cloned_adopted_and_reset_whole() {
    let decay = Decay { energy: [1.0; 3], rate: [10.0, 20.0, 40.0], air: 5.0 };
    let play = |reverb: &mut LateReverb, turn: usize| {
        reverb.feed(&WHOLE, &[1.0 + turn as f32; CHUNK]);
        let chunk = |_| {
            reverb.advance(&decay, 0.01);
            reverb.outputs().map(|outputs| outputs[0].0)
        };
        Vec::from_iter((0..40).map(chunk))
    };
    crate::state::check(|| LateReverb::new(48_000.0), play);
}
