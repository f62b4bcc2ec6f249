//! `path`.

use std::f64::consts::TAU;

use wavefolk_core::Score;
use wavefolk_core::builtins::Path;
use wavefolk_core::point::Point;

use crate::rig::*;

fn places(code: &str, from: f64) -> Vec<f64> {
    let mut rig =
        Rig::at_rate(&scene("tempo = 960", &[("a", &format!("every(1/2); {code} print(x); print(y);"))]), 8000.0);
    rig.seek(from).play(0.45).printed("a")
}

#[test]
fn a_path_passes_its_points_in_every_lap_and_overrules_a_velocity() {
    let points = "[0, 4, 4,  0.5, 20, 8,  1, 20, 8]";
    assert_near(
        &places(&format!("vx = 99; path(1.5, {points});"), 0.0),
        &[4.0, 4.0, 20.0, 8.0, 20.0, 8.0, 4.0, 4.0],
        1e-6,
    );
    assert_near(
        &places(&format!("path(1.5, {points}, 0.5);"), 600.0),
        &[20.0, 8.0, 4.0, 4.0, 20.0, 8.0, 20.0, 8.0],
        1e-6,
    );
}

#[test]
fn eight_points_make_a_circle_with_no_step_in_its_speed_and_a_place_given_twice_is_a_rest() {
    let on_circle = |bar: f64| Point::new((TAU * bar).cos(), (TAU * bar).sin());
    let ring = Vec::from_iter(
        (0..8).map(|step| f64::from(step) / 8.0).flat_map(|bar| [bar, on_circle(bar).x, on_circle(bar).y]),
    );
    let circle = Path::new(1.0, &ring).unwrap();
    for bar in (-100..100).map(|step| f64::from(step) / 80.0) {
        let [before, at, after] = [-1e-5, 0.0, 1e-5].map(|by| circle.at(bar + by));
        assert!((at - on_circle(bar)).length() < 0.015 && ((after - at) - (at - before)).length() < 1e-8);
    }
    let resting = Path::new(3.0, &[0.0, 0.0, 0.0, 1.0, 9.0, 5.0, 2.0, 9.0, 5.0]).unwrap();
    assert!((10..=20).all(|step| resting.at(f64::from(step) / 10.0) == Point::new(9.0, 5.0)));
}

#[test]
fn a_path_that_makes_no_loop_says_why() {
    for (call, cause) in [
        ("path(0, [0, 1, 1]);", "longer than 0 bars"),
        ("path(1, []);", "three numbers"),
        ("path(1, [0, 1, 1, 0.5]);", "three numbers"),
        ("path(2, [1, 1, 1, 1, 2, 2]);", "a later bar"),
        ("path(2, [0, 1, 1, 2, 2, 2]);", "fit in its length"),
    ] {
        let text = scene("", &[("a", call)]);
        assert!(Score::parse(&text).is_ok());
        let mut rig = Rig::new(&text);
        assert!(rig.play(0.01).errors()[0].message.contains(cause), "{call}");
    }
}
