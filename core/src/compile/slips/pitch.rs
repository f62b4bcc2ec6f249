//! Pitches that cannot be heard as written.

use std::ops::RangeInclusive;

use super::findings::{Findings, short, values};
use crate::harmony::hertz;
use crate::script::Usage;
use crate::sound::Source;

/// In Hz.
const HEARING: RangeInclusive<f64> = 20.0..=20_000.0;
/// The string of the `pluck` synth is no longer than for this pitch.
const LOWEST_PLUCK: f64 = 24.0;

/// Checks the call that gives a voice its pitch.
pub fn check(call: &Usage, sources: &[Source], findings: &mut Findings) {
    let Some((argument, pitches)) = call.arguments.first().zip(values(call, 0)) else { return };
    let octaves = if call.arguments.len() > 1 { values(call, 1) } else { Some(&[0.0][..]) };
    // Whichever octave goes with it, a pitch lies between these two. A scale moves it by too little to matter.
    let ends = |ring: &[f64]| [f64::min, f64::max].map(|pick| ring.iter().copied().reduce(pick).unwrap_or(0.0));
    let Some(octaves) = octaves.map(ends) else { return };
    let scene = findings.scene;
    let origin = 36.0 + scene.transpose + scene.scale.tonic() as f64;
    let is_written_in_hertz = call.name == "freq" && !argument.has_names;
    let frequency = |pitch: f64, octave: f64| match call.name {
        _ if is_written_in_hertz => Some(pitch.abs()),
        "pitch" => Some(hertz(pitch)),
        _ if argument.has_names => None,
        "note" if scene.tuning.is_none() => Some(hertz(origin + 12.0 * octave + pitch)),
        "degree" if scene.tuning.is_none() => Some(hertz(origin + 12.0 * octave + scene.scale.degree(pitch))),
        _ => None,
    };
    // To a sample, a pitch is a speed. To a machine that steps at it, it is no pitch at all.
    let is_tuned = sources.iter().all(|source| source.is_tuned());
    let is_pluck = sources.iter().any(|source| Some(*source) == Source::synth("pluck"));
    for &pitch in pitches {
        let [Some(lowest), Some(highest)] = octaves.map(|octave| frequency(pitch, octave)) else { return };
        let is_rest = is_written_in_hertz && pitch == 0.0 && pitches.len() > 1;
        let message = if is_rest || !is_tuned && (is_written_in_hertz || lowest <= *HEARING.end()) {
            continue;
        } else if lowest > *HEARING.end() {
            let hint = if is_written_in_hertz { "" } else { ": for a frequency, write `.freq`" };
            format!("this pitch is {} Hz, which is above hearing{hint}", short(lowest.round()))
        } else if is_pluck && highest < LOWEST_PLUCK {
            format!("a pluck goes no lower than {LOWEST_PLUCK} Hz, so {} Hz is played as that", short(highest))
        } else if highest < *HEARING.start() {
            let hint = if call.name == "pitch" { ": `.pitch` takes a MIDI note, and `.note` an interval" } else { "" };
            format!("this pitch is {} Hz, which is below hearing{hint}", short(highest))
        } else {
            continue;
        };
        return findings.at_argument(argument, message);
    }
}
