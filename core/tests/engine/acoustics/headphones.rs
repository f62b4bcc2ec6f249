//! The built-in ears. Measured ones are tested through the command, against an independent reader.

use super::*;
use crate::rig::{amplitude, peak, roughness, upgraded};

const BINAURAL: &str = "layout = 'binaural'";
/// A whole number of frames away, so that the line is read exactly.
const METRES: f64 = 140.0 * C / RATE;

/// Each ear's response, from the moment at which the click reaches the middle of the head.
fn responses(azimuth: f64, elevation: f64, keys: &str, code: &str) -> Vec<Vec<f32>> {
    let agent = format!("{}\n{keys}", at(METRES, azimuth, elevation));
    let ears = click(&open(CLEAR, BINAURAL, &[(&agent, code)]), RATE, 0.012);
    Vec::from_iter(ears.iter().map(|ear| ear[140..].to_vec()))
}

fn ears(azimuth: f64, elevation: f64) -> Vec<Vec<f32>> {
    responses(azimuth, elevation, "", INPUT)
}

/// The mean power in an octave, in decibels.
fn octave(ear: &[f32], hz: f64) -> f64 {
    let powers = (0..24).map(|step| response(ear, hz * 0.5f64.sqrt() * (1.0 + (f64::from(step) + 0.5) / 24.0)).powi(2));
    10.0 * (powers.sum::<f64>() / 24.0).log10()
}

/// The milliseconds by which the right ear is later: the peak of the cross-correlation.
fn lateness(ears: &[Vec<f32>]) -> f64 {
    let correlation = |lag: &usize| ears[0].iter().zip(&ears[1][*lag..]).map(|(left, right)| left * right).sum::<f32>();
    (0..48).max_by(|a, b| correlation(a).total_cmp(&correlation(b))).unwrap() as f64 / 48.0
}

#[test]
fn the_differences_in_time_and_level_are_near_those_of_kemar() {
    // Of Gardner and Martin's measurements: the same lateness, and the differences in the octaves from 250 Hz to 8 kHz.
    for (azimuth, milliseconds, levels) in [
        (0.0, 0.0, [0.0; 6]),
        (30.0, 0.255, [2.1, 3.7, 6.5, 7.4, 9.2, 13.1]),
        (60.0, 0.513, [3.3, 5.2, 7.8, 13.8, 11.6, 22.0]),
        (90.0, 0.723, [3.6, 5.5, 5.9, 8.0, 9.1, 19.1]),
        (135.0, 0.383, [2.7, 6.0, 10.3, 7.6, 9.1, 12.1]),
    ] {
        let ears = ears(azimuth, 0.0);
        let found =
            [0, 1, 2, 3, 4, 5].map(|step| f64::from(250 << step)).map(|hz| octave(&ears[0], hz) - octave(&ears[1], hz));
        println!("{azimuth}°: {:.3} ms, {found:.1?} dB", lateness(&ears));
        assert!((lateness(&ears) - milliseconds).abs() < 0.06, "{azimuth}°: {} ms", lateness(&ears));
        assert!(found.iter().zip(levels).all(|(found, level)| (found - level).abs() < 3.5), "{azimuth}°: {found:?}");
    }
    let (left, right) = (ears(50.0, 20.0), ears(-50.0, 20.0));
    assert!(left[0].iter().zip(&right[1]).all(|(left, right)| (left - right).abs() < 0.02));
}

#[test]
fn front_is_brighter_than_back_and_a_notch_rises_with_height() {
    assert!(octave(&ears(0.0, 0.0)[0], 4e3) - octave(&ears(180.0, 0.0)[0], 4e3) > 3.0);
    // Where KEMAR has it.
    for (elevation, hz) in [(-20.0, 6700.0), (0.0, 8200.0), (20.0, 9400.0), (40.0, 10_800.0)] {
        let ear = &ears(0.0, elevation)[0];
        let notch = (50..130)
            .map(|step| 100.0 * f64::from(step))
            .min_by(|a, b| response(ear, *a).total_cmp(&response(ear, *b)));
        assert!((notch.unwrap() / hz - 1.0).abs() < 0.1, "{notch:?} Hz at {elevation}°");
    }
}

#[test]
fn a_click_is_heard_within_half_a_millisecond_and_as_loud_as_in_stereo() {
    let ears = ears(0.0, 0.0);
    assert!(loudest(&ears[0]) <= 24, "{}", loudest(&ears[0]));
    assert!((octave(&ears[0], 500.0) + 3.0).abs() < 1.5, "{} dB", octave(&ears[0], 500.0));
}

#[test]
fn a_crowd_is_heard_through_the_bed_much_as_one_source_is() {
    for (azimuth, elevation) in [(0.0f64, 0.0f64), (60.0, 0.0), (130.0, 30.0)] {
        let (sin, cos) = azimuth.to_radians().sin_cos();
        let level = METRES * elevation.to_radians().cos();
        let code = format!("x = {}; y = {}; if i == 0 {{ {INPUT} }}", -level * sin, -level * cos);
        let (own, crowd) = (ears(azimuth, elevation), responses(azimuth, elevation, "count = 65", &code));
        assert_ne!(own, crowd);
        for (ear, hz) in [0, 1].into_iter().flat_map(|ear| [250.0, 1e3, 4e3].map(|hz| (ear, hz))) {
            let error = octave(&crowd[ear], hz) - octave(&own[ear], hz);
            assert!(error.abs() < 3.0, "{error} dB at {hz} Hz in ear {ear}, from {azimuth}°");
        }
        let lows = |ears: &[Vec<f32>]| {
            let smooth = |ear: &Vec<f32>| Vec::from_iter(ear.windows(32).map(|run| run.iter().sum::<f32>()));
            let padded = |ear: &Vec<f32>| smooth(&smooth(&[&[0.0; 64], &ear[..]].concat()));
            lateness(&Vec::from_iter(ears.iter().map(padded)))
        };
        assert!((lows(&crowd) - lows(&own)).abs() < 0.07, "{} and {} ms", lows(&crowd), lows(&own));
    }
}

#[test]
fn a_source_that_circles_the_head_does_not_click() {
    let code = format!("x = 2 * sin(2 * PI() * secs); y = 2 * cos(2 * PI() * secs); z = sin(3 * secs); {INPUT}");
    let rig = feed(&upgraded(&open("", BINAURAL, &[("a", &code)])), RATE, 1.1, sine(500.0));
    for ear in rig.audio.iter().map(|ear| &ear[4800..]) {
        assert!(f64::from(roughness(ear) / peak(ear)) < 1.1 * (TAU * 500.0 / RATE).powi(2));
        let level = |hz: f64| ear.chunks(4800).map(|part| amplitude(part, hz, RATE)).fold(0.0, f64::max);
        let sidebands = [1000.0, 1250.0, 2000.0, 5000.0].map(|hz| decibels(level(hz) / level(500.0)));
        println!("sidebands of a circling source: {sidebands:.0?} dB");
        assert!(sidebands.iter().all(|level| *level < -80.0), "{sidebands:?}");
    }
}

#[test]
fn a_jump_or_a_flight_through_the_head_does_not_click() {
    for path in ["y = 0; if t % 6 == 0 { jump(if t % 12 == 0 { 2 } else { -2 }, 0); }", "y = 0; x = 1.5 - 10 * secs;"] {
        let rig = feed(&open("", BINAURAL, &[("a", &format!("{path} {INPUT}"))]), RATE, 0.35, sine(300.0));
        for ear in rig.audio.iter().map(|ear| &ear[2400..]) {
            let sharpness = f64::from(roughness(ear) / peak(ear)) / (TAU * 300.0 / RATE).powi(2);
            assert!(sharpness < 3.0, "{sharpness} for {path}");
        }
    }
}
