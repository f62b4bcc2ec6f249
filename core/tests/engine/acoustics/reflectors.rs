//! Echoes from painted and moving walls, in a world of 40 x 20 m with no room.

use super::room::{hum, null, sharpness, sidebands};
use super::*;
use crate::rig::peak;

/// What a wall leaves where no room says otherwise: √(1 - 0.3).
const KEPT: f64 = 0.836_660_03;
const SOURCE: (&str, &str) = ("a\nx = 4.5\ny = 8.5", INPUT);

/// The listener is at (6.5, 12.5).
fn yard(terrain: &str, agents: &[(&str, &str)]) -> String {
    let world = "[world]\nwidth = 40\nheight = 20\ncell = 1";
    scene(&format!("{world}\n[terrain]\n{terrain}\n[law]\n{CLEAR}\n[listener]\nx = 6.5\ny = 12.5\n{MONO}"), agents)
}

fn pulse(time: f64) -> f64 {
    0.5 * (-((time - 0.1) / 3e-4).powi(2)).exp()
}

/// Checks that the listener hears the source, and from these images, and nothing else.
#[track_caller]
fn assert_images(text: &str, images: &[(f64, f64)]) {
    let from =
        |(x, y): (f64, f64), time: f64| pulse(time - f64::hypot(x - 6.5, y - 12.5) / C) / f64::hypot(x - 6.5, y - 12.5);
    let expected = |time| from((4.5, 8.5), time) + images.iter().map(|image| KEPT * from(*image, time)).sum::<f64>();
    let left = null(&feed(text, RATE, 0.3, pulse).audio[0], expected, expected);
    assert!(left < -60.0, "{left} dB in\n{text}");
}

#[test]
fn a_painted_wall_gives_an_echo_only_where_the_geometry_allows() {
    let painted = |code: &str| yard(&format!("reflect = true\ncode = '{code}'"), &[SOURCE]);
    assert_images(&painted("x >= 20"), &[(35.5, 8.5)]);
    assert_images(
        &painted("x < 2 || y < 3 || y >= 16 || x >= 20"),
        &[(35.5, 8.5), (-0.5, 8.5), (4.5, -2.5), (4.5, 23.5)],
    );
    // The sound would meet the wall at y = 10.6.
    assert_images(&painted("x == 20 && y == 10"), &[(35.5, 8.5)]);
    assert_images(&painted("x == 20 && y != 10"), &[]);
    // A wall behind another, and one behind a post that stands in the way back.
    assert_images(&painted("x == 20 || x == 25"), &[(35.5, 8.5)]);
    assert_images(&painted("x == 20 || x == 14 && y == 11"), &[]);
    assert_images(&yard("code = 'x >= 20'", &[SOURCE]), &[]);
}

#[test]
fn the_echo_follows_paint_with_no_click() {
    let painter = ("painter\nx = 20\ny = 10", "paint(x, y, secs > 0.2 && secs < 0.4);");
    let ear = &feed(&yard("reflect = true", &[SOURCE, painter]), RATE, 0.6, hum).audio[0];
    let level = |seconds| peak(&ear[frames(seconds, RATE)..][..480]);
    assert!((level(0.35) / level(0.18) - 1.0).abs() > 0.02 && (level(0.55) / level(0.18) - 1.0).abs() < 1e-4);
    assert!(sharpness(ear) < 1.5, "{}", sharpness(ear));
}

#[test]
fn an_agent_that_is_a_wall_gives_an_echo_only_where_the_geometry_allows() {
    let wall = |code| yard("", &[SOURCE, ("wall\nx = 20\ny = 12", code)]);
    assert_images(&wall("heading = 90; wall(3);"), &[(35.5, 8.5)]);
    assert_images(&wall("heading = 270; wall(3);"), &[(35.5, 8.5)]);
    assert_images(&wall("heading = 90; wall(2);"), &[]);
    // On the line x + y = 32, and between the source and the listener.
    assert_images(&wall("heading = 135; wall(30);"), &[(23.5, 27.5)]);
    assert_images(&wall("heading = 0; wall(100);"), &[]);
    assert_images(&wall("heading = 90; wall(3); if secs > 0.02 { die(); }"), &[]);
}

/// What a wall that moves along the x axis adds, to a source and a listener on that axis.
fn echo_from(motion: &str, seconds: f64) -> Vec<f32> {
    let [with, without] = [4, 0].map(|length| {
        let wall = format!("{motion} y = 0; heading = 90; wall({length});");
        feed(&open(CLEAR, MONO, &[("a\nx = 3\ny = 0", INPUT), ("wall", &wall)]), RATE, seconds, sine(1000.0))
            .audio
            .swap_remove(0)
    });
    with.iter().zip(without).map(|(with, without)| with - without).collect()
}

#[test]
fn the_echo_from_a_moving_wall_has_twice_the_doppler() {
    for (start, speed) in [(20.0, 10.0), (50.0, -40.0), (10.0, 100.0)] {
        let echo = echo_from(&format!("x = {start} + {speed} * secs;"), 0.7);
        let error = cents(frequency(&echo[frames(0.45, RATE)..], RATE), 1000.0 * (C - speed) / (C + speed));
        println!("the echo from a wall at {speed} m/s is {error:.4} cent off");
        assert!(error.abs() < 1.0, "{speed} m/s: {error} cents");
    }
}

#[test]
fn a_wall_that_sways_makes_no_sideband_above_minus_80_db() {
    // At 3.1 m/s, Doppler itself reaches 18 Hz to either side.
    let worst = sidebands(&echo_from("x = 8 + 0.5 * sin(TAU * secs);", 1.3), 1000, 40);
    println!("sidebands from a swaying wall: {worst:.1} dB");
    assert!(worst < -80.0, "{worst} dB");
}

#[test]
fn a_wall_that_swivels_and_is_met_at_a_slant_makes_no_sideband_above_minus_80_db() {
    let [with, without] = [60, 0].map(|length| {
        let wall = format!("x = 12 + sin(TAU * secs); y = 2; heading = 90 + 12 * sin(TAU * secs); wall({length});");
        let text = open(CLEAR, MONO, &[("a\nx = 6\ny = 14", INPUT), ("wall", &wall)]);
        feed(&text, RATE, 1.3, sine(2000.0)).audio.swap_remove(0)
    });
    // The image moves at under 40 m/s, which is 240 Hz. A fault of the chunks would lie 750 Hz away.
    let worst = sidebands(&Vec::from_iter(with.iter().zip(without).map(|(with, without)| with - without)), 2000, 400);
    println!("sidebands from a swivelling wall: {worst:.1} dB");
    assert!(worst < -80.0, "{worst} dB");
}

#[test]
fn walls_that_spin_jump_and_grow_do_not_click() {
    for code in [
        "heading = 90 + 40 * sin(12 * secs); wall(6);",
        "every(1/16); jump(rand(9, 15), 10); heading = 90; wall(6);",
        "heading = 90; wall(if secs % 0.2 < 0.1 { 6 } else { 0 });",
    ] {
        let ear = &feed(&yard("", &[SOURCE, ("wall\nx = 10\ny = 10", code)]), RATE, 0.7, hum).audio[0];
        let levels = Vec::from_iter(ear[7200..].chunks(480).map(peak));
        assert!(levels.iter().any(|level| (level / levels[0] - 1.0).abs() > 0.05), "{code} gives no echo");
        assert!(sharpness(ear) < 1.5, "{code}: {}", sharpness(ear));
    }
}
