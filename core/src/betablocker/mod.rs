//! Betablocker, the imaginary processor of Till Bovermann and Dave Griffiths ("Computation as material"). Any 256
//! bytes are a program, and no program halts.

mod assemble;
pub mod evolve;
mod instruction;
mod program;
mod prose;
mod shared;
#[cfg(test)]
mod tests;
mod thread;

pub use assemble::{assemble, disassemble};
pub use instruction::{Instruction, Operand};
pub use program::{Program, byte};
pub use prose::{interpret, translate};
pub use shared::{SHARED, SharedHeap};
pub use thread::{Memory, Played, Rules, STACK, Thread};

/// Bytes in a heap.
pub const BYTES: usize = 256;
/// Cells along each side of a heap that is laid out as a terrain.
pub const SIDE: usize = 16;

pub type Heap = [u8; BYTES];
