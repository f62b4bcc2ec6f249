//! Which sources a hearer follows: all of them, or only the nearest while work is being shed.

use crate::acoustics::source::AirSource;
use crate::point::Point3;
use crate::state::state;

/// Distances that are measured in one chunk, for all hearers together. They take turns.
const DISTANCES: usize = 4096;

/// A bit for each source.
#[derive(Clone)]
pub struct Selection {
    sources: usize,
    /// The most that it may hear, if that is fewer than there are.
    limit: Option<usize>,
    wanted: Box<[u64]>,
    /// Those whose paths are up to date. Any other path is reset when it is next followed, so a reset visits none.
    followed: Box<[u64]>,
}

state!(Selection { sources: fixed, limit: value, wanted: buffer(u64::MAX), followed: buffer });

impl Selection {
    pub fn new(sources: usize) -> Self {
        let words = sources.div_ceil(64);
        Self { sources, limit: None, wanted: vec![u64::MAX; words].into(), followed: vec![0; words].into() }
    }

    pub fn limit(&self) -> Option<usize> {
        self.limit
    }

    /// A hearer that had no limit hears nothing until its turn to [choose](Self::choose).
    pub fn set_limit(&mut self, limit: Option<usize>) {
        let limit = limit.filter(|limit| *limit < self.sources);
        match (std::mem::replace(&mut self.limit, limit), limit) {
            (Some(_), None) => self.wanted.fill(u64::MAX),
            (None, Some(_)) | (_, Some(0)) => self.wanted.fill(0),
            _ => {}
        }
    }

    /// Wants the sounding sources that are nearest to a position, other than those of the hearer `own`.
    pub fn choose(&mut self, ranking: &mut Ranking, position: Point3, own: usize) {
        let Some(limit) = self.limit else { return };
        self.wanted.fill(0);
        for source in ranking.nearest(position, own, limit) {
            self.wanted[source / 64] |= 1 << (source % 64);
        }
    }

    #[inline(always)]
    pub fn is_wanted(&self, source: usize) -> bool {
        self.wanted[source / 64] >> (source % 64) & 1 == 1
    }

    pub fn is_followed(&self, source: usize) -> bool {
        source < self.sources && self.followed[source / 64] >> (source % 64) & 1 == 1
    }

    pub fn follow(&mut self, source: usize) {
        self.followed[source / 64] |= 1 << (source % 64);
    }

    /// Calls `change` for each source that is wanted but not followed, or the other way round, with whether it is
    /// wanted. It is followed if that returns true.
    #[inline]
    pub fn update(&mut self, mut change: impl FnMut(usize, bool) -> bool) {
        for (word, (&wanted, followed)) in self.wanted.iter().zip(&mut self.followed).enumerate() {
            let existing = u64::MAX >> (64 * (word + 1)).saturating_sub(self.sources);
            for bit in bits((wanted ^ *followed) & existing) {
                let follows = change(64 * word + bit, wanted >> bit & 1 == 1);
                *followed = *followed & !(1 << bit) | u64::from(follows) << bit;
            }
        }
    }

    /// In rising order.
    #[inline(always)]
    pub fn followed(&self) -> impl Iterator<Item = usize> {
        self.followed.iter().enumerate().flat_map(|(word, &set)| bits(set).map(move |bit| 64 * word + bit))
    }
}

#[inline(always)]
fn bits(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (set != 0).then_some(set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        bit
    })
}

/// A source that has sound in the air.
#[derive(Clone, Copy, Default)]
struct Candidate {
    position: Point3,
    source: u32,
    leader: u32,
}

/// Scratch for finding the nearest sources, which all hearers share.
#[derive(Clone)]
pub struct Ranking {
    candidates: Box<[Candidate]>,
    count: usize,
    /// The bits of a squared distance, above a source's number.
    keys: Box<[u64]>,
    /// The hearer whose turn is next.
    pub next: usize,
}

state!(Ranking { candidates: scratch, count: fixed, keys: scratch, next: value });

impl Ranking {
    pub fn new(sources: usize) -> Self {
        Self {
            candidates: vec![Candidate::default(); sources].into(),
            count: 0,
            keys: vec![0; sources].into(),
            next: 0,
        }
    }

    /// Notes where the sounding sources are, and tells how many hearers may choose among them in this chunk.
    pub fn gather(&mut self, sources: &[AirSource]) -> usize {
        self.count = 0;
        let sounding = sources.iter().zip(0..).filter(|(source, _)| !source.is_silent());
        for (candidate, (it, source)) in self.candidates.iter_mut().zip(sounding) {
            *candidate = Candidate { position: it.track.roughly(), source, leader: it.leader };
            self.count += 1;
        }
        (DISTANCES / self.count.max(16)).max(1)
    }

    fn nearest(&mut self, position: Point3, own: usize, most: usize) -> impl Iterator<Item = usize> {
        let mut count = 0;
        for candidate in self.candidates[..self.count].iter().filter(|candidate| candidate.leader as usize != own) {
            let way = candidate.position - position;
            // Positive floats are in the order of their bits.
            self.keys[count] = u64::from((way.dot(way) as f32).to_bits()) << 32 | u64::from(candidate.source);
            count += 1;
        }
        if most < count {
            self.keys[..count].select_nth_unstable(most);
        }
        self.keys[..count.min(most)].iter().map(|key| *key as u32 as usize)
    }
}
