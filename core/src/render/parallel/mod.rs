//! **A bounce on several cores** starts here.
//!
//! Where no sound finds its way back into the simulation, that can run ahead of the renderer. Its commands then go into
//! a [`Log`], some thousands of frames at a time. The agents are dealt into [`Part`]s, each a renderer of its own that
//! plays its share of a log on any thread. The [`Mixdown`] adds up the agents in their order, as one renderer would, so
//! the bytes are the same for any number of parts. `export/pipeline.rs` keeps the three stages running at once.
//!
//! All of this allocates, and none of it runs on an audio thread.

mod log;
mod mixdown;
mod part;
mod partition;

pub use log::Log;
pub use mixdown::Mixdown;
pub use part::Part;
pub use partition::Partition;
