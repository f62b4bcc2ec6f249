//! The simulation: agents, ticks, sequencing and playing early.
//!
//! A [`Sim`] makes no sound. It sends timed commands to whatever renders them, and reads that one's feedback, so it can
//! be copied and run ahead by itself. A copy of an agent has an *id*, which counts the copies of all agents in turn and
//! ends with the listener.

#![warn(missing_docs)]

mod budget;
mod collide;
mod context;
mod controllers;
mod copy;
mod due_set;
mod events;
mod fetch;
mod general_midi;
mod hand_over;
mod hits;
mod input;
mod kept_event;
mod keys;
mod life;
mod membership;
mod midi_out;
mod names;
mod next_due;
mod note;
mod observe;
mod outline;
mod placing;
mod preview;
mod prints;
mod record;
mod schedule;
mod score;
mod sender;
pub mod sequencer;
mod simulation;
mod start;
mod steady;
mod stopped;
mod swap;
pub mod swarm;
mod swarms;
mod ticks;
mod view;
mod voicing;
mod warnings;
pub mod world;

pub use budget::STEPS_PER_SECOND;
pub use context::{CopyRange, TickContext, slot};
pub use copy::{AgentCopy, CopyState, Life};
pub use events::{EventKind, EventSink, Failure, NoEvents, Outputs, Printed, RaisedWarning};
pub(crate) use kept_event::KeptEvent;
pub use membership::catch_up;
pub use names::Names;
pub use note::{Note, Observer, Onset};
pub use outline::Section;
pub use prints::{Print, Prints};
pub use record::Replays;
pub use score::Score;
pub(crate) use score::{Compiled, Snippet};
pub use simulation::Sim;
pub use start::{start, start_height, storey};
pub use swarms::Swarms;
pub use view::{AgentView, CopyView};
