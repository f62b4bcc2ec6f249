//! When a snippet runs, and what time it is.

use super::Need;
use super::Row;
use crate::clock::Cadence;
use crate::limits;
use crate::script::{Gives, Param, Refusal};
use crate::sim::slot;

const GROUP: &str = "Time";
/// In whole notes. Within these, a step's number and its position stay exact.
const SHORTEST: f64 = 1.0 / 4096.0;
const LONGEST: f64 = 65_536.0;

pub(super) const ROWS: &[Row] = &[
    Row::slot("t", slot::T).doc(GROUP, "Counts the ticks from the start of the song.", "every(1/8);\nx = t;"),
    Row::slot("dt", slot::DT).needs(&[Need::TickLength]).doc(GROUP, "Seconds since the last tick.", "x += 3 * dt;"),
    Row::slot("secs", slot::SECS).needs(&[Need::Position]).doc(
        GROUP,
        "The song's position in seconds.",
        "x = w/2 + 8 * sin(secs);",
    ),
    Row::slot("beats", slot::BEATS).needs(&[Need::Position]).doc(
        GROUP,
        "The song's position in quarter notes.",
        "x = beats * 2;",
    ),
    Row::getter("bar", Gives::Number, |tick, _| Ok(tick.bar.bar)).needs(&[Need::Position]).doc(
        GROUP,
        "The host's bar from 0, with its fraction. It follows changes of metre.",
        "synth(\"saw\").time(1/8).note([0, 5, 7, 3][bar], 1);",
    ),
    Row::getter("metre", Gives::Number, |tick, _| Ok(tick.bar.metre.0)).needs(&[Need::Position]).doc(
        GROUP,
        "The quarter notes in this bar: 3 in 3/4, and 3.5 in 7/8.",
        "sample(\"rim\").time(1/4).gain(if fract(bar) * metre < 1 { 1 } else { 0.3 });",
    ),
    Row::slot("tempo", slot::TEMPO).doc(GROUP, "Quarter notes per minute.", "walk(tempo / 30);"),
    Row::function("rate", &[Param::number("hz", "ticks/s")], Gives::Nothing, |tick, call| {
        tick.cadence = Some(rate(call.number(0))?);
        Ok(0.0)
    })
    .needs(&[Need::SetsRate])
    .doc(GROUP, "From now on the snippet runs so many times a second, up to 1,000.", "rate(10);\nx += 1;"),
    Row::function("every", &[Param::number("length", "whole notes")], Gives::Nothing, |tick, call| {
        tick.cadence = Some(every(call.number(0))?);
        Ok(0.0)
    })
    .needs(&[Need::SetsTickLength])
    .doc(GROUP, "From now on the snippet runs on the song's grid: 1/4 is every beat.", "every(1/16);\nx += 1;"),
];

/// Checks the argument of `rate`.
pub fn rate(hz: f64) -> Result<Cadence, Refusal> {
    match hz {
        ..=0.0 => Err(Refusal::with("a rate is above 0, not {}", hz)),
        ..=limits::RATE => Ok(Cadence::Rate(hz.max(1e-6))),
        _ => Err(Refusal::with("a rate of {} is past the limit of 1,000 ticks a second", hz)),
    }
}

/// Checks the argument of `every`.
pub fn every(whole_notes: f64) -> Result<Cadence, Refusal> {
    length(whole_notes).map(Cadence::Every)
}

/// Checks a musical length.
pub(super) fn length(whole_notes: f64) -> Result<f64, Refusal> {
    match whole_notes {
        ..=0.0 => Err(Refusal::with("a length is above 0, such as 1/4 for a beat, not {}", whole_notes)),
        SHORTEST..=LONGEST => Ok(whole_notes),
        _ => Err(Refusal::with("a length is from 1/4096 to 65,536 whole notes, not {}", whole_notes)),
    }
}

/// Checks a shift in time, which may be 0 or negative.
pub(super) fn offset(whole_notes: f64) -> Result<f64, Refusal> {
    if whole_notes.abs() <= LONGEST {
        Ok(whole_notes)
    } else {
        Err(Refusal::with("an offset is at most 65,536 whole notes either way, not {}", whole_notes))
    }
}
