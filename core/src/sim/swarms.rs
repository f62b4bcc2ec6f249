//! What the swarms of a scene need beyond their members.

use std::ops::Range;

use super::swarm::{Audioboids, Boid, Flock, Oscillator};
use crate::point::Point;
use crate::reserved::Reserved;
use crate::state::state;

/// The models, and scratch for moving one agent's members together.
#[derive(Clone)]
pub struct Swarms {
    /// The model of the audioboids.
    pub audioboids: Audioboids,
    /// Scratch for them.
    pub boids: Reserved<Boid>,
    /// Scratch for the coupled oscillators.
    pub oscillators: Reserved<Oscillator>,
    /// One for each agent.
    pub flocks: Box<[Flock]>,
    /// The round and the frame of each flock's last survey.
    pub surveyed: Box<[Option<(u64, f64)>]>,
}

state!(Swarms {
    audioboids: nested + no_adopt,
    boids: nested + no_adopt,
    oscillators: nested + no_adopt,
    flocks: nested + no_adopt,
    surveyed: buffer + no_adopt,
});

impl Swarms {
    /// For agents with these copies, in a world of this size.
    pub(super) fn new(copies: impl Iterator<Item = Range<usize>> + Clone, size: Point) -> Self {
        let most = copies.clone().map(|copies| copies.len()).max().unwrap_or(0);
        Self {
            audioboids: Audioboids::default(),
            boids: Reserved::new(most),
            oscillators: Reserved::new(most),
            flocks: copies.clone().map(|copies| Flock::new(copies.len(), size)).collect(),
            surveyed: copies.map(|_| None).collect(),
        }
    }
}
