//! Finds the sources that are strongest at a hearer, by their recent peaks and their distances.

use fearless_simd::{prelude::*, u32x16};

use super::emitters::{row, shadow_gains};
use super::survey::Bounds;
use crate::acoustics::crowding::Crowding;
use crate::acoustics::path::tap::ReceiverView;
use crate::acoustics::source::AirSource;
use crate::chunk::{CHUNK, peak};
use crate::dsp::blocks::{F32x16, LANES};
use crate::dsp::sums::FAINTEST;
use crate::state::state;

/// The time constant with which a peak's power is forgotten.
const HOLD_SECONDS: f64 = 0.3;
/// A source whose power leaps by this factor is news, and every hearer looks at it at once.
const LEAP: f32 = 2.0;
/// A source must be this many times as strong as one that is near, to take its place.
const LOYALTY: f32 = 2.0;
/// Square metres that are added to a distance, so that nearness still counts within the first metre.
const SOFTENING: f32 = 0.25;
/// A hearer that needs only a level follows a source that brings this share of its power, since sampling is rougher for
/// one source than for many.
const PROMINENT: f32 = 0.15;
/// Under this rolloff, the ranks would not fit single precision.
const LEAST_ROLLOFF: f32 = 0.5;

/// Sixteen consecutive sources.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Group {
    places: [[f32; LANES]; 3],
    /// Strengths, on a scale that falls with the square of the distance.
    ranks: [f32; LANES],
    leaders: [u32; LANES],
}

/// The best sources so far, each with its score, best first.
pub struct Shortlist {
    entries: [(f32, usize); Crowding::NEAR],
    count: usize,
    most: usize,
    /// The sum of the scores of all sources, as far as that is known.
    pub total: f32,
}

impl Shortlist {
    pub fn sources(&self) -> impl Iterator<Item = usize> {
        self.entries[..self.count].iter().map(|(_, source)| *source)
    }

    /// The score that a source must beat.
    #[inline(always)]
    fn threshold(&self) -> f32 {
        if self.count < self.most { 0.0 } else { self.entries[self.count - 1].0 }
    }

    fn offer(&mut self, score: f32, source: usize) {
        if score > self.threshold() && !self.sources().any(|listed| listed == source) {
            self.count = self.most.min(self.count + 1);
            let place = self.entries[..self.count - 1].iter().take_while(|(better, _)| *better >= score).count();
            self.entries.copy_within(place..self.count - 1, place + 1);
            self.entries[place] = (score, source);
        }
    }
}

/// A hearer that chooses.
pub struct Chooser<'a> {
    pub source: usize,
    /// How many it may have, which is at least one.
    pub most: usize,
    /// Whether it looks at all sources, and not only at the news.
    pub reviews: bool,
    /// For one that follows only prominent sources: the total of its last list.
    pub total: Option<f32>,
    /// The depth of each source's shadow, or nothing.
    pub shadows: &'a [u8],
}

#[derive(Clone)]
pub struct Ranking {
    /// The square of each source's recent peak.
    pub strengths: Box<[f32]>,
    groups: Box<[Group]>,
    /// The groups that have news in this chunk.
    news: Box<[u32]>,
    news_count: usize,
    keep: f32,
    exponent: f32,
}

state!(Ranking { strengths: buffer, groups: scratch, news: scratch, news_count: value, keep: fixed, exponent: fixed });

impl Ranking {
    pub fn new(sources: usize, rolloff: f32, sample_rate: f64) -> Self {
        Self {
            strengths: vec![0.0; sources].into(),
            groups: vec![Group::default(); sources.div_ceil(LANES)].into(),
            news: vec![0; sources.div_ceil(LANES)].into(),
            news_count: 0,
            keep: 1.0 - (CHUNK as f64 / (HOLD_SECONDS * sample_rate)) as f32,
            exponent: rolloff.max(LEAST_ROLLOFF).recip(),
        }
    }

    pub fn has_news(&self) -> bool {
        self.news_count > 0
    }

    /// After the sources have sounded.
    #[inline(always)]
    pub fn begin(&mut self, view: &ReceiverView, bounds: &Bounds, sources: &[AirSource]) {
        self.news_count = 0;
        let groups = self.groups.iter_mut().zip(sources.chunks(LANES).zip(self.strengths.chunks_mut(LANES)));
        for ((group, (sources, strengths)), number) in groups.zip(0..) {
            let mut is_news = false;
            for (lane, (source, strength)) in sources.iter().zip(strengths).enumerate() {
                let line = source.line(view.medium, 0).map(|(line, _)| line).filter(|line| line.sounded > view.chunk);
                let power = line.map_or(0.0, |line| peak(&line.window(0)[..CHUNK]).powi(2));
                // Among silent sources the nearest are chosen, ready for their first sound.
                let held = (*strength * self.keep).max(FAINTEST as f32);
                (*strength, is_news) = (held.max(power), is_news || power > LEAP * held);
                group.ranks[lane] = if self.exponent == 1.0 { *strength } else { strength.powf(self.exponent) };
                group.leaders[lane] = source.leader;
                group.places.iter_mut().zip(bounds.local(source.track.roughly())).for_each(|(row, it)| row[lane] = it);
            }
            self.news[self.news_count] = number;
            self.news_count += usize::from(is_news);
        }
    }

    /// The sources that a hearer should follow, given those that it does.
    #[inline(always)]
    pub fn choose<S: Simd>(&self, simd: S, who: &Chooser, near: impl Iterator<Item = usize>) -> Shortlist {
        let mut list = Shortlist { entries: Default::default(), count: 0, most: who.most, total: 0.0 };
        for source in near {
            list.offer(LOYALTY * self.scores(simd, source / LANES, who)[source % LANES], source);
        }
        let count = if who.reviews { self.groups.len() } else { self.news_count };
        let groups = (0..count).map(|index| if who.reviews { index } else { self.news[index] as usize });
        let mut least = 0.0;
        if let Some(before) = who.total {
            let mut totals = F32x16::splat(simd, 0.0);
            for group in groups.clone() {
                totals += self.scores(simd, group, who);
            }
            list.total = totals.reduce_sum().max(if who.reviews { 0.0 } else { before });
            least = PROMINENT * list.total;
            list.count = list.entries[..list.count].iter().filter(|(score, _)| *score > least).count();
        }
        for group in groups {
            let scores = self.scores(simd, group, who);
            let mut better = scores.simd_gt(list.threshold().max(least)).to_bitmask();
            while better != 0 {
                let lane = better.trailing_zeros() as usize % LANES;
                list.offer(scores[lane], group * LANES + lane);
                better &= better - 1;
            }
        }
        list
    }

    #[inline(always)]
    fn scores<S: Simd>(&self, simd: S, number: usize, who: &Chooser) -> F32x16<S> {
        let (group, own) = (&self.groups[number], &self.groups[who.source / LANES]);
        let mut square = F32x16::splat(simd, SOFTENING);
        for (places, own) in group.places.iter().zip(&own.places) {
            let way = row(simd, places) - own[who.source % LANES];
            square = way.mul_add(way, square);
        }
        let mut ranks = row(simd, &group.ranks);
        if let Some(shadows) = who.shadows.get(number * LANES..).filter(|shadows| !shadows.is_empty()) {
            let mut depths = [0.0; LANES];
            depths.iter_mut().zip(shadows).for_each(|(depth, stored)| *depth = f32::from(*stored) / 255.0);
            let gains = shadow_gains(row(simd, &depths));
            ranks *= gains * gains;
        }
        u32x16::load_array_ref(simd, &group.leaders)
            .simd_eq(who.source as u32)
            .select(F32x16::splat(simd, 0.0), ranks / square)
    }
}
