//! The power that reaches a hearer: its near sources in full, and what the far ones add to that at 32 moments.
//!
//! Those moments are evenly spaced, so the sum is exact for sound under half their rate. Where they start is drawn by
//! chance, and spread evenly over four samplings, so higher sound leaves a small noise in the level and no steady error.

use fearless_simd::{i32x16, prelude::*, u32x16};

use super::emitters::{Block, Spot, Spreading, row};
use super::near::{Near, SLOTS};
use super::shadows::Shadows;
use super::strided::{MOMENTS, StridedLines};
use super::survey::Survey;
use crate::acoustics::hearer::bound;
use crate::acoustics::motion::spline::spline;
use crate::acoustics::path::tap::ReceiverView;
use crate::acoustics::source::AirSource;
use crate::chunk::{CHUNK, Chunk, SILENCE, peak};
use crate::dsp::blocks::{F32x16, LANES};
use crate::dsp::flush;
use crate::dsp::sums::mean_square;
use crate::random::Random;
use crate::state::state;

/// Hearers whose delays are found before any is read, which gives the processor independent work.
const BATCH: usize = 8;

/// One hearer's level.
#[derive(Clone, Copy, Default)]
pub struct Meter {
    /// The near sources at the moments of this sampling.
    near: [f32; MOMENTS],
    /// What the far ones added in the last sampling. It stands in until the next, which makes up for the difference.
    far: f32,
    /// What this chunk adds to the level. Where it makes up for too much, it can be negative.
    pub power: f32,
}

/// A hearer whose far sources are sampled in this chunk.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))] // What every block touches comes first.
struct Probe {
    /// The even moments, and the odd.
    sums: [[f32; LANES]; 2],
    spot: Spot,
    /// Frames from the first moment to the end of the chunk, plus a fraction by which the delays are rounded.
    back: f32,
    /// The gain of sources that echo, less 1.
    damping: f32,
    source: u32,
    hearer: u32,
    /// Its next near source, and that one's place in the list of them all with their shares.
    next: (u32, u32),
    near: [(u32, f32); SLOTS],
}

#[derive(Clone)]
pub struct Levels {
    lines: StridedLines,
    /// Chunks from one sampling of a hearer to the next. The hearers take turns.
    period: usize,
    probes: Box<[Probe]>,
    count: usize,
}

state!(Levels { lines: nested, period: fixed, probes: scratch, count: value });

/// Who hears, and how.
pub struct Listening<'a> {
    pub hearer: usize,
    /// Its own source, and that one's number.
    pub own: (usize, &'a AirSource),
    /// Its gain on sources that echo.
    pub echo_gain: f32,
    /// `None` while its far sources are shed.
    pub near: Option<&'a Near>,
}

impl Levels {
    pub fn new(meters: usize, lines: usize, period: usize, longest: f64) -> Self {
        let lines = StridedLines::new(lines, period, longest);
        Self { lines, period, probes: vec![Probe::default(); meters].into(), count: 0 }
    }

    /// Copies this chunk of the lines that count.
    #[inline(always)]
    pub fn begin(&mut self, survey: &Survey, view: &ReceiverView, sources: &[AirSource]) {
        self.count = 0;
        let column = self.lines.column_of(view.chunk as i64);
        let lines = sources.iter().flat_map(|source| (0..survey.bands).map(|band| source.band(view.medium, band).0));
        for (number, (trace, line)) in survey.traces.iter().zip(lines).enumerate() {
            let Some(since) = trace.since else { continue };
            if trace.is_new {
                self.lines.start(number, line, since, view.chunk);
            }
            self.lines.write(number, column, line.window(0));
        }
    }

    /// Takes a chunk of a hearer's near sources, plain and echoing, if it has any.
    pub fn take(
        &mut self,
        meter: &mut Meter,
        who: &Listening,
        sums: Option<&[Chunk; 2]>,
        view: &ReceiverView,
        survey: &Survey,
    ) {
        let mut near = SILENCE;
        if let Some([plain, echoes]) = sums {
            near.iter_mut()
                .zip(plain)
                .zip(echoes)
                .for_each(|((near, plain), echo)| *near = flush(plain + who.echo_gain * echo));
        }
        if who.near.is_none() || survey.blocks().is_empty() {
            meter.far = 0.0;
        }
        meter.power = meter.far + if sums.is_some() { bounded_power(near) } else { 0.0 };

        let (count, stride) = (view.chunk + who.hearer as u64, self.lines.stride);
        let (sampling, part) = (count >> self.period.trailing_zeros(), count as usize & (self.period - 1));
        let draw = Random::new(sampling / 4).fork(who.hearer as u64).bits() as u8;
        let start = f32::from(draw.wrapping_add([0, 128, 64, 192][sampling as usize % 4])) * (stride as f32 / 256.0);
        let (each, first) = (MOMENTS >> self.period.trailing_zeros(), start as usize);
        for (index, moment) in meter.near[part * each..][..each].iter_mut().enumerate() {
            *moment = near[(first + index * stride) % CHUNK];
        }

        let Some(near) = who.near.filter(|_| part + 1 == self.period && !survey.blocks().is_empty()) else { return };
        let Some(probe) = self.probes.get_mut(self.count) else { return };
        let (frames, track) = ((stride * MOMENTS) as f32, &who.own.1.track);
        let (points, along) = track.piece(view.chunk + 1, f64::from(0.5 * frames).min(view.medium.longest));
        let position = survey.bounds.local(spline(points, along).position + track.segment(track.segment_now()).shift);
        *probe = Probe {
            spot: Spot { position, age: 0.5 * frames, nearest: 1.0 },
            back: frames - start.floor() + start.fract(),
            damping: who.echo_gain - 1.0,
            source: who.own.0 as u32,
            hearer: who.hearer as u32,
            near: [(u32::MAX, 0.0); SLOTS],
            ..Probe::default()
        };
        let shares = near.shares(view.medium).map(|(source, [from, to])| (source as u32, 0.5 * (from + to)));
        probe.near.iter_mut().zip(shares).for_each(|(slot, share)| *slot = share);
        probe.near[..near.count()].sort_unstable_by_key(|(source, _)| *source);
        probe.next = (probe.near[0].0, 0);
        self.count += 1;
    }

    /// Samples the far sources for all the hearers whose turn it is. A few lines at a time serve them all from the cache.
    #[inline(always)]
    pub fn sample<S: Simd>(&mut self, simd: S, survey: &Survey, shadows: Option<&Shadows>, chunk: u64) {
        let (lines, column) = (&self.lines, self.lines.column_of(chunk as i64 + 1));
        let mut reads = [([0; LANES], [0.0; LANES]); BATCH];
        let batches = self.count.div_ceil(BATCH);
        for (number, block) in survey.blocks().iter().enumerate() {
            let starts = lines.starts(simd, &block.line);
            for (batch, probes) in self.probes[..self.count].chunks_mut(BATCH).enumerate() {
                if let Some(next) = survey.blocks().get(number + 1) {
                    // A few hearers would read only a small part of a long line.
                    let few = |lane: &usize| next.span(*lane) < 4 * MOMENTS * self.count;
                    next.share(batch, batches)
                        .filter(few)
                        .for_each(|lane| lines.prefetch(next.line[lane], column, next.span(lane)));
                }
                for (probe, read) in probes.iter_mut().zip(&mut reads) {
                    let (back, gains) = probe.aim(simd, block, &survey.law, shadows);
                    *read = (lines.places(starts, column, back), *gains);
                }
                for (probe, (places, gains)) in probes.iter_mut().zip(&reads) {
                    for (sum, more) in probe.sums.iter_mut().zip(lines.sum(simd, places, gains)) {
                        *sum = *(row(simd, sum) + more);
                    }
                }
            }
        }
    }

    /// The hearers that were sampled, each with its far sources.
    pub fn sampled(&self) -> impl Iterator<Item = (usize, &[[f32; LANES]; 2])> {
        self.probes[..self.count].iter().map(|probe| (probe.hearer as usize, &probe.sums))
    }

    pub fn add_far(&self, meter: &mut Meter, far: &[[f32; LANES]; 2]) {
        let mut all = meter.near;
        all.iter_mut().enumerate().for_each(|(moment, all)| *all += flush(far[moment % 2][moment / 2]));
        let added = bounded_power(all) - bounded_power(meter.near);
        meter.power += self.period as f32 * (added - std::mem::replace(&mut meter.far, added));
    }
}

/// The mean square of samples that are bounded as a mixture's are.
#[inline]
fn bounded_power<const COUNT: usize>(mut samples: [f32; COUNT]) -> f32 {
    if peak(&samples) > 1.0 {
        samples.iter_mut().for_each(|sample| *sample = bound(*sample));
    }
    mean_square(&samples)
}

impl Probe {
    /// How far back it reads each line of a block, and at what gain.
    #[inline(always)]
    fn aim<S: Simd>(
        &mut self,
        simd: S,
        block: &Block,
        law: &Spreading,
        shadows: Option<&Shadows>,
    ) -> (i32x16<S>, F32x16<S>) {
        let mut arrivals = block.arrivals(simd, law, &self.spot);
        if let Some(shadows) = shadows {
            block.dull(simd, law, Some(block.depths(simd, shadows.row(self.hearer as usize))), &mut arrivals);
        } else {
            block.dull(simd, law, None, &mut arrivals);
        }
        let gains = arrivals.gain * row(simd, &block.echoing).mul_add(self.damping, 1.0);
        let is_own = u32x16::load_array_ref(simd, &block.leader).simd_eq(self.source);
        let mut gains = is_own.select(F32x16::splat(simd, 0.0), gains);
        let last = block.source[block.count.wrapping_sub(1) % LANES];
        while self.next.0 <= last {
            let (source, index) = (self.next.0, self.next.1 as usize);
            gains = block.scale(simd, source, 1.0 - self.near[index].1, gains);
            // The last source of a block may have more emitters in the next.
            if source == last {
                break;
            }
            self.next = (self.near.get(index + 1).map_or(u32::MAX, |near| near.0), index as u32 + 1);
        }
        ((arrivals.delay + self.back).to_int(), gains)
    }
}
