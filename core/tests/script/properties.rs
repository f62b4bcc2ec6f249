//! Whatever the code, compiling gives a program or a message, and running neither panics, hangs nor allocates.

use std::collections::BTreeSet;
use std::panic::catch_unwind;

use assert_no_alloc::{assert_no_alloc, violation_count};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use wavefolk_core::Bounce;
use wavefolk_core::builtins::LIBRARY;
use wavefolk_core::script::{self, Form, Presence, Source, TokenKind, highlight};

use crate::programs::program;
use crate::rig::{Rig, assert_none, score};

fn survives(code: &str) {
    let mut end = 0;
    for (bytes, _) in highlight(code) {
        assert!(end <= bytes.start && !code[bytes.clone()].is_empty());
        end = bytes.end;
    }
    match Rig::compile(Source { code, ..Source::default() }) {
        Ok(mut rig) => {
            rig.budget = 20_000;
            (0..3).for_each(|_| _ = rig.tick());
            assert!(rig.lines.iter().all(|line| !line.contains("NaN") && !line.contains("inf")));
        }
        Err(errors) => {
            let lines = code.split(['\n', '\r']).count() as u32;
            assert!(errors.iter().all(|error| !error.message.contains("crashed") && error.place.line <= lines));
        }
    }
}

/// Calls of the standard built-ins, and operators, on values of every kind and size.
fn expression() -> impl Strategy<Value = String> {
    let leaves = "0;1;3;-2;0.5;1024;1e300;-1e18;1e-320;t;x;a;r;mem.a;mem.r;[];[t];[0, 3, 7];spread(1000);[[1], [t, 2]];\"f0\";(1/t);f(r)";
    let functions = Vec::from_iter(script::standard().filter(|doc| doc.form == Form::Function));
    let operators = ["# + #", "# * #", "# % #", "# << #", "# == #", "# && #", "#[#]", "[#, #]", "if (#) { # }", "#..#"];
    select(Vec::from_iter(leaves.split(';'))).prop_map(String::from).prop_recursive(3, 12, 3, move |inner| {
        let arguments = prop::collection::vec(inner.clone(), 4);
        let call = (select(functions.clone()), arguments, 0..3usize).prop_map(|(doc, arguments, spare)| {
            let required = doc.params.iter().filter(|param| param.presence == Presence::Required).count();
            format!("{}({})", doc.name, arguments[..doc.params.len().min(required + spare)].join(", "))
        });
        let operation = (select(operators.to_vec()), inner.clone(), inner)
            .prop_map(|(form, a, b)| format!("({})", form.replacen('#', &a, 1).replacen('#', &b, 1)));
        prop_oneof![2 => call, 1 => operation]
    })
}

proptest! {
    #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_built_in_survives_any_arguments(
        form in select(vec!["print(#);", "#;", "a = #;", "r += #;", "mem.r = #;", "mem.a += #;", "for v in # { x = v; }"]),
        value in expression(),
    ) {
        let start = "fn f(q) { if q.len > 9 { q } else { f(q + q) } } let a = t; let r = [1, t]; mem.r.push(t);";
        survives(&format!("{start} {} print(a); print(r); print(mem.r);", form.replace('#', &value)));
    }

    #[test]
    fn a_program_with_tokens_swapped_survives(seed: u64, swaps in prop::collection::vec(any::<[Index; 2]>(), 1..4)) {
        let (code, _) = program(seed);
        let mut tokens = Vec::from_iter(highlight(&code).map(|(bytes, kind)| (&code[bytes], kind)));
        for [place, other] in swaps {
            // One of the same kind mostly leaves the syntax whole, so that the damage reaches the compiler.
            let place = place.index(tokens.len());
            let alike = Vec::from_iter(tokens.iter().copied().filter(|token| token.1 == tokens[place].1));
            tokens[place] = *other.get(&alike);
        }
        survives(&Vec::from_iter(tokens.iter().map(|token| token.0)).join(" "));
    }

    #[test]
    fn any_text_survives(code in r#"([ -~\n\r\t]|[“”‘’−é\u{a0}\u{0}🎹]|let |fn |if |mem\.|/\*|\*/|//|1\.|0x){0,24}"#) {
        survives(&code);
    }
}

/// Plays a snippet through the whole engine, if it compiles.
fn plays_safely(code: &str) {
    let Ok(score) = score("", code) else { return };
    let (mut bounce, mut ears) = (Bounce::new(&score, 48_000.0).unwrap(), [[0.0f32; 3000]; 2]);
    let violations = violation_count();
    assert_no_alloc(|| bounce.render(&mut ears.each_mut().map(|ear| &mut ear[..])));
    assert_eq!(violation_count(), violations, "the callback allocated or freed");
    assert!(ears.as_flattened().iter().all(|sample| sample.abs() <= 1.0), "the output is not finite");
}

#[test]
fn the_engine_survives_any_number_in_any_example() {
    let extremes = ["0", "1e-300", "1e19", "(-1e19)", "[1.7e308, -1.7e308][t]", "[]", "(spread(1024) - 9)"];
    let mut snippets = BTreeSet::new();
    for code in LIBRARY.iter().copied().flatten().map(|row| row.doc.example) {
        for (bytes, _) in highlight(code).filter(|(_, kind)| *kind == TokenKind::Number) {
            snippets.extend(extremes.map(|value| [&code[..bytes.start], value, &code[bytes.end..]].concat()));
        }
    }
    assert_none(snippets.into_iter().filter(|code| catch_unwind(|| plays_safely(code)).is_err()));
}
