//! The sound that agents make, before it meets the air.
//!
//! A [`Bank`] holds one voice of all copies of an agent. A voice is a few notes, each a synth under an envelope,
//! summed and sent through filters, drive and delay. Notes are computed sixteen frames at a time; filters, which
//! cannot be, take several copies at a time. A crowd of plain voices takes sixteen copies at a time all the way: see
//! `lanes`.

#![warn(missing_docs)]

mod actions;
mod bank;
mod channel;
mod context;
mod effects;
mod envelope;
mod events;
mod keys;
mod kit;
mod lanes;
mod note;
mod notes;
mod render;
mod sampling;
mod slide;
mod status;
mod synths;
#[cfg(test)]
mod tests;
mod touch;
mod written;

pub use bank::Bank;
pub use context::{Context, NOMINAL};
pub use sampling::{Choke, ChokeGroup, Sampling};
pub use written::{Outlook, readable_samples};
