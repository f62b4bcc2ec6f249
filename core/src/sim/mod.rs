//! The simulation: agents, ticks, sequencing and playing early.

pub mod sequencer;
pub mod swarm;
pub mod world;
