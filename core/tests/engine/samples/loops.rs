//! Loops, of a whole file or between its own points.

use super::studio::*;
use crate::rig::{FLAT, RATE, Rig, scene};

fn on_terrain(format: i32, code: &str) -> Vec<f32> {
    let text = scene(&format!("[terrain]\nsamples = '{}'\n{FLAT}", fixture("loops")), &[("a", code)]);
    heard(Rig::new(&text.replacen("format = 1", &format!("format = {format}"), 1)).play(2.5))
}

#[test]
fn a_seamless_loop_has_no_spur_over_80_db_down_in_either_format() {
    for format in [1, 2] {
        for code in ["sample(\"seamless\");", "sample(\"seamless\").speed(-1.37);", "sample(\"cycle\").pitch(79);"] {
            let (_, spur) = pitch_and_spur(&on_terrain(format, code)[24_000..]);
            assert!(spur < -80.0, "{code} in format {format}: {spur} dB");
        }
    }
}

#[test]
fn loop_points_that_meet_give_a_steady_tone() {
    let studio = Studio::new(44_100.0, &[&[&tone(440.0, 1.0, 44_100.0)]]);
    for calls in [".looping(0.25, 0.5)", ".looping(0.25, 0.5).speed(-1)", ".time(4).looping(0.5, 1)"] {
        let (hz, spur) = pitch_and_spur(&studio.play(&format!("sample(\"s0\"){calls};"), 3.0)[24_000..]);
        assert!(cents(hz, 440.0).abs() < 0.1 && spur < -80.0, "{calls}: {hz} Hz, {spur} dB");
    }
}

#[test]
fn the_files_root_and_loop_are_read_in_format_2_alone() {
    let code = "sample(\"root_a4\").pitch(69);";
    let (hz, spur) = pitch_and_spur(&on_terrain(2, code)[48_000..]);
    assert!(cents(hz, 440.0).abs() < 0.1 && spur < -80.0, "{hz} Hz, {spur} dB");
    assert!(cents(pitch_and_spur(&on_terrain(1, code)).0, 740.0).abs() < 3.0);
    // A hit that nothing ends plays the file once.
    assert_eq!(peak(&on_terrain(2, "sample(\"root_a4\").time(4);")[49_000..]), 0.0);
}

#[test]
fn a_drum_loop_keeps_its_first_attack_on_every_lap() {
    let frames = clicks(1, 12_000);
    let played = Studio::mono(&frames).play("sample(\"s0\");", 1.0);
    for lap in played.chunks(12_000).skip(1) {
        assert!((lap[0] - TRIM * frames[0]).abs() < 1e-4);
    }
}

#[test]
fn a_looped_hit_rings_until_the_next() {
    let studio = Studio::mono(&tone(400.0, 0.1, RATE));
    let played = studio.play("sample(\"s0\").time(1/4).pitch([60, 72]).looping(0, 1);", 1.0);
    assert!(amplitude(&played[12_000..24_000], 400.0) > 0.24 && amplitude(&played[36_000..], 400.0) < 1e-4);
}
