//! What the sampler reads of the other voices: their takes, and the hits that choke its notes.

use std::ops::Range;

use crate::samples::Take;
use crate::sound::{Param, Sound, Source};

/// The notes that a hit fades out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChokeGroup {
    /// Those that were given this number, in any voice.
    Numbered(u32),
    /// The endless loops of its own voice.
    Voice,
}

impl ChokeGroup {
    /// The group that `.choke` puts a sound in. 0 is none.
    pub fn of(sound: &Sound) -> Option<Self> {
        Some(sound.get(Param::Choke) as u32).filter(|number| *number > 0).map(Self::Numbered)
    }
}

/// A hit in this chunk that chokes.
#[derive(Clone, Copy, Debug)]
pub struct Choke {
    /// Its frame in the chunk.
    pub offset: usize,
    /// Whom it chokes.
    pub group: ChokeGroup,
    /// The agent, the voice and the copy that played it.
    pub from: (usize, usize, usize),
}

/// All of that, for one voice and one span.
#[derive(Clone, Copy, Default)]
pub struct Sampling<'a> {
    /// The scene's takes.
    pub takes: &'a [Take],
    /// In the order of their frames.
    pub chokes: &'a [Choke],
    /// The agent that is being rendered.
    pub agent: usize,
    /// Which of its voices is.
    pub voice: usize,
}

impl<'a> Sampling<'a> {
    #[inline]
    pub(super) fn take(&self, source: Source) -> Option<&'a Take> {
        let Source::Sample(number) = source else { return None };
        self.takes.iter().find(|take| Take::FIRST + take.number == number)
    }

    /// The first of these offsets at which a copy's note is choked. The copies of one agent leave each other alone.
    pub(super) fn first_choke(&self, group: ChokeGroup, copy: usize, offsets: Range<usize>) -> Option<usize> {
        let reaches = |choke: &&Choke| match group {
            ChokeGroup::Numbered(_) => choke.from.0 != self.agent || choke.from.2 == copy,
            ChokeGroup::Voice => choke.from == (self.agent, self.voice, copy),
        };
        let due = self.chokes.iter().filter(|choke| choke.group == group && offsets.contains(&choke.offset));
        due.filter(reaches).map(|choke| choke.offset).min()
    }
}
