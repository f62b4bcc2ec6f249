//! What an agent hears of the others, and how the listener hears it.

use super::Need;
use super::Row;
use crate::script::Gives;

const GROUP: &str = "Hearing";
const FOLLOW: &str = "if heard.clarity > 0.8 { mem.hz = heard.pitch; }\nsynth(\"sine\").freq(mem.hz * 1.5);";

pub(super) const ROWS: &[Row] = &[
    Row::getter("heard.level", Gives::Number, |tick, _| Ok(tick.state().heard.level))
        .needs(&[Need::Ear, Need::Level, Need::Agent])
        .doc(GROUP, "How loud all the others are here: RMS, linear.", "synth(\"noise\").gain(4 * heard.level);"),
    Row::getter("heard.onset", Gives::Number, |tick, _| {
        Ok(tick.state().heard.onset.map_or(0.0, |onset| onset.strength))
    })
    .needs(&[Need::Ear, Need::Onsets, Need::Agent])
    .doc(
        GROUP,
        "The strength of a sound that has begun since the last tick, or 0.",
        "sample(\"rim\").trigger(heard.onset);",
    ),
    Row::getter("heard.onset_time", Gives::Number, |tick, _| Ok(tick.state().onset_time.0))
        .needs(&[Need::Ear, Need::Onsets, Need::Agent])
        .doc(
            GROUP,
            "What `secs` was when the latest onset arrived.",
            "synth(\"sine\").note(0, 3).gain(secs - heard.onset_time > 0.2);",
        ),
    Row::getter("heard.pitch", Gives::Number, |tick, _| Ok(tick.state().heard.pitch))
        .needs(&[Need::Ear, Need::Pitch, Need::Agent])
        .doc(GROUP, "The pitch of what it hears in Hz, or 0.", FOLLOW),
    Row::getter("heard.clarity", Gives::Number, |tick, _| Ok(tick.state().heard.clarity))
        .needs(&[Need::Ear, Need::Pitch, Need::Agent])
        .doc(GROUP, "How sure that pitch is, from 0 to 1.", FOLLOW),
    Row::getter("heard.centroid", Gives::Number, |tick, _| Ok(tick.state().heard.centroid))
        .needs(&[Need::Ear, Need::Centroid, Need::Agent])
        .doc(
            GROUP,
            "The brightness of what it hears: the spectrum's centre in Hz.",
            "synth(\"saw\").lowpass(100 + heard.centroid);",
        ),
    Row::getter("heard.bands", Gives::Ring, |tick, call| call.give(tick.state().heard.bands.map(f64::from)))
        .needs(&[Need::Ear, Need::Bands, Need::Agent])
        .doc(
            GROUP,
            "A ring of nine levels, RMS, for the octaves from 63 Hz and under to 16 kHz.",
            "if heard.bands[0] > 0.02 { heading = heard.direction + 180; walk(4); }",
        ),
    Row::getter("heard.direction", Gives::Number, |tick, _| {
        let state = tick.state();
        Ok(state.heard.direction.map_or(state.body.heading, f64::from))
    })
    .needs(&[Need::Ear, Need::Direction, Need::Agent])
    .doc(
        GROUP,
        "Where the strongest sound last came from, in degrees as `heading`. Before any, the agent's own heading.",
        "heading = heard.direction;\nwalk(2);",
    ),
    Row::function("direct", &[], Gives::Nothing, |tick, _| {
        tick.state().direct = true;
        Ok(0.0)
    })
    .doc(GROUP, "The listener hears this agent with no travel time.", "direct();\nsample(\"kick\").time(1/4);"),
];
