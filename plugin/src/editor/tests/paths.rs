//! Recording a drag.

use std::f64::consts::TAU;

use egui::{Key, Modifiers, PointerButton};
use wavefolk_core::point::Point;
use wavefolk_core::problem::Owner;

use super::rig::*;
use super::world::spot;

/// Once round a circle from (24, 16).
fn circle(share: f64) -> Point {
    Point::new(16.0 + 8.0 * (TAU * share).cos(), 16.0 + 8.0 * (TAU * share).sin())
}

/// Drags round the circle in one bar, and gives the host's beat at each place.
fn drag_round(rig: &mut Rig) -> Vec<(f64, Point)> {
    let screen = |rig: &Rig, at: Point| spot(rig, at.x, at.y);
    rig.button(screen(rig, circle(0.0)), PointerButton::Primary, true);
    rig.frames(1);
    let dragged = Vec::from_iter((1..=120).map(|frame| {
        let (beats, at) = (rig.host.beats(), circle(f64::from(frame) / 120.0));
        rig.ui.hover_at(screen(rig, at));
        rig.frames(1);
        (beats, at)
    }));
    rig.button(screen(rig, circle(0.0)), PointerButton::Primary, false);
    rig.settle();
    dragged
}

/// How far something strays from the drag in the next lap, at most.
fn strays(rig: &mut Rig, dragged: &[(f64, Point)], place: fn(&Rig) -> Point) -> f64 {
    let misses = dragged.iter().skip(10).step_by(10).map(|(beats, at)| {
        rig.host.render((beats + 4.0 - rig.host.beats()) / 2.0);
        (place(rig) - *at).length()
    });
    misses.fold(0.0, f64::max)
}

#[test]
fn a_recorded_drag_is_written_as_a_short_path_that_the_agent_then_follows_and_undo_takes_back() {
    let code = "x = 24; // mine\ny = 16;\nprint(0);";
    let mut rig = Rig::new(&scene(&[("a", code)]));
    rig.click("Record a path");
    let dragged = drag_round(&mut rig);
    let written = rig.host.code("a").unwrap();
    assert!(
        written.starts_with("x = 24; // mine\ny = 16;\npath(1, [") && written.ends_with("]);\nprint(0);"),
        "{written}"
    );
    assert!(written.lines().count() <= 10 && rig.scene().agents[0].start.x.is_none(), "{written}");
    let miss = strays(&mut rig, &dragged, |rig| rig.snapshot().copies[0].position);
    // The tolerance of 0.4, and a frame and a tick of a circle of 25 cells a second.
    assert!(miss < 1.3, "{miss}");

    rig.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(rig.draft(), code);
    rig.press(Modifiers::COMMAND, Key::Y);
    rig.click(&rig.project.undoable().unwrap());
    assert_eq!((rig.host.code("a").unwrap(), rig.draft()), (code.into(), code.into()));
}

#[test]
fn the_listener_is_recorded_while_the_host_stands_and_its_unfinished_draft_is_kept_and_not_run() {
    let mut host = Host::new(&(scene(&[]) + "[listener]\nx = 24\ny = 16\n"));
    host.playing = false;
    let mut rig = Rig::on(host, 1.0);
    rig.project.set_draft(&Owner::Listener, "heading = (");
    rig.click("Record a path");
    let dragged = drag_round(&mut rig);
    let written = rig.scene().listener.code.text;
    assert!(written.starts_with("path(1, [") && rig.project.draft(&Owner::Listener) == written + "heading = (");
    rig.host.playing = true;
    // The playhead stood at the top, so the path begins there, once the pointer had moved enough to be a drag.
    let dragged =
        Vec::from_iter(dragged.iter().zip(0..).map(|((_, at), frame)| (f64::from(frame - 2) / 30.0 - 4.0, *at)));
    let miss = strays(&mut rig, &dragged, |rig| rig.snapshot().listener);
    assert!(miss < 1.5, "{miss}");
}

#[test]
fn escape_gives_a_recording_up_and_one_of_several_copies_leads_the_others() {
    let mut rig = Rig::new(&(scene(&[("a", "x = 24 - 20 * (1 - i); y = 16;")]) + "count = 2\n"));
    rig.click("Record a path");
    rig.press(Modifiers::NONE, Key::Escape);
    rig.drag(spot(&rig, 24.0, 16.0), egui::vec2(20.0, 20.0));
    assert!(!rig.draft().contains("path"));

    rig.click("Record a path");
    let dragged = drag_round(&mut rig);
    assert!(strays(&mut rig, &dragged, |rig| rig.snapshot().copies[1].position) < 1.3);
    let copies = rig.snapshot().copies;
    assert!((copies[0].position + copies[1].position - Point::new(32.0, 32.0)).length() < 1.5);
}
