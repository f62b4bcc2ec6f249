//! The depth of the shadow between each hearer and each source.
//!
//! A line of sight costs as much as an exact path, so each hearer checks only a few in a chunk, in turn.

use crate::acoustics::medium::shadow::Walls;
use crate::acoustics::source::AirSource;
use crate::state::state;

/// The lines that a hearer checks in a chunk, and how many while it has not checked them all from where it is.
const CHECKS: usize = 3;
const URGENT_CHECKS: usize = 16;

#[derive(Clone, Copy, Default)]
struct Round {
    /// The source that was checked last, counted on from the hearer's own.
    offset: usize,
    /// How many it has checked since it started or jumped.
    done: usize,
}

#[derive(Clone)]
pub struct Shadows {
    sources: usize,
    /// From 0 to 255, in a row for each hearer.
    depths: Box<[u8]>,
    rounds: Box<[Round]>,
}

state!(Shadows { sources: fixed, depths: buffer, rounds: buffer });

/// So many depths of 0. Fresh pages are mapped when first written, which must not be left to the audio thread.
pub fn unshadowed(count: usize) -> Box<[u8]> {
    let mut depths: Box<[u8]> = vec![0; count].into();
    std::hint::black_box(&mut *depths).fill(0);
    depths
}

impl Shadows {
    pub fn new(hearers: usize, sources: usize) -> Self {
        Self { sources, depths: unshadowed(hearers * sources), rounds: vec![Round::default(); hearers].into() }
    }

    #[inline(always)]
    pub fn row(&self, hearer: usize) -> &[u8] {
        &self.depths[hearer * self.sources..][..self.sources]
    }

    pub fn renew(&mut self, walls: &Walls, hearer: usize, own: usize, sources: &[AirSource]) {
        let (round, place) = (&mut self.rounds[hearer], sources[own].track.roughly().flat());
        if sources[own].flags.jumped {
            round.done = 0;
        }
        for _ in 0..if round.done < self.sources { URGENT_CHECKS } else { CHECKS } {
            *round = Round { offset: (round.offset + 1) % self.sources, done: round.done.saturating_add(1) };
            let (number, mut depth) = ((own + round.offset) % self.sources, 0.0);
            walls.renew(&mut depth, 0, true, || [place, sources[number].track.roughly().flat()]);
            let depth = (255.0 * depth + 0.5) as u8;
            self.depths[hearer * self.sources + number] = depth;
            // The same line serves the other way.
            if let Some(other) = sources[number].hearer {
                self.depths[other as usize * self.sources + own] = depth;
            }
        }
    }
}
