//! The machine: a thread, which runs over a heap.

use super::{Heap, Instruction};

/// Bytes on a full stack.
pub const STACK: u8 = 8;

/// The authors built two machines, which differ in two points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rules {
    /// A full stack drops its oldest value. NOTE and VOX do nothing.
    Audio,
    /// A full stack drops the new value. NOTE and VOX pop a byte and play it.
    Rhythm,
}

/// What a thread reads and writes, by absolute address.
pub trait Memory {
    /// The byte at an address.
    fn read(&self, address: u8) -> u8;
    /// Sets it.
    fn write(&mut self, address: u8, value: u8);
}

impl Memory for Heap {
    #[inline]
    fn read(&self, address: u8) -> u8 {
        self[usize::from(address)]
    }

    #[inline]
    fn write(&mut self, address: u8, value: u8) {
        self[usize::from(address)] = value;
    }
}

/// What an instruction asks to be heard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Played {
    /// A pitch.
    Note(u8),
    /// The number of a sound.
    Vox(u8),
}

/// One machine: a program counter and a stack.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Thread {
    /// The address that all its others count from.
    pub origin: u8,
    /// The program counter, from the origin.
    pub pc: u8,
    /// The top is the lowest byte. A shift drops the oldest value, and brings up zeros from under an empty stack.
    stack: u64,
    depth: u8,
}

impl Thread {
    /// Its origin is where it starts, so a program runs the same wherever it lies.
    pub fn at(origin: u8) -> Self {
        Self { origin, ..Self::default() }
    }

    /// The absolute address of the next instruction.
    #[inline]
    pub fn address(&self) -> u8 {
        self.origin.wrapping_add(self.pc)
    }

    /// The value so many places under the top of the stack, or 0 if there is none.
    #[inline]
    pub fn peek(&self, depth: u8) -> u8 {
        self.stack.unbounded_shr(8 * u32::from(depth)) as u8
    }

    /// Runs one whole instruction.
    #[inline]
    pub fn step(&mut self, memory: &mut impl Memory, rules: Rules) -> Option<Played> {
        use Instruction::*;
        let result = match Instruction::of(self.fetch(memory))? {
            Nop => return None,
            Note | Vox if rules == Rules::Audio => return None,
            Note => return Some(Played::Note(self.pop())),
            Vox => return Some(Played::Vox(self.pop())),
            Org => {
                (self.origin, self.pc) = (self.address().wrapping_sub(1), 1);
                return None;
            }
            jump @ (Jmp | Jmpz) => {
                let target = self.fetch(memory);
                if jump == Jmp || self.pop() == 0 {
                    self.pc = target;
                }
                return None;
            }
            store @ (Pop | Popi | Pip | Pdp) => {
                let direct = self.follow(memory);
                let (address, value) = match store {
                    Pop => (direct, self.pop()),
                    Popi => (self.origin.wrapping_add(memory.read(direct)), self.pop()),
                    Pip => (direct, memory.read(direct).wrapping_add(1)),
                    _ => (direct, memory.read(direct).wrapping_sub(1)),
                };
                memory.write(address, value);
                return None;
            }
            Pshl => self.fetch(memory),
            Psh => memory.read(self.follow(memory)),
            Pshi => {
                let pointer = memory.read(self.follow(memory));
                memory.read(self.origin.wrapping_add(pointer))
            }
            Equ => (self.pop() == self.pop()).into(),
            Add => self.pop().wrapping_add(self.pop()),
            Sub => self.pop().wrapping_sub(self.pop()),
            Inc => self.pop().wrapping_add(1),
            Dec => self.pop().wrapping_sub(1),
            And => self.pop() & self.pop(),
            Or => self.pop() | self.pop(),
            Xor => self.pop() ^ self.pop(),
            Not => !self.pop(),
            // Whatever their names say, these shift, as a 32-bit processor does.
            Ror => self.pop().unbounded_shr(u32::from(self.fetch(memory) % 32)),
            Rol => self.pop().unbounded_shl(u32::from(self.fetch(memory) % 32)),
            Dup => self.peek(0),
        };
        if rules == Rules::Audio || self.depth < STACK {
            (self.stack, self.depth) = (self.stack << 8 | u64::from(result), STACK.min(self.depth + 1));
        }
        None
    }

    #[inline]
    fn fetch(&mut self, memory: &impl Memory) -> u8 {
        let byte = memory.read(self.address());
        self.pc = self.pc.wrapping_add(1);
        byte
    }

    /// The absolute address that the next byte points at.
    #[inline]
    fn follow(&mut self, memory: &impl Memory) -> u8 {
        self.fetch(memory).wrapping_add(self.origin)
    }

    #[inline]
    fn pop(&mut self) -> u8 {
        let top = self.peek(0);
        (self.stack, self.depth) = (self.stack >> 8, self.depth.saturating_sub(1));
        top
    }
}
