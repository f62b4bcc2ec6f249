//! Heaps that the audio-rate machines of different voices share.
//!
//! Voices render one after another, in spans that the host's blocks cut. So that neither matters, each machine works
//! on its own copy for a chunk and posts what it writes. Between chunks, the latest write to each byte holds for all.

use std::cell::Cell;

use super::heap::{BYTES, Heap};
use super::thread::Memory;
use crate::state::State;

/// How many a scene has. The first is the terrain, where that is a heap.
pub const SHARED: usize = 8;

/// One heap, and the writes that wait for the end of the chunk.
#[derive(Clone)]
pub struct SharedHeap {
    /// As it stood when the chunk began.
    pub bytes: Heap,
    /// For each address the latest write, with its time above its value, or 0.
    posted: [Cell<u32>; BYTES],
    touched: Cell<bool>,
}

impl State for SharedHeap {
    fn reset(&mut self) {
        *self = Self::default();
    }

    fn adopt(&mut self, old: &mut Self) {
        std::mem::swap(self, old);
    }

    fn heap_bytes(&self) -> usize {
        0
    }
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

/// Carries out what the voices wrote in the last chunk. Where the terrain is a heap, it is the first of them: it gets
/// their writes, and they see what agents have written to it.
pub fn commit_writes(heaps: &mut [SharedHeap; SHARED], terrain: Option<&mut impl Memory>) {
    let [first, others @ ..] = heaps;
    others.iter_mut().for_each(|heap| heap.commit(|_, _| {}));
    let Some(terrain) = terrain else { return first.commit(|_, _| {}) };
    first.commit(|address, value| terrain.write(address as u8, value));
    first.bytes = std::array::from_fn(|address| terrain.read(address as u8));
}
