//! Reading and painting the terrain.

use super::Need;
use super::Row;
use super::motion::{X, Y, point};
use crate::point::Point;
use crate::script::{Gives, Outcome, Param};
use crate::sim::TickContext;
use crate::sim::slot;

const GROUP: &str = "Terrain";

pub(super) const ROWS: &[Row] = &[
    Row::slot("w", slot::W).doc(GROUP, "The world's width in cells.", "x = w / 4;"),
    Row::slot("h", slot::H).doc(GROUP, "The world's height in cells.", "y = h / 4;"),
    Row::accessor(
        "p",
        |tick, call| cell(tick, tick.here(call)),
        |tick, call| {
            let here = tick.here(call);
            paint(tick, here, call.number(0))
        },
    )
    .needs(&[Need::CanvasIfAssigned])
    .doc(
        GROUP,
        "The value of the cell underfoot. Setting it paints the cell.",
        "vx = 3;\nsynth(\"sine\").note(12 * p, 2);",
    ),
    Row::getter("entered", Gives::Number, |tick, call| {
        let cell = Some(tick.world.ground.field().index(tick.here(call)));
        tick.looked = cell;
        Ok((tick.state().cell != cell).into())
    })
    .doc(GROUP, "True on the first tick on a new cell.", "vx = 4;\nsample(\"hat\").trigger(entered);"),
    Row::function("cell", &[X, Y], Gives::Number, |tick, call| cell(tick, point(call))).doc(
        GROUP,
        "The value of a cell. The terrain repeats beyond its edges.",
        "force(cell(x - 1, y) - cell(x + 1, y), 0);",
    ),
    Row::function("paint", &[X, Y, Param::number("value", "")], Gives::Nothing, |tick, call| {
        paint(tick, point(call), call.number(2))
    })
    .needs(&[Need::Canvas])
    .doc(GROUP, "Sets a cell, for all agents, until the transport starts again.", "walk(5);\npaint(x, y, 1);"),
];

fn cell(tick: &TickContext, at: Point) -> Outcome {
    Ok(tick.world.ground.field().at(at).into())
}

fn paint(tick: &mut TickContext, at: Point, value: f64) -> Outcome {
    tick.paint(tick.world.ground.field().index(at), (value as f32).clamp(f32::MIN, f32::MAX));
    Ok(0.0)
}
