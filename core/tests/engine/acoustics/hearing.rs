//! Agents that listen, and agents that play what they hear.

use super::*;
use crate::rig::{amplitude, assert_near, peak};

/// What a listening agent 2 m from a singer last printed.
fn overheard(rate: f64, singer: &str, reading: &str) -> Vec<f64> {
    let agents = [("singer\nx = 0\ny = 0", singer), ("ear\nx = 2\ny = 0", &format!("print({reading});"))];
    Rig::at_rate(&open("", MONO, &agents), rate).play(0.4).prints("ear").pop().unwrap().1
}

#[test]
fn heard_pitch_is_within_five_cents_from_60_hz_to_2_khz() {
    let mut worst = 0.0f64;
    for (rate, wave) in [(RATE, "sine"), (RATE, "saw"), (44_100.0, "square"), (96_000.0, "triangle")] {
        for hz in (0..=16).map(|step| 60.0 * (2000.0f64 / 60.0).powf(f64::from(step) / 16.0)) {
            let heard = overheard(rate, &format!("synth(\"{wave}\").freq({hz});"), "[heard.pitch, heard.clarity]");
            assert!(cents(heard[0], hz).abs() < 5.0 && heard[1] > 0.9, "a {wave} of {hz} Hz: {heard:?}");
            worst = worst.max(cents(heard[0], hz).abs());
        }
    }
    println!("heard pitch: {worst:.2} cents");
}

#[test]
fn heard_pitch_finds_a_fundamental_that_no_agent_sings() {
    for hz in [70.0, 200.0, 555.0] {
        let choir = ("choir\ncount = 3", &*format!("x = 1 + i; y = 0; synth(\"sine\").freq({hz} * (i + 3));"));
        let mut rig = Rig::new(&open("", MONO, &[choir, ("ear\nx = 0\ny = 2", "print(heard.pitch);")]));
        let heard = rig.play(0.4).printed("ear").pop().unwrap();
        assert!(cents(heard, hz).abs() < 5.0, "{heard} for {hz} Hz");
    }
}

#[test]
fn an_agent_hears_the_others_through_the_law_and_never_itself() {
    let ear = "vx = 20; synth(\"saw\").freq(77); print([heard.pitch, heard.centroid, heard.level * (50 - x)]);";
    let text = open("", MONO, &[("far\nx = 50\ny = 0", INPUT), ("ear\nx = 0\ny = 0", ear)]);
    let heard = feed(&text, RATE, 0.6, sine(500.0)).prints("ear").pop().unwrap().1;
    let hz = 500.0 * (C + 20.0) / C;
    assert_near(&heard[..2], &[hz, hz], 1.0);
    // The level trails the approach by some 80 ms, or 1.6 m in 38.
    assert_near(&heard[2..], &[0.5 / 2f64.sqrt() * 38.0 / 39.6], 0.005);
}

#[test]
fn silence_is_heard_as_zeros() {
    let reading = "[heard.level, heard.onset, heard.onset_time, heard.pitch, heard.clarity, heard.centroid]";
    assert_eq!(overheard(RATE, "", reading), [0.0; 6]);
}

#[test]
fn each_drum_hit_is_one_onset_at_the_time_that_it_arrives() {
    for drum in ["kick", "snare", "hat", "clap", "tom", "rim"] {
        let drummer = format!("sample(\"{drum}\").time(1/8);");
        let agents =
            [("a\nx = 0\ny = 0", &*drummer), ("ear\nx = 17\ny = 0", "if heard.onset { print(heard.onset_time); }")];
        let exact = Vec::from_iter((0..8).map(|hit| 0.25 * f64::from(hit) + 17.0 / C));
        assert_near(&Rig::new(&open("", MONO, &agents)).play(2.0).printed("ear"), &exact, 0.001);
    }
}

#[test]
fn an_echo_passes_on_what_it_hears_a_chunk_later() {
    // The source's fader is down, which only the listener notices.
    let agents = [("a\nx = 3\ny = 4\nvolume = -80", INPUT), ("wall\nx = 3\ny = 0", "synth(\"echo\");")];
    let ear = &click(&open(CLEAR, MONO, &agents), RATE, 0.2)[0];
    assert!((loudest(ear) as f64 - 7.0 / C * RATE - 64.0).abs() <= 1.0);
    assert!(decibels(12.0 * response(ear, 1000.0)).abs() < 0.1);
}

#[test]
fn eight_echoes_on_one_spot_stay_under_the_ceiling_and_recover() {
    for (echo, seconds) in [
        ("synth(\"echo\");", 1.0),
        ("synth(\"echo\").gain(if secs < 1 { 8 } else { 1 });", 2.0),
        ("synth(\"echo\").gain(2).lowpass(900, 0.5);", 3.0),
    ] {
        let agents = [("hit", "sample(\"snare\").trigger(t == 0);"), ("echo\ncount = 8\nx = 16\ny = 16", echo)];
        let mut rig = Rig::new(&scene(&format!("[listener]\n{MONO}"), &agents));
        let ear = &rig.play(seconds + 0.2).audio[0];
        let (most, last) = (peak(ear), peak(&ear[frames(seconds, RATE)..]));
        assert!(most > 0.3 && most <= 1.0 && last < 1e-4, "{echo}: {most}, then {last}");
    }
}

#[test]
fn the_sidechain_flies_through_the_world() {
    let rig = feed(&open("", MONO, &[("a\nx = 60\ny = 0", &format!("vx = -30; {INPUT}"))]), RATE, 1.0, sine(700.0));
    let (ear, hz) = (&rig.audio[0][24_000..], 700.0 * C / (C - 30.0));
    assert!(cents(frequency(ear, RATE), hz).abs() < 0.1 && amplitude(ear, hz, RATE) > 0.5 / 60.0);
}

#[test]
fn heard_bands_are_the_levels_of_the_octaves() {
    for (rate, hz, band) in
        [(RATE, 45.0, 0), (RATE, 125.0, 1), (44_100.0, 1100.0, 4), (96_000.0, 3000.0, 6), (RATE, 15e3, 8)]
    {
        let agents =
            [("singer\nx = 0\ny = 0", INPUT), ("ear\nx = 0\ny = 0", "for k in 0..9 { print(heard.bands[k]); }")];
        let bands = feed(&open("", MONO, &agents), rate, 0.15, sine(hz)).printed("ear");
        let expected = Vec::from_iter((0..9).map(|other| if other == band { 0.5 / 2f64.sqrt() } else { 0.0 }));
        assert_near(&bands[bands.len() - 9..], &expected, 0.01);
    }
}

/// What an agent at the origin, which faces 10°, last gave as `heard.direction`.
fn direction(others: &[(&str, &str)]) -> f64 {
    let agents = [others, &[("ear\nx = 0\ny = 0", "heading = 10; print(heard.direction);")]].concat();
    Rig::new(&open("", MONO, &agents)).play(0.3).printed("ear").pop().unwrap()
}

#[test]
fn heard_direction_is_the_heading_of_the_strongest_sound() {
    let (bass, hiss) = ("synth(\"sine\").freq(50);", "synth(\"saw\").freq(900).gain(0.5);");
    let heading = |x: f64, y: f64| x.atan2(-y).to_degrees().rem_euclid(360.0);
    for (others, expected) in [
        (&[("a\nx = 3\ny = 0\nz = 2", bass)][..], 90.0),
        (&[("a\nx = -3\ny = -4", bass), ("b\nx = 0\ny = 5", hiss)], heading(-3.0, -4.0)),
        // The nearer one wins though it is the quieter.
        (&[("a\nx = -12\ny = -16", bass), ("b\nx = 0\ny = 2", hiss)], 180.0),
        // It stays after the sound, and until there is one the agent keeps its heading.
        (&[("a\nx = 1\ny = 1", "synth(\"saw\").time(1).shape(1, 20);")], 135.0),
        (&[("a\nx = 1\ny = 1", "")], 10.0),
    ] {
        assert_near(&[direction(others)], &[expected], 1e-3);
    }
}

#[test]
fn a_fast_source_is_heard_where_it_was() {
    // At 0.3 s it passes due north, and what arrives then left it 34.3 m * 0.1 / cos earlier: at an angle whose sine is its Mach number.
    let passing = direction(&[("a", "x = 34.3 * (secs - 0.3); y = -34.3; synth(\"saw\").freq(800);")]);
    // The body trails its snippet by 36 ms, and the last tick is up to 17 ms old.
    let trailing = (0.036f64 + 0.017).atan().to_degrees();
    assert_near(&[passing], &[360.0 - 0.1f64.asin().to_degrees() - trailing], 0.4);
}

#[test]
fn a_source_that_faces_away_is_heard_from_the_wall_that_it_faces() {
    let head = "[world]\ncell = 1\n[room]\norder = 1\ntail = false\nfloor = 30\nceiling = 30";
    let singer = ("a\nx = 28\ny = 16", "heading = 45; beam(1); synth(\"saw\").freq(500);");
    let mut rig = Rig::new(&scene(head, &[singer, ("ear\nx = 24\ny = 20", "print(heard.direction);")]));
    // Its image in the right wall stands at x = 36.
    assert_near(&[rig.play(0.2).printed("ear").pop().unwrap()], &[12f64.atan2(4.0).to_degrees()], 0.01);
}
