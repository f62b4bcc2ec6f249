//! Recording a voice. The other calls on samples are plain numbers, and their rows are in `sound/calls.rs`.

use super::voice::{VOICE, keep};
use super::{Need, Row, names, time};
use crate::script::{Param as Arg, Takes};
use crate::sim::sequencer::Setting;
use crate::sound::Param;

pub(super) const ROWS: &[Row] = &[Row::method(
    VOICE,
    "record",
    &[Arg::new("name", Takes::Names(names::TAKE)), Arg::number("length", "whole notes")],
    |tick, call| {
        time::length(call.number(1))?;
        keep(tick, call, &[Setting::Param(Param::Take), Setting::Param(Param::TakeLength)])
    },
)
.needs(&[Need::Params(&[Param::Take, Param::TakeLength])])
.doc(
    "Samples",
    "Records this voice, from each such line of the grid to the next, into a take that `sample(name)` plays.",
    "synth(\"pluck\").time(1/8).note([0, 7, 3], 2).record(\"riff\", 1/2);\nsample(\"riff\").speed(-1);",
)];
