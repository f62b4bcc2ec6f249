//! What a copy keeps of the swarms that it is in.

use super::{Boid, Oscillator};

/// A copy's place in each kind of swarm.
#[derive(Clone, Copy, Debug, Default)]
pub struct Membership {
    /// Among the audioboids.
    pub boid: Option<SwarmMember<Boid>>,
    /// Among the coupled oscillators.
    pub oscillator: Option<SwarmMember<Oscillator>>,
}

/// One member of a swarm. Times are ages of its own copy, which no seek or loop disturbs.
#[derive(Clone, Copy, Debug)]
pub struct SwarmMember<T> {
    /// What the model moves.
    pub member: T,
    /// Its share of the last move, in the budget's steps.
    pub cost: usize,
    /// How far the member has been moved, when it was last asked for, and when it will leave.
    pub(in crate::sim) clock: f64,
    pub(in crate::sim) asked: f64,
    pub(in crate::sim) leaves: f64,
    /// The round in which it came.
    pub(in crate::sim) joined: u64,
}

impl<T> SwarmMember<T> {
    /// Seconds by which the member is behind its copy's latest tick.
    pub fn lag(&self) -> f64 {
        self.asked - self.clock
    }
}
