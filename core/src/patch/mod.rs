//! The machine that runs written synths and effects. A [`Patch`] is such a function, compiled by `compile::patch`.
//!
//! A [`Machine`] keeps the state of each voice in a slot, and runs up to 16 voices at once. A register holds one value
//! of the function for a whole chunk: frame after frame, with the voices side by side, 1, 4 or 16 wide. So an
//! instruction with no memory is one loop over full vectors however few voices there are, and the cost of interpreting
//! it is spread over the chunk. Only the instructions of a feedback loop take turns frame by frame.
//!
//! A register whose value does not change through a span is *steady*, and holds one vector. Arithmetic on steady
//! registers is done once, which lifts out of the sample loop whatever is not moving just now.
//!
//! Every path rounds alike, so a voice's samples do not depend on the span, on its lane or on its neighbours.

#![warn(missing_docs)]

mod catalogue;
mod cost;
mod lines;
mod lookups;
mod machine;
mod maths;
mod program;
mod real;
mod registers;
mod run;
mod shapers;
mod sites;
mod units;

pub use catalogue::{UNITS, UnitDoc};
pub use machine::{LOUDEST, Machine};
pub use program::{
    Curve, Formula, Function, Input, Instruction, Loop, Move, OPERANDS, Op, Patch, Precision, Register, Step, Unit,
    Word, WordKind,
};
pub use run::{Inputs, Outside};
pub(crate) use sites::MOST_SITES;
pub use sites::Site;
pub use units::RAMP;
