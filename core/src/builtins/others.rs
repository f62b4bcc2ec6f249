//! Seeing the other agents, and sending them messages.

use super::{Need, Row, names};
use crate::limits;
use crate::script::{Call, Gives, Outcome, Param, Takes};
use crate::sim::TickContext;
use crate::sim::world::Sighting;

const GROUP: &str = "Others";
const AGENT: &str = "agent";
/// The handle of an agent that is not there. It stands where the asker does, and yet is far away, so that code that
/// chases or flees it does nothing.
const NOBODY: f64 = -1.0;
const FAR_AWAY: f64 = 1e6;
const MESSAGE: Param = Param::new("name", Takes::Name(names::MESSAGE));
const FOLLOW: &str = "let other = nearest();\nforce(other.x - x, other.y - y);";
const MATCH: &str = "let other = nearest();\nforce(other.vx - vx, other.vy - vy);";

pub(super) const ROWS: &[Row] = &[
    Row::function(
        "agent",
        &[Param::new("name", Takes::Name(names::AGENT)), Param::number("copy", "from 0").optional()],
        Gives::Handle(AGENT),
        |tick, call| {
            let Some(range) = tick.ranges.get(call.number(0) as usize) else { return Ok(NOBODY) };
            let (first, count) = (range.copies.start, range.copies.len());
            let wanted = first + (call.number(1).floor() as i64).rem_euclid(count as i64) as usize;
            let last = if call.count() > 1 { wanted + 1 } else { first + count };
            let found = (wanted..last).find(|copy| tick.world.crowd.get(*copy).is_some_and(|seen| seen.alive));
            call.charge(found.unwrap_or(last) - wanted);
            Ok(handle(found))
        },
    )
    .needs(&[Need::Foreseeable])
    .doc(
        GROUP,
        "An agent by name (its first living copy, or the one asked for), or the listener.",
        "x = agent(\"listener\").x + 4 * cos(secs);",
    ),
    Row::function("nearest", &[], Gives::Handle(AGENT), |tick, call| {
        let here = tick.place(call);
        let (found, work) = tick.world.crowd.nearest(tick.me, here);
        call.charge(work);
        Ok(handle(found))
    })
    .doc(GROUP, "The nearest other copy of any agent. When there is none, its distance is a million.", FOLLOW),
    Row::function("near", &[Param::number("radius", "cells")], Gives::Handles(AGENT), |tick, call| {
        let (here, radius, mut found) = (tick.place(call), call.number(0), 0);
        let work = tick.world.crowd.within(tick.me, here, radius, |copy, _, _| {
            found += 1;
            if found <= limits::RING {
                _ = call.push(copy as f64);
            }
        });
        call.charge(work);
        Ok(0.0)
    })
    .doc(
        GROUP,
        "A ring of the other copies within this distance, up to 1,024 of them.",
        "for other in near(4) { force(x - other.x, y - other.y); }",
    ),
    Row::property(AGENT, "x", |tick, call| Ok(seen(tick, call).position.x)).doc(GROUP, "Its x.", FOLLOW),
    Row::property(AGENT, "y", |tick, call| Ok(seen(tick, call).position.y)).doc(GROUP, "Its y.", FOLLOW),
    Row::property(AGENT, "z", |tick, call| Ok(seen(tick, call).position.z)).doc(GROUP, "Its z.", "z = nearest().z;"),
    Row::property(AGENT, "vx", |tick, call| Ok(seen(tick, call).velocity.x)).doc(
        GROUP,
        "Its vx, which stays 0 if it moves by setting x.",
        MATCH,
    ),
    Row::property(AGENT, "vy", |tick, call| Ok(seen(tick, call).velocity.y)).doc(
        GROUP,
        "Its vy, which stays 0 if it moves by setting y.",
        MATCH,
    ),
    Row::property(AGENT, "vz", |tick, call| Ok(seen(tick, call).velocity.z)).doc(
        GROUP,
        "Its vz, which stays 0 if it moves by setting z.",
        "vz = nearest().vz;",
    ),
    Row::property(AGENT, "distance", distance).doc(
        GROUP,
        "How many cells away it is.",
        "synth(\"sine\").freq(800).gain(nearest().distance < 3);",
    ),
    Row::function("send", &[MESSAGE, Param::number("value", "")], Gives::Nothing, |tick, call| {
        if !tick.replaying {
            tick.world.mail.send(call.number(0) as usize, call.number(1));
        }
        Ok(0.0)
    })
    .doc(
        GROUP,
        "Sends a value under a name to every copy, for its next tick.",
        "every(1);\nsend(\"bar\", t + 1);",
    ),
    Row::function("received", &[MESSAGE], Gives::Number, |tick, call| {
        let since = tick.state().round;
        Ok(tick.world.mail.received(call.number(0) as usize, since).unwrap_or(0.0))
    })
    .doc(
        GROUP,
        "The latest value sent under this name since the last tick, or 0.",
        "sample(\"clap\").trigger(received(\"bar\"));",
    ),
];

fn handle(copy: Option<usize>) -> f64 {
    copy.map_or(NOBODY, |copy| copy as f64)
}

fn seen(tick: &TickContext, call: &mut Call<'_>) -> Sighting {
    let found = tick.world.crowd.get(call.receiver() as usize).filter(|_| call.receiver() >= 0.0);
    let Some(mut seen) = found.copied() else { return Sighting { position: tick.place(call), ..Sighting::default() } };
    if tick.foreseeing {
        seen.position += tick.copies[call.receiver() as usize].state.foresight.offset;
    }
    seen
}

fn distance(tick: &mut TickContext, call: &mut Call<'_>) -> Outcome {
    let other = seen(tick, call);
    Ok(if other.alive { (other.position - tick.place(call)).length() } else { FAR_AWAY })
}
