//! Chance that is new on each tick. Each copy draws from a stream of its own.

use super::Row;
use crate::script::{Gives, Param, Takes};

const GROUP: &str = "Chance";

pub(super) const ROWS: &[Row] = &[
    Row::function("rand", &[], Gives::Number, |tick, _| Ok(tick.state().rng.unit())).doc(
        GROUP,
        "A new number from 0 up to 1.",
        "x += rand() - 0.5;",
    ),
    Row::function("rand", &[Param::number("lo", ""), Param::number("hi", "")], Gives::Number, |tick, call| {
        Ok(tick.state().rng.between(call.number(0), call.number(1)))
    })
    .doc(GROUP, "A new number from `lo` up to `hi`.", "walk(4);\nturn(rand(-20, 20));"),
    Row::function("chance", &[Param::number("p", "0 to 1")], Gives::Number, |tick, call| {
        Ok((tick.state().rng.unit() < call.number(0)).into())
    })
    .doc(GROUP, "True with this probability.", "every(1/16);\nsample(\"hat\").trigger(chance(0.6));"),
    Row::function("choose", &[Param::new("ring", Takes::Items)], Gives::Item, |tick, call| {
        let ring = call.ring(0);
        ring.get(tick.state().rng.below(ring.len())).copied().ok_or("the ring is empty".into())
    })
    .doc(GROUP, "Any one element of a ring.", "synth(\"pluck\").time(1/8).note(choose([0, 3, 7, 10]), 2);"),
    Row::function(
        "choose",
        &[Param::new("ring", Takes::Items), Param::ring("weights", "")],
        Gives::Item,
        |tick, call| {
            let weighted = call.ring(0).iter().zip(call.ring(1).iter().cycle()).filter(|(_, weight)| **weight > 0.0);
            let mut left = tick.state().rng.unit() * weighted.clone().map(|(_, weight)| weight).sum::<f64>();
            let passed = weighted.take_while(|(_, weight)| {
                let reaches = left >= 0.0;
                left -= *weight;
                reaches
            });
            passed.last().map(|(element, _)| *element).ok_or("no element has a weight above 0".into())
        },
    )
    .doc(
        GROUP,
        "The same, with each element as likely as its weight.",
        "synth(\"pluck\").time(1/8).note(choose([0, 7, 12], [4, 2, 1]), 2);",
    ),
];
