//! Naming a voice, and the chained calls that shape it.

use super::{Need, Row, names, time};
use crate::script::{Call, Gives, Outcome, Param as Arg, Refusal, Takes};
use crate::sim::TickContext;
use crate::sim::sequencer::{Naming, Pattern, Pitching, Role};

/// The kind of handle that `synth` and `sample` give.
pub const VOICE: &str = "voice";
pub(super) const CUTOFF: Arg = Arg::ring("hz", "Hz");
pub(super) const LENGTH: Arg = Arg::ring("length", "whole notes");

pub(super) const ROWS: &[Row] = &[
    Row::function("synth", &[Arg::new("name", Takes::Names(names::SYNTH))], Gives::Handle(VOICE), |tick, call| {
        begin(tick, call, Naming::Synth)
    })
    .needs(&[Need::Voice, Need::Agent])
    .doc(
        "Voices",
        "Starts a voice. With neither `.time` nor `.trigger` it sounds all the time.",
        "synth(\"saw\");",
    ),
    Row::function("sample", &[Arg::new("name", Takes::Names(names::SAMPLE))], Gives::Handle(VOICE), |tick, call| {
        begin(tick, call, Naming::SampleName)
    })
    .needs(&[Need::Voice, Need::Sampler, Need::Agent])
    .doc(
        "Voices",
        "Starts a voice with a drum of the kit, or a file of the terrain.",
        "sample(\"kick\").time(1/4);",
    ),
    Row::function("sample", &[Arg::ring("index", "from 0")], Gives::Handle(VOICE), |tick, call| {
        begin(tick, call, Naming::SampleIndex)
    })
    .needs(&[Need::Voice, Need::Sampler, Need::Agent])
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
    .needs(&[Need::Hits])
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
    .needs(&[Need::Hits])
    .doc("When", "A hit on each tick where the condition holds.", "vx = 5;\nsample(\"rim\").trigger(entered);"),
    Row::method(VOICE, "keys", &[Arg::number("channel", "1 to 16").optional()], |tick, call| {
        let channel = if call.count() == 0 { 0.0 } else { channel(call.number(0))? };
        pattern(tick, call)?.set(Role::Keys, &[channel], None).then_some(0.0).ok_or(FULL.into())
    })
    .needs(&[Need::Keys, Need::Numbers(1), Need::Midi])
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
    Row::method(VOICE, "chord", &[Arg::ring("ring", "semitones")], |tick, call| keep(tick, call, &[Role::Chord]))
        .needs(&[Need::Chords])
        .doc(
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
    .needs(&[Need::Reverb])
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

fn channel(number: f64) -> Outcome {
    if (1.0..17.0).contains(&number) {
        Ok(number)
    } else {
        Err(Refusal::with("the channels are 1 to 16, not {}", number))
    }
}

/// A voice's part goes by its place in the code, so that it keeps its notes and its count whichever of the others are
/// named. Branches that exclude each other share a part.
fn begin(tick: &mut TickContext, call: &mut Call<'_>, naming: Naming) -> Outcome {
    let parts = &mut tick.copies[tick.me].parts;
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
pub(super) fn pattern<'a>(tick: &'a mut TickContext, call: &Call<'_>) -> Result<&'a mut Pattern, Refusal> {
    let voice = call.receiver() as usize;
    let part = tick.copies[tick.me].parts.get_mut(voice).filter(|_| tick.voices >> voice & 1 == 1);
    let part = part.ok_or("start a voice with `synth` or `sample` first")?;
    Ok(&mut part.pattern)
}

/// Keeps each argument under its role. What an earlier call said of these roles no longer counts.
#[inline]
pub(super) fn keep(tick: &mut TickContext, call: &mut Call<'_>, roles: &[Role]) -> Outcome {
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

fn pitch(tick: &mut TickContext, call: &mut Call<'_>, pitching: Pitching) -> Outcome {
    let pattern = pattern(tick, call)?;
    pattern.pitching = pitching;
    keep(tick, call, &[Role::Pitch, Role::Octave])
}
