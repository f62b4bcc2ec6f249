//! How sound travels from the agents to the listener and to each other.
//!
//! Each source writes into a delay line and leaves a smooth track of where it has been. For each source and
//! receiver, a path solves once per chunk for the moment at which the sound now arriving set out, and reads the line
//! there. Doppler comes from that and nothing else.
//!
//! Positions are in metres, and times in frames since the last reset.
//!
//! [`Space`] carries the sound. [`Geometry`] gives the same travel times with no sound, for the simulation. Of the
//! folders, each imports only from those before it: `reserve`, `medium`, `motion`, `spatial`, `kernel`, `binaural`,
//! `path`, `room`, `hearer`, `crowd`.

#![warn(missing_docs)]

mod binaural;
mod crowd;
mod crowding;
mod geometry;
mod hearer;
mod kernel;
mod medium;
mod motion;
mod path;
mod reserve;
mod room;
mod setup;
mod shared;
mod sizing;
mod source;
mod space;
mod spatial;
mod stretch;
mod surfaces;
mod swap;

#[cfg(test)]
mod tests;

pub use binaural::Decoder;
pub use crowding::Crowding;
pub use geometry::Geometry;
pub use motion::vantage::Vantage;
pub use motion::waypoint::{Stance, Waypoint};
pub use room::tail::{Tail, TailConditions};
pub use setup::{Conditions, Headphones, Link, Setup, UsualTravel};
pub use space::Space;
pub use surfaces::{Surfaces, Tracing};
