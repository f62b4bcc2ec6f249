//! Patterns in voices: their steps, lengths and values, and what survives a seek or an edit.

use wavefolk_core::engine::Midi;

use crate::rig::{FLAT, Rig, What, assert_near, assert_times, scene};

/// Frames in a whole note at 120 bpm.
pub const WHOLE: f64 = 96_000.0;

/// One note: its start and length in whole notes, its MIDI note, its gain and its source.
#[derive(Clone, Debug, PartialEq)]
pub struct Played {
    pub start: f64,
    pub length: f64,
    pub note: f64,
    pub gain: f64,
    pub source: String,
}

pub fn roll(rig: &Rig, agent: &str) -> Vec<Played> {
    assert!(rig.errors().is_empty(), "{:?}", rig.errors());
    let notes = rig.log.iter().filter(|logged| logged.agent == agent).filter_map(|logged| {
        let What::Note { note, gain, length, source } = logged.what.clone() else { return None };
        Some(Played { start: logged.frame as f64 / WHOLE, length: length? as f64 / WHOLE, note, gain, source })
    });
    notes.collect()
}

/// What a snippet plays in some whole notes of a scene with these keys.
pub fn played_in(head: &str, code: &str, wholes: f64) -> Vec<Played> {
    let mut rig = Rig::new(&scene(&format!("{head}\n{FLAT}"), &[("a", code)]));
    roll(rig.play_frames((wholes * WHOLE) as usize - 1), "a")
}

pub fn played(code: &str, wholes: f64) -> Vec<Played> {
    played_in("", code, wholes)
}

pub fn each(notes: &[Played], field: fn(&Played) -> f64) -> Vec<f64> {
    notes.iter().map(field).collect()
}

pub fn notes(code: &str, wholes: f64) -> Vec<f64> {
    each(&played(code, wholes), |it| it.note)
}

#[track_caller]
fn assert_starts(code: &str, starts: &[f64]) {
    assert_near(&each(&played(code, 1.0), |it| it.start), starts, 1.0 / WHOLE);
}

#[track_caller]
fn assert_lengths(code: &str, lengths: &[f64]) {
    assert_near(&each(&played(code, 1.0), |it| it.length), lengths, 1.0 / WHOLE);
}

/// The cases were recorded from Strudel 1.1.0: see `core/src/notation/tests.rs`.
#[test]
fn every_reference_pattern_sounds_its_onsets_to_a_frame_with_its_lengths_and_values() {
    let cases: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("../../../tests/fixtures/mini-notation.json")).unwrap();
    for case in cases {
        // A whole note is then 24,000 frames.
        let code = format!("synth(\"sine\").pitch({});", case["pattern"]);
        let mut found = played_in("tempo = 480", &code, 1.0);
        let order = |it: &Played| [it.start, it.note, it.length];
        found.sort_by(|a, b| order(a).partial_cmp(&order(b)).unwrap());
        let mut expected: Vec<[f64; 3]> = serde_json::from_value(case["events"].clone()).unwrap();
        assert_eq!(found.len(), expected.len(), "{code}");
        for it in found {
            let near = |frames: f64, cycles: f64| (frames * WHOLE - cycles * 24_000.0).abs() <= 1.0;
            let is_it = |event: &[f64; 3]| near(it.start, event[0]) && near(it.length, event[1]) && it.note == event[2];
            expected.remove(expected.iter().position(is_it).unwrap_or_else(|| panic!("{code} played {it:?}")));
        }
    }
}

#[test]
fn a_text_is_a_pattern_unless_it_is_a_name() {
    let kit = played(r#"sample("kick [hat hat] snare <hat openhat>");"#, 2.0);
    let sources = Vec::from_iter(kit.iter().map(|it| it.source.as_str()));
    assert_eq!(sources, ["kick", "hat", "hat", "snare", "hat", "kick", "hat", "hat", "snare", "openhat"]);
    assert_near(&each(&kit[..3], |it| it.length), &[0.25, 0.125, 0.125], 0.0);
    assert!(played(r#"sample("kick");"#, 1.0).is_empty(), "a lone name loops, with no hits");
    assert_eq!(played(r#"sample("0 1");"#, 1.0)[1].source, "snare");
    assert_eq!(played(r#"synth("saw square");"#, 1.0)[1].source, "square");
}

#[test]
fn the_first_pattern_gives_the_steps_and_the_others_are_read_at_each_hit() {
    let hits = played(r#"synth("saw").pitch("60 ~ 64 65").gain("0.1 0.2 0.3 0.4");"#, 1.0);
    assert_eq!(each(&hits, |it| it.gain), [0.1, 0.3, 0.4]);
    assert_eq!(notes(r#"synth("saw").gain("1 1 1").pitch("60 67");"#, 1.0), [60.0, 60.0, 67.0]);
    assert_eq!(notes(r#"synth("saw").time(1/4).pitch("60 [~ [64,67]]");"#, 1.0), [60.0, 60.0, 64.0, 67.0]);
    assert_eq!(notes(r#"every(1/4); synth("saw").trigger(t != 1).pitch("60 61 62 63");"#, 1.0), [60.0, 62.0, 63.0]);
    assert_starts(r#"sample("rim").beat("1 0 [1 1] ~");"#, &[0.0, 0.5, 0.625]);
    assert_starts(r#"sample("rim").trigger("0 1 0 1");"#, &[0.25, 0.75]);
    assert_starts(r#"sample("rim").time("1/4 1/8");"#, &[0.0, 0.25, 0.5, 0.625, 0.75, 0.875]);
    assert_starts(r#"sample("hat(-3,8)");"#, &[1.0, 2.0, 4.0, 5.0, 7.0].map(|eighth| eighth / 8.0));
}

#[test]
fn functions_and_arithmetic_give_the_pattern_that_one_could_have_written() {
    for (made, written) in [
        (r#"seq("60 62").fast(2)"#, "60 62 60 62"),
        (r#"seq("60 62").fast("<1 2>")"#, "<[60 62] [60 62 60 62]>"),
        (r#"seq("60 62 64").slow(1.5)"#, "[60 62 64]/1.5"),
        (r#""60 [62 64] <65 67>@2".rev()"#, "<65 67>@2 [64 62] 60"),
        (r#"seq("60 ~").late(1/4)"#, "~ 60@2 ~"),
        (r#"seq("60 62@2").ply(3)"#, "60*3 [62*3]@2"),
        (r#"cat("60 62", "<64 65>", 67)"#, "<[60 62] <64 65> 67>"),
        (r#"stack("60 62", "48*3")"#, "60 62, 48*3"),
        ("[60, 62, 64].per(1/4)", "{60 62 64}%4"),
        (r#"["c4", "d4"].per(1/2)"#, "60 62"),
        (r#"seq("0 2") * 2 + 60"#, "60 64"),
        (r#"72 - seq("0 2 4") + "<0 1>""#, "<[72 70 68] [73 71 69]>"),
        (r#"seq("c4 d4") + seq("0,7")"#, "[60,67] [62,69]"),
        // The rest are worked out while running.
        (r#"(seq("0 2") + 60 + 0 * x).fast(2 + 0 * y)"#, "60 62 60 62"),
        (r#"[60 + 0 * x, 62].per(1/2)"#, "60 62"),
        (r#"["60 62", "64*3"][beats / 4]"#, "<[60 62] 64*3>"),
        (r#"[seq("60 62"), "64*3"][beats / 4]"#, "<[60 62] 64*3>"),
        (r#"if beats % 8 < 4 { seq("60 62") } else { seq("64").fast(3) }"#, "<[60 62] 64*3>"),
    ] {
        let play = |pitch: &str| played(&format!("every(1/4); synth(\"sine\").pitch({pitch});"), 4.0);
        let expected = play(&format!("{written:?}"));
        assert!(!expected.is_empty());
        assert_eq!(play(made), expected, "{made}");
    }
}

#[test]
fn patterns_of_names_pass_through_variables_functions_and_branches() {
    let sources = |code| Vec::from_iter(played(code, 2.0).into_iter().map(|it| it.source)).join(" ");
    assert_eq!(
        sources(r#"fn twice(p) { p.fast(2) } let p = seq("<kick rim>"); sample(twice(p));"#),
        "kick rim kick rim"
    );
    assert_eq!(sources(r#"every(1); sample(if t == 0 { "kick hat" } else { "clap*3" });"#), "kick hat clap clap clap");
    assert_eq!(sources(r#"sample(["kick", "rim"].per(1/2).late(0 * x));"#), "kick rim kick rim");
}

#[test]
fn as_a_number_a_pattern_is_its_value_now() {
    let mut rig =
        Rig::solo(r#"every(1/4); x = seq("4 28 <10 22> ~"); print(x); mem.a = seq("1 2") * 2; print(mem.a);"#);
    let printed = rig.play(3.9).printed("a");
    assert_eq!(Vec::from_iter(printed.iter().step_by(2).copied()), [4.0, 28.0, 10.0, 0.0, 4.0, 28.0, 22.0, 0.0]);
    assert_eq!(Vec::from_iter(printed[1..8].iter().step_by(2).copied()), [2.0, 2.0, 4.0, 4.0]);
    let code = r#"every(1/2); print([5, 7][seq("0 1")] + max(seq("1 9"), 3) + if seq("0 1") { 100 } else { 0 });"#;
    assert_eq!(Rig::solo(code).play(1.9).printed("a"), [8.0, 116.0]);
}

#[test]
fn a_note_lasts_for_its_step_unless_it_is_told_otherwise() {
    assert_lengths(r#"synth("saw").pitch("60 62@3").legato(0.5);"#, &[0.125, 0.375]);
    assert_lengths(r#"synth("saw").pitch("60 62@3").hold("1/8 3/2");"#, &[0.125, 0.125]);
    assert_lengths(r#"synth("saw").time([1/4, 3/4]).legato([1, 2]);"#, &[0.25, 1.5]);
    assert_lengths(r#"every(1); synth("saw").trigger(true).hold(1/3);"#, &[1.0 / 3.0]);
    assert_lengths(r#"synth("saw").time(1/2).adsr(5, 50, 0.5, 900);"#, &[0.5, 0.5]);
    assert_lengths(r#"synth("saw").pitch("60").shape(100, 400);"#, &[0.25]);
}

#[test]
fn midi_out_carries_the_lengths() {
    let mut rig = Rig::solo(r#"synth("saw").pitch("60 [62,65]@2 64").legato("1 0.5 0.5 0.25").midi(1);"#);
    let offs = rig.play(1.99).log.iter().filter(|logged| matches!(logged.what, What::Midi(Midi::NoteOff { .. })));
    assert_times(&Vec::from_iter(offs.map(|it| it.frame)), [0.25, 0.5, 0.5, 0.8125].map(|end| end * WHOLE), 1.0);
}

#[test]
fn full_swing_makes_triplets() {
    let triplets =
        |pairs: usize| Vec::from_iter((0..2 * pairs).map(|k| (3 * (k / 2) + 2 * (k % 2)) as f64 / (3 * pairs) as f64));
    assert_starts(r#"sample("hat").time(1/8).swing(1);"#, &triplets(4));
    assert_starts(r#"sample("hat*8").swing(1);"#, &triplets(4));
    assert_starts(r#"sample("hat*16").swing(1);"#, &triplets(8));
    assert_starts(r#"sample("hat*4").swing(1, 1/4);"#, &triplets(2));
    assert_starts(r#"sample("kick*4").swing(1);"#, &[0.0, 0.25, 0.5, 0.75]);
    assert_starts(r#"sample("hat").time(1/2).swing(0.5);"#, &[0.0, 0.5 + 0.5 / 6.0]);
    assert_lengths(r#"synth("saw").pitch("60*4").swing(1, 1/4);"#, &[2.0, 1.0, 2.0, 1.0].map(|sixths| sixths / 6.0));
}

#[test]
fn a_seek_a_loop_and_an_edit_shift_nothing() {
    let code = r#"synth("saw").pitch("<60 [62|63]> 64*4? 67(3,8)"); synth("sine").gain("1 [1 1] <~ 1>").note([0, 1, 2, 3, 4]);"#;
    let through = played(code, 12.0);
    let from = |start: f64, length: f64| {
        let within = through.iter().filter(|it| (start..start + length).contains(&it.start));
        Vec::from_iter(within.map(|it| it.note))
    };
    let mut rig = Rig::solo(code);
    rig.seek(4.0 * 9.5).play(2.0 * 2.5 - 0.001);
    assert_eq!(rig.notes("a"), from(9.5, 2.5));

    let mut rig = Rig::solo(code);
    rig.transport.cycle = Some((4.0, 12.0));
    rig.seek(4.0).play(8.0 - 0.001);
    assert_eq!(rig.notes("a"), from(1.0, 2.0).repeat(2));

    let mut rig = Rig::solo(code);
    rig.play(3.1).run(&scene(FLAT, &[("a", &format!("x = 3; {code}"))])).play(4.899);
    assert_eq!(roll(&rig, "a"), played(code, 4.0));
}

#[test]
fn chance_in_a_pattern_follows_the_seed_and_differs_among_copies() {
    let code = r#"sample("hat*64?");"#;
    assert_eq!(played_in("seed = 1", code, 1.0), played_in("seed = 1", code, 1.0));
    assert_ne!(played_in("seed = 1", code, 1.0), played_in("seed = 2", code, 1.0));
    let mut rig = Rig::new(&scene(FLAT, &[("a\ncount = 2", code)]));
    rig.play(2.0);
    let frames = |copy| Vec::from_iter(rig.log.iter().filter(|it| it.copy == copy).map(|it| it.frame));
    assert_ne!(frames(0), frames(1));
}

#[test]
fn a_snippet_sounds_a_whole_kit() {
    let kit = String::from_iter((0..32).map(|voice| format!("synth(\"sine\").time(1).pitch({});", 40 + voice)));
    assert_eq!(notes(&kit, 1.0), Vec::from_iter((40..72).map(f64::from)));
    assert_eq!(notes(r#"for k in 0..16 + 0 * x { synth("sine").time(1).pitch(k); }"#, 1.0).len(), 16);
}

#[test]
fn a_voice_is_silent_until_there_is_a_pitch() {
    let code = r#"every(1/4); synth("sine").trigger(true).pitch(round(ftom([0, 0, 440, 0][t])) + 12);"#;
    assert_eq!(notes(code, 1.0), [81.0]);
}

#[test]
fn the_sounding_step_is_lit_in_a_pattern_and_in_a_ring_that_passed_through_a_function() {
    for (code, lit) in [
        (r#"sample("kick [rim hat], clap tom");"#, &["rim", "tom"][..]),
        (r#"sample("kick ~");"#, &[]),
        (r#"let p = seq("10 20 30 40").rev(); synth("saw").note(p + 0 * x);"#, &["20"]),
        (r#"x = seq("1\t2 3 4");"#, &["3"]),
        (r#"synth("saw").note([10, 20, 30].per(1/4));"#, &["30"]),
        (r#"synth("saw").time(1/4).note(palindrome([10, 20]));"#, &["20"]),
        (r#"synth("saw").time(1/4).note(sort([30, 10, 20]));"#, &["30"]),
        (r#"synth("saw").time(1/4).note(repeat([10, 20], [2, 1]));"#, &["20"]),
        (r#"synth("saw").time(1/4).note([10, 20, 30, 40, 50].reverse().rotate(1 + 0 * x));"#, &["40"]),
        (r#"synth("saw").time(1/4).note([10, 20, 30, 40 + 0 * x].reverse().clone(0, 12));"#, &["20"]),
    ] {
        let mut rig = Rig::solo(code);
        rig.play(1.15);
        assert_eq!(
            Vec::from_iter(rig.handle.snapshot().lights.iter().map(|it| &code[it.bytes.clone()])),
            lit,
            "{code}"
        );
    }
}
