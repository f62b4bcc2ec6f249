//! Format 2: a body sounds where it is, and its jumps keep their hits.

use super::*;
use crate::rig::{amplitude, difference, peak, upgraded};

/// How far the sound of a source is from the formula's, in decibels, between two times. `place` is of seconds.
fn error(text: &str, place: impl Fn(f64) -> [f64; 2], hz: f64, from: f64, to: f64) -> f64 {
    let rig = feed(&upgraded(text), RATE, to, sine(hz));
    let error = |frame: usize| {
        let time = frame as f64 / RATE;
        let distance = |delay: f64| place(time - delay)[0].hypot(place(time - delay)[1]);
        let delay = (0..20).fold(0.0, |delay, _| distance(delay) / C);
        2.0 * (f64::from(rig.audio[0][frame]) * C * delay - sine(hz)(time - delay)).abs()
    };
    decibels((frames(from, RATE)..frames(to, RATE)).step_by(7).map(error).fold(0.0, f64::max))
}

#[test]
fn a_body_in_steady_motion_is_heard_from_where_it_is() {
    for code in [
        "if t == 0 { vx = 30; }",
        "x = 30 * secs - 9;",
        "x = 15 * beats - 9;",
        "x = 30 * age - 9;",
        "if t > 0 { x += 30 * dt; } else { x += 30 * dt - 0.5; }",
        "heading = 90; walk(30);",
        "travel(21, 2, 1/2);",
        "rate(500); vx = 30;",
        "every(1/16); vx = 30;",
    ] {
        let text = open(CLEAR, MONO, &[("a\nx = -9\ny = 2", &format!("{code} {INPUT}"))]);
        let error = error(&text, |time| [30.0 * time - 9.0, 2.0], 1000.0, 0.05, 0.5);
        assert!(error < -80.0, "{code}: {error} dB");
    }
}

#[test]
fn so_is_a_listener() {
    let text = open(CLEAR, &format!("{MONO}\ncode = 'x = 30 * secs;'"), &[("a\nx = 20\ny = 0", INPUT)]);
    // It meets the click of 0.1 s when 30 t + c (t - 0.1) = 20.
    let expected = (20.0 + C * CLICK) / (C + 30.0) - CLICK;
    assert!((centre(&click(&upgraded(&text), RATE, 0.08)[0]) - expected * RATE).abs() < 0.5);
}

#[test]
fn a_curve_and_a_bounce_are_known_ahead() {
    // The spline cuts a curve by its acceleration times a sixth of a tick squared: here 0.9 mm, or -44 dB at 400 Hz.
    let text = open(CLEAR, MONO, &[("a", &format!("x = 6 + 2 * sin(PI * secs); y = 0; {INPUT}"))]);
    let curve = error(&text, |time| [6.0 + 2.0 * (TAU / 2.0 * time).sin(), 0.0], 400.0, 0.1, 0.8);
    assert!(curve < -40.0, "{curve}");
    let code = format!("edges(\"bounce\"); if t == 0 {{ vx = 20; }} {INPUT}");
    let text = open(CLEAR, MONO, &[("a\nx = 28\ny = 0", &code)]);
    let bounce = error(&text, |time| [32.0 - (20.0 * time - 4.0).abs(), 0.0], 1000.0, 0.35, 0.6);
    assert!(bounce < -80.0, "{bounce}");
}

#[test]
fn the_sidebands_of_a_foreseen_circle_stay_under_minus_80_db() {
    for code in ["x = 5 * cos(PI * secs); y = 5 * sin(PI * secs);", "force(-PI * PI * x, 0);"] {
        let text = upgraded(&open(CLEAR, MONO, &[("a\nx = 0.2\ny = 5", &format!("{code} {INPUT}"))]));
        let rig = feed(&text, RATE, 1.6, sine(1000.0));
        let level = |hz: f64| amplitude(&rig.audio[0][28_800..], hz, RATE);
        let sidebands = [940.0, 1060.0, 1120.0, 250.0, 1750.0].map(|hz| decibels(level(hz) / level(1000.0)));
        assert!(sidebands.iter().all(|level| *level < -80.0), "{code}: {sidebands:?}");
    }
}

#[test]
fn a_sudden_start_is_caught_up_with_gently() {
    let text = open(CLEAR, MONO, &[("a\nx = 5\ny = 0", &format!("if t == 6 {{ vx = 10; }} {INPUT}"))]);
    let rig = feed(&upgraded(&text), RATE, 0.6, sine(1000.0));
    let shifts = rig.audio[0][2400..].chunks(480).map(|part| cents(frequency(part, RATE), 1000.0));
    let (steady, most) = (cents(C / (C + 10.0), 1.0), shifts.fold(0.0, f64::min));
    assert!(most < steady && most > 1.25 * steady, "{most} against {steady}");
    assert!(error(&text, |time| [5.0 + 10.0 * (time - 0.1), 0.0], 1000.0, 1.1, 1.2) < -80.0);
}

#[test]
fn a_random_force_and_a_leap_bend_the_pitch_little_more_than_in_format_1() {
    for code in ["force(rand(-200, 200), 0); friction(9);", "x = 20 + 6 * secs + 9 * (floor(secs / 0.4) % 2);"] {
        let text = open(CLEAR, MONO, &[("a\nx = 20\ny = 0", &format!("{code} {INPUT}"))]);
        // The ninth decile of the change from one hundredth of a second to the next, which leaves out a crossfade.
        let [old, new] = [text.clone(), upgraded(&text)].map(|text| {
            let rig = feed(&text, RATE, 1.0, sine(1000.0));
            // In format 1 a leap away leaves a silence, which has no pitch.
            let parts = rig.audio[0][7200..].chunks(480).filter(|part| peak(part) > 1e-4);
            let pitches = Vec::from_iter(parts.map(|part| frequency(part, RATE)));
            let mut bends = Vec::from_iter(pitches.windows(2).map(|pair| cents(pair[1], pair[0]).abs()));
            bends.sort_by(f64::total_cmp);
            bends[bends.len() * 9 / 10]
        });
        assert!(new < 1.5 * old + 2.0, "{code}: {new} cents against {old}");
    }
}

#[test]
fn a_position_that_is_set_in_steps_sounds_as_in_format_1() {
    let code = format!("x = [5, 6, 4][beats * 4]; y = 0; {INPUT}");
    let text = open(CLEAR, MONO, &[("a", &code)]);
    let [old, new] = [text.clone(), upgraded(&text)].map(|text| feed(&text, RATE, 0.5, sine(500.0)).audio);
    assert!(difference(&old, &new) < -100.0);
}

#[test]
fn a_click_from_each_of_many_places_in_flight_arrives() {
    // Sixteen places in 0.8 s, each with a click, and all up to a second away.
    let metres = |index: usize| 20.0 + (index * 7 % 16) as f64 * 21.0;
    let code = format!("if t % 3 == 0 {{ jump(20 + t / 3 * 7 % 16 * 21, 0); }} {INPUT}");
    let hearer = "rate(200); if heard.onset { print(heard.onset_time); }";
    let text = upgraded(&open(&format!("{CLEAR}\nrolloff = 0"), MONO, &[("a", &code), ("ear\nx = 0\ny = 0", hearer)]));
    let rig = feed(&text, RATE, 1.85, |time| 0.4 * f64::from(time < 0.8 && frames(time, RATE) % 2400 == 960));
    let mut arrivals = Vec::from_iter((0..16).map(|index| 0.05 * index as f64 + 0.02 + metres(index) / C));
    for arrival in &arrivals {
        let gain = response(&rig.audio[0][frames(*arrival, RATE) - 8..][..16], 0.0) / 0.4;
        assert!((gain - 1.0).abs() < 0.01, "at {arrival}: {gain}");
    }
    assert!((response(&rig.audio[0], 0.0) / 0.4 - 16.0).abs() < 0.1);
    // An ear takes hits under 45 ms apart for one.
    arrivals.sort_by(f64::total_cmp);
    for pair in arrivals.windows(2).filter(|pair| pair[1] - pair[0] > 0.05) {
        assert!(
            rig.printed("ear").iter().any(|time| (time - pair[1]).abs() < 0.002),
            "{pair:?}: {:?}",
            rig.printed("ear")
        );
    }
}

#[test]
fn a_hit_after_a_jump_on_the_grid_arrives_on_the_beat() {
    let head = format!("tempo = 240\n[world]\ncell = 2\n[law]\n{CLEAR}\nrolloff = 0\n[listener]\nx = 0\ny = 0\n{MONO}");
    for hits in ["trigger(true)", "time(1/4)"] {
        let code = format!("every(1/4); jump([1, 30, 2, 20, 31][t], 0); synth(\"noise\").{hits}.shape(0, 10);");
        let mut rig = Rig::new(&upgraded(&scene(&head, &[("a", &code)])));
        let ear = &rig.play(1.4).audio[0];
        for beat in (1..=5).map(|beat| frames(0.25 * f64::from(beat), RATE)) {
            assert!(peak(&ear[beat - 4800..beat - 48]) < 1e-4 && peak(&ear[beat..beat + 48]) > 0.01, "{hits}: {beat}");
        }
        // The hit for 1.5 s has set out too.
        assert_eq!(rig.hits("a").len(), 7);
    }
}

#[test]
fn all_this_is_the_same_at_any_block_size() {
    let hopper = "every(1/16); jump(rand(0, w), rand(0, h), rand(0, 9)); sample(\"rim\").trigger(true);";
    let marble =
        "if t == 0 { turn(rand(0, 360)); walk(30); } solid(3); beam(1); synth(\"saw\").gain(0.2 + impact / 99);";
    let glider = "x = 16 + 9 * sin(3 * secs); synth(\"sine\");";
    let text = upgraded(&scene("[world]\ncell = 2", &[("a", hopper), ("b\ncount = 4", marble), ("c", glider)]));
    let [whole, split] = [512, 37].map(|block| {
        let mut rig = Rig::new(&text);
        rig.block = block;
        rig.play(0.6);
        rig.audio
    });
    assert!(peak(&whole[0]) > 1e-3 && whole == split);
}
