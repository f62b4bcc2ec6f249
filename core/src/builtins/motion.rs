//! Where an agent is, and how it moves.

use super::Need;
use super::{Row, names, time};
use crate::clock::BEATS_PER_WHOLE;
use crate::point::Point;
use crate::scene::{Choice, Edges};
use crate::script::{Call, Gives, Outcome, Param, Refusal, Takes};
use crate::sim::TickContext;
use crate::sim::slot;
use crate::sim::world::{Body, Ground};

const GROUP: &str = "Motion";
pub(super) const X: Param = Param::number("x", "cells");
pub(super) const Y: Param = Param::number("y", "cells");

pub(super) const ROWS: &[Row] = &[
    Row::writable_slot("x", slot::X).needs(&[Need::Places]).doc(
        GROUP,
        "The position in cells from the left edge.",
        "x = w/2 + 8 * cos(secs);",
    ),
    Row::writable_slot("y", slot::Y).needs(&[Need::Places]).doc(
        GROUP,
        "The position in cells from the top edge.",
        "y = h/2 + 8 * sin(secs);",
    ),
    Row::accessor(
        "z",
        |tick, _| Ok(tick.state().body.height),
        |tick, call| {
            tick.state().body.height = call.number(0);
            Ok(0.0)
        },
    )
    .needs(&[Need::Places, Need::Climbs])
    .doc(GROUP, "The height in cells above the plane.", "z = 4 + 4 * sin(secs);"),
    Row::writable_slot("vx", slot::VX).doc(GROUP, "The velocity to the right, in cells per second.", "vx = 4;"),
    Row::writable_slot("vy", slot::VY).doc(GROUP, "The velocity downwards, in cells per second.", "vy = -2;"),
    Row::accessor(
        "vz",
        |tick, _| Ok(tick.state().body.climb),
        |tick, call| {
            tick.state().body.climb = call.number(0);
            Ok(0.0)
        },
    )
    .needs(&[Need::Climbs])
    .doc(GROUP, "The velocity upwards, off the plane, in cells per second.", "vz = 2;"),
    Row::accessor(
        "heading",
        |tick, _| Ok(tick.state().body.heading),
        |tick, call| {
            let degrees = call.number(0);
            act(tick, call, |body, _| body.turn(degrees.rem_euclid(360.0) - body.heading))
        },
    )
    .doc(GROUP, "The way it faces and walks, in degrees clockwise from up.", "heading = 90;\nwalk(3);"),
    Row::getter("blocked", Gives::Number, |tick, _| Ok(tick.state().body.blocked.into())).doc(
        GROUP,
        "True when a wall, an edge, the floor or a solid body has just stopped it or turned it back.",
        "edges(\"bounce\");\nwalk(20);\nsample(\"rim\").trigger(blocked);",
    ),
    Row::function(
        "force",
        &[Param::number("ax", "cells/s²"), Param::number("ay", "cells/s²"), Param::number("az", "cells/s²").optional()],
        Gives::Nothing,
        |tick, call| {
            tick.state().body.force += point(call);
            if call.count() > 2 {
                tick.state().body.lift += call.number(2);
            }
            Ok(0.0)
        },
    )
    .needs(&[Need::Climbs])
    .doc(GROUP, "Accelerates until the next tick. Forces add up.", "force(w/2 - x, h/4 - y);"),
    Row::function("friction", &[Param::number("k", "1/s")], Gives::Nothing, |tick, call| {
        if call.number(0) < 0.0 {
            return Err(Refusal::with("friction is 0 or more, not {}", call.number(0)));
        }
        tick.state().body.friction = call.number(0);
        Ok(0.0)
    })
    .needs(&[Need::SetsFriction])
    .doc(
        GROUP,
        "From now on the velocity decays by exp(-k) each second.",
        "force(rand(-90, 90), 0);\nfriction(2);",
    ),
    Row::function("walk", &[Param::number("speed", "cells/s")], Gives::Nothing, |tick, call| {
        let (speed, steers) = (call.number(0), !tick.is_listener());
        act(tick, call, |body, _| {
            if steers {
                body.face_velocity();
            }
            body.walk(speed);
        })
    })
    .doc(GROUP, "Goes on at this speed, the way that it moves or faces.", "walk(4);"),
    Row::function("turn", &[Param::number("degrees", "clockwise")], Gives::Nothing, |tick, call| {
        let degrees = call.number(0);
        act(tick, call, |body, _| body.turn(degrees))
    })
    .doc(GROUP, "Turns the heading and the velocity.", "walk(6);\nturn(rand(-10, 10));"),
    Row::function("halt", &[], Gives::Nothing, |tick, call| act(tick, call, |body, _| body.halt())).doc(
        GROUP,
        "Stops dead, and gives up any journey.",
        "if beats % 4 < 3 { walk(4); } else { halt(); }",
    ),
    Row::function("travel", &[X, Y, Param::number("length", "whole notes")], Gives::Nothing, |tick, call| {
        let (to, length) = (point(call), time::length(call.number(2))?);
        act(tick, call, |body, ground| body.travel(to, length * BEATS_PER_WHOLE, ground))
    })
    .doc(
        GROUP,
        "Goes there in a straight line and arrives after this length. Asking again on the way changes nothing.",
        "travel([4, 28][beats / 4], 8, 1/2);",
    ),
    Row::function("jump", &[X, Y, Param::number("z", "cells").optional()], Gives::Nothing, |tick, call| {
        let (to, height) = (point(call), (call.count() > 2).then(|| call.number(2)));
        act(tick, call, |body, ground| {
            body.jump(to, ground);
            height.inspect(|height| body.jump_to_height(*height, ground));
        })
    })
    .needs(&[Need::Jumps, Need::Climbs])
    .doc(
        GROUP,
        "Is there at once, through walls, with a crossfade and no Doppler.",
        "every(1/4);\njump(rand(0, w), y);",
    ),
    Row::function("edges", &[Param::new("name", Takes::Name(names::EDGES))], Gives::Nothing, |tick, call| {
        tick.state().body.edges = Edges::ALL.get(call.number(0) as usize).map_or(Edges::Wrap, |(_, edges)| *edges);
        Ok(0.0)
    })
    .needs(&[Need::SetsEdges])
    .doc(
        GROUP,
        "What the edges do to it from now on: wrap, bounce, clamp or open.",
        "edges(\"bounce\");\nvx = 9;",
    ),
];

/// The first two arguments.
pub(super) fn point(call: &Call<'_>) -> Point {
    Point::new(call.number(0), call.number(1))
}

fn act(tick: &mut TickContext, call: &mut Call<'_>, act: impl FnOnce(&mut Body, &Ground)) -> Outcome {
    call.charge(16);
    tick.move_body(call, act);
    Ok(0.0)
}
