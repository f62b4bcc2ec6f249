//! Solid bodies, against the laws of elastic collisions.

use crate::rig::*;

const STATE: &str = "print([x, y, z, vx, vy, vz, impact]);";

fn play(edges: &str, agents: &[(&str, &str)], seconds: f64) -> Rig {
    let agents = Vec::from_iter(agents.iter().map(|(name, code)| (*name, format!("{code} {STATE}"))));
    let agents = Vec::from_iter(agents.iter().map(|(name, code)| (*name, code.as_str())));
    let mut rig = Rig::new(&scene(&format!("[world]\nedges = '{edges}'\n{FLAT}"), &agents));
    assert!(rig.play(seconds).errors().is_empty());
    rig
}

fn last(rig: &Rig, agent: &str) -> Vec<f64> {
    rig.prints(agent).pop().unwrap().1
}

fn impacts(rig: &Rig, agent: &str) -> Vec<f64> {
    rig.prints(agent).iter().map(|(_, state)| state[6]).filter(|impact| *impact > 0.0).collect()
}

#[test]
fn unequal_masses_part_at_the_speeds_and_from_the_place_of_the_formula() {
    let light = ("a\nx = 0\ny = 0", "solid(1); if t == 0 { vx = 20; }");
    let rig = play("open", &[light, ("b\nx = 6.1\ny = 0", "solid(2, 3);")], 0.51);
    // They meet after 3.1 cells, and part at (1 - 3) / 4 and 2 / 4 of the speed.
    let since = 0.5 - 3.1 / 20.0;
    assert_near(&last(&rig, "a"), &[3.1 - 10.0 * since, 0.0, 0.0, -10.0, 0.0, 0.0, 0.0], 1e-9);
    assert_near(&last(&rig, "b"), &[6.1 + 10.0 * since, 0.0, 0.0, 10.0, 0.0, 0.0, 0.0], 1e-9);
    assert_near(&[impacts(&rig, "a"), impacts(&rig, "b")].concat(), &[20.0, 20.0], 1e-9);
}

#[test]
fn a_glancing_blow_sends_equal_balls_off_at_right_angles_also_upwards() {
    let cue = ("a\nx = 0\ny = 0", "solid(1); if t == 0 { vx = 20; }");
    for (keys, across) in [("y = 1", 4), ("y = 0\nz = 1", 5)] {
        let rig = play("open", &[cue, (&format!("b\nx = 5\n{keys}"), "solid(1);")], 0.4);
        // The line of their centres is 30 degrees off the way.
        let (a, b, sideways) = (last(&rig, "a"), last(&rig, "b"), 5.0 * 3f64.sqrt());
        assert_near(&[a[3], a[across], b[3], b[across]], &[5.0, -sideways, 15.0, sideways], 1e-9);
    }
}

#[test]
fn nothing_is_too_fast_to_be_hit_and_a_point_meets_only_what_is_solid() {
    for rate in ["", "rate(1000);", "every(1/8);"] {
        let bullet = format!("{rate} if t == 0 {{ vx = 100000; }}");
        let agents = [("a\nx = 0\ny = 0", &*bullet), ("dust\nx = 5\ny = 0", ""), ("b\nx = 9\ny = 0", "solid(0.01);")];
        let rig = play("open", &agents, 0.3);
        assert_near(&["a", "dust", "b"].map(|name| last(&rig, name)[3]), &[0.0, 0.0, 1e5], 1e-6);
        assert_near(&last(&rig, "a")[..1], &[8.99], 1e-6);
    }
}

#[test]
fn a_blow_passes_down_a_row_within_one_tick() {
    let row = ("row\ncount = 5", "solid(0.5); if t == 0 { x = 3 + 1.01 * i; y = 0; }");
    let rig = play("open", &[("a\nx = 0\ny = 0", "solid(0.5); if t == 0 { vx = 600; }"), row], 0.02);
    let speeds = Vec::from_iter(rig.prints("row")[5..].iter().map(|(_, state)| state[3]));
    assert_near(&speeds, &[0.0, 0.0, 0.0, 0.0, 600.0], 1e-6);
}

#[test]
fn a_gas_keeps_its_momentum_and_its_energy_and_does_not_clump() {
    let code = "solid(0.7); if t == 0 { vx = rand(-20, 20); vy = rand(-20, 20); }";
    let rig = play("wrap", &[("a\ncount = 100", code)], 1.0);
    let prints = rig.prints("a");
    let totals = |tick: &[(usize, Vec<f64>)]| {
        let sum = |part: &dyn Fn(&[f64]) -> f64| tick.iter().map(|(_, state)| part(state)).sum::<f64>();
        [sum(&|it| it[3]), sum(&|it| it[4]), sum(&|it| it[3] * it[3] + it[4] * it[4])]
    };
    prints.chunks(100).for_each(|tick| assert_near(&totals(tick), &totals(&prints[..100]), 1e-6));
    assert!(impacts(&rig, "a").len() > 300);
    // Those that have just come in across an edge may overlap. Scattered at random, 30 pairs would.
    let inner = |state: &&Vec<f64>| state[..2].iter().all(|at| (4.0..28.0).contains(at));
    let places = Vec::from_iter(prints[prints.len() - 100..].iter().map(|(_, state)| state).filter(inner));
    for (index, a) in places.iter().enumerate() {
        assert!(places[..index].iter().all(|b| (a[0] - b[0]).hypot(a[1] - b[1]) > 1.4 - 1e-6));
    }
}

#[test]
fn bodies_that_start_in_one_place_come_apart() {
    let rig = play("open", &[("a", "solid(2); if t == 0 { vx = 10; }"), ("b", "solid(2);")], 0.51);
    assert_near(&[last(&rig, "a")[0], last(&rig, "b")[0]], &[21.0, 16.0], 1e-9);
}

#[test]
fn a_ball_that_falls_on_a_post_bounces_back_to_where_it_began() {
    let rig = play("open", &[("a\nx = 0\ny = 0", "force(0, 200);"), ("post\nx = 0\ny = 3", "solid(1, 1e12);")], 2.0);
    assert!(impacts(&rig, "a").len() > 5);
    // Within a tick it goes straight, which is off its curve by at most 200 / 60² / 8 cells.
    for (_, state) in rig.prints("a") {
        assert!(state[1] < 2.0 + 1e-9 && (state[4] * state[4] / 400.0 - state[1]).abs() < 0.05, "{state:?}");
    }
}

#[test]
fn a_body_that_its_snippet_moves_is_a_bat() {
    let rig = play("open", &[("bat", "solid(1); x = 10 * secs; y = 0;"), ("ball\nx = 3\ny = 0", "")], 0.51);
    assert_near(&[last(&rig, "ball")[3], last(&rig, "bat")[0], last(&rig, "bat")[3]], &[20.0, 5.0, 0.0], 1e-6);
}

#[test]
fn a_snippet_plays_each_impact_once_though_its_ticks_are_replayed() {
    let code = "solid(1); if t == 0 { vx = 10; } sample(\"rim\").trigger(blocked).gain(impact / 20); \
        sample(\"hat\").time(1/16).gain(0).beat(beats > 99);";
    let text = upgraded(&scene(FLAT, &[("a\nx = 4\ny = 4", code), ("b\nx = 8.05\ny = 4", "solid(1);")]));
    let hits = Rig::new(&text).play(0.5).hits("a");
    assert_eq!(hits.len(), 1);
    // The first tick after 0.205 s.
    assert_near(&[hits[0].0 as f64, hits[0].2], &[13.0 * 800.0, 0.5], 1e-6);
}

#[test]
fn a_chase_and_an_unchanged_run_leave_the_collisions_as_they_were() {
    let code = format!("solid(2); if t == 0 {{ turn(rand(0, 360)); walk(30); }} if t == 50 {{ {STATE} }}");
    let text = upgraded(&scene(FLAT, &[("a\ncount = 12", &code)]));
    let states = |rig: &Rig| Vec::from_iter(rig.prints("a").into_iter().map(|(_, state)| state));
    let plain = states(Rig::new(&text).play(0.9));
    let mut chased = Rig::new(&text);
    chased.offline = true;
    assert_eq!(plain.len(), 12);
    assert_eq!(states(chased.seek(1.0).play(0.4)), plain);
    assert_eq!(states(Rig::new(&text).play(0.4).run(&text).play(0.5)), plain);
}

#[test]
fn a_size_below_zero_and_a_mass_of_nothing_are_refused() {
    for (code, message) in [("solid(t - 1);", "radius"), ("solid(1, t);", "mass"), ("wall(t - 1);", "length")] {
        assert!(Rig::solo(code).play(0.01).errors()[0].to_string().contains(message), "{code}");
    }
}

#[test]
fn a_ball_bounces_off_a_pinned_body_and_no_bat_moves_a_post() {
    let ball = ("a\nx = 8\ny = 16", "if t == 0 { vx = 20; }");
    let rig = play("open", &[ball, ("b", "x = 16; y = 16; solid(2);")], 0.51);
    // It turns at 14, after 0.3 s.
    assert_near(&last(&rig, "a")[..4], &[10.0, 16.0, 0.0, -20.0], 1e-9);
    assert_near(&last(&rig, "b")[..4], &[16.0, 16.0, 0.0, 0.0], 1e-9);

    let rig = play("open", &[("a", "x = 8 + 20 * secs; y = 16;"), ("b\nx = 16\ny = 16", "solid(1, 1e9);")], 0.51);
    assert_near(&last(&rig, "b")[..4], &[16.0, 16.0, 0.0, 0.0], 1e-9);
}
