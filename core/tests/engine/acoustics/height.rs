//! Bodies above and below the plane.

use super::*;
use crate::rig::{FLAT, assert_near, upgraded};

#[test]
fn a_click_takes_the_time_and_the_loss_of_the_distance_in_three_dimensions() {
    // 3, 4 and 12 make 13.
    for (listener, keys, code) in [
        ("", "x = 3\ny = 4\nz = 12", ""),
        ("", "", "x = 3; y = 4; z = -12;"),
        ("", "", "jump(3, 4, 12);"),
        ("z = 10", "x = 3\ny = 4\nz = -2", ""),
        ("code = 'z = 12;'", "x = 3\ny = 4", ""),
    ] {
        let text = open(CLEAR, &format!("{MONO}\n{listener}"), &[(&format!("a\n{keys}"), &format!("{code} {INPUT}"))]);
        let ear = &click(&text, RATE, 0.06)[0];
        assert!((centre(ear) - 13.0 / C * RATE).abs() < 0.01, "{text}");
        assert!(decibels(13.0 * response(ear, 0.0)).abs() < 0.01, "{text}");
    }
}

#[test]
fn a_height_beyond_the_size_of_the_world_is_within_reach_of_the_lines() {
    for (keys, code) in [("z = 300", ""), ("", "z = 300;")] {
        let head = format!("[world]\nwidth = 2\nheight = 2\ncell = 1\n[law]\n{CLEAR}\n[listener]\n{MONO}");
        let ear = &click(&scene(&head, &[(&format!("a\n{keys}"), &format!("{code} {INPUT}"))]), RATE, 0.9)[0];
        assert!((centre(ear) - 300.0 / C * RATE).abs() < 0.05, "{keys}{code}");
    }
}

#[test]
fn a_falling_source_and_a_rising_listener_have_the_doppler_of_the_formula() {
    let agent = "a\nx = 0\ny = 0\nz = 60";
    let source = open("", MONO, &[(agent, &format!("vz = -40; {INPUT}"))]);
    let listener = open("", &format!("{MONO}\ncode = 'vz = 40;'"), &[(agent, INPUT)]);
    for (text, ratio) in [(source, C / (C - 40.0)), (listener, (C + 40.0) / C)] {
        for text in [upgraded(&text), text] {
            let pitch = frequency(&feed(&text, RATE, 0.7, sine(1000.0)).audio[0][14_400..], RATE);
            assert!(cents(pitch, 1000.0 * ratio).abs() < 0.1, "{pitch} in\n{text}");
        }
    }
}

#[test]
fn a_hit_from_above_sets_out_early_by_its_whole_way() {
    let text = open("", MONO, &[("a\nx = 15\ny = 0\nz = 20", "sample(\"rim\").time(1/4);")]);
    let frames = Rig::new(&text).play(0.6).frames("a");
    assert!((frames[1] as f64 - (0.5 - 25.0 / C) * RATE).abs() <= 1.0, "{frames:?}");
}

#[test]
fn others_see_a_height_and_measure_distance_with_it() {
    let watcher =
        "let it = agent(\"high\"); if t == 2 { print([it.z, it.vz, it.distance, nearest().x, near(4).len()]); }";
    let agents = [("high\nx = 0\ny = 0\nz = 5", ""), ("low\nx = 3\ny = 0", ""), ("a\nx = 0\ny = 0", watcher)];
    assert_eq!(Rig::new(&scene(FLAT, &agents)).play(0.1).prints("a")[0].1, [5.0, 0.0, 5.0, 3.0, 1.0]);
}

#[test]
fn a_listener_that_rides_an_agent_stays_with_it() {
    let ride = "code = 'let it = agent(\"a\"); x = it.x; y = it.y; z = it.z;'";
    let code = format!("x = 0; y = 0; z = 30 + 20 * secs; {INPUT}");
    let rig = feed(&upgraded(&open(CLEAR, &format!("{MONO}\n{ride}"), &[("a", &code)])), RATE, 1.0, sine(1000.0));
    // It sees the agent a tick late, which is a third of a metre, and the first metre takes no level.
    assert!((crate::rig::peak(&rig.audio[0][38_400..]) - 0.5).abs() < 0.005);
    assert!(cents(frequency(&rig.audio[0][38_400..], RATE), 1000.0).abs() < 0.1);
}

#[test]
fn the_floor_and_the_ceiling_act_as_edges_do() {
    // From 0 for half a second, between -1 and 2.
    for (edges, speed, expected) in
        [("bounce", 8.0, 0.0), ("bounce", -4.0, 0.0), ("clamp", 10.0, 2.0), ("wrap", -10.0, -1.0), ("open", 10.0, 5.0)]
    {
        let head =
            format!("[world]\ncell = 1\nedges = '{edges}'\n[room]\nfloor = 1\nceiling = 2\ntail = false\n{FLAT}");
        let code = format!("if t == 0 {{ vz = {speed}; }} if t == 30 {{ print(z); }}");
        assert_near(&Rig::new(&scene(&head, &[("a", &code)])).play(0.55).printed("a"), &[expected], 1e-9);
    }
}

#[test]
fn a_ball_that_bounces_on_the_floor_keeps_its_energy() {
    let head = format!("[world]\ncell = 1\nedges = 'bounce'\n[room]\nfloor = 0\nceiling = 9\ntail = false\n{FLAT}");
    let code = "force(0, 0, -200); print([200 * z + vz * vz / 2, blocked]);";
    let prints = Rig::new(&scene(&head, &[("a\nz = 1.3", code)])).play(2.0).prints("a");
    assert!(prints.iter().filter(|(_, print)| print[1] == 1.0).count() > 5);
    assert!(prints.iter().all(|(_, print)| (print[0] - 260.0).abs() < 1e-6), "{prints:?}");
}

#[test]
fn code_that_loses_its_height_comes_back_to_the_plane() {
    let text = |code: &str| scene(FLAT, &[("a", &format!("{code} print(z);"))]);
    let mut rig = Rig::new(&text("vz = 3;"));
    assert!(rig.play(0.2).printed("a").last() > Some(&0.5));
    assert_eq!(rig.run(&text("")).play(0.1).printed("a").last(), Some(&0.0));
}

#[test]
fn a_snippets_own_names_come_before_the_new_ones() {
    for (prelude, code) in [
        ("", "let z = 3; let vz = 1; z += vz; let impact = 3; print(z + impact);"),
        ("", "const wall = 3; const beam = 4; let solid = wall + beam; print(solid);"),
        ("", "fn wall(z) { z + 1 } fn beam(a) { 2 * a } fn solid(a) { a } print(solid(wall(beam(3))));"),
        ("", "fn wall(a) { a + 1 } let b = 6; print(b.wall());"),
        ("", "let sum = 0; for z in [3, 4] { sum += z; } mem.z = sum; world.z = mem.z; print(world.z);"),
        ("const z = 3; const vz = 4;", "print(z + vz);"),
        ("const z = 7; fn height() { z }", "print(height());"),
        (
            "fn wall(a) { a + 1 } fn beam(a) { 2 * a } fn solid(a, b) { a + b } fn z() { 3 }",
            "print(solid(wall(beam(z())), 0));",
        ),
    ] {
        let mut rig = Rig::new(&scene(&format!("prelude = '{prelude}'\n{FLAT}"), &[("a", code)]));
        assert_eq!(rig.play(0.01).printed("a"), [7.0], "{prelude} {code}");
    }
}
