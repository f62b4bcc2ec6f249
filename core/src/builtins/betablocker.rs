//! The calls that shape the `betablocker` synth.

use super::Need;
use super::voice::{FULL, VOICE, keep, settings};
use super::{Row, names};
use crate::betablocker::{BYTES, Program, SHARED};
use crate::random::Random;
use crate::script::{Call, Outcome, Param as Arg, Refusal, Takes};
use crate::sim::TickContext;
use crate::sim::sequencer::Setting;
use crate::sim::slot;
use crate::sound::Param;

pub(super) const GROUP: &str = "Betablocker";

pub(super) const ROWS: &[Row] = &[
    Row::method(VOICE, "program", &[Arg::new("text", Takes::Name(names::PROGRAM))], load_text)
        .needs(&[Need::Numbers(BYTES)])
        .doc(
            GROUP,
            "What the `betablocker` synth runs: mnemonics and numbers, or any other text. `.freq` is its step rate.",
            "synth(\"betablocker\").program(\"ORG INC JMP 1\").freq(56320);",
        ),
    Row::method(VOICE, "program", &[Arg::ring("bytes", "0 to 255")], |tick, call| {
        if call.ring(0).len() > BYTES {
            return Err(Refusal::with("the heap holds 256 bytes, not {}", call.ring(0).len() as f64));
        }
        keep(tick, call, &[Setting::Program])
    })
    .needs(&[Need::Numbers(BYTES)])
    .doc(GROUP, "The same from a ring of bytes.", "synth(\"betablocker\").program([1, 17, 3, 1]).freq(880);"),
    Row::method(VOICE, "prose", &[Arg::new("text", Takes::Name(names::PROSE))], load_text)
        .needs(&[Need::Numbers(BYTES)])
        .doc(
            GROUP,
            "A program with an instruction for each letter, even where the text looks like mnemonics.",
            "synth(\"betablocker\").prose(\"add or not\").freq(9000);",
        ),
    Row::method(
        VOICE,
        "random_fill",
        &[Arg::ring("seed", "").optional(), Arg::ring("highest", "0 to 255").optional()],
        |tick, call| {
            let (copy, salt) = (call.vars()[slot::I], salt(tick));
            let settings = settings(tick, call)?;
            let fits = settings.set(Setting::Param(Param::FillSalt), &[salt], None)
                && settings.set(Setting::Param(Param::FillSeed), &[copy], None);
            if fits {
                keep(tick, call, &[Param::FillSeed, Param::FillHighest].map(Setting::Param))
            } else {
                Err(FULL.into())
            }
        },
    )
    .needs(&[Need::Numbers(2)])
    .doc(
        GROUP,
        "Fills the heap after the program with random bytes, up to 24 unless told. Each seed is another heap.",
        "synth(\"betablocker\").time(1/8).random_fill([1, 2, 3]).freq(24000);",
    ),
    Row::method(
        VOICE,
        "probe",
        &[Arg::ring("depth", "0 to 7"), Arg::ring("counter", "0 to 1").optional()],
        |tick, call| keep(tick, call, &[Param::ProbeDepth, Param::ProbeCounter].map(Setting::Param)),
    )
    .doc(
        GROUP,
        "Listens so far under the top of the stack, and mixes over to the program counter.",
        "synth(\"betablocker\").program(\"PSHL 9 ADD DUP JMP 0\").probe(1, knob(1)).freq(20000);",
    ),
    Row::method(
        VOICE,
        "share",
        &[Arg::ring("heap", "0 to 7"), Arg::ring("address", "0 to 255").optional()],
        |tick, call| {
            if let Some(heap) = call.ring(0).iter().find(|heap| !(0.0..SHARED as f64).contains(heap)) {
                return Err(Refusal::with("the shared heaps are 0 to 7, not {}", *heap));
            }
            keep(tick, call, &[Param::SharedHeap, Param::SharedAddress].map(Setting::Param))
        },
    )
    .needs(&[Need::Canvas, Need::WritesHeap])
    .doc(
        GROUP,
        "Loads and runs the program at an address of a heap that all voices share. Heap 0 is `[terrain] heap`.",
        "synth(\"betablocker\").program(\"PSH 9 ADD JMP 0\").share(1).freq(20000);\n\
        synth(\"betablocker\").program(\"PIP 1 JMP 0\").share(1, 8).freq(12);",
    ),
    Row::method(
        VOICE,
        "modulator",
        &[
            Arg::ring("address", "0 to 255"),
            Arg::ring("hz", "steps/s"),
            Arg::ring("octaves", "").optional(),
            Arg::ring("level", "0 to 1").optional(),
        ],
        |tick, call| {
            let params =
                [Param::ModulatorAddress, Param::ModulatorRate, Param::ModulatorOctaves, Param::ModulatorLevel];
            keep(tick, call, &params.map(Setting::Param))
        },
    )
    .doc(
        GROUP,
        "A second machine on the same heap, whose stack moves the step rate by so many octaves, and the level.",
        "synth(\"betablocker\").program(\"INC JMP 0  8: NOT JMP 0\").freq(60000).modulator(8, 16, 0.5);",
    ),
];

/// Makes random heaps depend on the scene's seed. It fits a parameter's 24 bits.
fn salt(tick: &TickContext) -> f64 {
    Random::new(tick.seed).below(1 << 24) as f64
}

fn load_text(tick: &mut TickContext, call: &mut Call<'_>) -> Outcome {
    let program = tick.names.programs.get(call.number(0) as usize).unwrap_or(&Program::EMPTY);
    let (numbers, length) = (program.heap().map(f64::from), program.bytes().len());
    call.charge(BYTES / 4);
    settings(tick, call)?.set(Setting::Program, &numbers[..length], None).then_some(0.0).ok_or(FULL.into())
}
