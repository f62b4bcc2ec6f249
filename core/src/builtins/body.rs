//! What an agent's body is to sound and to other bodies.

use super::{Need, Row};
use crate::script::{Gives, Param, Refusal};

const GROUP: &str = "Body";
/// In cells. Far beyond any terrain.
const LARGEST: f64 = 1e6;
const MARBLES: &str =
    "if t == 0 { turn(rand(0, 360)); walk(8); }\nsolid(1);\nsample(\"rim\").trigger(impact).gain(impact / 16);";

pub(super) const ROWS: &[Row] = &[
    Row::function("beam", &[Param::number("amount", "0 to 1")], Gives::Nothing, |tick, call| {
        tick.state().body.build.beam = call.number(0).clamp(0.0, 1.0) as f32;
        Ok(0.0)
    })
    .needs(&[Need::Beam, Need::Agent])
    .doc(
        GROUP,
        "From now on it sounds along its heading: 0 is all round, and 1 a cardioid, silent behind.",
        "beam(1);\nturn(360 * dt);\nsynth(\"saw\").note(0, 2);",
    ),
    Row::function("wall", &[Param::number("length", "cells")], Gives::Nothing, |tick, call| {
        tick.state().body.build.wall = size(call.number(0), "a wall's length is 0 or more, not {}")? as f32;
        Ok(0.0)
    })
    .needs(&[Need::Wall, Need::Agent])
    .doc(
        GROUP,
        "From now on it reflects the others' sound, as a wall across its heading. A length of 0 ends that.",
        "wall(12);\ny = 4 + 3 * sin(secs);",
    ),
    Row::function(
        "solid",
        &[Param::number("radius", "cells"), Param::number("mass", "1 if left out").optional()],
        Gives::Nothing,
        |tick, call| {
            let mass = (call.count() > 1).then(|| call.number(1));
            if let Some(mass) = mass.filter(|mass| *mass <= 0.0) {
                return Err(Refusal::with("a mass is above 0, not {}", mass));
            }
            let build = &mut tick.state().body.build;
            build.radius = size(call.number(0), "a radius is 0 or more, not {}")?;
            build.mass = mass.map(|mass| mass.clamp(1e-12, 1e12) as f32);
            Ok(0.0)
        },
    )
    .needs(&[Need::Solid, Need::Agent])
    .doc(GROUP, "From now on all other agents bounce off it, and it off them. A radius of 0 ends that.", MARBLES),
    Row::getter("impact", Gives::Number, |tick, _| Ok(tick.state().body.impact)).doc(
        GROUP,
        "The closing speed of its hardest collision since the last tick, in cells per second, or 0.",
        MARBLES,
    ),
];

fn size(cells: f64, refusal: &'static str) -> Result<f64, Refusal> {
    if cells < 0.0 { Err(Refusal::with(refusal, cells)) } else { Ok(cells.min(LARGEST)) }
}
