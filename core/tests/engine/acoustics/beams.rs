//! Directivity, against the cardioid.

use super::*;
use crate::rig::{amplitude, roughness};

/// The first-order pattern, at an angle in degrees off the heading.
fn pattern(amount: f64, degrees: f64) -> f64 {
    1.0 - amount / 2.0 + amount / 2.0 * degrees.to_radians().cos()
}

#[test]
fn a_beam_has_the_gain_of_its_pattern_from_the_first_sample_on() {
    // The listener is straight up the page from the source.
    for (amount, heading) in
        [(1.0, 0.0), (1.0, 60.0), (1.0, 90.0), (1.0, 180.0), (0.5, 180.0), (0.3, -135.0), (0.0, 180.0)]
    {
        let code = format!("heading = {heading}; beam({amount}); {INPUT}");
        let rig =
            feed(&open(CLEAR, MONO, &[("a\nx = 0\ny = 4", &code)]), RATE, 0.03, |time| 0.5 * f64::from(time == 0.0));
        let gain = 8.0 * response(&rig.audio[0], 0.0);
        assert!((gain - pattern(amount, heading)).abs() < 1e-3, "{code}: {gain}");
    }
}

#[test]
fn a_beam_points_along_the_plane() {
    // Three ahead and four above.
    let ear = &click(&open(CLEAR, MONO, &[("a\nx = 0\ny = 3\nz = -4", &format!("beam(1); {INPUT}"))]), RATE, 0.03)[0];
    assert!((5.0 * response(ear, 0.0) - (1.0 + 3.0 / 5.0) / 2.0).abs() < 1e-3);
}

#[test]
fn a_sound_keeps_the_beam_that_it_set_out_with() {
    let code = format!("beam(1); if t == 10 {{ heading = 180; }} {INPUT}");
    let ear = &click(&open(CLEAR, MONO, &[("a\nx = 0\ny = 100", &code)]), RATE, 0.32)[0];
    assert!((100.0 * response(ear, 0.0) - 1.0).abs() < 1e-3);
}

#[test]
fn a_turning_beam_has_two_sidebands_and_no_more() {
    let code = format!("beam(1); turn(4 * 360 * dt); {INPUT}");
    let rig = feed(&open(CLEAR, MONO, &[("a\nx = 0\ny = 2", &code)]), RATE, 1.2, sine(1000.0));
    let level = |hz: f64| amplitude(&rig.audio[0][9600..], hz, RATE) / 0.25;
    // (1 + cos) / 2 is a half, and a quarter on each side.
    for (hz, expected) in [(1000.0, 0.5), (996.0, 0.25), (1004.0, 0.25)] {
        assert!((level(hz) - expected).abs() < 2e-3, "{hz}: {}", level(hz));
    }
    // Of the ticks, and of the chunks.
    for hz in [1008.0, 1056.0, 1060.0, 1064.0, 1746.0, 1750.0, 1754.0] {
        assert!(decibels(level(hz)) < -80.0, "{hz}: {}", decibels(level(hz)));
    }
}

#[test]
fn an_agent_hears_another_through_its_beam() {
    let level = |heading: f64| {
        let source = format!("heading = {heading}; beam(1); {INPUT}");
        let text = open(CLEAR, MONO, &[("a\nx = 5\ny = 5", &source), ("ear\nx = 7\ny = 5", "print(heard.level);")]);
        *feed(&text, RATE, 0.3, sine(1000.0)).printed("ear").last().unwrap()
    };
    let ahead = level(90.0);
    assert!(ahead > 0.1 && (level(0.0) / ahead - 0.5).abs() < 0.01 && level(270.0) / ahead < 0.01);
}

#[test]
fn new_code_gains_and_loses_a_beam_with_no_click() {
    let text = |code: &str| open(CLEAR, MONO, &[("a\nx = 0\ny = -2", &format!("{code} {INPUT}"))]);
    let mut rig = Rig::new(&text(""));
    rig.input = (0..28_800).map(|frame| sine(200.0)(f64::from(frame) / RATE) as f32).collect();
    rig.play(0.2).run(&text("beam(1);")).play(0.2).run(&text("")).play(0.2);
    let level = |from: usize| amplitude(&rig.audio[0][from..][..4800], 200.0, RATE);
    assert!(level(14_400) < 1e-4 && (level(24_000) - 0.25).abs() < 1e-3);
    assert!(roughness(&rig.audio[0][4800..]) < 1.2 * roughness(&rig.audio[0][4800..9000]));
}
