//! The few variables of `[terrain] code`, which is run once for each cell.

use crate::point::Point;
use crate::random::Random;
use crate::script::{Builtin, Gives, Param, VARS};
use crate::sim::slot;

/// The context of a terrain's code.
pub struct Formula {
    /// For `rand` and `chance`.
    pub rng: Random,
}

impl Formula {
    /// Sets the variables for one cell of a world of this size.
    pub fn fill(vars: &mut [f64; VARS], cell: Point, size: Point) {
        (vars[slot::X], vars[slot::Y], vars[slot::W], vars[slot::H]) = (cell.x, cell.y, size.x, size.y);
    }
}

/// The built-ins of a terrain's code, beside the maths.
pub const FORMULA: &[Builtin<Formula>] = &[
    Builtin::slot("x", slot::X),
    Builtin::slot("y", slot::Y),
    Builtin::slot("w", slot::W),
    Builtin::slot("h", slot::H),
    Builtin::function("rand", &[], Gives::Number, |formula, _| Ok(formula.rng.unit())),
    Builtin::function("rand", &[Param::number("lo", ""), Param::number("hi", "")], Gives::Number, |formula, call| {
        Ok(formula.rng.between(call.number(0), call.number(1)))
    }),
    Builtin::function("chance", &[Param::number("p", "")], Gives::Number, |formula, call| {
        Ok((formula.rng.unit() < call.number(0)).into())
    }),
];
