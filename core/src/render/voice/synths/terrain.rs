//! Wave terrain synthesis (Mitsuhashi, 1982): the height of the ground along an orbit is the waveform.
//!
//! Reading the ground at audio rate would alias, so the orbit is surveyed a hundred times a second instead. Its
//! spectrum, without the offset and without what lies past Nyquist, makes a wavetable, and the tables are crossfaded.

use super::synth::{Cue, Play, Shared, Synth};
use crate::chunk::{Chunk, Span};
use crate::dsp::blocks::{BLOCK, F32x16, blend, blocks, columns, offsets, store_inside};
use crate::dsp::waves::{sine, wrap};
use crate::dsp::{Frame, Glide, Phasor, frames, lagrange, touched};
use crate::random::Random;
use crate::sound::Param;
use crate::state::state;
use crate::terrain::Field;
use fearless_simd::{dispatch, f32x4, i32x16, prelude::*};
use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use std::sync::{Arc, LazyLock};

const POINTS: usize = 256;
/// Four frames to each point leave the cubic between them little to do.
const TABLE: usize = 4 * POINTS;
/// A table's first frames are repeated after its end.
const WRAPPED: usize = 3;
/// Milliseconds between surveys.
const INTERVAL: f32 = 10.0;
/// Harmonics fade out between these fractions of the sample rate.
const BAND: (f32, f32) = (0.38, 0.46);
/// Every waveform is brought to one level, but ground whose relief is under this gets quieter, down to silence.
const FLAT: f32 = 0.02;
/// The highest peak of a waveform whose RMS level is 1.
const CREST: f32 = 3.0;

struct Plans {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
}

static PLANS: LazyLock<Plans> = LazyLock::new(|| {
    let mut planner = RealFftPlanner::new();
    Plans { forward: planner.plan_fft_forward(POINTS), inverse: planner.plan_fft_inverse(TABLE) }
});

#[derive(Clone)]
pub struct Surveyor {
    plans: &'static Plans,
    spectrum: Box<[Complex32]>,
    scratch: Box<[Complex32]>,
}

state!(Surveyor { plans: fixed, spectrum: scratch, scratch: scratch });

impl Shared for Surveyor {
    fn new(_: f32) -> Self {
        let plans = &*PLANS;
        let scratch = plans.forward.get_scratch_len().max(plans.inverse.get_scratch_len());
        Self { plans, spectrum: plans.inverse.make_input_vec().into(), scratch: vec![Complex32::ZERO; scratch].into() }
    }
}

#[derive(Clone, Default)]
pub struct Terrain {
    phasor: Phasor,
    /// The centre's x and y, the size and the shape.
    orbit: [Glide; 4],
    /// The wavetable that is being left, and the latest.
    fading: Box<[f32]>,
    latest: Box<[f32]>,
    crossfade: Glide,
    /// None before the first survey.
    next_survey: Option<Frame>,
    /// How much of the first interval is skipped, so that copies do not all survey in the same block.
    stagger: f32,
}

state!(Terrain {
    phasor: value,
    orbit: value,
    fading: buffer + no_reset,
    latest: buffer + no_reset,
    crossfade: value,
    next_survey: value,
    stagger: value,
});

impl Synth for Terrain {
    type Shared = Surveyor;

    fn new(_: f32) -> Self {
        Self { fading: touched(TABLE + WRAPPED), latest: touched(TABLE + WRAPPED), ..Self::default() }
    }

    fn start(&mut self, cue: &Cue, _: bool, mut random: Random) {
        self.phasor = cue.phasor();
        self.stagger = random.unit() as f32;
    }

    fn change(&mut self, cue: &Cue) {
        self.phasor.tune(cue.cycles_per_frame(), cue.now, cue.glide);
        let sound = cue.sound;
        let within = |cells: f64| if cells.abs() < 1e6 { cells as f32 } else { 0.0 };
        let orbit = [
            within(sound.position.x),
            within(sound.position.y),
            sound.get(Param::OrbitSize),
            sound.get(Param::OrbitShape),
        ];
        self.orbit.iter_mut().zip(orbit).for_each(|(glide, target)| cue.steer(glide, target));
    }

    fn render(&mut self, surveyor: &mut Surveyor, play: &Play, out: &mut Chunk) {
        let mut from = play.span.start;
        while from < play.span.end {
            let now = play.time(from);
            let due = self.next_survey.filter(|&due| due > now).unwrap_or_else(|| self.survey(surveyor, play, now));
            let span = from..play.span.end.min((due - play.start) as usize);
            from = span.end;
            dispatch!(play.level, simd => self.read(simd, play.start, &span, out));
        }
    }
}

impl Terrain {
    #[inline(always)]
    fn read<S: Simd>(&self, simd: S, start: Frame, span: &Span, out: &mut Chunk) {
        let (old, new) = (&self.fading[..TABLE + WRAPPED], &self.latest[..TABLE + WRAPPED]);
        for at in blocks(span) {
            let position = self.phasor.phases(simd, start, at) * TABLE as f32;
            let (whole, mix) = (position.floor(), self.crossfade.block(simd, start, at).to_array());
            let firsts = (whole.to_int::<i32x16<S>>() - 1).to_array();
            let mut windows = [[0.0; 4]; BLOCK];
            for lane in 0..BLOCK {
                let window = firsts[lane] as usize % TABLE..firsts[lane] as usize % TABLE + 4;
                let (old, new) = (f32x4::from_slice(simd, &old[window.clone()]), f32x4::from_slice(simd, &new[window]));
                windows[lane] = blend(old, new, f32x4::splat(simd, mix[lane])).to_array();
            }
            store_inside(simd, interpolate(simd, &windows, position - whole), span, out, at);
        }
    }

    /// Makes a new table, and returns when the next is due.
    fn survey(&mut self, surveyor: &mut Surveyor, play: &Play, now: Frame) -> Frame {
        let interval = frames(INTERVAL, play.sample_rate);
        let (crossfade, wait) = match self.next_survey {
            Some(_) => (interval, interval),
            None => (0, 1 + (interval as f32 * self.stagger) as Frame),
        };
        (self.crossfade, self.next_survey) = (Glide::line(0.0, 1.0, now, crossfade), Some(now + wait));
        std::mem::swap(&mut self.fading, &mut self.latest);

        let Surveyor { plans, spectrum, scratch } = surveyor;
        let orbit = self.orbit.map(|glide| glide.at(now));
        let mut heights = dispatch!(play.level, simd => trace(simd, play.context.field, orbit));
        // Level ground at any height is then exactly silent.
        let base = heights[0];
        heights.iter_mut().for_each(|height| *height -= base);

        spectrum.fill(Complex32::ZERO);
        // The transforms fail only on buffers of the wrong length.
        let _ = plans.forward.process_with_scratch(&mut heights, &mut spectrum[..=POINTS / 2], scratch);
        (spectrum[0], spectrum[POINTS / 2]) = (Complex32::ZERO, Complex32::ZERO);
        let (fundamental, mut power) = (self.phasor.fastest(now), 0.0);
        for (harmonic, bin) in spectrum[..POINTS / 2].iter_mut().enumerate() {
            *bin *= ((BAND.1 - harmonic as f32 * fundamental) / (BAND.1 - BAND.0)).clamp(0.0, 1.0) / POINTS as f32;
            power += 2.0 * bin.norm_sqr();
        }
        let (table, wrapped) = self.latest.split_at_mut(TABLE);
        let _ = plans.inverse.process_with_scratch(spectrum, table, scratch);
        dispatch!(play.level, _simd => normalise(table, power));
        wrapped.copy_from_slice(&table[..WRAPPED]);
        now + wait
    }
}

/// Inlined so that it is compiled for the processor's vectors.
#[inline(always)]
fn normalise(table: &mut [f32], power: f32) {
    // The bits of magnitudes are in the same order as their values, and integers compare many at a time.
    let peak = f32::from_bits(table.iter().map(|sample| sample.abs().to_bits()).fold(0, u32::max));
    let gain = (power + FLAT * FLAT).sqrt().max(peak / CREST).recip();
    if gain.is_normal() && peak.is_finite() && peak > 1e-12 {
        table.iter_mut().for_each(|sample| *sample *= gain);
    } else {
        table.fill(0.0);
    }
}

/// For each lane, the cubic through its four points.
#[inline(always)]
fn interpolate<S: Simd>(simd: S, windows: &[[f32; 4]; BLOCK], fraction: F32x16<S>) -> F32x16<S> {
    let [first, second, third, fourth] = columns(simd, windows);
    let [a, _, c, d] = lagrange(fraction);
    // Differences, so that level ground at any height comes out exactly level.
    second + ((first - second) * a + (third - second) * c + (fourth - second) * d)
}

/// The heights along an orbit. The ground is a smooth surface through the centres of the cells, and repeats.
#[inline(always)]
fn trace<S: Simd>(simd: S, field: &Field, [x, y, size, shape]: [f32; 4]) -> [f32; POINTS] {
    let (width, height) = (field.width(), field.height());
    let next = |cell: usize, cells: usize| if cell + 1 == cells { 0 } else { cell + 1 };
    let mut heights = [0.0; POINTS];
    for (block, heights) in heights.as_chunks_mut().0.iter_mut().enumerate() {
        let turn = (offsets(simd, 0) + (block * BLOCK) as f32) / POINTS as f32;
        let (columns, across) = cells_around(sine(wrap(turn + 0.25)).mul_add(size, x), width);
        let downwards = blend(sine(wrap(turn)), sine(wrap(turn + turn)), F32x16::splat(simd, shape));
        let (rows, down) = cells_around(downwards.mul_add(size, y), height);
        let [above, _, below, lowest] = lagrange(down);
        let mut windows = [[0.0; 4]; BLOCK];
        for lane in 0..BLOCK {
            let (column, mut row) = (columns[lane] as usize, rows[lane] as usize);
            let mut strips = [f32x4::splat(simd, 0.0); 4];
            for strip in &mut strips {
                let cells = &field.cells()[row * width..][..width];
                *strip = match cells.get(column..column + 4) {
                    Some(cells) => f32x4::from_slice(simd, cells),
                    None => f32x4::load_array(simd, std::array::from_fn(|step| cells[(column + step) % width])),
                };
                row = next(row, height);
            }
            let [first, second, third, fourth] = strips;
            let bulge =
                (first - second) * above[lane] + (third - second) * below[lane] + (fourth - second) * lowest[lane];
            windows[lane] = (second + bulge).to_array();
        }
        interpolate(simd, &windows, across).store_array(heights);
    }
    heights
}

/// The first of the four cells around each position, and how far the position is from the second to the third.
#[inline(always)]
fn cells_around<S: Simd>(along: F32x16<S>, cells: usize) -> ([i32; BLOCK], F32x16<S>) {
    let (centred, cells) = (along - 0.5, cells as f32);
    let first = centred.floor() - 1.0;
    let wrapped = (first - (first / cells).floor() * cells).max(0.0).min(cells - 1.0);
    (wrapped.to_int::<i32x16<S>>().to_array(), centred - centred.floor())
}
