//! Crowds that hear each other in format 2. Four hearers are too few for a crowd, so they give the exact readings.

use wavefolk_core::compile;

use super::*;
use crate::rig::{assert_near, peak, score, upgraded};

const WALK: &str = "if t == 0 { heading = rand(0, 360); } walk(3);";
const WALLS: &str = "[terrain]\ncode = 'x % 11 == 5 && y % 8 < 5'\nwalls = true";

/// Four probes that print a reading, among 66 others that read it too if it is a `crowd`.
fn among(head: &str, code: &str, reading: &str, crowd: bool, more: &[(&str, &str)]) -> String {
    let probe = format!("{code} print({reading});");
    let rest = format!("{code} mem.heard = {};", if crowd { "heard.level" } else { "0" });
    upgraded(&scene(head, &[&[("probe\ncount = 4", &*probe), ("rest\ncount = 66", &rest)], more].concat()))
}

fn is_crowd(text: &str) -> bool {
    let score = score(text);
    compile::air(&score, score.setup(RATE)).unwrap().crowd.is_some()
}

#[test]
fn only_many_hearers_in_format_2_are_a_crowd() {
    let hearing = |count: usize| scene("", &[(&format!("a\ncount = {count}"), "synth(\"sine\").gain(heard.level);")]);
    assert!(is_crowd(&upgraded(&hearing(65))) && !is_crowd(&upgraded(&hearing(64))) && !is_crowd(&hearing(65)));
    assert!(is_crowd(&among("", "", "heard.level", true, &[])) && !is_crowd(&among("", "", "heard.level", false, &[])));
    let mentions = |text: &str| compile::upgrade_notes(&score(text), text).iter().any(|note| note.contains("crowd"));
    assert!(mentions(&hearing(65)) && !mentions(&hearing(64)));
}

#[test]
fn levels_are_within_a_decibel_of_exact_hearing() {
    for (head, sound) in [
        ("", "synth(\"sine\").freq(200 + i)"),
        ("", "beam(1); synth(\"sine\").freq(440)"),
        ("[world]\ncell = 1", "sample(\"snare\").trigger(rand(0, 1) < 0.05)"),
        (WALLS, "synth(\"saw\").freq(150 + 7 * i)"),
    ] {
        let code = format!("{WALK} {sound}.gain(0.05);");
        let [exact, crowd] = [false, true]
            .map(|crowd| Rig::new(&among(head, &code, "heard.level", crowd, &[])).play(0.3).printed("probe"));
        let heard = Vec::from_iter(exact.iter().zip(&crowd).filter(|(exact, _)| **exact > 1e-5));
        let near = heard.iter().filter(|(exact, crowd)| decibels(*crowd / *exact).abs() < 1.0).count();
        assert!(heard.len() > 50 && near * 100 >= heard.len() * 95, "{sound}: {near} of {}", heard.len());
    }
}

#[test]
fn a_strong_source_keeps_its_onsets_pitch_and_direction() {
    let murmur = format!("{WALK} synth(\"noise\").gain(0.001);");
    let singer = [("singer\nx = 20\ny = 12", "synth(\"saw\").freq(330).time(1/8).shape(1, 200);")];
    let reading = "[heard.onset, heard.onset_time, heard.pitch, heard.direction, heard.clarity]";
    let [exact, crowd] =
        [false, true].map(|crowd| Rig::new(&among("", &murmur, reading, crowd, &singer)).play(0.4).prints("probe"));
    let late = || exact.iter().zip(&crowd).filter(|((frame, _), _)| *frame > 4800).map(|((_, a), (_, b))| (a, b));
    assert_eq!(late().filter(|(exact, _)| exact[0] > 0.0).count(), 4);
    assert!(late().filter(|(exact, _)| exact[4] >= 0.9).count() > 40);
    for (exact, crowd) in late() {
        assert_near(&crowd[..1], &exact[..1], 0.01 * exact[0]);
        assert_near(&crowd[1..2], &exact[1..2], 1e-9);
        // As a note dies away, the far noise decides the pitch.
        assert!(exact[4] < 0.9 || cents(crowd[2], exact[2]).abs() < 1.0, "{crowd:?} for {exact:?}");
        assert_near(&crowd[3..4], &exact[3..4], 0.01);
    }
}

#[test]
fn a_crowd_gives_the_same_bytes_at_any_block_size_and_through_a_run_of_the_same_code() {
    let code =
        format!("{WALK} synth(\"sine\").freq(200 + i).gain(0.02 + 0.1 * heard.level); synth(\"echo\").gain(0.3);");
    let text = upgraded(&scene(WALLS, &[("a\ncount = 66", &code)]));
    let (mut plain, mut other) = (Rig::new(&text), Rig::new(&text));
    other.block = 37;
    other.play_frames(2000).run(&text).play_frames(2000);
    assert!(plain.play_frames(4000).audio == other.audio && peak(&other.audio[0]) > 0.01);
}

#[test]
fn a_crowd_of_echoes_dies_away_also_as_it_grows_and_shrinks() {
    let text = |count: usize| {
        let echoes = (&*format!("echo\ncount = {count}"), "synth(\"echo\");");
        upgraded(&scene("[world]\ncell = 0.02", &[("hit", "synth(\"saw\").trigger(t == 0).shape(1, 20);"), echoes]))
    };
    let mut rig = Rig::new(&text(70));
    rig.play(0.03).run(&text(75)).play(0.02).run(&text(10)).play(0.02).run(&text(70)).play(0.2);
    let (most, last) = (peak(&rig.audio[0]), peak(&rig.audio[0][frames(0.25, RATE)..]));
    assert!(most > 0.3 && last < 1e-3, "{most}, then {last}");
}
