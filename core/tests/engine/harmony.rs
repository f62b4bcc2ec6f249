//! Note names, degrees, chords, keys and tunings, and what follows the song's form.

use crate::patterns::{each, notes, played, played_in};
use crate::rig::{FLAT, Rig, assert_near, scene};

fn notes_in(head: &str, code: &str, wholes: f64) -> Vec<f64> {
    each(&played_in(head, code, wholes), |it| it.note)
}

#[test]
fn the_name_of_a_note_is_that_note_in_any_call_and_key() {
    for call in [r#"pitch("c4 eb2")"#, r#"note("c4 eb2")"#, r#"freq("c4 eb2")"#, r#"time(1/2).pitch(["c4", "eb2"])"#] {
        assert_eq!(notes_in("scale = 'major D'", &format!("synth(\"saw\").{call};"), 1.0), [60.0, 39.0], "{call}");
    }
}

#[test]
fn degrees_count_the_tones_of_the_scale() {
    assert_eq!(notes_in("scale = 'minor A'", r#"synth("saw").degree("0 2 7 -1", 1);"#, 1.0), [57.0, 60.0, 69.0, 55.0]);
    let triads = notes_in("scale = 'major C'", r#"synth("saw").degree("0 1", 2).chord([0, 2, 4]);"#, 1.0);
    assert_eq!(triads, [60.0, 64.0, 67.0, 62.0, 65.0, 69.0]);
}

#[test]
fn a_ring_of_rings_gives_a_chord_to_each_hit() {
    assert_eq!(
        notes(r#"synth("saw").time(1/3).pitch(60).chord([[0, 4], [0, 3, 7]]);"#, 1.0),
        [60, 64, 60, 63, 67, 60, 64].map(f64::from)
    );
    assert_eq!(notes(r#"synth("saw").pitch("60 62").chord("[0,4] [0,3]");"#, 1.0), [60.0, 64.0, 62.0, 65.0]);
}

#[test]
fn named_chords_are_led_by_step_whatever_the_scale_and_wherever_playing_starts() {
    let code = r#"synth("fm").chords("<Dm7 G7 Cmaj7>");"#;
    // The textbook voicing: the fifth and the seventh fall, and the others stay.
    let led = [57, 60, 62, 65, 55, 59, 62, 65, 55, 59, 60, 64].map(f64::from);
    assert_eq!(notes_in("scale = 'whole_tone F#'", code, 3.0), led);
    assert_eq!(notes(r#"synth("fm").time(1).chords(["Dm7", "G7", "Cmaj7"]);"#, 3.0), led);
    assert_eq!(Rig::solo(code).seek(8.0).play(1.0).notes("a"), led[8..]);
}

#[test]
fn a_snippet_or_the_prelude_changes_the_key() {
    let code = r#"every(1); synth("saw").degree("2", 2);"#;
    let keys = [64.0, 65.0, 64.0];
    assert_eq!(notes(&format!(r#"{code} scale("<major:C minor:D>");"#), 3.0), keys);
    assert_eq!(
        notes_in("scale = 'major C'", &format!(r#"if between(1, 2) {{ scale("minor D"); }} {code}"#), 3.0),
        keys
    );
    let prelude = r#"prelude = 'if between(1, 2) { scale("D minor") } else { scale("major") }'"#;
    assert_eq!(notes_in(prelude, code, 3.0), keys);
}

#[test]
fn the_scale_none_keeps_fractions() {
    assert_eq!(notes_in("scale = 'none'", r#"synth("saw").note("0.5 3.86", 2);"#, 1.0), [60.5, 63.86]);
}

/// What an expression is on each beat.
fn on_beats(expression: &str, beats: usize) -> Vec<f64> {
    Rig::solo(&format!("every(1/4); print({expression});")).play(beats as f64 / 2.0 - 0.1).printed("a")
}

#[test]
fn between_and_curve_go_by_bars() {
    assert_eq!(on_beats("between(0.5, 1.25)", 7), [0.0, 0.0, 1.0, 1.0, 1.0, 0.0, 0.0]);
    assert_eq!(
        on_beats("curve([0.5, 10, 1.5, 50, 1.5, 0, 2, 2])", 10),
        [10, 10, 10, 20, 30, 40, 0, 1, 2, 2].map(f64::from)
    );
    let section = played(r#"every(1/4); if between(1, 2) { sample("kick*2"); }"#, 3.0);
    assert_eq!(each(&section, |it| it.start), [1.0, 1.5]);
}

#[test]
fn modulation_keeps_time_with_the_song() {
    assert_near(&on_beats(r#"lfo("sine", 1, 100, 300)"#, 5), &[200.0, 300.0, 200.0, 100.0, 200.0], 1e-9);
    assert_eq!(on_beats(r#"lfo("ramp", 1)"#, 5), [0.0, 0.25, 0.5, 0.75, 0.0]);
    assert_eq!(on_beats(r#"lfo("triangle", 1, 0, 4, 1/4)"#, 4), [2.0, 0.0, 2.0, 4.0]);
    assert_eq!(on_beats(r#"lfo("square", 1/2, 3, 5)"#, 3), [5.0, 3.0, 5.0]);
}

#[test]
fn random_modulation_repeats_with_the_seed_and_survives_a_seek() {
    let code = r#"every(1/4); print(lfo("random", 1/2));"#;
    let through = Rig::solo(code).play(5.9).printed("a");
    assert!(through.chunks(2).all(|pair| pair[0] == pair[1]) && through[0] != through[2]);
    assert_eq!(Rig::solo(code).seek(8.0).play(1.9).printed("a"), through[8..]);
    assert_ne!(Rig::new(&scene(&format!("seed = 9\n{FLAT}"), &[("a", code)])).play(5.9).printed("a"), through);
}

fn ring(expression: &str) -> Vec<f64> {
    Rig::solo(&format!("print({expression});")).play(0.001).prints("a").remove(0).1
}

#[test]
fn a_markov_chain_makes_only_the_moves_of_its_ring_and_as_often() {
    let chain = ring("markov([0, 1, 0, 2, 0, 1, 0, 1], 1001)");
    assert!(chain.windows(2).all(|pair| (pair[0] == 0.0) != (pair[1] == 0.0)));
    // 500 draws at one in four, within four standard deviations.
    assert!(chain.iter().filter(|value| **value == 2.0).count().abs_diff(125) < 39);
}

#[test]
fn lindenmayers_algae_grow_by_fibonacci_numbers() {
    assert_eq!(ring(r#"lsystem("0", "0=01 1=0", 4)"#), [0, 1, 0, 0, 1, 0, 1, 0].map(f64::from));
    assert_eq!([10, 30].map(|age| ring(&format!(r#"lsystem("0", "0=01 1=0", {age})"#)).len()), [144, 1024]);
}

#[test]
fn a_glider_moves_one_cell_diagonally_in_four_generations() {
    assert_eq!(ring(r#"life(hex("4020e00000000000"), 4)"#), ring(r#"hex("0020107000000000")"#));
    assert_eq!(ring(r#"life(hex("4020e00000000000"), 32)"#), ring(r#"hex("4020e00000000000")"#));
}

#[test]
fn a_drunk_walk_keeps_its_step_and_its_bounds() {
    let walk = ring("drunk(1000, 2, -3, 5)");
    assert!(walk.windows(2).all(|pair| (pair[0] - pair[1]).abs() <= 2.0));
    assert_eq!(ring("unique(drunk(1000, 2, -3, 5)).sort()"), Vec::from_iter((-3..=5).map(f64::from)));
}

#[test]
fn the_attractor_visits_both_wings_and_does_not_settle() {
    let path = ring("attractor(1000, -1, 1)");
    let crossings = path[500..].windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count();
    assert!(crossings > 10 && path.iter().all(|value| value.abs() < 1.0), "{crossings}");
}

#[test]
fn a_weighted_choice_keeps_its_odds() {
    let drawn = Rig::solo("rate(1000); print(choose([1, 2, 3], [3, 0, 1]));").play(1.0).printed("a");
    let count = |value: f64| drawn.iter().filter(|drawn| **drawn == value).count();
    assert!(count(2.0) == 0 && count(3.0).abs_diff(250) < 55);
}

/// The notes of a snippet under a Scala file with these pitches.
fn tuned(pitches: &[String], head: &str, code: &str) -> Vec<f64> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.scl");
    let text = format!("! mine.scl\r\nCaf\u{e9}\r\n{}\r\n{}\r\n", pitches.len(), pitches.join("\r\n"));
    // As an old editor on Windows saves it.
    std::fs::write(&path, Vec::from_iter(text.chars().map(|character| character as u8))).unwrap();
    notes_in(&format!("tuning = '{}'\n{head}", path.display()), code, 1.0)
}

#[test]
fn notes_and_degrees_count_the_steps_of_a_tuning() {
    let nineteen = Vec::from_iter((1..=19).map(|step| format!("{:.6}", f64::from(step) * 1200.0 / 19.0)));
    let expected = [60.0, 60.0 + 12.0 / 19.0, 72.0, 60.0 - 12.0 / 19.0];
    assert_near(&tuned(&nineteen, "", r#"synth("sine").note("0 1 19 -1", 2);"#), &expected, 1e-6);
    assert_near(&tuned(&nineteen, "", r#"synth("sine").degree("19 20 38 18", 1);"#), &expected, 1e-6);
    assert_eq!(tuned(&nineteen, "", r#"synth("sine").pitch("61");"#), [61.0]);

    let just = "16/15 9/8 6/5 5/4 4/3 45/32 3/2 8/5 5/3 9/5 15/8 2/1".split(' ').map(String::from);
    let triad = tuned(&Vec::from_iter(just), "scale = 'major D'", r#"synth("sine").degree("0 2 4", 2);"#);
    assert_near(&triad, &[1.0, 1.25, 1.5].map(|ratio: f64| 62.0 + 12.0 * ratio.log2()), 1e-9);
}

#[test]
fn a_project_plays_its_tuning_when_the_file_is_gone() {
    use wavefolk_core::terrain::{Assets, Job};
    let folder = tempfile::tempdir().unwrap();
    let compile = |assets: &mut Assets| {
        let scene = wavefolk_core::scene::Scene::parse("format = 2\ntuning = 'a.scl'").unwrap();
        wavefolk_core::Score::compile(scene, assets, &Job::default())
    };
    let mut assets = Assets::new(folder.path());
    let missing = compile(&mut assets).unwrap_err().remove(0);
    assert!(missing.place.line == 2 && missing.message.contains("a.scl"), "{missing}");
    std::fs::write(folder.path().join("a.scl"), "Fifths\n1\n3/2\n").unwrap();
    compile(&mut assets).unwrap();
    std::fs::remove_file(folder.path().join("a.scl")).unwrap();
    compile(&mut serde_json::from_str(&serde_json::to_string(&assets).unwrap()).unwrap()).unwrap();
}
