//! Naming a voice, and the chained calls that shape it.

use super::{Need, Row, names, time};
use crate::limits::{FIRST_VOICES, VOICE_ARGUMENTS};
use crate::notation::Pattern;
use crate::script::{Call, Gives, Outcome, Param as Arg, Refusal, Takes};
use crate::sim::TickContext;
use crate::sim::sequencer::{Naming, Pitching, Setting, VoiceSettings};

/// The kind of handle that `synth` and `sample` give.
pub const VOICE: &str = "voice";
pub(super) const CUTOFF: Arg = Arg::ring("hz", "Hz");
pub(super) const LENGTH: Arg = Arg::ring("length", "whole notes");
pub(super) const ARGUMENTS: Arg = Arg::ring("arguments", "").or_name_in(names::ARGUMENT).repeated();

pub(super) const ROWS: &[Row] = &[
    Row::function(
        "synth",
        &[Arg::new("name", Takes::Names(names::SYNTH)), ARGUMENTS],
        Gives::Handle(VOICE),
        |tick, call| {
            let voice = begin(tick, call, Naming::Synth)?;
            keep_arguments(&mut tick.copies[tick.me].parts[voice as usize].settings, call).map(|_| voice)
        },
    )
    .needs(&[Need::Voice, Need::Function, Need::Agent])
    .doc(
        "Voices",
        "Starts a voice. With no `.time`, `.trigger` or pattern it sounds all the time. A `fn` of yours with this name \
         gets `freq`, `gate` and then the arguments, for every sample.",
        "synth(\"saw\");",
    ),
    Row::function(
        "sample",
        &[Arg::new("name", Takes::Names(names::SAMPLE)).or_numbered()],
        Gives::Handle(VOICE),
        |tick, call| begin(tick, call, Naming::SampleName),
    )
    .needs(&[Need::Voice, Need::Sampler, Need::Agent])
    .doc(
        "Voices",
        "Starts a voice with a drum of the kit, a name from `[samples]`, a file of the terrain or a take.",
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
    Row::method(
        VOICE,
        "time",
        &[LENGTH.or_pattern_now(), Arg::ring("offset", "whole notes").or_pattern_now().optional()],
        |tick, call| {
            call.ring(0).iter().try_for_each(|length| time::length(*length).map(drop))?;
            call.ring(1).iter().try_for_each(|offset| time::offset(*offset).map(drop))?;
            call.charge(call.ring(0).len() * call.ring(1).len());
            keep(tick, call, &[Setting::Length, Setting::Offset])
        },
    )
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
            settings(tick, call)?.remove(Setting::Reset);
            keep(tick, call, &[Setting::Beat, Setting::Reset][..1 + usize::from(resets)])
        },
    )
    .doc(
        "When",
        "How likely each step is to be a hit. All rings start again at every `reset`.",
        "sample(\"kick\").time(1/16).beat([1, 0, 0.3, 0.2], 1);",
    )
    .aliases(&["rhythm"]),
    Row::method(VOICE, "trigger", &[Arg::number("condition", "")], |tick, call| {
        trigger(tick, call, call.number(0) != 0.0)
    })
    .needs(&[Need::Triggers, Need::Hits])
    .doc("When", "A hit on each tick where the condition holds.", "vx = 5;\nsample(\"rim\").trigger(entered);"),
    Row::method(VOICE, "trigger", &[Arg::new("pattern", Takes::Pattern)], |tick, call| match call.pattern(0) {
        Some(_) => keep(tick, call, &[Setting::Beat]),
        None => trigger(tick, call, call.ring(0).first().is_some_and(|condition| *condition != 0.0)),
    })
    .needs(&[Need::Hits])
    .doc("When", "A hit at each step of a pattern that is not 0.", "sample(\"rim\").trigger(\"1 0 [1 1] 0\");"),
    Row::method(
        VOICE,
        "swing",
        &[Arg::number("amount", "0 to 1"), Arg::number("length", "whole notes").optional()],
        |tick, call| {
            if call.count() == 2 {
                time::length(call.number(1))?;
            }
            keep(tick, call, &[Setting::Swing, Setting::SwingLength])
        },
    )
    .doc(
        "When",
        "Every second step is late: 0 is straight, and 1 a triplet. Unless given a length, a pattern swings its \
         sixteenths if it has any, and else its eighths.",
        "sample(\"hat*8\").swing(0.6);",
    ),
    Row::method(VOICE, "hold", &[LENGTH], |tick, call| keep(tick, call, &[Setting::Hold])).needs(&[Need::Chords]).doc(
        "Shape",
        "How long each note is held, in place of the length of its step.",
        "synth(\"saw\").pitch(\"c3 e3 g3 b3\").hold(1/2);",
    ),
    Row::method(VOICE, "legato", &[Arg::ring("share", "")], |tick, call| keep(tick, call, &[Setting::Legato]))
        .needs(&[Need::Chords])
        .doc(
            "Shape",
            "The share of its length for which each note is held. Above 1, notes overlap.",
            "synth(\"saw\").pitch(\"c2 c2 eb2 g2\").legato(\"0.3 0.9\");",
        ),
    Row::method(VOICE, "keys", &[Arg::number("channel", "1 to 16").optional()], |tick, call| {
        let channel = if call.count() == 0 { 0.0 } else { channel(call.number(0))? };
        settings(tick, call)?.set(Setting::Keys, &[channel], None).then_some(0.0).ok_or(FULL.into())
    })
    .needs(&[Need::Keys, Need::Numbers(1), Need::Midi])
    .doc("When", "MIDI notes play this voice, on each copy in turn.", "synth(\"saw\").keys().lowpass(1500);"),
    Row::method(
        VOICE,
        "note",
        &[Arg::ring("interval", "semitones").or_no_pitch(), Arg::ring("octave", "").optional()],
        |tick, call| pitch(tick, call, Pitching::Interval),
    )
    .doc(
        "Pitch",
        "MIDI note 36 + 12 × octave + interval, moved into the scene's scale.",
        "synth(\"saw\").time(1/8).note([0, 3, 7, 12], 1);",
    )
    .aliases(&["notes"]),
    Row::method(VOICE, "pitch", &[Arg::ring("midi", "MIDI note").or_note_names().or_no_pitch()], |tick, call| {
        pitch(tick, call, Pitching::Midi)
    })
    .doc(
        "Pitch",
        "A MIDI note or the name of a note, as it is, with no scale or transposition.",
        "synth(\"triangle\").time(1/4).pitch([60, 64, 67.5]);",
    ),
    Row::method(
        VOICE,
        "degree",
        &[Arg::ring("degrees", "from 0").or_no_pitch(), Arg::ring("octave", "").optional()],
        |tick, call| pitch(tick, call, Pitching::Degree),
    )
    .doc(
        "Pitch",
        "A tone of the scale: 0 is the tonic, and 2 the third. The octave is that of `.note`.",
        "synth(\"pluck\").degree(\"0 2 4 <6 7>\", 2);",
    ),
    Row::method(
        VOICE,
        "chords",
        &[Arg::new("names", Takes::Names(names::CHORD)).always_pattern(), Arg::ring("octaves", "").optional()],
        |tick, call| pitch(tick, call, Pitching::Chord),
    )
    .needs(&[Need::Chords])
    .doc(
        "Pitch",
        "Chords by name, round middle C or so many octaves from it, with each voice moving as little as it can.",
        "synth(\"fm\").chords(\"<Dm7 G7 Cmaj7 A7b9>\");",
    ),
    Row::method(VOICE, "freq", &[CUTOFF], |tick, call| pitch(tick, call, Pitching::Hertz)).doc(
        "Pitch",
        "A frequency. Unlike a note, it also bends a step that is sounding.",
        "synth(\"sine\").freq(440 + 10 * sin(30 * secs));",
    ),
    Row::method(VOICE, "chord", &[Arg::rings("ring", "semitones")], chord).needs(&[Need::Chords]).doc(
        "Pitch",
        "Plays up to 8 intervals above the note at once. A ring of rings gives one ring to each hit.",
        "synth(\"triangle\").time(1/2).note([0, 5], 2).chord([0, 4, 7]).shape(20, 900);",
    ),
    Row::method(
        VOICE,
        "reverb",
        &[Arg::ring("amount", "0 to 4"), Arg::ring("seconds", "s").optional()],
        |tick, call| keep(tick, call, &[Setting::ReverbAmount, Setting::ReverbSeconds]),
    )
    .needs(&[Need::Reverb])
    .doc(
        "Effects",
        "A room round the listener, which all voices and copies of this agent share.",
        "sample(\"clap\").time(1).reverb(0.5, 3);",
    ),
    Row::method(VOICE, "midi", &[Arg::ring("channel", "1 to 16").optional()], |tick, call| {
        if call.count() == 0 {
            return settings(tick, call)?.set(Setting::MidiChannel, &[0.0], None).then_some(0.0).ok_or(FULL.into());
        }
        let ends = call.pattern(0).and_then(Pattern::range).map(<[f64; 2]>::from);
        call.ring(0).iter().chain(ends.iter().flatten()).try_for_each(|number| channel(*number).map(drop))?;
        keep(tick, call, &[Setting::MidiChannel])
    })
    .needs(&[Need::MidiOut, Need::Numbers(1)])
    .doc(
        "Effects",
        "Also sends each hit to the host, on the grid. With no channel, drums go on 10 and all else on 1.",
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
    let chance = tick.chance_of_patterns();
    let parts = &mut tick.copies[tick.me].parts;
    let rank = call.rank().min(parts.len());
    let first = if tick.ranges[tick.agent].shares_voices { FIRST_VOICES.min(parts.len()) } else { 0 };
    let from_rank = |count: usize| (rank..count).chain((0..rank.min(count)).rev());
    let voice = from_rank(first).chain(from_rank(parts.len())).find(|voice| tick.voices >> voice & 1 == 0);
    let voice = voice.ok_or(Refusal::with(
        "this snippet sounds {} voices at most: stack patterns with `,`, or use `.chord`",
        parts.len() as f64,
    ))?;
    let settings = &mut parts[voice].settings;
    tick.voices |= 1 << voice;
    settings.naming = naming;
    settings.chance = chance;
    call.charge(8 + call.ring(0).len());
    store(settings, Setting::Source, call, 0).map(|()| voice as f64)
}

/// Keeps an argument, which is a ring or a pattern.
#[inline]
pub(super) fn store(
    settings: &mut VoiceSettings,
    setting: Setting,
    call: &Call<'_>,
    index: usize,
) -> Result<(), Refusal> {
    let fits = match call.pattern(index) {
        Some(pattern) => settings.set_pattern(setting, pattern),
        None => settings.set(setting, call.ring(index), call.origin(index)),
    };
    if fits { Ok(()) } else { Err(FULL.into()) }
}

/// Keeps the arguments that follow the name of a written synth or effect.
#[inline]
pub(super) fn keep_arguments(settings: &mut VoiceSettings, call: &mut Call<'_>) -> Outcome {
    for index in 1..call.count() {
        let number = settings.count(|setting| matches!(setting, Setting::Argument(_)));
        if number == VOICE_ARGUMENTS {
            return Err(Refusal::with("a voice's synth and effects take {} arguments in all", VOICE_ARGUMENTS as f64));
        }
        call.charge(6 + call.ring(index).len() / 4);
        store(settings, Setting::Argument(number as u8), call, index)?;
    }
    Ok(0.0)
}

fn trigger(tick: &mut TickContext, call: &Call<'_>, condition: bool) -> Outcome {
    settings(tick, call)?.trigger = Some(condition);
    Ok(0.0)
}

fn chord(tick: &mut TickContext, call: &mut Call<'_>) -> Outcome {
    let Some(rows) = call.rows(0) else { return keep(tick, call, &[Setting::Chord]) };
    call.charge(4 * rows.len());
    settings(tick, call)?.set_rows(Setting::Chord, rows, call.origin(0)).then_some(0.0).ok_or(FULL.into())
}

#[inline]
pub(super) fn settings<'a>(tick: &'a mut TickContext, call: &Call<'_>) -> Result<&'a mut VoiceSettings, Refusal> {
    let voice = call.receiver() as usize;
    let part = tick.copies[tick.me].parts.get_mut(voice).filter(|_| tick.voices >> voice & 1 == 1);
    let part = part.ok_or("start a voice with `synth` or `sample` first")?;
    Ok(&mut part.settings)
}

/// Keeps each argument as its setting. What an earlier call said of these no longer counts.
#[inline]
pub(super) fn keep(tick: &mut TickContext, call: &mut Call<'_>, wanted: &[Setting]) -> Outcome {
    let settings = settings(tick, call)?;
    if call.count() > 0 && settings.has(wanted[0]) {
        wanted.iter().for_each(|setting| settings.remove(*setting));
    }
    for (index, setting) in wanted.iter().enumerate().take(call.count()) {
        call.charge(4 + call.ring(index).len() / 4);
        store(settings, *setting, call, index)?;
    }
    Ok(0.0)
}

fn pitch(tick: &mut TickContext, call: &mut Call<'_>, pitching: Pitching) -> Outcome {
    let settings = settings(tick, call)?;
    settings.pitching = pitching;
    keep(tick, call, &[Setting::Pitch, Setting::Octave])
}
