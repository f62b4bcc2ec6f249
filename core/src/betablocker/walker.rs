//! A thread that walks a heap terrain in an agent's body, one instruction a tick.

use super::thread::{Memory, Played, Rules, Thread};

/// The thread of one copy.
#[derive(Clone, Copy, Debug)]
pub struct Walker {
    /// Its program counter and stack.
    pub thread: Thread,
    /// The address that it was started at.
    pub start: u8,
    /// What NOTE last popped.
    pub pitch: Option<u8>,
    /// What VOX last popped.
    pub sound: u8,
    /// Whether one of them has run in this tick.
    pub plays: bool,
}

impl Walker {
    /// A thread that has run nothing yet.
    pub fn at(start: u8) -> Self {
        Self { thread: Thread::at(start), start, pitch: None, sound: 0, plays: false }
    }

    /// Runs one instruction.
    pub fn step(&mut self, heap: &mut impl Memory) {
        let Some(played) = self.thread.step(heap, Rules::Rhythm) else { return };
        self.plays = true;
        match played {
            Played::Note(pitch) => self.pitch = Some(pitch),
            Played::Vox(sound) => self.sound = sound,
        }
    }
}
