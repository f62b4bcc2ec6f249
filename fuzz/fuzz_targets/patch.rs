//! Compiles any text as a function that runs for every sample, and plays it if it compiles.
//!
//! An input is the body of `f(a, b)`, after any other functions and a `@`. Text that is mutated at random seldom
//! compiles, so an input that is not UTF-8 chooses its way through a grammar.

#![no_main]

use libfuzzer_sys::fuzz_target;
use std::sync::Arc;
use wavefolk_core::chunk::{CHUNK, Chunk};
use wavefolk_core::compile::patch::{Argument, Request, compile};
use wavefolk_core::dsp::blocks::Row;
use wavefolk_core::patch::{Input, LOUDEST, Machine, Outside, Patch};
use wavefolk_core::samples::Sample;
use wavefolk_core::terrain::Field;

/// `#` stands for an expression, and `$` for a statement.
#[rustfmt::skip]
const EXPRESSIONS: &[&str] = &[
    "a", "b", "v", "state.u", "state.v", "state.t[1]", "0", "1", "0.5", "0.001", "3000", "1e30", "x", "w", "secs", "beats",
    "sample_rate", "noise()", "output(\"kick\")", "(# + #)", "(# - #)", "(# * #)", "(# / #)", "(# % #)", "(# ** #)",
    "(# < #)", "(# == #)", "(# && #)", "(# >> #)", "(-#)", "sin(#)", "tanh(#)", "exp(#)", "ln(#)", "floor(#)", "asin(#)",
    "atan(#, #)", "min(#, #)", "clamp(#, #, #)", "[#, #, #][#]", "(if # { # } else { # })", "sine(#)", "saw(#)",
    "pulse(#, #)", "triangle(#)", "phasor(#)", "adsr(#, #, 1, #, 1)", "lowpass(#, #, #)", "highpass(#, 900, 1)",
    "ladder(#, #, #)", "delayed(#, min(#, 0.004))", "delayed(#, 0.0005)", "delayed(#, 0.002)", "follow(#, #, 5)",
    "latch(#, #)", "read(\"loop\", #)", "cell(#, #)", "saturate(#)", "wavefold(#, #, 1, #)", "g(#)",
];
#[rustfmt::skip]
const STATEMENTS: &[&str] = &[
    "", "state.u = #;", "state.v += #;", "state.t[1] = #;", "v = #;", "let v = #;", "$ $", "$ $ $", "if # { $ } else { $ }",
    "if # { return #; }", "for i in 0..2 { $ if # { break; } $ }", "switch # { 0 => { $ } 1..3 => { $ } }",
];

fn expand(form: &str, choices: &mut impl Iterator<Item = u8>, depth: usize, out: &mut String) {
    for symbol in form.chars() {
        let Some(forms) = [('#', EXPRESSIONS), ('$', STATEMENTS)].iter().find(|it| it.0 == symbol).map(|it| it.1)
        else {
            out.push(symbol);
            continue;
        };
        let choice = if depth < 8 { choices.next().unwrap_or(0) } else { 0 };
        expand(forms[usize::from(choice) % forms.len()], choices, depth + 1, out);
    }
}

fn source(bytes: &[u8]) -> String {
    let mut text = std::str::from_utf8(bytes).unwrap_or_default().to_owned();
    if text.is_empty() {
        let form = "fn g(a) { state.y += (a - state.y) / 4; state.y } @ let v = 0; $ $ tanh(#)";
        expand(form, &mut bytes.iter().copied(), 0, &mut text);
    }
    let (others, body) = text.split_once('@').unwrap_or(("", &text));
    format!("{others}\nfn f(a, b) {{ {body}\n}}")
}

fn patch(code: &str) -> Option<Arc<Patch>> {
    let request = Request { code, name: "f", arguments: &[Argument::FREQ, Argument::ANY], ..Request::default() };
    let mut resolve = |_, name: &str| if name.len() < 6 { Ok(name.len() % 3) } else { Err(name.into()) };
    let patch = compile(&request, &mut resolve)
        .inspect_err(|error| assert!(!error.message.starts_with("the compiler crashed")));
    patch.ok().map(Arc::new)
}

/// Two chunks of the first slot, in spans of this length, with all the other slots beside it.
fn play(machine: &mut Machine, span: usize, samples: &[Arc<Sample>]) -> Vec<f32> {
    let field = &Field::new(3, 2, vec![0.0, 1.0, -1.0, 0.5, 9.0, 0.0]);
    let slots = Vec::from_iter((0..machine.slots()).rev());
    let (mut rows, mut sound) = (vec![Row::SILENT; slots.len()], Vec::new());
    for chunk in [0.0, 1.0] {
        let outside = Outside { secs: chunk, secs_per_frame: 1e-4, beats: 9.0, beats_per_frame: 0.0, field, samples };
        let mut inputs = |index: usize, input, frames: &mut Chunk| {
            *frames = std::array::from_fn(|frame| if frame < 40 { 1.0 - chunk as f32 } else { -0.25 });
            (input != Input::Argument(1)).then_some(440.0 + 4000.0 * slots[index] as f32)
        };
        for start in (0..CHUNK).step_by(span) {
            machine.run(&(start..CHUNK.min(start + span)), &slots, &mut inputs, &outside, &mut rows);
        }
        sound.extend(rows[slots.len() - 1].0);
    }
    assert!(sound.iter().all(|sample| sample.abs() <= LOUDEST));
    sound
}

fuzz_target!(|bytes: &[u8]| {
    let code = source(bytes);
    let Some(first) = patch(&code) else { return };
    assert!(first.cost(1).is_finite());
    let samples = [Sample::silent("none"), Sample::mono("loop", 48e3, vec![0.5, -1.0, 0.25])].map(Arc::new);
    let [mut alone, mut together] = [1, 2 + bytes.len() % 5].map(|slots| Machine::new(&first, slots, 48e3));
    assert!(play(&mut alone, CHUNK, &samples) == play(&mut together, 1 + bytes.len() % 63, &samples), "{code}");

    let edited = source(&bytes[..bytes.len() * 3 / 4]);
    let mut next = Machine::new(&patch(&edited).unwrap_or(first), 1, 48e3);
    next.go_on_from(&together, [(0, 1)]);
    play(&mut next, CHUNK, &samples);
});
