//! Betablocker's memory as a terrain.

use super::field::Field;
use crate::betablocker::{SIDE, assemble};
use crate::problem::{Owner, Problem};
use crate::scene::Code;

pub fn field(code: &Code) -> Result<Field, Problem> {
    let program = assemble(&code.text).map_err(|problem| Problem {
        place: code.locate(problem.place),
        snippet: Some((Owner::Terrain, problem.place)),
        ..problem
    })?;
    Ok(Field::new(SIDE, SIDE, program.heap().map(f32::from).into()))
}
