//! Written synths and effects in a bank.
//!
//! Each function has a *pool*: a machine with a slot for every note, or every effect, that may run it. An *instance* is
//! one such note or effect, with its arguments. A swap retires the pools whose code has changed, and each instance then
//! copies its state into the new pool and fades over to it.
//!
//! A written note is an ordinary note, so chords, keys, glides and stealing need nothing of their own. Only its wave is
//! made elsewhere: those of many notes are computed side by side, just before their copies are mixed.

mod functions;
mod instance;
mod outlook;
mod pools;
mod rack;
mod render;
mod runner;
mod tail;

pub(super) use functions::Functions;
pub(super) use instance::Instance;
pub use outlook::{Outlook, readable_samples};
pub(super) use tail::Tail;
