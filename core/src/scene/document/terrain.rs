//! The terrain's source, and the brush.

use std::collections::BTreeMap;

use toml_edit::{Array, Item, Value};

use super::{Document, Scalar, Section, put, refusal, value};
use crate::limits;
use crate::problem::Problem;
use crate::scene::parse::{SOURCES, stroke};
use crate::scene::{PAINTED_CELLS, TerrainSource};

const STROKES_PER_LINE: usize = 8;

impl Document {
    /// Replaces the terrain's source. Walls and paint stay.
    pub fn set_terrain(&mut self, source: &TerrainSource) -> Result<(), Problem> {
        self.set_source(match source {
            TerrainSource::Zeros => None,
            TerrainSource::Code(code) => Some(("code", value::code(&code.text))),
            TerrainSource::File(path) => Some(("file", value::path(path))),
            TerrainSource::Samples(path) => Some(("samples", value::path(path))),
            TerrainSource::Heap(code) => Some(("heap", value::code(&code.text))),
        })
    }

    pub(super) fn set_source(&mut self, source: Option<(&str, Value)>) -> Result<(), Problem> {
        let table = self.table_mut(Section::Terrain)?;
        let mut comments = None;
        for old in SOURCES.into_iter().filter(|old| source.as_ref().is_none_or(|(key, _)| key != old)) {
            comments = comments.or(table.key(old).map(|old| old.leaf_decor().clone()));
            table.remove(old);
        }
        if let Some((key, value)) = source {
            put(table, key, value);
            if let (Some(comments), Some(mut key)) = (comments, table.key_mut(key)) {
                *key.leaf_decor_mut() = comments;
            }
        }
        Ok(())
    }

    /// Sets cells, as x, y and value. A cell is listed once, with its latest value.
    /// To clear them all, remove the key `paint`.
    pub fn paint(&mut self, strokes: &[(usize, usize, f32)]) -> Result<(), Problem> {
        let table = self.table_mut(Section::Terrain)?;
        let old = table.get("paint").and_then(Item::as_array).into_iter().flatten().filter_map(stroke);
        let new = strokes.iter().copied().filter(|(x, y, level)| *x.max(y) < limits::TERRAIN_SIDE && level.is_finite());
        let mut cells = BTreeMap::new();
        cells.extend(old.chain(new).map(|(x, y, level)| ((y, x), level)));
        if cells.len() > PAINTED_CELLS {
            return Err(refusal(format!("the brush has reached its limit of {PAINTED_CELLS} cells: use an image")));
        }
        let mut list = Array::new();
        for (index, ((y, x), level)) in cells.into_iter().enumerate() {
            let cell = Value::from_iter([Scalar::from(x), y.into(), level.into()].map(Value::from));
            list.push_formatted(cell.decorated(if index % STROKES_PER_LINE == 0 { "\n  " } else { " " }, ""));
        }
        list.set_trailing_comma(true);
        list.set_trailing("\n");
        put(table, "paint", list.into());
        Ok(())
    }
}
