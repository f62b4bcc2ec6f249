//! Mistakes in code: the warnings for those that compile, and the messages for those in patterns.

use wavefolk_core::engine::Score;
use wavefolk_core::presets;
use wavefolk_core::problem::Problem;

use crate::rig::{scene, score};

fn warnings(code: &str) -> Vec<Problem> {
    score(&scene("", &[("a", code)])).warnings().to_vec()
}

/// Whether a problem is at the first place where `at` stands in the code, and says all these words.
fn is_at(problem: &Problem, code: &str, at: &str, words: &str) -> bool {
    let place = wavefolk_core::Place::of(code, code.find(at).unwrap());
    problem.snippet.as_ref().is_some_and(|(_, found)| *found == place) && problem.message.contains(words)
}

#[test]
fn each_slip_gets_one_warning_at_its_place() {
    let wrong = [
        (r#"synth("square").time(1).damping(0.5);"#, "damping", "`square` ignores `.damping`, which is for `pluck`"),
        (r#"synth("pluck").damping(0.5); let v = sample("kick*2"); v.fm(2);"#, "fm", "`sample` ignores `.fm`"),
        (r#"synth("saw").program([1, 2]);"#, "program", "`betablocker`"),
        (r#"synth("noise").time(1).pitch(60);"#, "pitch", "no pitch"),
        (r#"sample("kick").time(1/16).beat(euclid(5, 16));"#, "euclid", "`euclid(16, 5)`"),
        (r#"sample("hat").time(1/8).beat(euclid(8, -3));"#, "euclid", "`(-3,8)`"),
        (r#"synth("saw").time(1).mono();"#, "mono", "`.keys()`"),
        (r#"synth("saw").cc(74, [0, 100]);"#, "cc", "`100/127`"),
        (
            r#"fn lag(sound) { state.last += sound - state.lsat; state.last } synth("saw").fx("lag");"#,
            "lsat",
            "did you mean `state.last`?",
        ),
        (r#"synth("saw").gain(-6);"#, "-6", "-6 dB write 0.501"),
        (r#"sample("hat*2").gain("1 -12");"#, "\"1", "-12 dB"),
        (r#"synth("saw").lowpass(800, 12);"#, "12", "cut to 1"),
        ("mem.count += 1; x = mem.cuont;", "cuont", "did you mean `mem.count`?"),
        ("x = world.goal;", "goal", "`world.goal` is read and never written"),
        (r#"sample("kick").time(1/4).beat([0, 0]);"#, "beat", "never sound"),
        (r#"if x > 3 { synth("saw").gain(0); }"#, "gain", "never sound"),
        (r#"synth("saw").pitch("~ ~");"#, "pitch", "never sound"),
        (r#"synth("saw").trigger(false);"#, "trigger", "never sound"),
        (r#"if between(8, 4) { synth("saw"); }"#, "between", "never true"),
        (r#"x = curve([0, 1, 8]);"#, "curve", "needs a value"),
        (r#"synth("saw").pitch(440);"#, "440", "`.freq`"),
        (r#"synth("saw").pitch("0 3 7");"#, "\"0", "below hearing"),
        (r#"synth("saw").note(0, 12);"#, "0,", "above hearing"),
        (r#"synth("sine").freq(30000);"#, "30000", "above hearing"),
        (r#"synth("pluck").time(1).freq(21);"#, "21", "24 Hz"),
        (r#"synth("saw").note([0, 3, 7]);"#, "[0", "only the first"),
        (r#"sample("kick").beat([1, 0]);"#, "beat", "`.time`"),
        (r#"for k in 0..40 { synth("saw"); }"#, "synth", "32 voices"),
    ];
    let wrong = wrong.iter().map(|(code, at, words)| (code, at, words, warnings(code)));
    let wrong = wrong.filter(|(code, at, words, found)| !matches!(&found[..], [one] if is_at(one, code, at, words)));
    assert_eq!(Vec::from_iter(wrong.map(|(code, _, _, found)| format!("{code}: {found:?}"))), [""; 0]);
}

#[test]
fn code_that_can_be_meant_gets_no_warning() {
    for code in [
        r#"synth(["saw", "pluck"]).time(1).damping(0.5);"#,
        r#"let v = synth("saw"); if x > 3 { v.gain(0); }"#,
        r#"synth("saw").gain(0).gain(1);"#,
        r#"synth("sine").gain(0).cc(1, x / w);"#,
        r#"let v = synth("saw").note([0, 3]); let w = if x > 1 { v } else { synth("sine") }; w.time(1);"#,
        r#"synth("sine").time(1/4).freq([440, 0]).gain([0, 1]);"#,
        r#"synth("betablocker").program("INC JMP 0").freq(40000);"#,
        r#"synth("saw").pitch(seq("0 3 7") + 60);"#,
        r#"mem.path.push(x); x = mem.path[0]; world.a = 1; y = world.a;"#,
        r#"for key in keys { synth("saw").pitch(key); }"#,
    ] {
        assert_eq!(warnings(code), [], "{code}");
    }
    assert_eq!(score(&scene("", &[("a", "x = world.goal;"), ("b", "world.goal = 1;")])).warnings(), []);
}

#[test]
fn no_preset_has_a_slip() {
    let slips = presets::ALL.iter().flat_map(|preset| {
        let found = Score::parse(preset.text).unwrap().warnings().to_vec();
        found.into_iter().filter(|it| it.snippet.is_some()).map(|it| format!("{}: {it}", preset.name))
    });
    assert_eq!(Vec::from_iter(slips), [""; 0]);
}

#[test]
fn an_error_points_at_its_character_within_the_text() {
    let wrong = [
        (r#"sample("kick [hat snare");"#, "[hat", "never closed"),
        (r#"sample("kick hta");"#, "hta", "did you mean \"hat\"?"),
        (r#"sample("bd sd");"#, "bd", "did you mean \"kick\"?"),
        ("let riff = `c2 é2\n  h2`;\nsynth(\"saw\").pitch(riff);", "é2", "neither a number nor a note"),
        (r#"synth("saw").pitch("c2\n\tnope");"#, "nope", "neither a number nor a note"),
        (r#"x = seq(if y > 1 { "1 2" } else { "3 4]" });"#, "]", "closes nothing"),
        (r#"sample(cat("kick", "rim tomm").fast(2));"#, "tomm", "\"tom\""),
        (r#"synth("fm").chords("<Cm7 Fx>");"#, "Fx", "no chord"),
        (r#"sample("hat*2000");"#, "*2000", "1,024 steps"),
        (r#"sample(seq("hat*64").fast(64));"#, "fast", "1,024 steps"),
        (r#"synth("saw").lpf(400);"#, "lpf", "`.lowpass(hz)`"),
        (r#"s("kick");"#, "s(", "`sample("),
        (r#"sample("clap").room(0.5);"#, "room", "`.reverb("),
        (r#"sample("kick hat").fast(2);"#, "fast", "inside the brackets"),
        (r#"x = seq("1 2") + [1, 2];"#, "+", "`.per(length)`"),
    ];
    let wrong =
        wrong.iter().map(|(code, at, words)| (code, at, words, Score::parse(&scene("", &[("a", code)])).unwrap_err()));
    let wrong = wrong.filter(|(code, at, words, found)| !is_at(&found[0], code, at, words));
    assert_eq!(Vec::from_iter(wrong.map(|(code, _, _, found)| format!("{code}: {found:?}"))), [""; 0]);
}

#[test]
fn a_height_that_the_room_cuts_gets_a_warning() {
    let warned = |keys| score(&scene("[world]\ncell = 0.5\n[room]\nceiling = 2", &[(keys, "")])).warnings().to_vec();
    assert!(warned("a\nz = 4").is_empty());
    assert!(warned("a\nz = 20")[0].message.contains("the ceiling is 2 m up, at `z = 4`"));
    assert!(warned("a\nz = -20")[0].message.contains("the floor is 1.5 m down, at `z = -3`"));
}
