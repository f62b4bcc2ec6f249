//! When hearers count as a crowd, and how much work each of them then gets.

use super::medium::law::BANDS;
use crate::scene::LawKind;

/// Up to so many paths, or so many hearers, every path is exact.
const EXACT_PATHS: usize = 4096;
const EXACT_HEARERS: usize = 4;
/// The lines that are sampled in one chunk for each hearer's level, where every source hears.
const SAMPLED_LINES: usize = 256;
/// The most chunks between two samplings. Beyond that the samples would be too few for a level.
const LONGEST_PERIOD: usize = 16;

/// The lines by which each source reaches an agent.
pub fn lines_under(law: LawKind) -> usize {
    if law == LawKind::Prism { BANDS } else { 1 }
}

/// What the hearers of a crowd need of their far sources. The lists are of sources, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Crowding {
    /// Those that read a level.
    pub levels: Vec<usize>,
    /// Those that analyse or play the sound itself.
    pub mixtures: Vec<usize>,
    /// Whether walls can cast shadows.
    pub shadows: bool,
}

impl Crowding {
    /// The most regions among which the hearers of mixtures are shared out.
    pub const REGIONS: usize = 48;
    /// The most sources that a hearer follows exactly.
    pub const NEAR: usize = 8;

    /// Whether so many hearers of so many sources are a crowd under a law.
    pub fn is_crowd(hearers: usize, sources: usize, law: LawKind) -> bool {
        hearers > EXACT_HEARERS && hearers * sources * lines_under(law) > EXACT_PATHS
    }

    /// The chunks from one sampling of a hearer's level to the next. It grows with the crowd, so that the work grows
    /// with the sum of hearers and lines, and not with their product.
    pub fn period(&self, lines: usize) -> usize {
        let allowed = (SAMPLED_LINES * (self.levels.len() + lines) / 2).max(1);
        (self.levels.len() * lines).div_ceil(allowed).next_power_of_two().min(LONGEST_PERIOD)
    }
}
