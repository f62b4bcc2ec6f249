//! The host's knobs and MIDI, and the console.

use super::Need;
use super::Row;
use crate::script::{Argument, Gives, Param, Refusal, Takes};
use crate::sim::Print;

const GROUP: &str = "Host";

pub(super) const ROWS: &[Row] = &[
    Row::function("knob", &[Param::number("number", "1 to 8")], Gives::Number, |tick, call| {
        let knob = (call.number(0) as usize).checked_sub(1).and_then(|index| tick.world.knobs.get(index));
        knob.map(|value| f64::from(*value)).ok_or(Refusal::with("the knobs are 1 to 8, not {}", call.number(0)))
    })
    .needs(&[Need::Macros])
    .doc(GROUP, "A macro, from 0 to 1.", "synth(\"saw\").lowpass(200 + 4000 * knob(1));"),
    Row::function("cc", &[Param::number("number", "0 to 127")], Gives::Number, |tick, call| {
        let value = tick.world.keyboard.controller(call.number(0) as usize).filter(|_| call.number(0) >= 0.0);
        value.map(f64::from).ok_or(Refusal::with("the controllers are 0 to 127, not {}", call.number(0)))
    })
    .needs(&[Need::Midi, Need::Controller])
    .doc(GROUP, "A MIDI controller, from 0 to 1.", "x = w * cc(1);"),
    Row::getter("keys", Gives::Ring, |tick, call| {
        call.charge(32);
        call.give(tick.world.keyboard.keys().map(f64::from))
    })
    .needs(&[Need::Keys, Need::HeldKeys, Need::Midi])
    .doc(
        GROUP,
        "A ring of the MIDI notes that fingers or the pedal hold, lowest first.",
        "synth(\"pluck\").time(1/16).pitch(keys);",
    ),
    Row::function("print", &[Param::new("value", Takes::Any)], Gives::Nothing, |tick, call| {
        call.charge(16);
        let fits = match call.value(0) {
            Argument::Number(number) => tick.prints.push(Print::Number(number)),
            Argument::Text(_) => tick.prints.push(Print::Text(call.number(0))),
            Argument::Ring(ring) => tick.prints.push_ring(ring),
        };
        fits.then_some(0.0).ok_or("one tick can print 4,096 times, and 16,384 numbers in rings".into())
    })
    .needs(&[Need::Console])
    .doc(GROUP, "Shows a number, a ring or a text in the console.", "every(1);\nprint([x, y]);"),
];
