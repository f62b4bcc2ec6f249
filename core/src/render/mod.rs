//! The renderer: voices, effects, air, hearing and the mixer. It plays the simulation's commands, and runs no snippet.

#![warn(missing_docs)]

mod agent;
mod bus;
pub mod hearing;
mod input;
mod master;
pub(crate) mod parallel;
mod placement;
mod recorder;
mod renderer;
mod reverb_feed;
mod route;
mod shed;
mod sources;
mod taps;
pub mod voice;

pub use agent::AgentRenderer;
pub use bus::{Bus, Buses};
pub use master::Master;
pub use recorder::{Recorder, RecorderParcel};
pub use renderer::{Renderer, Scenery};
pub use shed::{AgentShedding, Shedding};
pub use taps::{Tap, Taps};
