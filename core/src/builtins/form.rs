//! What follows the song's position: patterns as numbers, sections, curves, modulation and changes of key. None has any
//! state, so each is the same after a seek.

use std::f64::consts::TAU;

use super::names::Wave;
use super::{Need, Row, names, time};
use crate::clock::BEATS_PER_WHOLE;
use crate::dsp::smoothstep;
use crate::notation::Mark;
use crate::scene::Scale;
use crate::script::{Call, Gives, NOW, Outcome, Param, Takes};
use crate::sim::TickContext;

const GROUP: &str = "Form";
/// A position this little short of a line, in bars or in cycles, is on it.
const SAME: f64 = 1e-8;

pub(super) const ROWS: &[Row] = &[
    Row::function(NOW, &[Param::ring("pattern", "").or_pattern()], Gives::Number, |tick, call| {
        Ok(value_now(tick, call).unwrap_or(0.0))
    })
    .needs(&[Need::Position])
    .doc(
        "Patterns",
        "The value of a pattern just now, or 0 in a rest. A pattern is read so wherever a number is needed.",
        "synth(\"saw\").lowpass(now(\"400 900 2000\"));",
    ),
    Row::function(
        "between",
        &[Param::number("from_bar", "from 0"), Param::number("to_bar", "").optional()],
        Gives::Number,
        |tick, call| Ok((call.number(0)..call.number_or(1, f64::INFINITY)).contains(&(tick.bar.bar + SAME)).into()),
    )
    .needs(&[Need::Position])
    .doc(
        GROUP,
        "True from the start of one bar until the start of another, or for good.",
        "if between(8, 16) { sample(\"kick*4\"); }",
    ),
    Row::function("curve", &[Param::ring("points", "bar, value, bar, value ..")], Gives::Number, curve)
        .needs(&[Need::Position])
        .doc(
            GROUP,
            "Straight lines through values at bars, level before the first and after the last. A bar given twice is a jump.",
            "synth(\"saw\").note(\"0*8\").lowpass(curve([0, 200, 8, 4000, 8, 600]));",
        ),
    Row::function(
        "lfo",
        &[
            Param::new("name", Takes::Name(names::LFO)),
            Param::number("length", "whole notes"),
            Param::number("low", "").optional(),
            Param::number("high", "").optional(),
            Param::number("offset", "whole notes").optional(),
        ],
        Gives::Number,
        lfo,
    )
    .needs(&[Need::Position])
    .doc(
        GROUP,
        "A wave in time with the song, between `low` (0) and `high` (1), late by the offset.",
        "synth(\"saw\").note(\"0*16\").lowpass(lfo(\"sine\", 2, 300, 3000));",
    ),
    Row::function("scale", &[Param::new("key", Takes::Names(names::SCALE)).or_pattern()], Gives::Nothing, |tick, call| {
        let scale = value_now(tick, call).map(Scale::from_code);
        tick.copies[tick.me].parts.iter_mut().for_each(|part| part.settings.scale = scale);
        Ok(0.0)
    })
    .needs(&[Need::Position, Need::AllVoices])
    .for_prelude()
    .doc(
        GROUP,
        "The scale of this snippet's voices on this tick, in place of the scene's. In the prelude, of every snippet's.",
        "scale(\"<minor:C major:Eb>/4\");\nsynth(\"pluck\").degree(\"0 2 4 6\", 2);",
    ),
];

/// Of a first argument that may be a pattern.
fn value_now(tick: &mut TickContext, call: &mut Call<'_>) -> Option<f64> {
    /// What a reading costs for each number of the pattern, at the most.
    const STEPS: usize = 20;
    let Some(pattern) = call.pattern(0) else { return call.ring(0).first().copied() };
    call.charge(STEPS * (4 + pattern.numbers().len()));
    let event = *pattern.read(tick.moment.beats.0 / BEATS_PER_WHOLE, tick.chance_of_patterns()).latest()?;
    if let Some(light) = tick.state().lights.iter_mut().find(|light| [Mark::NONE, event.mark].contains(light)) {
        *light = event.mark;
    }
    Some(event.value)
}

fn curve(tick: &mut TickContext, call: &mut Call<'_>) -> Outcome {
    let points = curve_points(call.ring(0))?;
    let bar = tick.bar.bar;
    let passed = points.partition_point(|[at, _]| *at <= bar + SAME);
    Ok(match (passed.checked_sub(1).map(|last| points[last]), points.get(passed)) {
        (Some([from_bar, from]), Some([to_bar, to])) => {
            from + (to - from) * ((bar - from_bar) / (to_bar - from_bar)).max(0.0)
        }
        (Some([_, value]), None) | (None, Some(&[_, value])) => value,
        (None, None) => 0.0,
    })
}

/// The bar and the value of each point of a curve.
pub fn curve_points(ring: &[f64]) -> Result<&[[f64; 2]], &'static str> {
    match ring.as_chunks() {
        (points, []) if points.is_sorted_by(|[before, _], [after, _]| before <= after) => Ok(points),
        (_, []) => Err("the bars of a curve must not go back: write [bar, value, bar, value, ..]"),
        _ => Err("each bar of a curve needs a value after it"),
    }
}

fn lfo(tick: &mut TickContext, call: &mut Call<'_>) -> Outcome {
    let length = time::length(call.number(1))?;
    let cycles = (tick.moment.beats.0 / BEATS_PER_WHOLE - time::offset(call.number(4))?) / length;
    let cycle = (cycles + SAME).floor();
    let phase = (cycles - cycle).max(0.0);
    // Calls that differ in length or in offset draw apart.
    let stream =
        call.seed().fork(tick.chance_of_patterns().bits()).fork(length.to_bits()).fork(call.number(4).to_bits());
    let draw = |cycle: f64| stream.fork(cycle as i64 as u64).unit();
    let share = match names::WAVES.get(call.number(0) as usize).map_or(Wave::Sine, |(_, wave)| *wave) {
        Wave::Sine => 0.5 + 0.5 * (TAU * phase).sin(),
        Wave::Triangle => 1.0 - (2.0 * phase - 1.0).abs(),
        Wave::Ramp => phase,
        Wave::Fall => 1.0 - phase,
        Wave::Square => f64::from(phase + SAME < 0.5),
        Wave::Random => draw(cycle),
        Wave::Drift => draw(cycle) + smoothstep(phase, draw(cycle + 1.0) - draw(cycle)),
    };
    call.charge(20);
    Ok(call.number(2) + (call.number_or(3, 1.0) - call.number(2)) * share)
}
