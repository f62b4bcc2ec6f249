//! Newton's laws, edges, walls and the terrain underfoot.

use crate::rig::*;

const OPEN: &str = "[world]\nedges = 'open'\n";

/// The position and velocity that a snippet finds on each tick.
fn track(head: &str, code: &str, seconds: f64) -> Vec<Vec<f64>> {
    let mut rig = Rig::new(&scene(&format!("{head}\n{FLAT}"), &[("a", &format!("print([x, y, vx, vy]);\n{code}"))]));
    rig.play(seconds + 0.001);
    assert_eq!(rig.errors().first(), None);
    rig.prints("a").into_iter().map(|(_, values)| values).collect()
}

fn end(head: &str, code: &str, seconds: f64) -> Vec<f64> {
    track(head, code, seconds).pop().unwrap()
}

#[test]
fn a_steady_force_gives_the_parabola_at_any_tick_rate() {
    for hz in [2, 60, 1000] {
        let code = format!("rate({hz}); if t == 0 {{ vx = 3; }} force(1, -4); force(1, 0);");
        assert_near(&end(OPEN, &code, 2.0), &[16.0 + 3.0 * 2.0 + 4.0, 16.0 - 8.0, 7.0, -8.0], 1e-9);
    }
}

#[test]
fn friction_decays_the_velocity_and_sets_a_terminal_speed() {
    let decay = (-3.0f64).exp();
    let expected = [
        16.0 + 10.0 * (1.0 - decay) / 1.5,
        16.0 + 2.0 * (2.0 - (1.0 - decay) / 1.5),
        10.0 * decay,
        2.0 * (1.0 - decay),
    ];
    assert_near(&end(OPEN, "if t == 0 { vx = 10; friction(1.5); } force(0, 3);", 2.0), &expected, 1e-9);
}

#[test]
fn walking_follows_the_heading_until_a_halt() {
    let code = "rate(1); if t == 1 { turn(90); } if t < 3 { walk(2); } else { halt(); }";
    assert_near(&end("", code, 5.0), &[20.0, 14.0, 0.0, 0.0], 1e-9);
    assert_near(&end("", "if t == 0 { vy = 1; } walk(3);", 1.0), &[16.0, 19.0, 0.0, 3.0], 1e-9);
    assert_near(&end("", "heading = 270; walk(-3);", 1.0), &[19.0, 16.0, 3.0, 0.0], 1e-9);
}

#[test]
fn travel_arrives_on_time_whether_asked_once_or_on_every_tick() {
    for code in ["travel(28, 7, 1/2);", "if t == 0 { travel(28, 7, 1/2); }"] {
        let track = track("", code, 2.0);
        assert_near(&track[30], &[22.0, 11.5, 12.0, -9.0], 1e-9);
        assert!(track[59][0] < 28.0 && track[60..].iter().all(|state| *state == [28.0, 7.0, 0.0, 0.0]));
    }
    assert_near(&end("", "travel(36, 16, 1/2);", 2.0), &[4.0, 16.0, 0.0, 0.0], 1e-9);
}

#[test]
fn edges_wrap_bounce_clamp_or_stay_open() {
    for (edges, x, vx) in [("wrap", 4.0, 20.0), ("bounce", 28.0, -20.0), ("clamp", 32.0, 0.0), ("open", 36.0, 20.0)] {
        let by_scene = end(&format!("[world]\nedges = '{edges}'"), "if t == 0 { vx = 20; }", 1.0);
        assert_near(&by_scene, &[x, 16.0, vx, 0.0], 1e-6);
        assert_eq!(end("", &format!("edges(\"{edges}\"); if t == 0 {{ vx = 20; }}"), 1.0), by_scene);
    }
    assert_eq!(end("", "x = -1; y = 70;", 0.1)[..2], [31.0, 6.0]);
}

#[test]
fn walls_stop_a_move_at_any_speed_but_not_a_jump() {
    let walls = "[terrain]\ncode = 'x == 20'\nwalls = true\n";
    for speed in [5, 500] {
        assert_near(&end(walls, &format!("vx = {speed}; vy = 2;"), 2.0), &[20.0, 20.0, 0.0, 2.0], 0.5);
        assert!(end(walls, &format!("vx = {speed};"), 2.0)[0] < 20.0);
    }
    assert_eq!(end(walls, "x += 1;", 1.0)[0], 19.0);
    assert_eq!(end(walls, "jump(25, 16);", 0.1)[0], 25.0);
    assert_eq!(end(walls, "edges(\"bounce\"); if t == 0 { vx = 5; }", 1.0)[2], -5.0);
    assert!(end(&walls.replace("true", "false"), "vx = 5;", 2.0)[0] > 25.0);
}

#[test]
fn a_flight_of_more_than_half_the_world_meets_the_first_wall_on_its_way() {
    for edges in ["wrap", "open"] {
        let walls = format!("[world]\nedges = '{edges}'\n[terrain]\ncode = 'x == 20'\nwalls = true\n");
        for speed in [18.0, 30.0, 32.0, 50.0, 64.5, 5e3, 1e6, 1e9] {
            // The wall spans 20 to 21. Leftwards, the same wall is met from its other side, 27 cells away.
            let ahead = track(&walls, &format!("rate(1); vx = {speed};"), 3.0);
            assert!(ahead[1..].iter().all(|state| (19.0..20.0).contains(&state[0])), "{edges} {speed}: {ahead:?}");
            let behind = end(&walls, &format!("rate(1); vx = -{speed};"), 3.0)[0];
            let face = if edges == "wrap" { 21.0 } else { -11.0 };
            assert!((face..=face + 1.0).contains(&behind), "{edges} {speed}: {behind}");
        }
        let along = if edges == "wrap" { (16.0 + 1000.5) % 32.0 } else { 16.0 + 1000.5 };
        assert_near(&end(&walls, "rate(1); vy = 1000.5;", 1.0)[..2], &[16.0, along], 1e-9);
        assert_near(&end(&walls, "rate(1); vx = 9; vy = 1000.5;", 1.0)[..2], &[20.0, along], 1e-6);
    }
}

#[test]
fn a_position_that_is_set_across_an_edge_goes_the_short_way() {
    let walls = "[terrain]\ncode = 'x == 20'\nwalls = true\n";
    for step in ["x = (x + 0.2) % w;", "x += 0.2;", "x = 31.9 + 0.2 * t;"] {
        let code = format!("if t == 0 {{ jump(31.9, 16); }} else {{ {step} }}");
        assert_near(&end(walls, &code, 0.1)[..1], &[0.9], 1e-9);
    }
    assert_eq!(end(walls, "x += 18;", 1.0)[0], 19.0);
}

#[test]
fn p_and_cell_read_the_terrain_and_entered_holds_once_per_cell() {
    let head = format!("[terrain]\ncode = 'x + 100 * y'\n{FLAT}");
    for code in ["x += 0.25; if entered { print(p); }", "if entered { print(p); } x += 0.25;"] {
        assert_eq!(Rig::new(&scene(&head, &[("a", code)])).play(0.22).printed("a"), [1616.0, 1617.0, 1618.0, 1619.0]);
    }
    let mut rig = Rig::new(&scene(&head, &[("a", "rate(1); print([cell(3.9, 2), cell(-1, 33), w, h]);")]));
    assert_eq!(rig.play(0.1).prints("a")[0].1, [203.0, 131.0, 32.0, 32.0]);
}

#[test]
fn paint_is_shared_outlasts_a_run_and_is_gone_after_a_start() {
    let agents = [("a", "if t == 1 { paint(2, 3, 7); p = 9; }"), ("b", "print(cell(2, 3) + p);")];
    let mut rig = Rig::new(&scene(FLAT, &agents));
    rig.play(0.05).run(&scene(FLAT, &agents[1..])).play(0.05);
    assert_eq!(rig.printed("b"), [0.0, 16.0, 16.0, 16.0, 16.0, 16.0]);
    assert_eq!(rig.handle.snapshot().painted, [(3 * 32 + 2, 7.0), (16 * 32 + 16, 9.0)]);
    rig.engine.reset();
    assert_eq!(rig.seek(0.0).play(0.01).printed("b").last(), Some(&0.0));
}

#[test]
fn copies_scatter_by_the_seed_unless_placed() {
    let places = |head: &str, keys: &str| {
        let mut rig = Rig::new(&scene(head, &[(&format!("a\ncount = 50\n{keys}"), "print([x, y, i, n]);")]));
        rig.play(0.01).prints("a").into_iter().map(|(_, values)| values).collect::<Vec<_>>()
    };
    let scattered = places("", "");
    assert!(scattered.iter().zip(0..).all(|(copy, index)| copy[2..] == [f64::from(index), 50.0]));
    assert!(scattered.iter().any(|copy| copy[0] < 8.0) && scattered.iter().any(|copy| copy[0] > 24.0));
    assert_eq!(scattered, places("", ""));
    assert_ne!(scattered, places("seed = 2", ""));
    assert!(places("", "x = 3\ny = 4").iter().all(|copy| copy[..2] == [3.0, 4.0]));
}

#[test]
fn copies_scatter_over_free_cells_and_those_that_drew_one_stay() {
    let places = |source: &str, walls: bool, keys: &str| {
        let head = format!("[terrain]\n{source}\nwalls = {walls}\n");
        let mut rig = Rig::new(&scene(&head, &[(&format!("a\ncount = 100\n{keys}"), "print([x, y, p]);")]));
        rig.play(0.01).prints("a").into_iter().map(|(_, values)| values).collect::<Vec<_>>()
    };
    let (rooms, keyhole) = ("file = 'builtin:rooms.txt'", "code = '1'\npaint = [[7, 9, 0]]");
    for (source, keys) in
        [(rooms, ""), ("code = 'hypot(x - 16, y - 16) > 6'", ""), ("code = 'y % 2'", "x = 3"), (keyhole, "")]
    {
        let (walled, open) = (places(source, true, keys), places(source, false, keys));
        assert!(walled.len() == 100 && walled.iter().all(|copy| copy[2] == 0.0), "{source}");
        assert!(open.iter().any(|copy| copy[2] == 1.0), "{source}");
        assert!(walled.iter().zip(&open).all(|(walled, open)| open[2] == 1.0 || walled == open), "{source}");
        assert!(keys.is_empty() || walled.iter().all(|copy| copy[0] == 3.0));
        assert_eq!(walled, places(source, true, keys));
    }
    assert_eq!(places("code = '1'", true, ""), places("code = '1'", false, ""));
    assert!(places(keyhole, true, "x = 3\ny = 4").iter().all(|copy| copy[..2] == [3.0, 4.0]));
}

#[test]
fn a_listener_that_turns_round_hears_left_as_right() {
    let mut rig =
        Rig::new(&scene("[listener]\ncode = 'if t == 30 { turn(180); }'", &[("a\nx = 4", "synth(\"noise\");")]));
    let [left, right] = &rig.play(1.0).audio[..] else { panic!("not stereo") };
    assert!(peak(&left[..24_000]) > 1.5 * peak(&right[..24_000]));
    assert!(peak(&right[30_000..]) > 1.5 * peak(&left[30_000..]));
}
