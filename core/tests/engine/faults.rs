//! Bad code stops its own agent and nothing else, and says where.

use wavefolk_core::engine::{Report, Score};
use wavefolk_core::problem::{Owner, Place};

use crate::rig::*;

const GOOD: (&str, &str) = ("good", "synth(\"saw\").time(1/16).note([0, 7], 1);");

#[test]
fn a_fault_stops_that_agent_alone_with_a_message_and_a_line() {
    let mut alone = Rig::new(&scene(FLAT, &[GOOD]));
    alone.play(0.5);
    let faults = [
        ("loop {}", "endless"),
        ("fn f(k) { f(k + 1) } f(0);", "deep"),
        ("x = 0 / (t - t);", "NaN"),
        ("synth(\"saw\").freq(sqrt(-t));", "NaN"),
        ("mem.k = 1 / (t - t);", "infinity"),
        ("synth(\"saw\").time(0);", "a length is above 0"),
        ("synth(\"saw\").time([1/4, -1/4]);", "not -0.25"),
        ("every(-1);", "a length is above 0"),
        ("rate(1e6);", "1,000"),
        ("knob(9);", "1 to 8"),
        ("synth(\"saw\").midi(0);", "1 to 16"),
        ("loop { synth(\"saw\"); }", "16 voices"),
        ("spread(t * 1000);", "1,024"),
    ];
    for (code, message) in faults {
        let bad = format!("if t < 3 {{ return; }}\n{code}");
        let text = scene(FLAT, &[("bad\ncount = 3", &bad), GOOD]);
        let mut rig = Rig::new(&text);
        assert!(rig.play(0.5).audio == alone.audio, "{code}");
        let [problem] = rig.errors()[..] else { panic!("{code}: {:?}", rig.errors()) };
        assert!(problem.message.contains(message) && problem.message.contains("bad"), "{code}: {problem}");
        assert_eq!(text.lines().nth(problem.place.line as usize - 1), Some(code));
        assert!(matches!(&problem.snippet, Some((Owner::Agent(name), Place { line: 2, .. })) if name == "bad"));
        let problem = problem.clone();
        assert!(rig.handle.reports().contains(&Report::Fault { run: 1, problem }));
        assert!(rig.handle.snapshot().agents[0].stopped && !rig.handle.snapshot().agents[1].stopped);
    }
}

#[test]
fn a_stopped_agent_falls_silent_and_plays_again_once_mended_with_no_burst() {
    let mut rig = Rig::solo("synth(\"sine\").freq(300); if t == 6 { loop {} }");
    rig.play(1.5).run(&scene(FLAT, &[("a", "synth(\"sine\").freq(300); print(t);")])).play(0.05);
    let audio = &rig.audio[0];
    assert!(peak(&audio[60_000..72_000]) == 0.0 && peak(&audio[73_000..]) > 0.2 && roughness(audio) < 0.005);
    assert_eq!(rig.printed("a"), [90.0, 91.0, 92.0]);
}

#[test]
fn a_mistake_is_named_at_its_place_in_the_file() {
    let mistakes = [
        ("synth(\"sow\");", "did you mean \"saw\"?"),
        ("synth(\"kick\");", "write sample(\"kick\")"),
        ("sample(\"kick_909\");", "did you mean \"kick\"?"),
        ("x = agent(\"god\").x;", "did you mean \"good\"?"),
        ("edges(\"bounse\");", "did you mean \"bounce\"?"),
        ("synth(\"saw\").lowpas(1);", "lowpass"),
        ("x = (1 + ;", ""),
    ];
    for (code, advice) in mistakes {
        let text = scene(FLAT, &[GOOD, ("bad", &format!("\n{code}"))]);
        let problem = &Score::parse(&text).unwrap_err()[0];
        assert!(problem.message.contains(advice), "{problem}");
        assert_eq!(text.lines().nth(problem.place.line as usize - 1), Some(code));
    }
}

#[test]
fn mistakes_in_the_prelude_the_listener_and_the_terrain_go_to_their_owners() {
    let heads = [
        ("prelude = 'const A = ;'", Owner::Prelude),
        ("[listener]\ncode = 'synth(\"saw\");'", Owner::Listener),
        ("[terrain]\ncode = 'x + nothing'", Owner::Terrain),
        ("[terrain]\ncode = 'loop {} 1'", Owner::Terrain),
    ];
    for (head, owner) in heads {
        let problems = Score::parse(&scene(head, &[GOOD])).unwrap_err();
        assert_eq!(problems.len(), 1, "{problems:?}");
        assert_eq!(problems[0].snippet.as_ref().map(|(owner, _)| owner), Some(&owner));
    }
}

#[test]
fn a_scene_past_the_limit_on_memory_is_refused_before_it_is_allocated() {
    for (head, code) in
        [("", "x = heard.level;"), ("[world]\ncell = 50", "synth(\"saw\");"), ("", "synth(\"saw\").delay(4);")]
    {
        let problem = &Score::parse(&scene(head, &[("a\ncount = 4096", code)])).unwrap_err()[0];
        assert!(problem.message.contains("768 MiB"), "{problem}");
    }
}

#[test]
fn the_example_of_every_built_in_runs() {
    for doc in wavefolk_core::builtins::docs() {
        let terrain = if doc.example.contains("cpu(") { "[terrain]\nheap = 'ORG INC JMP 1'\n" } else { "" };
        let mut rig = Rig::new(&scene(&format!("{terrain}{FLAT}"), &[("a", doc.example)]));
        assert!(!doc.help.is_empty() && doc.example.contains(doc.name), "{}", doc.name);
        assert_eq!(rig.play(0.2).errors().first(), None, "{}", doc.name);
    }
}
