//! Wave terrain synthesis (Mitsuhashi, 1982): the height of the ground along an orbit is the waveform.
//!
//! Reading the ground at audio rate would alias, so the orbit is surveyed a hundred times a second instead. Its
//! spectrum, without the offset and without what lies past Nyquist, makes a wavetable, and the tables are crossfaded.

use super::player::{Cue, Play, Shared, Synth};
use crate::chunk::Chunk;
use crate::dsp::{Frame, Glide, Phasor, frames, lagrange, touched};
use crate::random::Random;
use crate::terrain::Field;
use crate::voice::Param;
use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use std::f32::consts::TAU;
use std::sync::{Arc, LazyLock};

const POINTS: usize = 256;
/// Four frames to each point leave the cubic between them little to do.
const TABLE: usize = 4 * POINTS;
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
    sines: [f32; POINTS],
}

static PLANS: LazyLock<Plans> = LazyLock::new(|| {
    let mut planner = RealFftPlanner::new();
    let sines = std::array::from_fn(|point| (TAU * point as f32 / POINTS as f32).sin());
    Plans { forward: planner.plan_fft_forward(POINTS), inverse: planner.plan_fft_inverse(TABLE), sines }
});

pub struct Surveyor {
    plans: &'static Plans,
    spectrum: Box<[Complex32]>,
    scratch: Box<[Complex32]>,
}

impl Shared for Surveyor {
    fn new(_: f32) -> Self {
        let plans = &*PLANS;
        let scratch = plans.forward.get_scratch_len().max(plans.inverse.get_scratch_len());
        Self { plans, spectrum: plans.inverse.make_input_vec().into(), scratch: vec![Complex32::ZERO; scratch].into() }
    }
}

#[derive(Default)]
pub struct Terrain {
    phasor: Phasor,
    /// The centre's x and y, the size and the shape.
    orbit: [Glide; 4],
    /// The one that is being left, and the latest.
    tables: [Box<[f32]>; 2],
    crossfade: Glide,
    /// None before the first survey.
    next_survey: Option<Frame>,
    /// How much of the first interval is skipped, so that copies do not all survey in the same block.
    stagger: f32,
}

impl Synth for Terrain {
    type Shared = Surveyor;

    fn new(_: f32) -> Self {
        Self { tables: [touched(TABLE), touched(TABLE)], ..Self::default() }
    }

    fn heap_bytes(_: f32) -> usize {
        2 * TABLE * size_of::<f32>()
    }

    fn start(&mut self, cue: &Cue, _: bool, mut random: Random) {
        self.phasor = Phasor::starting(cue.cycles_per_frame(), cue.now);
        (self.next_survey, self.stagger) = (None, random.unit() as f32);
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
        for offset in play.span.clone() {
            let now = play.time(offset);
            if self.next_survey.is_none_or(|due| now >= due) {
                self.survey(surveyor, play, now);
            }
            let position = self.phasor.cycles(now) * TABLE as f32;
            let (whole, mix) = (position as i32, self.crossfade.at(now));
            let (old, new) = (&self.tables[0][..TABLE], &self.tables[1][..TABLE]);
            let frame = |ahead: i32| {
                let index = (whole + ahead) as usize % TABLE;
                old[index] * (1.0 - mix) + new[index] * mix
            };
            out[offset] = lagrange([frame(-1), frame(0), frame(1), frame(2)], position - whole as f32);
        }
    }
}

impl Terrain {
    #[cold]
    fn survey(&mut self, surveyor: &mut Surveyor, play: &Play, now: Frame) {
        let interval = frames(INTERVAL, play.sample_rate);
        let (crossfade, wait) = match self.next_survey {
            Some(_) => (interval, interval),
            None => (0, 1 + (interval as f32 * self.stagger) as Frame),
        };
        (self.crossfade, self.next_survey) = (Glide::line(0.0, 1.0, now, crossfade), Some(now + wait));
        self.tables.swap(0, 1);

        let Surveyor { plans, spectrum, scratch } = surveyor;
        let [x, y, size, shape] = self.orbit.map(|glide| glide.at(now));
        let sine = |point: usize| plans.sines[point % POINTS];
        let mut heights: [f32; POINTS] = std::array::from_fn(|point| {
            let down = sine(point) + (sine(2 * point) - sine(point)) * shape;
            height(play.context.field, x + size * sine(point + POINTS / 4), y + size * down)
        });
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
        let table = &mut self.tables[1];
        let _ = plans.inverse.process_with_scratch(spectrum, table, scratch);

        // The bits of magnitudes are in the same order as their values, and integers compare many at a time.
        let peak = f32::from_bits(table.iter().map(|sample| sample.abs().to_bits()).fold(0, u32::max));
        let gain = (power + FLAT * FLAT).sqrt().max(peak / CREST).recip();
        if gain.is_normal() && peak.is_finite() && peak > 1e-12 {
            table.iter_mut().for_each(|sample| *sample *= gain);
        } else {
            table.fill(0.0);
        }
    }
}

/// The ground as a smooth surface through the centres of the cells, repeating beyond its edges.
#[inline]
fn height(field: &Field, x: f32, y: f32) -> f32 {
    let around = |along: f32, cells: usize| {
        let shifted = along - 0.5;
        let whole = shifted as i32 - i32::from(shifted < 0.0);
        let mut cell =
            if (1..=cells as i32).contains(&whole) { whole - 1 } else { (whole - 1).rem_euclid(cells as i32) } as usize;
        let indices = [(); 4].map(|()| {
            let index = cell;
            cell = if cell + 1 == cells { 0 } else { cell + 1 };
            index
        });
        (indices, shifted - whole as f32)
    };
    let ((columns, across), (rows, down)) = (around(x, field.width()), around(y, field.height()));
    let cell = |column: usize, row: usize| field.cells()[row * field.width() + column];
    lagrange(columns.map(|column| lagrange(rows.map(|row| cell(column, row)), down)), across)
}
