//! The timeline under the world.

use egui::{Color32, Event, Key, Modifiers, MouseWheelUnit, Pos2, Rect, Shape, TouchPhase, vec2};
use egui_kittest::kittest::Queryable;
use wavefolk_core::engine::Midi;
use wavefolk_core::problem::Owner;

use super::rig::*;

/// A rising line, one note to the beat.
const RISING: &str = "synth(\"sine\").pitch(\"c4 d4 e4 g4\").gain(0.2);";

fn song(agents: &[(&str, &str)]) -> Rig {
    let mut host = Host::new(&scene(agents).replace("format = 1", "format = 2"));
    host.playing = false;
    Rig::on(host, 1.0)
}

/// Where a beat is on the screen, by the numbers of two bars in the ruler.
fn x_of(rig: &Rig, beats: f32) -> f32 {
    let notes = rig.rect("Notes");
    let numbers = rig.texts().into_iter().filter(|(clip, text)| {
        clip.contains_rect(notes.shrink(1.0))
            && notes.expand(1.0).contains_rect(*clip)
            && text.pos.y < notes.top() + 12.0
    });
    let lines = Vec::from_iter(
        numbers.filter_map(|(_, text)| Some((4.0 * (text.galley.text().parse::<f32>().ok()? - 1.0), text.pos.x - 4.0))),
    );
    let ((first, left), (last, right)) = (lines[0], lines[lines.len() - 1]);
    left + (right - left) * (beats - first) / (last - first)
}

/// The rectangles in an agent's lane with their colours, from the left.
fn drawn(rig: &Rig, name: &str) -> Vec<(Rect, Color32)> {
    let lane = Rect::from_x_y_ranges(rig.rect("Notes").x_range(), rig.rect(&format!("{name} lane")).y_range());
    let meshes =
        rig.shapes().into_iter().filter_map(|(_, shape)| if let Shape::Mesh(mesh) = shape { Some(mesh) } else { None });
    let plain = meshes.filter(|mesh| mesh.texture_id == egui::TextureId::default());
    let quads = plain
        .flat_map(|mesh| mesh.vertices.as_chunks().0)
        .map(|[first, _, _, last]| (Rect::from_min_max(first.pos, last.pos), first.color));
    let mut quads =
        Vec::from_iter(quads.filter(|(rect, _)| lane.y_range().contains(rect.top()) && rect.bottom() <= lane.bottom()));
    quads.sort_by(|a, b| a.0.left().total_cmp(&b.0.left()));
    quads
}

/// The beat of each note to the nearest quarter, its place, and whether it is drawn as played.
fn notes(rig: &Rig, name: &str) -> Vec<(f32, Rect, bool)> {
    let (top, beat) = (x_of(rig, 0.0), x_of(rig, 1.0) - x_of(rig, 0.0));
    let notes =
        drawn(rig, name).into_iter().filter(|(rect, _)| rect.width() > 1.0 && (2.0..=7.0).contains(&rect.height()));
    notes.map(|(rect, colour)| ((4.0 * (rect.left() - top) / beat).round() / 4.0, rect, colour.is_opaque())).collect()
}

fn starts(rig: &Rig, name: &str, were_played: bool) -> Vec<f32> {
    notes(rig, name).into_iter().filter(|note| note.2 == were_played).map(|note| note.0).collect()
}

/// Draws frames, while the song hardly moves, until another thread's work shows.
#[track_caller]
pub fn until(rig: &mut Rig, has_come: impl Fn(&Rig) -> bool) {
    for frame in 0..3000 {
        rig.ui.step();
        // The editor takes a host that is silent for long to have stopped calling.
        if !rig.host.playing || frame % 60 == 0 {
            rig.host.render(1.0 / 60.0);
        }
        if has_come(rig) {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    panic!("it never showed");
}

/// With a frame of the editor for each tenth of a second.
pub fn play(rig: &mut Rig, beats: f64) {
    rig.host.playing = true;
    for _ in 0..(5.0 * beats).round() as usize {
        rig.host.render(0.1);
        rig.ui.step();
    }
}

fn wheel(rig: &mut Rig, at: Pos2, by: f32, modifiers: Modifiers) {
    rig.ui.hover_at(at);
    rig.ui.event(Event::MouseWheel {
        unit: MouseWheelUnit::Point,
        delta: vec2(0.0, by),
        modifiers,
        phase: TouchPhase::Move,
        source: egui::MouseWheelSource::Wheel,
    });
    rig.frames(20);
}

#[test]
fn the_notes_to_come_show_while_the_host_stands_and_turn_solid_as_they_are_played() {
    let mut rig = song(&[("a", RISING), ("b", "sample(\"~ snare\").gain(0.1);")]);
    until(&mut rig, |rig| notes(rig, "a").len() > 12);
    assert_eq!(starts(&rig, "a", false)[..6], [0.0, 1.0, 2.0, 3.0, 4.0, 5.0]);
    assert_eq!(starts(&rig, "b", false)[..3], [2.0, 6.0, 10.0]);
    let heights = Vec::from_iter(notes(&rig, "a").iter().map(|note| note.1.top()));
    assert!(heights[..4].is_sorted_by(|low, high| low > high) && heights[4] == heights[0]);

    play(&mut rig, 2.4);
    assert_eq!(starts(&rig, "a", true), [0.0, 1.0, 2.0]);
    assert_eq!(starts(&rig, "a", false)[..2], [3.0, 4.0]);
}

#[test]
fn an_edit_changes_the_notes_to_come_and_leaves_those_that_were_played() {
    let mut rig = song(&[("a", RISING)]);
    play(&mut rig, 2.4);
    rig.click("a strip");
    rig.rewrite("synth(\"sine\").pitch(\"c4*2\").gain(0.2);");
    rig.run();
    until(&mut rig, |rig| starts(rig, "a", false).starts_with(&[4.0, 6.0, 8.0]));
    assert_eq!(starts(&rig, "a", true)[..3], [0.0, 1.0, 2.0]);
}

#[test]
fn after_a_locate_the_view_is_there_with_the_sections_and_the_hosts_loop() {
    let mut rig = song(&[("a", &format!("if between(9, 10) {{ {RISING} }}"))]);
    (rig.host.frames, rig.host.cycle) = (18 * RATE as usize, Some((36.0, 44.0)));
    until(&mut rig, |rig| starts(rig, "a", false) == [36.0, 37.0, 38.0, 39.0]);
    let is_over = |rect: Rect, from: f32, to: f32| {
        (rect.left() - x_of(&rig, from)).abs() <= 1.5 && (rect.right() - x_of(&rig, to)).abs() <= 1.5
    };
    assert!(is_over(rig.rect("The host's loop, from 10.1.1 to 12.1.1"), 36.0, 44.0));
    let (band, _) = drawn(&rig, "a").into_iter().find(|(rect, _)| rect.height() > 20.0 && rect.width() > 1.0).unwrap();
    assert!(is_over(band, 36.0, 40.0));

    rig.click_at(band.right_bottom() - vec2(6.0, 3.0), 1);
    rig.write("X");
    assert!(rig.draft().starts_with("if X(9, 10)"));
}

#[test]
fn a_click_on_a_note_selects_the_step_the_element_or_the_call_that_made_it() {
    let code = "synth(\"sine\").time(1/4).pitch(TUNE).gain(0.1);";
    let branches = "if between(0, 1) { synth(\"saw\").time(1/4); } else {  synth(\"sine\").time(1/4); }";
    let mut rig = song(&[("a", RISING), ("b", code.replace("TUNE", "[50]").as_str()), ("c", branches)]);
    rig.project.edit(move |document| {
        document.set_code(&Owner::Prelude, "const TUNE = [60, 72];")?;
        document.set_code(&agent("b"), code)
    });
    until(&mut rig, |rig| notes(rig, "b").get(..2).is_some_and(|two| two[0].1.top() > two[1].1.top() + 3.0));
    // The note is of the code as it was run, which has since been typed in.
    rig.project.set_draft(&agent("a"), &format!("// mine\n{RISING} // too"));
    let mut replace = |name: &str, note: usize, owner: Owner| {
        rig.frames(20);
        rig.click_at(notes(&rig, name)[note].1.center(), 1);
        rig.write("7");
        rig.project.draft(&owner)
    };
    assert!(replace("a", 2, agent("a")).contains("c4 d4 7 g4"));
    assert_eq!(replace("b", 1, Owner::Prelude), "const TUNE = [60, 7];");
    assert_eq!(replace("c", 5, agent("c")), branches.replace("  synth", "  7"));
}

#[test]
fn pointing_at_a_note_names_its_pitch_and_its_place() {
    let mut rig = song(&[("a", RISING)]);
    until(&mut rig, |rig| notes(rig, "a").len() > 8);
    rig.ui.hover_at(notes(&rig, "a")[7].1.center());
    until(&mut rig, |rig| rig.shows("g4 at 2.4.1, gain 0.20") && rig.shows("`g4` in line 1"));
}

#[test]
fn a_continuous_voice_is_one_long_note_and_a_key_lasts_while_it_is_held() {
    let mut rig = song(&[("drone", TONE), ("keys", "synth(\"sine\").keys().gain(0.1);")]);
    play(&mut rig, 1.0);
    rig.host.midi.push((0, Midi::NoteOn { channel: 0, note: 64, velocity: 1.0 }));
    play(&mut rig, 2.0);
    rig.host.midi.push((0, Midi::NoteOff { channel: 0, note: 64 }));
    play(&mut rig, 1.0);
    let ends_near = |name: &str, start: f32, end: f32| {
        let played = Vec::from_iter(notes(&rig, name).into_iter().filter(|note| note.2));
        matches!(played[..], [(at, rect, _)] if at == start && (rect.right() - x_of(&rig, end)).abs() < 6.0)
    };
    assert!(ends_near("drone", 0.0, 4.0) && ends_near("keys", 1.0, 3.0));
}

#[test]
fn the_wheel_and_a_drag_scroll_and_zoom_and_a_start_follows_again() {
    let mut rig = song(&[("a", &format!("if between(24, 40) {{ {RISING} }}"))]);
    let (middle, top) = (rig.rect("Notes").center(), x_of(&rig, 0.0));
    let bar = |rig: &Rig| x_of(rig, 4.0) - x_of(rig, 0.0);
    let usual = bar(&rig);
    wheel(&mut rig, middle, -100.0, Modifiers::NONE);
    assert!((x_of(&rig, 0.0) - (top - 100.0)).abs() < 2.0);
    rig.drag(middle, vec2(-60.0, 0.0));
    assert!((x_of(&rig, 0.0) - (top - 160.0)).abs() < 2.0);

    let under = 4.0 * (middle.x - x_of(&rig, 0.0)) / usual;
    wheel(&mut rig, middle, 60.0, Modifiers::COMMAND);
    assert!(bar(&rig) > 1.2 * usual && (x_of(&rig, under) - middle.x).abs() < 2.0);
    let before = bar(&rig);
    rig.click("More bars");
    assert!((bar(&rig) - before / 2.0).abs() < 1.0);
    rig.drag(rig.rect("Notes").center_top() + vec2(0.0, 8.0), vec2(0.0, 40.0));
    assert!(bar(&rig) > 0.8 * before);

    rig.click("Fit");
    assert!((x_of(&rig, 160.0) - rig.rect("Notes").right()).abs() < 6.0 && (x_of(&rig, 0.0) - top).abs() < 2.0);
    (0..4).for_each(|_| rig.click("Fewer bars"));
    assert!(x_of(&rig, 0.0) < 0.0);
    play(&mut rig, 0.4);
    assert!((x_of(&rig, 0.0) - top).abs() < 2.0);
}

#[test]
fn many_lanes_scroll_and_the_panel_keeps_its_height_and_its_choice_in_the_project() {
    let names = Vec::from_iter((0..12).map(|index| format!("a{index}")));
    let mut rig = song(&Vec::from_iter(names.iter().map(|name| (name.as_str(), "sample(\"~\");"))));
    assert!(rig.shows("a0 lane") && !rig.shows("a11 lane"));
    let middle = rig.rect("Notes").center();
    wheel(&mut rig, middle, -400.0, Modifiers::NONE);
    rig.click_at(rig.rect("a11 lane").center(), 1);
    rig.write("// ");
    assert!(!rig.shows("a0 lane") && rig.project.edited() == [agent("a11")]);
    rig.press(Modifiers::NONE, Key::Escape);

    let before = rig.rect("Notes").height();
    rig.drag(rig.rect("Timeline's edge").center() + vec2(8.0, 0.0), vec2(0.0, -40.0));
    assert!((rig.rect("Notes").height() - before - 40.0).abs() <= 1.0);
    assert_eq!(Rig::on(rig.host.reopened(), 1.0).rect("Notes"), rig.rect("Notes"));
    rig.click("Spectrum");
    assert!(Rig::on(rig.host.reopened(), 1.0).ui.query_by_label("Notes").is_none());
}
