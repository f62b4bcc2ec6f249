//! Heaps that the audio-rate machines of different voices share.
//!
//! Voices render one after another, in spans that the host's blocks cut. So that neither matters, each machine works
//! on its own copy for a chunk and posts what it writes. Between chunks, the latest write to each byte holds for all.

use std::cell::Cell;

use super::{BYTES, Heap};

/// How many a scene has. The first is the terrain, where that is a heap.
pub const SHARED: usize = 8;

pub struct SharedHeap {
    /// As it stood when the chunk began.
    pub bytes: Heap,
    /// For each address the latest write, with its time above its value, or 0.
    posted: [Cell<u32>; BYTES],
    touched: Cell<bool>,
}

impl Default for SharedHeap {
    fn default() -> Self {
        Self { bytes: [0; BYTES], posted: [const { Cell::new(0) }; BYTES], touched: Cell::new(false) }
    }
}

impl SharedHeap {
    /// `time` orders the writes of a chunk. Of two at the same time, the greater value holds.
    #[inline]
    pub fn post(&self, time: u16, address: u8, value: u8) {
        let post = (u32::from(time) + 1) << 8 | u32::from(value);
        self.posted[usize::from(address)].update(|earlier| earlier.max(post));
        self.touched.set(true);
    }

    /// Carries out the writes of a chunk, and tells `written` each address and value.
    pub fn commit(&mut self, mut written: impl FnMut(usize, u8)) {
        if !self.touched.take() {
            return;
        }
        for (address, (byte, post)) in self.bytes.iter_mut().zip(&self.posted).enumerate() {
            if let post @ 1.. = post.take() {
                *byte = post as u8;
                written(address, *byte);
            }
        }
    }
}
