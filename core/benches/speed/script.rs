//! Snippets beside Rhai's tree walker, and the time to compile them.

use std::hint::black_box;
use std::time::Instant;

use rhai::{Engine, Scope};
use wavefolk_core::builtins::LIBRARY;
use wavefolk_core::script::{self, Builtin, Machine, Memory, Source};

use crate::measure::{Outcome, median_seconds, quantile, row};

const NAMES: [&str; 6] = ["x", "y", "t", "secs", "w", "h"];
const START: [f64; 6] = [0.0, 0.0, 0.0, 0.0, 32.0, 32.0];

/// Both run the same text, except that Rhai has to wrap an index by hand.
const SNIPPETS: [(&str, &str); 4] = [
    ("a line", "x = t * 0.1; y = h / 2.0;"),
    ("an orbit", "x = w / 2.0 + 10.0 * cos(secs); y = h / 2.0 + 10.0 * sin(secs);"),
    ("a ring lookup", "let notes = [0.0, 3.0, 7.0, 12.0, 10.0]; x = notes[t]; y = h / 2.0;"),
    (
        "a loop of 16 function calls",
        "fn partial(k, phase) { sin(k * phase) / k }
         let sum = 0.0;
         for k in 1..17 { sum += partial(k, secs); }
         x = w / 2.0 + sum;",
    ),
];

/// Nanoseconds for one tick, and the sum of `x` over the first thousand.
fn time(ticks: u32, mut tick: impl FnMut(f64, f64) -> f64) -> (f64, f64) {
    let mut play = |ticks: u32| (0..ticks).map(|t| tick(t.into(), f64::from(t % 36_000) * (1.0 / 60.0))).sum::<f64>();
    (median_seconds(|| _ = black_box(play(ticks))) * 1e9 / f64::from(ticks), play(1000))
}

fn ours(code: &str) -> Outcome<(f64, f64)> {
    let rows = Vec::from_iter(NAMES.iter().zip(0..).map(|(name, slot)| Builtin::<()>::writable_slot(name, slot)));
    let program = script::compile(Source { code, ..Source::default() }, &[&rows], &mut |_, _| Ok(0.0))
        .map_err(|mut errors| errors.remove(0))?;
    let (mut machine, mut memory) = (Machine::new(&program), Memory::new(&program));
    machine.vars()[..START.len()].copy_from_slice(&START);
    Ok(time(500_000, |t, secs| {
        machine.vars()[2..4].copy_from_slice(&[t, secs]);
        machine
            .run(black_box(&program), &mut memory, &mut (), &mut [], u32::MAX)
            .map_or(f64::NAN, |_| machine.vars()[0])
    }))
}

/// With the tree compiled and optimised once, and one scope for all ticks.
fn rhai(code: &str) -> Outcome<(f64, f64)> {
    let engine = Engine::new();
    let tree = engine.compile(code.replace("notes[t]", "notes[t.to_int() % notes.len]"))?;
    let mut scope = Scope::new();
    NAMES.iter().zip(START).for_each(|(name, value)| _ = scope.push(*name, value));
    Ok(time(20_000, |t, secs| {
        scope.rewind(NAMES.len()).set_value("t", t).set_value("secs", secs);
        engine.run_ast_with_scope(&mut scope, &tree).ok().and_then(|()| scope.get_value("x")).unwrap_or(f64::NAN)
    }))
}

pub fn snippets() -> Outcome {
    let mut product = 1.0;
    for (name, code) in SNIPPETS {
        let ((ours, our_sum), (peer, peer_sum)) = (ours(code)?, rhai(code)?);
        if our_sum != peer_sum {
            return Err(format!("{name} comes to {our_sum} here and to {peer_sum} in Rhai").into());
        }
        product *= peer / ours;
        let times = format!("{ours:.1} ns, {:.0} times as fast", peer / ours);
        row(format!("Snippet: {name}"), times, format!("Rhai's tree walker: {peer:.0} ns"), "");
    }
    let mean = product.powf(1.0 / SNIPPETS.len() as f64);
    row("The four snippets, geometric mean", format!("{mean:.0} times Rhai"), "", "20 times");
    Ok(())
}

/// By the clock on the wall, because the compiler works on a thread of its own.
pub fn compiling() -> Outcome {
    let code = r#"
        fn orbit(radius) { x = w/2 + radius * cos(secs); y = h/2 + radius * sin(secs); }
        orbit(10);
        if entered { mem.cells += 1; }
        let notes = [0, 3, 7, 12].palindrome().rotate(mem.cells);
        synth("saw").time(1/16).beat(euclid(16, 11)).note(notes, 1).shape(2, 150).lowpass(200 + 80 * y);"#;
    let mut times = Vec::new();
    for _ in 0..200 {
        let start = Instant::now();
        script::compile(Source { code, ..Source::default() }, LIBRARY, &mut |_, _| Ok(0.0))
            .map_err(|mut errors| errors.remove(0))?;
        times.push(start.elapsed().as_secs_f64() * 1e3);
    }
    row("Compiling a snippet of five lines", format!("{:.2} ms", quantile(&mut times, 0.5)), "", "");
    Ok(())
}
