//! Many simple things that organise themselves: the models of the thesis on swarm audio, and Reynolds's flock.

mod audioboid;
mod flock;
mod kuramoto;
mod member;
mod model;
mod overtone;
mod pressure;
#[cfg(test)]
mod tests;

pub use audioboid::{Audioboids, Boid, Urges};
pub use flock::{Bird, Flock, Steering};
pub use kuramoto::{Kuramoto, Oscillator};
pub use member::{Membership, SwarmMember};
pub use model::Model;
use model::steps;
pub use overtone::overtone;
