//! The table of built-ins: everything that a snippet can say about the world. Each is one row, from which the
//! compiler, completion, hover help and the reference are fed. Maths and rings are rows of [`crate::script`].

#![warn(missing_docs)]

mod betablocker;
mod body;
mod chance;
mod cpu;
mod form;
mod formula;
mod fx;
mod hearing;
mod host;
mod keyboard;
mod library;
mod life;
mod motion;
pub mod names;
mod needs;
mod others;
mod path;
mod reference;
mod row;
mod samples;
mod shapers;
mod swarm;
mod terrain;
mod time;
mod voice;
mod written;

pub use cpu::play_thread;
pub use form::curve_points;
pub use formula::{FORMULA, Formula};
pub use library::{LIBRARY, all_docs, docs, row};
pub use names::names;
pub use needs::Need;
pub use path::Path;
pub use reference::reference;
pub use row::Row;
pub use time::{every, rate};
pub use voice::VOICE;
pub use written::{WRITTEN, WrittenInfo, unit_docs, written_docs};
