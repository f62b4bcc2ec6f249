//! The values of variables, the shares of the load, and the reasons for silence.

use egui::{PointerButton, Shape, vec2};
use egui_kittest::kittest::{NodeT, Queryable};

use super::notes::{play, until};
use super::rig::*;

/// What follows some words in a label.
fn after(rig: &Rig, words: &str) -> String {
    let node = rig.ui.get_by_label_contains(words).accesskit_node();
    node.label().or(node.value()).unwrap().split_once(words).unwrap().1.to_owned()
}

fn point_at(rig: &mut Rig, code: &str) {
    rig.ui.hover_at(rig.find(code));
    rig.frames(40);
}

fn right_click(rig: &mut Rig, code: &str) {
    let at = rig.find(code);
    [true, false].into_iter().for_each(|pressed| rig.button(at, PointerButton::Secondary, pressed));
    rig.settle();
}

#[test]
fn pointing_at_a_variable_shows_its_value_as_it_changes() {
    let mut rig = Rig::typing("let far = 10 * beats;\nmem.tune = [3, w];\nif w < 0 { print(far); }");
    for _ in 0..2 {
        point_at(&mut rig, "far = ");
        assert!((after(&rig, "far = ").parse::<f64>().unwrap() - 10.0 * rig.host.beats()).abs() < 1.5);
    }
    point_at(&mut rig, "mem.tune");
    assert_eq!(after(&rig, "mem.tune = "), "[3, 32]");
    point_at(&mut rig, "far);");
    rig.frames(30);
    assert!(rig.shows("No tick reaches it just now."));
}

#[test]
fn a_watched_variable_draws_a_plot_that_outlasts_an_edit_until_it_is_closed() {
    let mut rig = Rig::typing("let ramp = beats;");
    right_click(&mut rig, "ramp");
    rig.frames(30);
    let plot = rig.ui.get_by_label_contains("Watching ramp = ").rect();
    let line = rig.shapes().into_iter().find_map(|(_, shape)| match shape {
        Shape::Path(path) if path.points.len() > 20 && plot.contains(path.points[0]) => Some(path.points.clone()),
        _ => None,
    });
    let line = line.unwrap();
    assert!(line.is_sorted_by(|a, b| a.x < b.x && a.y >= b.y) && line[0].y - line[line.len() - 1].y > 10.0);

    rig.project.set_draft(&agent("a"), "let other = 1;\nlet ramp = 0 * beats - 5;");
    rig.run();
    rig.settle();
    assert_eq!(after(&rig, "Watching ramp = "), "-5");
    rig.click("Stop watching ramp");
    assert!(!rig.shows("Watching"));
}

#[test]
fn each_strip_shows_its_share_of_the_load_at_the_playhead() {
    let crowd = "if between(4) { synth(\"fm\").freq(200 + i).lowpass(900).gain(0.01); }";
    let mut host = Host::new(&(scene(&[("solo", TONE), ("crowd", crowd)]) + "count = 6\n"));
    host.playing = false;
    let mut rig = Rig::on(host, 1.0);
    let share = |rig: &Rig, name: &str| {
        after(rig, &format!("{name} takes ")).split('%').next().unwrap().parse::<u32>().unwrap()
    };
    until(&mut rig, |rig| rig.shows("crowd takes "));
    let before = share(&rig, "crowd");
    assert!((99..=101).contains(&(before + share(&rig, "solo"))));
    rig.host.frames = 8 * RATE as usize;
    until(&mut rig, |rig| share(rig, "crowd") > before.max(80));
}

#[test]
fn a_silent_agent_says_why() {
    let far = format!("edges(\"open\"); x = 9000; {TONE}");
    let agents = [
        ("heard", TONE),
        ("idle", "if between(3) { sample(\"kick\"); }"),
        ("far", &far),
        ("faint", "synth(\"sine\").gain(0.0005);"),
    ];
    let mut rig = Rig::new(&scene(&agents));
    assert!(!rig.shows("is silent"));
    play(&mut rig, 4.0);
    until(&mut rig, |rig| rig.shows("idle is silent: no hits. Its next note is at 4.1.1"));
    // 8,984 cells of 0.25 m.
    assert!(rig.shows("far is silent: too far. It plays 2246 m away") && rig.shows("faint is silent: too quiet"));
    assert!(!rig.shows("heard is silent"));
    rig.click("Solo idle");
    assert!(rig.shows("heard is silent: muted. Another agent is soloed"));
    rig.click("Mute heard");
    assert!(rig.shows("heard is silent: muted. Its M is on"));

    // The reason lies on the fader, and must not be in its way.
    let reason = rig.ui.get_by_label_contains("heard is silent").rect();
    rig.drag(reason.center(), vec2(-10.0, 0.0));
    assert!(rig.project.value(crate::params::Control::Volume(0)) < 0.0);
}
