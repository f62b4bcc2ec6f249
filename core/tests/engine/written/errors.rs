//! What goes wrong with a written function, when it is compiled and when it runs.

use wavefolk_core::compile::{air, cost};
use wavefolk_core::engine::Score;
use wavefolk_core::problem::{Owner, Place};

use super::{part, warnings};
use crate::rig::*;

fn with_prelude(prelude: &str, code: &str) -> String {
    scene(&format!("prelude = '''\n{prelude}'''\n{FLAT}"), &[("a", code), ("drums", "")])
}

#[test]
fn a_compile_error_says_why_at_its_place() {
    let cases = [
        ("", "fn f(freq, gate) { ▸sinn(freq) * saw(freq) }\nsynth(\"f\");", "`sinn`"),
        ("fn f(freq, gate) {\n  saw(freq) * ▸rand()\n}", "synth(\"f\");", "`rand`"),
        ("", "fn f(sound) { sound * output(▸\"drum\") }\nsynth(\"saw\").fx(\"f\");", "did you mean \"drums\"?"),
        ("", "synth(\"saw\").fx(\"duck\", ▸\"drum\");", "did you mean \"drums\"?"),
        (
            "",
            "synth(\"saw\").▸fx(\"duck\", 0.5);",
            "`agent` in `.fx(\"duck\", agent, depth, release_ms)` must be a name",
        ),
        ("", "synth(\"saw\").▸fx(\"duck\", \"kick\");", "no agent named \"kick\""),
        ("", "synth(\"saw\").fx(▸\"chorrus\");", "did you mean \"chorus\"?"),
        ("fn wobble(freq, gate) { saw(freq) }", "synth(▸\"woble\");", "did you mean \"wobble\"?"),
        (
            "fn f(freq, gate, cutoff) { saw(cutoff) }",
            "▸synth(\"f\");",
            "too few arguments: write `synth(\"f\", cutoff)`",
        ),
        ("", "synth(\"saw\").▸fx(\"fuzz\", 1, 2);", "too many arguments: write `.fx(\"fuzz\", drive)`"),
        ("fn f(freq, cutoff) { saw(cutoff) }", "▸synth(\"f\", 800);", "put `freq, gate` first"),
        ("fn f(freq, gate, r) { for k in ▸r { } saw(freq) }", "synth(\"f\", [1, 2]);", "one number at a time"),
        ("", "▸synth(\"saw\", 3);", "`saw` is built in, and takes no arguments"),
        ("", "fn f(a) { ▸ladder(a, 1, 0) }\nx = f(1);", "runs for every sample"),
        ("", "x = ▸sample_rate;", "runs for every sample"),
        ("", "synth(\"saw\").▸chorus();", "`.fx(\"chorus\")`"),
    ];
    for (prelude, code, wanted) in cases {
        let text = with_prelude(&prelude.replace('▸', ""), &code.replace('▸', ""));
        let problem = Score::parse(&text).expect_err(code).remove(0);
        let (owner, marked) =
            if prelude.contains('▸') { (Owner::Prelude, prelude) } else { (Owner::Agent("a".into()), code) };
        let place = Place::of(marked, marked.find('▸').unwrap());
        assert!(problem.message.contains(wanted) && problem.snippet == Some((owner, place)), "{code}: {problem:?}");
    }
}

#[test]
fn functions_that_nothing_plays_yet_compile() {
    let functions = "fn osc(hz) { saw(hz) }\nfn lead(freq, gate) { osc(freq) }\nfn hold(sound) { state.y = sound; 1 / sample_rate }";
    assert!(Score::parse(&with_prelude(functions, "")).is_ok() && Score::parse(&with_prelude("", functions)).is_ok());
}

#[test]
fn a_note_that_makes_nan_stops_alone_with_a_message_at_its_function() {
    let prelude =
        "\nfn shaky(freq, gate) { state.t += 1; sine(freq) * sqrt(1 - state.t * (freq > 600) / 2400).sign() }";
    let mut rig = Rig::new(&with_prelude(prelude, "synth(\"shaky\").freq(500).chord([0, 12]).lowpass(9000);"));
    rig.play(0.2);
    let level = |from, to, hz| amplitude(part(&rig.audio[0], from, to), hz, RATE);
    let levels = [level(0.02, 0.04, 1000.0), level(0.1, 0.2, 1000.0), level(0.1, 0.2, 500.0)];
    assert_near(&levels, &[0.177, 0.0, 0.177], 0.002);
    let [warning] = warnings(&rig)[..] else { panic!("{:?}", warnings(&rig)) };
    assert!(warning.message.starts_with("\"a\": `shaky` blew up or made NaN") && rig.errors().is_empty());
    assert_eq!(warning.snippet, Some((Owner::Prelude, Place { line: 2, column: 4 })));
}

#[test]
fn an_effect_that_blows_up_silences_only_its_voice_until_the_next_hit() {
    let code = "fn over(sound, by) { sound / by }
                synth(\"sine\").freq(500).time(1/16).hold(1/20).fx(\"over\", [0, 1]);
                synth(\"sine\").freq(1000);";
    let mut rig = Rig::solo(code);
    rig.play(0.22);
    let level = |from, hz| amplitude(part(&rig.audio[0], from, from + 0.06), hz, RATE);
    assert_near(&[level(0.03, 500.0), level(0.03, 1000.0), level(0.15, 500.0)], &[0.0, 0.25, 0.25], 0.003);
    assert!(warnings(&rig)[0].message.contains("`over` blew up"));
}

#[test]
fn the_estimate_and_the_memory_grow_with_a_functions_work() {
    let load = |partials: usize| {
        let code = format!(
            "fn it(freq, gate) {{ let sum = 0; for n in 1..={partials} {{ sum += sine(n * freq); }} sum }}\nsynth(\"it\");"
        );
        let score = score(&scene(FLAT, &[("a\ncount = 32", &code)]));
        cost::estimate(&score, &air(&score, score.setup(RATE)).unwrap()).load.agents[0].voices
    };
    assert!(load(64) > 4.0 * load(1), "{} and {}", load(64), load(1));

    let code = "fn it(sound) { delayed(sound, 2) }\nsynth(\"saw\").fx(\"it\");";
    assert!(Score::parse(&scene(FLAT, &[("a\ncount = 4096", code)])).unwrap_err()[0].message.contains("768 MiB"));
}
