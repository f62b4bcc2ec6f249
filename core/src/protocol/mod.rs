//! All that passes between the simulation and the renderer: timed commands go forward, and feedback comes back.

#![warn(missing_docs)]

mod command;
mod feedback;
mod touch;

pub use command::{CommandSink, NoSound, RenderCommand, ReverbSettings, VoiceAction, VoiceId};
pub use feedback::{Feedback, Heard, Onset};
pub use touch::{CHANNELS, KEYS, Touch, Touches, Wheel};
