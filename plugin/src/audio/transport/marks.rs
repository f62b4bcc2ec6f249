//! What the host said of a block before the framework split it. The guard round the framework writes this just before
//! it passes the block on, and the callback reads it, both on the audio thread.

use rtrb::{Consumer, Producer, RingBuffer};

/// The most positions in one block. Past that, the parts of the block count on from the last.
pub(super) const MOST_MARKS: usize = 1024;

/// A bar as the host gave it.
#[derive(Clone, Copy, Debug)]
pub struct HostBar {
    /// In beats.
    pub start: f64,
    /// From 0. VST3 has none.
    pub number: Option<i32>,
}

#[derive(Clone, Copy)]
pub(super) enum Mark {
    Block {
        offline: bool,
    },
    /// The host has given its position at this frame of the block.
    Position {
        frame: usize,
        bar: Option<HostBar>,
    },
}

/// The guard's end.
pub struct HostMarks(Producer<Mark>);

/// The callback's end. The default has no guard, as in the standalone, whose blocks are never split.
#[derive(Default)]
pub struct MarkReader(pub(super) Option<Consumer<Mark>>);

/// Both ends.
pub fn host_marks() -> (HostMarks, MarkReader) {
    let (writer, reader) = RingBuffer::new(MOST_MARKS);
    (HostMarks(writer), MarkReader(Some(reader)))
}

impl HostMarks {
    /// Announces a block, and the bar at its first frame.
    pub fn start_block(&mut self, offline: bool, bar: Option<HostBar>) {
        _ = self.0.push(Mark::Block { offline });
        self.add_position(0, bar);
    }

    /// Announces a transport event within the block. They must come in order.
    pub fn add_position(&mut self, frame: usize, bar: Option<HostBar>) {
        _ = self.0.push(Mark::Position { frame, bar });
    }
}
