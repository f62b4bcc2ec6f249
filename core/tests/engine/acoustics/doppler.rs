//! Pitch and waveform of moving sound, against the formulas.

use super::*;

const TONE: &str = "synth(\"sine\").freq(1000);";

/// The pitch of the last half second of two.
fn pitch(text: &str, rate: f64) -> f64 {
    frequency(&Rig::at_rate(text, rate).play(2.0).audio[0][frames(1.5, rate)..], rate)
}

#[test]
fn a_sine_approaching_at_50_metres_a_second_arrives_343_over_293_higher() {
    let head = "[world]\nedges = 'open'\n[listener]\nlayout = 'mono'";
    let large = "[world]\ncell = 10\n[listener]\nlayout = 'mono'";
    for text in [
        scene(head, &[("a\nx = -600", &format!("vx = 200; {TONE}"))]),
        scene(head, &[("a", &format!("x = w/2 - 600 + 200 * secs; {TONE}"))]),
        scene(head, &[("a\ny = 700", &format!("walk(200); {TONE}"))]),
        scene(large, &[("a\nx = 1", &format!("x += 5 * dt; {TONE}"))]),
        scene(large, &[("a\nx = 1", &format!("travel(16, 16, 3/2); {TONE}"))]),
        scene(large, &[("a\nx = 1", &format!("every(1/8); vx = 5; {TONE}"))]),
        scene(large, &[("a\nx = 1", &format!("rate(1000); vx = 5; {TONE}"))]),
        scene("[world]\ncell = 10", &[("a\nx = 1", &format!("vx = 5; {TONE}"))]),
    ] {
        let error = cents(pitch(&text, RATE), 1000.0 * 343.0 / 293.0);
        assert!(error.abs() < 0.1, "{error} cents in\n{text}");
    }
}

#[test]
fn doppler_is_within_a_tenth_of_a_cent_for_moving_sources_and_listeners() {
    let mut worst = 0.0f64;
    for speed in [5.0, 20.0, 100.0, 170.0, -5.0, -20.0, -100.0, -170.0f64] {
        let agent = format!("a\ny = 0\nx = {}", 10.0 + (2.2 * speed).max(0.0));
        let source = open("", MONO, &[(&agent, &format!("vx = {}; {TONE}", -speed))]);
        let listener = open("", &format!("{MONO}\ncode = 'vx = {speed};'"), &[(&agent, TONE)]);
        for (text, ratio) in [(source, C / (C - speed)), (listener, (C + speed) / C)] {
            let error = cents(pitch(&text, RATE), 1000.0 * ratio).abs();
            assert!(error < 0.1, "{error} cents in\n{text}");
            worst = worst.max(error);
        }
    }
    println!("Doppler: {worst:.4} cents");
}

#[test]
fn a_source_and_a_listener_that_move_together_hear_no_shift() {
    let text = open("", &format!("{MONO}\ncode = 'vx = 90;'"), &[("a\nx = 20\ny = 5", &format!("vx = 90; {TONE}"))]);
    assert!(cents(pitch(&text, RATE), 1000.0).abs() < 0.01);
}

#[test]
fn the_speed_of_sound_is_the_scenes_times_the_hosts_factor() {
    let mut rig = Rig::new(&open("speed = 100", MONO, &[("a\nx = 30\ny = 0", &format!("vx = -10; {TONE}"))]));
    rig.controls.sound_speed = 0.5;
    assert!(cents(frequency(&rig.play(2.0).audio[0][72_000..], RATE), 1000.0 * 50.0 / 40.0).abs() < 0.1);
}

#[test]
fn the_flat_law_and_direct_sound_have_no_doppler() {
    for (law, code) in [("kind = 'flat'", ""), ("", "direct();")] {
        let text = open(law, MONO, &[("a\nx = 120\ny = 0", &format!("vx = -50; {code} {TONE}"))]);
        assert!(cents(pitch(&text, RATE), 1000.0).abs() < 0.01, "{text}");
    }
}

#[test]
fn pitch_delay_and_gain_are_the_same_at_any_sample_rate() {
    for rate in [22_050.0, 44_100.0, 96_000.0, 192_000.0] {
        let moving = open("", MONO, &[("a\nx = 120\ny = 0", &format!("vx = -50; {TONE}"))]);
        assert!(cents(pitch(&moving, rate), 1000.0 * C / (C - 50.0)).abs() < 0.1, "{rate}");
        let ear = &click(&open("", MONO, &[("a\nx = 20\ny = 0", INPUT)]), rate, 0.1)[0];
        let (centre, gain) = (centre(ear), response(ear, 0.0));
        assert!((centre - 20.0 / C * rate).abs() < 0.1, "{rate}: {centre}");
        assert!(decibels(20.0 * gain).abs() < 0.01, "{rate}: {gain}");
    }
}

#[test]
fn a_fly_by_errs_by_less_than_minus_80_db() {
    // A body trails its ticks by two of them and two chunks.
    let lag = 2.0 / 60.0 + 128.0 / RATE;
    for (quality, hz) in [("normal", 1000.0), ("high", 10_000.0)] {
        let code = format!("x = 50 * (secs - 0.6); y = 2; {INPUT}");
        let rig = feed(&open(&format!("{CLEAR}\nquality = '{quality}'"), MONO, &[("a", &code)]), RATE, 1.2, sine(hz));
        let error = |frame: usize| {
            // The root of (x - 50 delay)² + 2² = (c delay)².
            let (time, spare) = (frame as f64 / RATE, C * C - 50.0 * 50.0);
            let x = 50.0 * (time - lag - 0.6);
            let delay = (((50.0 * x).powi(2) + spare * (x * x + 4.0)).sqrt() - 50.0 * x) / spare;
            2.0 * (f64::from(rig.audio[0][frame]) * C * delay - sine(hz)(time - delay)).abs()
        };
        let worst = decibels((14_400..57_600).map(error).fold(0.0, f64::max));
        println!("fly-by at {quality}: {worst:.1} dB");
        assert!(worst < -80.0, "{quality}: {worst} dB");
    }
}
