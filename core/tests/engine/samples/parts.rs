//! Starts, ends, slices, chokes and transposition.

use super::studio::*;
use crate::rig::{FLAT, RATE, Rig, scene};

const ONCE: &str = ".time(16)";

#[test]
fn a_sample_at_its_own_rate_plays_its_own_frames() {
    let frames = clicks(4, 9600);
    let played = Studio::mono(&frames).play(&format!("sample(\"s0\"){ONCE};"), 0.15);
    assert!(played.iter().zip(&frames).skip(5).all(|(played, frame)| (played - TRIM * frame).abs() < 1e-6));
}

#[test]
fn start_end_slice_and_onset_choose_their_frames() {
    // Four tones of a quarter of a second each, with sharp attacks.
    let decayed =
        |hz| tone(hz, 0.25, RATE).into_iter().enumerate().map(|(at, frame)| frame * (-(at as f32) / 3000.0).exp());
    let studio = Studio::mono(&Vec::from_iter([400.0, 900.0, 1500.0, 2200.0].into_iter().flat_map(decayed)));
    let cases = [
        (".start(0.75)", 2200.0),
        (".end(0.25)", 400.0),
        (".start(0.25).end(0.5)", 900.0),
        (".start(0.5).end(0.25)", 900.0),
        (".slice(4, 2)", 1500.0),
        (".slice(4, -1)", 2200.0),
        (".start(0.5).slice(2, 1)", 2200.0),
        (".onset(1)", 900.0),
        (".onset(6)", 1500.0),
        (".slice(4, 1).speed(-1)", 900.0),
    ];
    for (calls, hz) in cases {
        let played = studio.play(&format!("sample(\"s0\"){ONCE}{calls};"), 0.4);
        assert!(cents(pitch_and_spur(&played[..12_000]).0, hz).abs() < 20.0, "{calls}");
        assert!(peak(&played[11_000..11_900]) > 0.0 && peak(&played[12_100..]) == 0.0, "{calls}");
        let is_backwards = calls.contains("-1)") && calls.contains("speed") || calls.contains("(0.5).end");
        assert_eq!(peak(&played[..3000]) < peak(&played[9000..]), is_backwards, "{calls}");
    }
}

#[test]
fn a_cut_through_a_steady_tone_does_not_click() {
    let frames = tone(110.0, 1.0, RATE);
    let studio = Studio::mono(&frames);
    let codes = [
        "sample(\"s0\").time(1/8).start(0.103).end(0.207);",
        "sample(\"s0\").time(1/16).slice(7, [3, 1, 4, 6]);",
        "sample(\"s0\").time(1/8).slice(13, [3, 1]).speed(-1);",
        "sample(\"s0\").looping(0.103, 0.207);",
        "sample(\"s0\").slice(13, floor(secs * 9));",
        "sample(\"s0\").start(0.103).end(0.207).speed(-1);",
    ];
    for code in codes {
        // A fade over 2 ms is itself about as steep as this tone. A click would be 60 times as steep.
        let ratio = steepest(&studio.play(code, 1.0)) / (TRIM * steepest(&frames));
        assert!((0.9..3.0).contains(&ratio), "{code}: {ratio}");
    }
}

#[test]
fn a_slice_that_starts_with_an_attack_keeps_it() {
    let frames = clicks(8, 48_000);
    let played = Studio::mono(&frames).play(&format!("sample(\"s0\"){ONCE}.slice(8, 3);"), 0.1);
    assert!((played[8] / (TRIM * frames[8]) - 1.0).abs() < 0.01);
}

#[test]
fn a_hit_chokes_its_group_in_any_voice_or_agent() {
    let studio = Studio::new(RATE, &[&[&tone(400.0, 2.0, RATE)], &[&tone(3000.0, 0.01, RATE)]]);
    let open = "sample(\"s0\").time(1).choke(1);";
    let closed = |group| format!("sample(\"s1\").time(1, 1/4).choke({group});");
    for (group, is_choked) in [(1, true), (2, false)] {
        let together = studio.play(&format!("{open}\n{}", closed(group)), 1.0);
        let agents = [("a", open), ("b", &closed(group))];
        let apart = heard(Rig::new(&scene(&format!("{}{FLAT}", studio.table), &agents)).play(1.0));
        for played in [together, apart] {
            assert!(peak(&played[23_000..24_000]) > 0.2);
            assert_eq!(peak(&played[24_600..]) == 0.0, is_choked);
        }
    }
}

#[test]
fn a_root_note_is_the_pitch_that_plays_as_recorded() {
    let studio = Studio::mono(&tone(220.0, 1.0, RATE));
    for (calls, hz) in [(".root(57).pitch(69)", 440.0), (".root(57)", 220.0), (".pitch(72)", 440.0)] {
        let played = studio.play(&format!("sample(\"s0\"){ONCE}{calls};"), 0.4);
        assert!(cents(pitch_and_spur(&played).0, hz).abs() < 1.0, "{calls}");
    }
}

#[test]
fn a_sample_transposed_past_nyquist_leaves_no_alias() {
    for rate in [44_100.0, 48_000.0, 96_000.0] {
        for (hz, speed) in
            [(19_000.0, 1.3), (12_100.0, 2.0), (15_000.0, 2.0), (9000.0, 3.1), (7000.0, 8.0), (3000.0, 16.0)]
        {
            let studio = Studio::new(rate, &[&[&tone(hz, 2.0, rate)]]);
            let played = studio.play(&format!("sample(\"s0\"){ONCE}.speed({speed:?});"), 0.1);
            let level = 20.0 * (peak(&played[480..]) / (0.5 * TRIM)).log10();
            assert!(level < -80.0, "{hz} Hz at {rate} Hz and {speed} times the speed: {level} dB");
        }
    }
}

#[test]
fn a_transposed_tone_keeps_its_level_and_gains_no_other() {
    for (hz, speed) in [(1000.0, 0.37), (16_000.0, 0.5), (16_000.0, 1.0), (10_000.0, 1.5), (2000.0, 7.3)] {
        let studio = Studio::new(44_100.0, &[&[&tone(hz, 2.0, 44_100.0)]]);
        let played = studio.play(&format!("sample(\"s0\"){ONCE}.speed({speed:?});"), 0.25);
        let (found, spur) = pitch_and_spur(&played[2400..]);
        let level = 20.0 * (amplitude(&played[2400..], hz * speed) / f64::from(0.5 * TRIM)).log10();
        assert!(
            cents(found, hz * speed).abs() < 1.0 && spur < -80.0 && level.abs() < 0.2,
            "{hz} x {speed}: {spur}, {level}"
        );
    }
}

#[test]
fn every_way_of_playing_gives_the_same_bytes_at_any_block_size() {
    let (left, right) = (clicks(8, 40_000), tone(330.0, 40_000.0 / RATE, RATE));
    let studio = Studio::new(44_100.0, &[&[&left, &right]]);
    let code = "sample(\"s0\").time(1/16).slice(8, [3, 1, 6]).fit(1/2).choke(1).pan([-1, 0.3]);
        sample(\"s0\").stretch(3/4).width(0.5).record(\"t\", 1/4);
        sample(\"s0\").looping(0.1, 0.11).speed(2 * sin(9 * secs));
        sample(\"t\").time(1/4).choke(1);";
    let play = |block| {
        let mut rig = Rig::new(&scene(&studio.table, &[("a", code)]));
        rig.block = block;
        heard(rig.play(1.5));
        rig.audio
    };
    let whole = play(512);
    assert!(peak(&whole[0]) > 0.1 && whole == play(37));
}
