//! Many simple things that organise themselves: the models of the thesis on swarm audio, and Reynolds's flock.

mod audioboid;
mod flock;
mod kuramoto;
mod pressure;
#[cfg(test)]
mod tests;

pub use audioboid::{Audioboids, Boid, Urges};
pub use flock::{Bird, Flock, Steering};
pub use kuramoto::{Kuramoto, Oscillator};

/// A swarm that moves as a whole, so that no member's place in the order matters.
pub trait Model {
    type Member: Copy;

    /// The shortest stretch of seconds that is worth working out.
    const GRAIN: f64;

    /// Lets time pass, and gives the number of steps that it took.
    fn advance(&mut self, members: &mut [Self::Member], seconds: f64) -> usize;
}

/// How many steps to take, where `wanted` would be accurate. One call may not hold up the audio, so all members
/// together take a limited number.
fn steps(wanted: f64, most: usize, members: usize) -> usize {
    const WORK: usize = 1 << 15;
    // Rounding error in a tick's length must not add a step.
    ((wanted - 1e-6).ceil() as usize).min(most).min(WORK / members.max(1)).max(1)
}

/// The member of a harmonic series that is nearest to `hz`. The series also holds so many octaves under its
/// fundamental. With no fundamental, `hz` stays as it is.
pub fn overtone(fundamental: f64, hz: f64, undertones: f64) -> f64 {
    let ratio = hz / fundamental;
    if fundamental <= 0.0 || !ratio.is_finite() {
        hz
    } else if ratio >= 1.0 {
        fundamental * ratio.round()
    } else {
        // Halfway between two octaves lies 3/4 of the upper one.
        let octaves = (0.75 / ratio.max(0.0)).log2().ceil();
        fundamental / octaves.clamp(0.0, undertones.floor().clamp(0.0, 64.0)).exp2()
    }
}
