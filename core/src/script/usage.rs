//! What the compiler knows of each call and each stored name. The host finds slips in it.

use crate::problem::Place;

/// One reachable call of a built-in. A call in a function counts once for each call of that.
#[derive(Clone, Debug)]
pub struct Usage {
    /// The built-in's usual name.
    pub name: &'static str,
    /// Its place in the host's library, unless it is a standard one.
    pub row: Option<usize>,
    /// Where the call is.
    pub place: Place,
    /// Whether that is in the prelude.
    pub in_prelude: bool,
    /// For a method, the index of the call that gave its handle, if it can only be one.
    pub receiver: Option<usize>,
    /// See [`Call::rank`](super::Call::rank).
    pub rank: usize,
    /// How often one run can reach it, or `usize::MAX` if a loop leaves that open.
    pub repeats: usize,
    /// Whether every run reaches it, once.
    pub is_certain: bool,
    /// How many conditions it stands under, near enough to tell whether it has more than an earlier call.
    pub branch: usize,
    /// Without the receiver.
    pub arguments: Vec<Known>,
}

/// What is known of an argument before the snippet runs.
#[derive(Clone, Debug)]
pub struct Known {
    /// Where it is.
    pub place: Place,
    /// Whether that is in the prelude.
    pub in_prelude: bool,
    /// Whether it can be a pattern.
    pub is_pattern: bool,
    /// Whether it is a pattern in which some values were written as names.
    pub has_names: bool,
    /// All its values, if it is constant.
    pub values: Option<Vec<f64>>,
}

/// One place that reads or writes `mem.NAME` or `world.NAME`.
#[derive(Clone, Debug)]
pub struct Access {
    /// What follows the dot.
    pub name: String,
    /// Whether it is in `world`.
    pub is_shared: bool,
    /// Whether it writes. `+=` is both a read and a write.
    pub writes: bool,
    /// Where it is.
    pub place: Place,
    /// Whether that is in the prelude.
    pub in_prelude: bool,
}
