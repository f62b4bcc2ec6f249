//! Numbers the calls that give handles, so that a host can tell them apart from run to run.

use std::collections::BTreeMap;

/// For each kind of handle, the most that a run can have been given so far.
#[derive(Clone, Default)]
pub struct Ranks(BTreeMap<&'static str, usize>);

impl Ranks {
    /// The rank of a call that one run can make so many times.
    pub fn take(&mut self, kind: &'static str, repeats: usize) -> usize {
        let given = self.0.entry(kind).or_default();
        std::mem::replace(given, given.saturating_add(repeats))
    }

    /// The rank that the next such call will have.
    pub fn next(&self, kind: &'static str) -> usize {
        self.0.get(kind).copied().unwrap_or(0)
    }

    /// Where two ways through the code meet.
    pub fn join(&mut self, other: Self) {
        for (kind, given) in other.0 {
            let own = self.0.entry(kind).or_default();
            *own = given.max(*own);
        }
    }
}
