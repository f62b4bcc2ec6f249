//! Betablocker's memory as a terrain.

use super::Field;
use crate::problem::{Owner, Place, Problem};
use crate::scene::Code;
use crate::scene::text::excerpt;

const SIDE: usize = 16;

pub fn field(code: &Code) -> Result<Field, Problem> {
    let bytes = assemble(&code.text).map_err(|problem| Problem {
        place: code.locate(problem.place),
        snippet: Some((Owner::Terrain, problem.place)),
        ..problem
    })?;
    Ok(Field::new(SIDE, SIDE, bytes.map(f32::from).into()))
}

/// A problem's place is within `text`.
fn assemble(text: &str) -> Result<[u8; SIDE * SIDE], Problem> {
    let mut bytes = [0; SIDE * SIDE];
    for (address, word) in text.split_whitespace().enumerate() {
        let refuse = |message| Problem::new(Place::of(text, word.as_ptr().addr() - text.as_ptr().addr()), message);
        let byte = bytes.get_mut(address).ok_or_else(|| refuse("the heap holds 256 bytes".to_owned()))?;
        *byte = word.parse().map_err(|_| refuse(format!("`{}` is not a number from 0 to 255", excerpt(word))))?;
    }
    Ok(bytes)
}
