//! The `[room]` table, whose presence is itself a setting.

use toml_edit::{Array, Value};

use super::{Document, Scalar, Section, put};
use crate::problem::Problem;

impl Document {
    /// Puts the world in a room with the default settings, unless it is in one.
    pub fn add_room(&mut self) -> Result<(), Problem> {
        self.table_mut(Section::Room).map(drop)
    }

    /// Back to open air.
    pub fn remove_room(&mut self) {
        self.tree.remove("room");
    }

    /// Of the lows, the mids and the highs. Three that are equal are written as one number.
    pub fn set_absorption(&mut self, absorption: [f64; 3]) -> Result<(), Problem> {
        let values = absorption.map(|share| Value::from(Scalar::from(share)));
        let is_flat = absorption == [absorption[0]; 3];
        let value = if is_flat { values[0].clone() } else { Array::from_iter(values).into() };
        put(self.table_mut(Section::Room)?, "absorption", value);
        Ok(())
    }
}
