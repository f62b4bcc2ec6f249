//! Which state of an edited function goes on from which state of the function before.

use std::ops::Range;

/// A call of a unit, or a name in `state`, in one call of its function.
#[derive(Clone, Debug)]
pub struct Site {
    /// Hashes of what is written there and in the calls that lead there, from the strictest to the loosest: the whole
    /// call with the variable that it is given to; the call; the variable; the names of the unit and the functions.
    pub path: [u64; 4],
    /// A hash of the kind of state. Only sites of one kind are paired, and at last by that alone.
    pub kind: u64,
    /// Its part of a voice's state.
    pub words: Range<usize>,
    /// Its delay line.
    pub line: Option<usize>,
    /// Its shaper.
    pub shaper: Option<usize>,
}

// The path is left out: to rename a variable changes nothing that runs.
impl PartialEq for Site {
    fn eq(&self, other: &Self) -> bool {
        (&self.words, self.line, self.shaper, self.kind) == (&other.words, other.line, other.shaper, other.kind)
    }
}

/// The most sites that a patch can have.
pub(crate) const MOST_SITES: usize = 512;

/// For each new site, the old one that it goes on from. Sites are in the order of the code, and each hash in turn pairs
/// off those that are left, so a call keeps its state when others are added round it or its arguments are edited.
pub(super) fn pair(new: &[Site], old: &[Site]) -> [Option<u16>; MOST_SITES] {
    let (mut pairs, mut taken) = ([None; MOST_SITES], [false; MOST_SITES]);
    for key in 0..=4 {
        for (site, pair) in new.iter().zip(&mut pairs).filter(|(_, pair)| pair.is_none()) {
            let fits = |(was, taken): (&Site, &bool)| {
                !taken && was.kind == site.kind && was.path.get(key) == site.path.get(key)
            };
            if let Some(index) = old.iter().zip(&taken).position(fits) {
                (*pair, taken[index]) = (Some(index as u16), true);
            }
        }
    }
    pairs
}
