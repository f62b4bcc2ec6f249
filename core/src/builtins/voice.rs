//! Naming a voice, and the chained calls that shape it.

use super::{Row, Tick, machines, names, time};
use crate::limits;
use crate::script::{Call, Gives, Outcome, Param as Arg, Program, Refusal, Takes};
use crate::sequencer::{Naming, Pattern, Pitching, Role};
use crate::voice::{Needs, Param, Source};

pub const VOICE: &str = "voice";
const RESONANCE: Arg = Arg::ring("resonance", "0 to 1").optional();
const CUTOFF: Arg = Arg::ring("hz", "Hz");
const LENGTH: Arg = Arg::ring("length", "whole notes");

/// Declares the methods whose arguments are plain parameters of a sound: their rows, and what each needs of a bank.
macro_rules! shapers {
    ($($name:literal $aliases:tt ($($arg:expr => $param:ident),+) $group:literal, $help:literal, $example:literal;)*) => {
        pub(super) const SHAPERS: &[Row] = &[$(
            Row::method(VOICE, $name, &[$($arg),+], |tick, call| keep(tick, call, &[$(Role::Param(Param::$param)),+]))
                .doc($group, $help, $example)
                .aliases(&$aliases),
        )*];
        const SHAPED: &[(&str, &[Param])] = &[$(($name, &[$(Param::$param),+])),*];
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

pub(super) const ROWS: &[Row] = &[
    Row::function("synth", &[Arg::new("name", Takes::Names(names::SYNTH))], Gives::Handle(VOICE), |tick, call| {
        begin(tick, call, Naming::Synth)
    })
    .doc(
        "Voices",
        "Starts a voice. With neither `.time` nor `.trigger` it sounds all the time.",
        "synth(\"saw\");",
    ),
    Row::function("sample", &[Arg::new("name", Takes::Names(names::SAMPLE))], Gives::Handle(VOICE), |tick, call| {
        begin(tick, call, Naming::SampleName)
    })
    .doc(
        "Voices",
        "Starts a voice with a drum of the kit, or a file of the terrain.",
        "sample(\"kick\").time(1/4);",
    ),
    Row::function("sample", &[Arg::ring("index", "from 0")], Gives::Handle(VOICE), |tick, call| {
        begin(tick, call, Naming::SampleIndex)
    })
    .doc(
        "Voices",
        "The same by number, in the terrain's samples or else in the kit. It wraps, and a negative one is silent.",
        "vx = 4;\nsample(p).trigger(entered);",
    ),
    Row::method(VOICE, "time", &[LENGTH, Arg::ring("offset", "whole notes").optional()], |tick, call| {
        call.ring(0).iter().try_for_each(|length| time::length(*length).map(drop))?;
        call.ring(1).iter().try_for_each(|offset| time::offset(*offset).map(drop))?;
        call.charge(call.ring(0).len() * call.ring(1).len());
        keep(tick, call, &[Role::Length, Role::Offset])
    })
    .doc(
        "When",
        "A step at every such length of the song, late by the offset. Rings here advance on each step.",
        "sample(\"hat\").time(1/16, [0, 1/96]);",
    )
    .aliases(&["timing"]),
    Row::method(
        VOICE,
        "beat",
        &[Arg::ring("ring", "probabilities"), Arg::number("reset", "whole notes").optional()],
        |tick, call| {
            // A reset of 0 is no reset.
            let resets = call.number(1) != 0.0 && time::length(call.number(1))? > 0.0;
            pattern(tick, call)?.remove(Role::Reset);
            keep(tick, call, &[Role::Beat, Role::Reset][..1 + usize::from(resets)])
        },
    )
    .doc(
        "When",
        "How likely each step is to be a hit. All rings start again at every `reset`.",
        "sample(\"kick\").time(1/16).beat([1, 0, 0.3, 0.2], 1);",
    )
    .aliases(&["rhythm"]),
    Row::method(VOICE, "trigger", &[Arg::number("condition", "")], |tick, call| {
        pattern(tick, call)?.trigger = Some(call.number(0) != 0.0);
        Ok(0.0)
    })
    .doc("When", "A hit on each tick where the condition holds.", "vx = 5;\nsample(\"rim\").trigger(entered);"),
    Row::method(VOICE, "keys", &[Arg::number("channel", "1 to 16").optional()], |tick, call| {
        let channel = if call.count() == 0 { 0.0 } else { channel(call.number(0))? };
        pattern(tick, call)?.set(Role::Keys, &[channel], None).then_some(0.0).ok_or(FULL.into())
    })
    .doc("When", "MIDI notes play this voice, on each copy in turn.", "synth(\"saw\").keys().lowpass(1500);"),
    Row::method(
        VOICE,
        "note",
        &[Arg::ring("interval", "semitones"), Arg::ring("octave", "").optional()],
        |tick, call| pitch(tick, call, Pitching::Interval),
    )
    .doc(
        "Pitch",
        "MIDI note 36 + 12 × octave + interval, moved into the scene's scale.",
        "synth(\"saw\").time(1/8).note([0, 3, 7, 12], 1);",
    )
    .aliases(&["notes"]),
    Row::method(VOICE, "pitch", &[Arg::ring("midi", "MIDI note")], |tick, call| pitch(tick, call, Pitching::Midi)).doc(
        "Pitch",
        "A MIDI note as it is, with no scale or transposition.",
        "synth(\"triangle\").time(1/4).pitch([60, 64, 67.5]);",
    ),
    Row::method(VOICE, "freq", &[CUTOFF], |tick, call| pitch(tick, call, Pitching::Hertz)).doc(
        "Pitch",
        "A frequency. Unlike a note, it also bends a step that is sounding.",
        "synth(\"sine\").freq(440 + 10 * sin(30 * secs));",
    ),
    Row::method(VOICE, "chord", &[Arg::ring("ring", "semitones")], |tick, call| keep(tick, call, &[Role::Chord])).doc(
        "Pitch",
        "Plays up to 8 intervals above the note at once.",
        "synth(\"triangle\").time(1/2).note([0, 5], 2).chord([0, 4, 7]).shape(20, 900);",
    ),
    Row::method(
        VOICE,
        "reverb",
        &[Arg::ring("amount", "0 to 4"), Arg::ring("seconds", "s").optional()],
        |tick, call| keep(tick, call, &[Role::ReverbAmount, Role::ReverbSeconds]),
    )
    .doc(
        "Effects",
        "A room round the listener, which all voices and copies of this agent share.",
        "sample(\"clap\").time(1).reverb(0.5, 3);",
    ),
    Row::method(VOICE, "midi", &[Arg::ring("channel", "1 to 16")], |tick, call| {
        call.ring(0).iter().try_for_each(|number| channel(*number).map(drop))?;
        keep(tick, call, &[Role::MidiChannel])
    })
    .doc(
        "Effects",
        "Also sends each hit to the host, on the grid.",
        "synth(\"sine\").time(1/8).note([0, 7], 2).midi(1);",
    ),
];

pub(super) const FULL: &str = "one voice can take 8,192 numbers in a tick";

/// How many numbers a pattern of this program needs room for.
pub fn room(program: &Program<Tick>) -> usize {
    let sources = program.uses("synth") + program.uses("sample");
    let named = program.most_values("synth").saturating_add(program.most_values("sample"));
    let total = program.most_values(VOICE).saturating_add(named).saturating_add(program.most_calls("keys"));
    if sources == 0 { 0 } else { total.saturating_add(machines::room(program)).min(8 * limits::RING) }
}

/// What a bank must be ready for, to play whatever this program can ask of it.
pub fn needs(program: &Program<Tick>) -> Needs {
    let mut needs = Needs::default();
    for synth in program.names(names::SYNTH) {
        needs.add_source(Source::Synth(*synth as usize));
    }
    if program.uses("sample") > 0 {
        needs.add_source(Source::Kit(0));
    }
    for (_, params) in SHAPED.iter().filter(|(name, _)| program.uses(name) > 0) {
        params.iter().for_each(|param| needs.add_param(*param));
    }
    (needs.chords, needs.keys) = (program.uses("chord") > 0, program.uses("keys") > 0);
    needs.longest_delay = program.constant_argument("delay").filter(|_| program.uses("delay") == 1);
    needs
}

fn channel(number: f64) -> Outcome {
    if (1.0..17.0).contains(&number) {
        Ok(number)
    } else {
        Err(Refusal::with("the channels are 1 to 16, not {}", number))
    }
}

/// A voice's part goes by its place in the code, so that it keeps its notes and its count whichever of the others are
/// named. Branches that exclude each other share a part.
fn begin(tick: &mut Tick, call: &mut Call<'_>, naming: Naming) -> Outcome {
    let parts = &mut tick.players[tick.me].parts;
    let rank = call.rank().min(parts.len());
    let voice = (rank..parts.len()).chain((0..rank).rev()).find(|voice| tick.voices >> voice & 1 == 0);
    let voice = voice.ok_or("a snippet sounds 4 voices at most: try `.chord`, or more copies")?;
    let pattern = &mut parts[voice].pattern;
    tick.voices |= 1 << voice;
    pattern.naming = naming;
    call.charge(8 + call.ring(0).len());
    pattern.set(Role::Source, call.ring(0), call.origin(0)).then_some(voice as f64).ok_or(FULL.into())
}

#[inline]
pub(super) fn pattern<'a>(tick: &'a mut Tick, call: &Call<'_>) -> Result<&'a mut Pattern, Refusal> {
    let voice = call.receiver() as usize;
    let part = tick.players[tick.me].parts.get_mut(voice).filter(|_| tick.voices >> voice & 1 == 1);
    let part = part.ok_or("start a voice with `synth` or `sample` first")?;
    Ok(&mut part.pattern)
}

/// Keeps each argument under its role. What an earlier call said of these roles no longer counts.
#[inline]
pub(super) fn keep(tick: &mut Tick, call: &mut Call<'_>, roles: &[Role]) -> Outcome {
    let pattern = pattern(tick, call)?;
    if call.count() > 0 && pattern.has(roles[0]) {
        roles.iter().for_each(|role| pattern.remove(*role));
    }
    for (index, role) in roles.iter().enumerate().take(call.count()) {
        call.charge(4 + call.ring(index).len() / 4);
        if !pattern.set(*role, call.ring(index), call.origin(index)) {
            return Err(FULL.into());
        }
    }
    Ok(0.0)
}

fn pitch(tick: &mut Tick, call: &mut Call<'_>, pitching: Pitching) -> Outcome {
    let pattern = pattern(tick, call)?;
    pattern.pitching = pitching;
    keep(tick, call, &[Role::Pitch, Role::Octave])
}
