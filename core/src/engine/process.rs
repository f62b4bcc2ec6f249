//! What goes into the engine for one block, and the events that come out.

use crate::clock::Transport;
use crate::host::{Controls, Midi};
use crate::sim::EventKind;

/// The inputs of one block.
#[derive(Clone, Copy, Debug)]
pub struct ProcessInput<'a> {
    /// At the block's first frame.
    pub transport: Transport,
    /// The same.
    pub controls: &'a Controls,
    /// The input's mix, and then its channels from 1. Any may be missing, or shorter than the block.
    pub input: &'a [&'a [f32]],
    /// In order of their frame within the block.
    pub midi: &'a [(u32, Midi)],
    /// The host is rendering and will wait, so the block may take as long as it needs to be exact.
    pub offline: bool,
}

/// Something that happened during a block.
#[derive(Clone, Copy, Debug)]
pub struct Event<'a> {
    /// The frame within the block.
    pub frame: u32,
    /// The agent's name; `listener` for the listener.
    pub agent: &'a str,
    /// Which of its copies.
    pub copy: u32,
    /// What it did.
    pub kind: EventKind<'a>,
}
