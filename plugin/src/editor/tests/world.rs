use std::collections::BTreeSet;
use std::path::Path;

use egui::epaint::Vertex;
use egui::{PointerButton, Pos2, Shape, vec2};
use wavefolk_core::point::Point;

use super::rig::*;
use crate::editor::theme;

/// Where a position in the world is on the screen.
pub fn spot(rig: &Rig, x: f64, y: f64) -> Pos2 {
    let size = rig.project.playing().score.terrain().field().size();
    rig.rect("World").shrink(8.0).lerp_inside(vec2((x / size.x) as f32, (y / size.y) as f32))
}

/// The radius in cells of a circle or an arc of light that is drawn round a position.
pub fn front_round(rig: &Rig, x: f64, y: f64) -> Option<f32> {
    let meshes =
        rig.shapes().into_iter().filter_map(|(_, shape)| if let Shape::Mesh(mesh) = shape { Some(mesh) } else { None });
    let is_rung =
        |[a, b]: &&[Vertex; 2]| a.uv.x == b.uv.x && a.uv.y < b.uv.y && a.color.is_additive() && a.color.r() > 0;
    let (centre, cell) = (spot(rig, x, y), (spot(rig, 1.0, 0.0) - spot(rig, 0.0, 0.0)).x);
    let rungs = meshes.flat_map(|mesh| mesh.vertices.as_chunks().0).filter(is_rung);
    let radii = Vec::from_iter(rungs.map(|[a, b]| a.pos.lerp(b.pos, 0.5).distance(centre) / cell));
    radii.chunk_by(|a, b| (a - b).abs() < 1e-3).find(|arc| arc.len() >= 12).map(|arc| arc[0])
}

fn near(a: Point, x: f64, y: f64) -> bool {
    (a - Point::new(x, y)).length() < 0.05
}

/// A folder of tones, each named for its frequency.
pub fn write_tones(folder: &Path) {
    std::fs::create_dir_all(folder).unwrap();
    for hz in [200, 600, 1800, 5000] {
        let spec = hound::WavSpec {
            channels: 1,
            sample_rate: RATE as u32,
            bits_per_sample: 32,
            sample_format: hound::SampleFormat::Float,
        };
        let mut file = hound::WavWriter::create(folder.join(format!("{hz}.wav")), spec).unwrap();
        for frame in 0..RATE as u32 / 2 {
            file.write_sample(0.5 * (std::f64::consts::TAU * f64::from(hz) * f64::from(frame) / RATE).sin() as f32)
                .unwrap();
        }
    }
}

#[test]
fn a_double_click_adds_an_agent_there_that_sounds() {
    let mut rig = Rig::new("format = 1");
    assert!(rig.shows("Double-click"));
    rig.click_at(spot(&rig, 8.0, 10.0), 2);
    assert!(near(rig.scene().agents[0].start.or(Point::ZERO), 8.0, 10.0));
    assert!(peak(&rig.host.render(1.0)[0]) > HEARD as f32);
}

#[test]
fn dragging_an_agent_or_the_listener_moves_the_sound_and_the_start() {
    let mut rig = Rig::new(&(scene(&[("a", TONE)]) + "x = 8\ny = 16\n"));
    let leans_left = |rig: &mut Rig| {
        rig.host.render(0.3);
        let [left, right] = rig.host.render(0.1);
        peak(&left) > peak(&right)
    };
    assert!(leans_left(&mut rig));
    rig.drag(spot(&rig, 8.0, 16.0), spot(&rig, 22.0, 15.0) - spot(&rig, 8.0, 16.0));
    assert!(!leans_left(&mut rig));
    assert!(near(rig.scene().agents[0].start.or(Point::ZERO), 22.0, 15.0));

    rig.drag(spot(&rig, 16.0, 16.0), spot(&rig, 29.0, 15.0) - spot(&rig, 16.0, 16.0));
    assert!(leans_left(&mut rig));
    assert!(near(rig.scene().listener.start.or(Point::ZERO), 29.0, 15.0));
}

#[test]
fn zooming_and_dragging_the_ground_bring_other_cells_under_the_pointer() {
    let mut rig = Rig::new("format = 1\n[listener]\nx = 1\ny = 1");
    let (centre, quarter) = (spot(&rig, 16.0, 16.0), spot(&rig, 8.0, 0.0) - spot(&rig, 0.0, 0.0));
    rig.ui.hover_at(centre);
    rig.ui.event(egui::Event::Zoom(2.5));
    rig.click("Zoom in");
    // At four times the size, what were eight cells are two.
    rig.drag(centre, -quarter);
    rig.frames(30);
    rig.click_at(centre + quarter, 2);
    let start = rig.scene().agents[0].start.or(Point::ZERO);
    assert!(near(start, 20.0, 16.0), "{start:?}");
}

#[test]
fn the_listener_points_along_its_heading() {
    for (heading, ahead) in [(0, vec2(0.0, -1.0)), (90, vec2(1.0, 0.0))] {
        let rig = Rig::new(&format!("format = 1\n[listener]\nheading = {heading}"));
        let nose = rig.shapes().into_iter().find_map(|(_, shape)| match shape {
            Shape::Path(nose) if nose.fill == theme::TEXT => Some(nose.points[0]),
            _ => None,
        });
        assert!((nose.unwrap() - spot(&rig, 16.0, 16.0)).normalized().dot(ahead) > 0.999);
    }
}

#[test]
fn a_click_on_an_agent_opens_its_code() {
    let mut rig = Rig::new(&(scene(&[("a", ""), ("b", "")]) + "x = 4\ny = 4\n"));
    rig.click_at(spot(&rig, 4.0, 4.0), 1);
    rig.write("x");
    assert_eq!(rig.project.draft(&agent("b")), "x");
}

#[test]
fn the_brush_paints_an_unbroken_line_that_agents_read_and_the_other_button_erases() {
    let mut rig = Rig::new(&scene(&[("a", "synth(\"sine\").freq(440 + 440 * cell(10, 3)).gain(0.2);")]));
    rig.click("Brush");
    rig.fill("Brush value", "0.5");
    rig.drag(spot(&rig, 2.5, 3.5), spot(&rig, 25.5, 3.5) - spot(&rig, 2.5, 3.5));
    assert_eq!(rig.scene().terrain.paint, Vec::from_iter((2..=25).map(|x| (x, 3, 0.5))));
    assert!(rig.level(660.0) > HEARD);

    for pressed in [true, false] {
        rig.button(spot(&rig, 10.5, 3.5), PointerButton::Secondary, pressed);
    }
    rig.settle();
    assert!(rig.level(440.0) > HEARD);
    rig.click("Clear paint");
    assert_eq!(rig.scene().terrain.paint, []);
    rig.click("Bring back the scene \"Untitled\"");
    assert_eq!(rig.scene().terrain.paint.len(), 24);
}

#[test]
fn the_heap_reads_as_mnemonics_with_arrows_from_the_threads_origin_and_the_brush_rewrites_it() {
    let thread = "cpu(32); every(1/32); synth(\"sine\").gain(0.2);";
    let heap = "[terrain]\nheap = '32: ORG PSHI 20 NOTE JMP 1  52: 35  67: 69'";
    let mut rig = Rig::new(&format!("{}{heap}", scene(&[("a", thread)])));
    let cell = |rig: &Rig, at: Pos2| {
        let cells = (at - spot(rig, 0.0, 0.0)) / (spot(rig, 1.0, 1.0) - spot(rig, 0.0, 0.0));
        cells.x as usize + 16 * cells.y as usize
    };
    rig.frames(20);
    let in_world = rig.texts().into_iter().filter(|(_, text)| rig.rect("World").contains(text.pos));
    let words = Vec::from_iter(
        in_world.map(|(_, text)| (cell(&rig, text.visual_bounding_rect().center()), text.galley.text())),
    );
    assert_eq!(words[..6], [(32, "ORG"), (33, "PSHI"), (34, "20"), (35, "NOTE"), (36, "JMP"), (37, "1")]);
    let arrows = rig.shapes().into_iter().filter_map(|(_, shape)| match shape {
        Shape::QuadraticBezier(arrow) => Some((cell(&rig, arrow.points[0]), cell(&rig, arrow.points[2]))),
        _ => None,
    });
    assert_eq!(BTreeSet::from_iter(arrows), [(34, 52), (52, 67), (37, 33)].into());
    assert!(peak(&rig.listen()) > HEARD as f32);

    rig.click("Brush");
    rig.fill("Brush value", "pop");
    rig.click_at(spot(&rig, 3.5, 2.5), 1);
    assert_eq!(rig.scene().terrain.paint, [(3, 2, 8.0)]);
}

#[test]
fn each_voice_has_its_shape_and_a_hit_makes_it_pulse() {
    let voices = ["synth(\"sine\").gain(0.1);", "synth(\"saw\").gain(0.1);", "sample(\"hat\").time(1/4);"];
    let mut rig = Rig::new(&scene(&[("a", voices[0]), ("b", voices[1]), ("c", voices[2])]));
    // The bodies are the only opaque quads that are drawn from the sprites' texture.
    let bodies = |rig: &Rig| {
        let meshes = rig
            .shapes()
            .into_iter()
            .filter_map(|(_, shape)| if let Shape::Mesh(mesh) = shape { Some(mesh) } else { None });
        let quads = meshes
            .filter(|mesh| mesh.vertices.len() > 4 && mesh.texture_id != Default::default())
            .flat_map(|mesh| mesh.vertices.chunks(4));
        Vec::from_iter(quads.map(|quad| quad[0]).filter(|corner| corner.color.is_opaque()))
    };
    let mut at_beat = |beat: f64| {
        while rig.host.beats() < beat {
            rig.frames(1);
        }
        bodies(&rig)
    };
    let (before, hit) = (at_beat(0.95), at_beat(1.1));
    assert_eq!(BTreeSet::from_iter(hit.iter().map(|corner| corner.uv.x.to_bits())).len(), 3);
    assert!(hit[2].color.g() > before[2].color.g() + 30 && hit[0].color.g() <= before[0].color.g());
}

#[test]
fn a_click_auditions_the_sample_under_it() {
    let folder = tempfile::tempdir().unwrap();
    write_tones(folder.path());
    let mut rig = Rig::new(&format!("format = 1\n[terrain]\nsamples = '{}'", folder.path().display()));
    let terrain = rig.project.playing().score.terrain().clone();
    for hz in [600.0, 5000.0] {
        let (x, y) = terrain.portraits()[terrain.find(&hz.to_string()).unwrap()].cell;
        rig.click_at(spot(&rig, x as f64 + 0.3, y as f64 + 0.3), 1);
        let [heard, _] = rig.host.render(0.2);
        assert!(amplitude(&heard, hz) > HEARD && amplitude(&heard, 1800.0) < UNHEARD);
        rig.frames(40);
    }
}

#[test]
fn wavefronts_spread_at_the_speed_of_slow_sound_and_not_at_all_under_the_flat_law() {
    let hit = "synth(\"sine\").trigger(t == 20).shape(1, 20);";
    let radius = |rig: &Rig| front_round(rig, 16.0, 16.0);
    let mut rig = Rig::new(&scene(&[("a", hit)]).replace("kind = \"flat\"", "speed = 2\non_beat = false"));
    rig.frames(30);
    let before = radius(&rig).unwrap();
    rig.frames(30);
    // Half a second at 2 m/s, over cells of a quarter of a metre.
    assert!((radius(&rig).unwrap() - before - 4.0).abs() < 0.3, "{before} {:?}", radius(&rig));

    let mut flat = Rig::new(&scene(&[("a", hit)]));
    flat.frames(30);
    assert_eq!(radius(&flat), None);
}

#[test]
fn pitch_trails_span_the_octaves_that_sound() {
    let mut rig = Rig::new(&scene(&[("a", &TONE.replace("440", "300")), ("b", &TONE.replace("440", "1000"))]));
    rig.click("Pitch");
    rig.frames(10);
    assert!(rig.find("1760 Hz").y < rig.find("220 Hz").y);
}

#[test]
fn an_agent_is_drawn_where_it_is_and_larger_when_louder() {
    let body = |gain: &str| {
        let mut rig = Rig::new(&(scene(&[("a", &TONE.replace("0.2", gain))]) + "x = 5\ny = 25\n"));
        rig.frames(60);
        let meshes = rig
            .shapes()
            .into_iter()
            .filter_map(|(_, shape)| if let Shape::Mesh(mesh) = shape { Some(mesh) } else { None });
        let is_body = |colour: egui::Color32| {
            colour.is_opaque() && colour.b().abs_diff(theme::hue(0).b()) < 8 && colour.r() == 255
        };
        let corners =
            meshes.flat_map(|mesh| &mesh.vertices).filter(|vertex| is_body(vertex.color)).map(|vertex| vertex.pos);
        let body = egui::Rect::from_points(&Vec::from_iter(corners.filter(|at| rig.rect("World").contains(*at))));
        assert!(body.center().distance(spot(&rig, 5.0, 25.0)) < 0.5);
        body.width()
    };
    assert!(body("0.9") > 1.3 * body("0.01"));
}
