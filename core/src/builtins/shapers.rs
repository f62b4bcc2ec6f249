//! The chained calls whose arguments are plain parameters of a sound.

use super::voice::{CUTOFF, LENGTH, VOICE, keep};
use super::{Need, Row};
use crate::script::Param as Arg;
use crate::sim::sequencer::Setting;
use crate::sound::Param;

const RESONANCE: Arg = Arg::ring("resonance", "0 to 1").optional();

/// Declares the methods whose arguments are plain parameters of a sound.
macro_rules! shapers {
    ($($name:literal $aliases:tt ($($arg:expr => $param:ident),+) $group:literal, $help:literal, $example:literal;)*) => {
        pub(super) const ROWS: &[Row] = &[$(
            Row::method(VOICE, $name, &[$($arg),+], |tick, call| keep(tick, call, &[$(Setting::Param(Param::$param)),+]))
                .needs(&[Need::Params(&[$(Param::$param),+])])
                .doc($group, $help, $example)
                .aliases(&$aliases),
        )*];
    };
}

shapers! {
    "speed" [] (Arg::ring("ratio", "") => Speed)
        "Pitch", "How fast a sample or a grain plays. Negative is backwards.",
        "sample(\"snare\").time(1/4).speed([1, 2, 0.5, -1]);";
    "shape" ["envelope"] (Arg::ring("attack_ms", "ms") => Attack, Arg::ring("release_ms", "ms").optional() => Release)
        "Shape", "The envelope of each hit. With an attack of -1 a sample plays to its end.",
        "synth(\"saw\").time(1/4).note(0, 1).shape(80, 300);";
    "gain" ["amp"] (Arg::ring("linear", "") => Gain)
        "Shape", "The level: 1 is normal, 0.5 is 6 dB less.",
        "sample(\"hat\").time(1/16).gain([1, 0.3, 0.6, 0.3]);";
    "lowpass" ["cutoff"] (CUTOFF => Lowpass, RESONANCE => LowpassResonance)
        "Shape", "Takes away the highs.",
        "synth(\"saw\").time(1/8).lowpass([300, 900, 2400], 0.6);";
    "bite" [] (Arg::ring("octaves", "") => Bite, Arg::ring("length_ms", "ms").optional() => BiteLength)
        "Shape", "An envelope for the low-pass: each hit opens it by so many octaves, and it closes in this time.",
        "synth(\"saw\").time(1/16).lowpass(200, 0.7).bite([4, 2, 1], 150);";
    "highpass" [] (CUTOFF => Highpass, RESONANCE => HighpassResonance)
        "Shape", "Takes away the lows.",
        "synth(\"noise\").time(1/8).shape(1, 40).highpass(6000);";
    "bandpass" [] (CUTOFF => Bandpass, RESONANCE => BandpassResonance)
        "Shape", "Keeps one band.",
        "synth(\"noise\").bandpass(900 + 600 * sin(secs), 0.8);";
    "filter" [] (
        Arg::ring("period", "whole notes") => SweepPeriod,
        Arg::ring("hz1", "Hz").optional() => SweepFrom,
        Arg::ring("hz2", "Hz").optional() => SweepTo,
        RESONANCE => SweepResonance
    )
        "Shape", "A low-pass that sweeps from one cutoff to the other and back, in time with the song.",
        "synth(\"saw\").time(1/16).filter(3/4, 1500, 400, 0.4);";
    "fm" [] (Arg::ring("ratio", "") => FmRatio, Arg::ring("index", "radians").optional() => FmIndex)
        "Timbre", "The modulator of the `fm` synth: its frequency over the note's, and its depth.",
        "synth(\"fm\").time(1/4).note([0, 7], 2).fm(3.5, 2).shape(1, 900);";
    "damping" [] (Arg::ring("amount", "0 to 1") => Damping)
        "Timbre", "How muted the string of the `pluck` synth is.",
        "synth(\"pluck\").time(1/8).note([0, 3, 7], 2).damping([0.1, 0.8]);";
    "orbit" [] (Arg::ring("size", "cells") => OrbitSize, Arg::ring("shape", "0 to 1").optional() => OrbitShape)
        "Timbre", "The path of the `terrain` synth round the agent: its radius, and from a circle to a figure of eight.",
        "vx = 1;\nsynth(\"terrain\").note(0, 1).orbit(6, 0.3);";
    "grains" [] (Arg::ring("size_ms", "ms") => GrainSize, Arg::ring("per_second", "").optional() => GrainDensity)
        "Timbre", "How long and how dense the grains of the `grain` synth are.",
        "synth(\"grain\").grains(120, 30);";
    "position" [] (Arg::ring("start", "0 to 1") => GrainPosition, Arg::ring("spray", "0 to 1").optional() => GrainSpray)
        "Timbre", "Where in the sample grains start, and how much later they may.",
        "synth(\"grain\").position(fract(secs / 8), 0.05);";
    "oscillators" [] (
        Arg::ring("count", "1 to 16") => Oscillators,
        Arg::ring("apart", "semitones").optional() => OscillatorSpacing
    )
        "Timbre", "How many sines a note of the `kuramoto` synth has, and the interval from each to the next.",
        "synth(\"kuramoto\").note(0, 2).oscillators(5, 7).coupling(900 * knob(1));";
    "coupling" [] (Arg::ring("hz", "Hz") => Coupling)
        "Timbre", "How hard those sines pull on each other, within a note and among the copies.",
        "synth(\"kuramoto\").note(0, 2).coupling(3 + 3 * sin(secs));";
    "drive" [] (Arg::ring("amount", "0 to 100") => Drive)
        "Effects", "Overdrive: 1 is warm, 10 is rude.",
        "synth(\"triangle\").time(1/8).drive(4);";
    "delay" [] (LENGTH => DelayLength, Arg::ring("feedback", "0 to 1").optional() => DelayFeedback)
        "Effects", "Echoes in time with the song.",
        "synth(\"pluck\").time(1/2).note(0, 3).delay(3/16, 0.5);";
}
