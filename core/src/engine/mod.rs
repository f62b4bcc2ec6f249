//! The boundary between the audio thread and the others.
//!
//! The [`EngineHandle`] allocates a performance for a [`Score`] and hands it to the [`Engine`], which moves the old
//! performance's living state into it and hands the old one back to be freed.

#![warn(missing_docs)]

mod audio;
mod chase;
mod command;
mod crossfade;
mod handle;
mod inspect;
mod links;
mod load;
mod locate;
mod lookahead;
mod outputs;
mod parallel;
mod performance;
mod playhead;
mod process;
mod reports;
mod snapshot;
mod snapshot_writer;

pub use audio::Engine;
pub use command::{Command, When};
pub use handle::EngineHandle;
pub use inspect::{Happening, Position, Roll, Turn, WATCHES, Watch};
pub use lookahead::{Conditions, Lookahead, Outlook};
pub(crate) use parallel::{Mixer, Stages};
pub use process::{Event, ProcessInput};
pub use reports::Report;
pub use snapshot::{AgentSnapshot, CopySnapshot, Light, SCOPE, Snapshot};

pub use crate::host::{Controls, Expression, Midi, Setup, Stems};
pub use crate::render::{AgentShedding, Shedding};
pub use crate::sim::world::KeysView;
pub use crate::sim::{EventKind, Failure, Note, Onset, Printed, RaisedWarning, Score, Section};
