//! All the rows, in the order of the reference.

use super::row::Row;
use super::written::{unit_docs, written_docs};
use super::{
    betablocker, body, chance, cpu, form, fx, hearing, host, keyboard, life, motion, others, path, samples, shapers,
    swarm, terrain, time, voice,
};
use crate::script::{self, Doc};

/// The rows of each group.
pub const LIBRARY: &[&[Row]] = &[
    motion::ROWS,
    path::ROWS,
    body::ROWS,
    time::ROWS,
    voice::ROWS,
    shapers::ROWS,
    fx::ROWS,
    samples::ROWS,
    form::ROWS,
    terrain::ROWS,
    others::ROWS,
    life::ROWS,
    hearing::ROWS,
    swarm::ROWS,
    cpu::ROWS,
    betablocker::ROWS,
    chance::ROWS,
    host::ROWS,
    keyboard::ROWS,
];

/// The row with this number in [`LIBRARY`], as a program's mentions count them.
pub fn row(number: usize) -> Option<&'static Row> {
    LIBRARY.iter().copied().flatten().nth(number)
}

/// Every built-in of an agent's snippet.
pub fn docs() -> impl Iterator<Item = &'static Doc> {
    LIBRARY.iter().flat_map(|rows| rows.iter().map(|row| &row.doc)).chain(script::standard())
}

/// All that the reference lists: those, the written synths and effects, and the units that such functions call.
pub fn all_docs() -> impl Iterator<Item = &'static Doc> {
    docs().chain(written_docs()).chain(unit_docs())
}
