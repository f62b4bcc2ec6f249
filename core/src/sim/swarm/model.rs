//! What the swarms that move as a whole have in common.

/// A swarm that moves as a whole, so that no member's place in the order matters.
pub trait Model {
    /// One of those that it moves.
    type Member: Copy;

    /// The shortest stretch of seconds that is worth working out.
    const GRAIN: f64;

    /// Lets time pass, and gives the number of steps that it took.
    fn advance(&mut self, members: &mut [Self::Member], seconds: f64) -> usize;
}

/// How many steps to take, where `wanted` would be accurate. One call may not hold up the audio, so all members
/// together take a limited number.
pub(super) fn steps(wanted: f64, most: usize, members: usize) -> usize {
    const WORK: usize = 1 << 15;
    // Rounding error in a tick's length must not add a step.
    ((wanted - 1e-6).ceil() as usize).min(most).min(WORK / members.max(1)).max(1)
}
