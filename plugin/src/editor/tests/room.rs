//! The room, heights and bodies, in the Scene page and in the world view.

use egui::epaint::Vertex;
use egui::{Pos2, Shape};
use wavefolk_core::scene::RoomSettings;

use super::rig::*;
use super::world::{front_round, spot};

#[test]
fn the_rooms_controls_write_its_keys() {
    let mut rig = Rig::new(&scene(&[]));
    rig.click("Scene");
    assert!(!rig.shows("By band"));
    rig.click("The world's edges are walls, with echoes");
    assert_eq!(rig.scene().room, Some(RoomSettings::default()));
    rig.click("Reverberation follows the echoes");
    for (label, text) in [("Absorbed", "0.5"), ("Floor", "1"), ("Ceiling", "6.5"), ("Order", "1")] {
        rig.fill(label, text);
    }
    let room = RoomSettings { absorption: [0.5; 3], floor: 1.0, ceiling: 6.5, order: 1, tail: false };
    assert_eq!(rig.scene().room, Some(room));

    rig.click("By band");
    rig.fill("Lows", "0.1");
    rig.fill("Highs", "0.8");
    assert_eq!(rig.scene().room, Some(RoomSettings { absorption: [0.1, 0.5, 0.8], ..room }));
    rig.click("By band");
    assert_eq!(rig.scene().room, Some(room));

    rig.click("Cells above 0.5 give echoes");
    rig.click("The world's edges are walls, with echoes");
    assert!(rig.scene().terrain.reflect && rig.scene().room.is_none());
}

#[test]
fn raising_an_agent_makes_it_quieter_until_the_listener_follows() {
    let mut rig = Rig::new(&scene(&[("a", TONE)]).replace("flat", "air"));
    rig.click("a strip");
    rig.click("Scene");
    let near = peak(&rig.listen());
    // Four metres.
    rig.fill("Start height", "16");
    assert!((peak(&rig.listen()) / near - 0.25).abs() < 0.02);
    rig.fill("Ear height", "16");
    assert!((peak(&rig.listen()) / near - 1.0).abs() < 0.05);
}

/// The visible corners of all that is drawn as meshes.
fn vertices(rig: &Rig) -> Vec<Pos2> {
    let meshes =
        rig.shapes().into_iter().filter_map(|(_, shape)| if let Shape::Mesh(mesh) = shape { Some(mesh) } else { None });
    let is_visible = |vertex: &&Vertex| vertex.color.to_array() != [0; 4];
    meshes.flat_map(|mesh| mesh.vertices.iter().filter(is_visible).map(|vertex| vertex.pos)).collect()
}

#[test]
fn a_wall_a_radius_a_beam_and_a_height_are_drawn_where_they_are() {
    let drawn_at = |code: &str, x: f64, y: f64, within: f32| {
        let rig = Rig::new(&(scene(&[("a", code)]) + "x = 10\ny = 10\n"));
        vertices(&rig).iter().any(|vertex| vertex.distance(spot(&rig, x, y)) < within)
    };
    // A lobe is nine times as long as the smallest body's radius of 4.2 points.
    let empty = Rig::new(&scene(&[]));
    let lobe = f64::from(9.0 * 4.2 / (spot(&empty, 1.0, 0.0) - spot(&empty, 0.0, 0.0)).x);
    for (code, other, x, y, within) in [
        ("wall(12);", "heading = 90; wall(12);", 16.0, 10.0, 5.0),
        ("solid(7);", "solid(5);", 17.0, 10.0, 3.0),
        ("heading = 180; beam(1);", "beam(1);", 10.0, 10.0 + lobe, 3.0),
        ("z = 6;", "z = -6;", 12.1, 11.5, 5.0),
    ] {
        assert!(drawn_at(code, x, y, within) && !drawn_at(other, x, y, within), "{code}");
    }
}

#[test]
fn an_echo_spreads_from_the_image_of_its_source_in_a_room_only() {
    let has_echo = |room: &str| {
        let agent = "[[agent]]\nname = 'a'\nx = 2\ny = 16\ncode = 'sample(\"rim\").trigger(t == 6);'";
        let mut rig = Rig::new(&format!("format = 2\n{room}\n{agent}"));
        rig.frames(30);
        front_round(&rig, -2.0, 16.0).is_some()
    };
    assert!(has_echo("[room]\norder = 1\ntail = false"));
    assert!(!has_echo("") && !has_echo("[room]\norder = 0\ntail = false"));
}

#[test]
fn an_echo_spreads_from_the_image_of_its_source_in_a_painted_wall_that_reflects() {
    let radii = |reflect: bool| {
        let terrain = format!("[terrain]\ncode = 'x > 20'\nreflect = {reflect}");
        let agent = "[[agent]]\nname = 'a'\nx = 17\ny = 16\ncode = 'sample(\"rim\").trigger(t == 6);'";
        let mut rig = Rig::new(&format!("format = 2\n{terrain}\n{agent}"));
        rig.frames(24);
        let face = (0..32).find(|x| rig.project.playing().score.terrain().field().cells()[*x] > 0.5).unwrap() as f64;
        [17.0, 2.0 * face - 17.0].map(|x| front_round(&rig, x, 16.0))
    };
    assert!(matches!(radii(true), [Some(front), Some(echo)] if (front - echo).abs() < 0.01));
    assert!(matches!(radii(false), [Some(_), None]));
}
