//! `locate = "chase"`: after a start, a seek or a loop wrap, the world is what playing from the top would have made it.
//!
//! The audio thread posts *wishes*: the places at which it may soon need the song. A worker plays copies of the score to
//! those places, from checkpoints, and sends each back as a *cue*, a whole performance that is ready to go on from there.
//! The audio thread then only exchanges one performance for another. A cue comes first with the right notes, and then
//! again with more of the sound that went before it.

mod chaser;
mod checkpoints;
mod cues;
mod wishes;
mod worker;

pub(super) use chaser::Source;
pub(super) use checkpoints::Checkpoints;
pub(super) use cues::Cues;
pub(super) use wishes::{Assumptions, LEAD_IN, Purpose};
pub(super) use worker::Worker;
