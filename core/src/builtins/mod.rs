//! The table of built-ins: everything that a snippet can say about the world. Each is one row, from which the
//! compiler, completion, hover help and the reference are fed. Maths and rings are rows of [`crate::script`].

mod chance;
mod cpu;
mod formula;
mod hearing;
mod host;
mod life;
mod machines;
mod motion;
mod needs;
mod others;
mod player;
mod prints;
mod reference;
mod seat;
mod shapers;
mod swarm;
mod terrain;
mod tick;
mod time;
mod voice;

use crate::compile::names;
pub use crate::compile::names::names;
pub use formula::{FORMULA, Formula};
pub use machines::Machines;
pub use needs::Need;
pub use player::{AgentCopy, Life, State};
pub use prints::{Print, Prints};
pub use reference::reference;
pub use tick::{Cast, TickContext};
pub use time::{every, rate};
pub use voice::VOICE;

use crate::script::{self, Builtin, Doc};

pub type Row = Builtin<TickContext, Need>;

pub const LIBRARY: &[&[Row]] = &[
    motion::ROWS,
    time::ROWS,
    voice::ROWS,
    shapers::ROWS,
    terrain::ROWS,
    others::ROWS,
    life::ROWS,
    hearing::ROWS,
    swarm::ROWS,
    cpu::ROWS,
    machines::ROWS,
    chance::ROWS,
    host::ROWS,
];

/// The row with this number in [`LIBRARY`], as a program's mentions count them.
pub fn row(number: usize) -> Option<&'static Row> {
    LIBRARY.iter().copied().flatten().nth(number)
}

/// Every built-in of an agent's snippet.
pub fn docs() -> impl Iterator<Item = &'static Doc> {
    LIBRARY.iter().flat_map(|rows| rows.iter().map(|row| &row.doc)).chain(script::standard())
}
