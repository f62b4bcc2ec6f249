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
mod names;
mod others;
mod player;
mod prints;
mod reference;
mod seat;
mod swarm;
mod terrain;
mod tick;
mod time;
mod voice;

pub use formula::{FORMULA, Formula};
pub use machines::Machines;
pub use names::{Names, names};
pub use player::{Life, Player, State};
pub use prints::{Print, Prints};
pub use reference::reference;
pub use tick::{Cast, Tick};
pub use time::{every, rate};
pub use voice::{needs, room};

use crate::script::{self, Builtin, Doc};

pub type Row = Builtin<Tick>;

pub const LIBRARY: &[&[Row]] = &[
    motion::ROWS,
    time::ROWS,
    voice::ROWS,
    voice::SHAPERS,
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

/// Every built-in of an agent's snippet.
pub fn docs() -> impl Iterator<Item = &'static Doc> {
    LIBRARY.iter().flat_map(|rows| rows.iter().map(|row| &row.doc)).chain(script::standard())
}
