//! Compiles any text, and runs it if it compiles. What stands before a `@` is the prelude.

#![no_main]

use libfuzzer_sys::fuzz_target;
use wavefolk_core::script::{self, Builtin, Call, Gives, Machine, Memory, Outcome, Param, Source, Takes};

/// A built-in of each kind that the real table has.
const ROWS: &[Builtin<()>] = &[
    Builtin::writable_slot("x", 0),
    Builtin::slot("t", 1),
    Builtin::accessor("p", look, look),
    Builtin::getter("heard.level", Gives::Number, look),
    Builtin::function("print", &[Param::new("value", Takes::Any)], Gives::Nothing, look),
    Builtin::function("synth", &[Param::new("name", Takes::Names("synth"))], Gives::Handle("voice"), look),
    Builtin::method("voice", "note", &[Param::ring("interval", ""), Param::ring("octave", "").optional()], look),
    Builtin::function("agent", &[Param::new("name", Takes::Name("agent"))], Gives::Handle("agent"), look),
    Builtin::function("near", &[Param::number("radius", "")], Gives::Handles("agent"), |_, call| call.give([0.0, 1.0])),
    Builtin::property("agent", "x", look),
    Builtin::function("choose", &[Param::new("ring", Takes::Items)], Gives::Item, look),
];

fn look(_: &mut (), call: &mut Call<'_>) -> Outcome {
    assert!((0..call.count()).flat_map(|index| call.ring(index)).all(|number| number.is_finite()));
    Ok(call.ring(0).first().copied().unwrap_or(0.0))
}

fuzz_target!(|text: &str| {
    script::highlight(text).for_each(|(bytes, _)| assert!(!text[bytes].is_empty()));
    let (prelude, code) = text.split_once('@').unwrap_or(("", text));
    let mut resolve =
        |_: &'static str, name: &str| if name.len() < 6 { Ok(name.len() as f64) } else { Err(name.into()) };
    if !prelude.is_empty() {
        _ = script::check_prelude(prelude, &[ROWS], &mut resolve);
    }
    let source = Source { code, prelude, formula: code.starts_with(' '), ..Source::default() };
    let Ok(program) = script::compile(source, &[ROWS], &mut resolve) else { return };
    let (mut machine, mut memory, mut world) = (Machine::new(&program), Memory::new(&program), [0.0; 6]);
    for tick in 0..3 {
        machine.vars()[1] = tick.into();
        _ = machine.run(&program, &mut memory, &mut (), &mut world, 2000).map_err(|fault| fault.to_string());
        assert!(machine.vars().iter().chain(&world).all(|number| number.is_finite()));
    }
    Memory::new(&program).adopt_by_name(&memory, &program, &program);
});
