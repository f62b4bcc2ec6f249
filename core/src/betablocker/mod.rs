//! Betablocker, the imaginary processor of Till Bovermann and Dave Griffiths ("Computation as material"). Any 256
//! bytes are a program, and no program halts.

#![warn(missing_docs)]

mod assemble;
pub mod evolve;
mod heap;
mod instruction;
mod program;
mod prose;
mod shared;
#[cfg(test)]
mod tests;
mod thread;
mod walker;

pub use assemble::{assemble, disassemble};
pub use heap::{BYTES, Heap, SIDE};
pub use instruction::{Instruction, Operand};
pub use program::{Program, byte};
pub use prose::{interpret, translate};
pub use shared::{SHARED, SharedHeap, commit_writes};
pub use thread::{Memory, Played, Rules, STACK, Thread};
pub use walker::Walker;
