use std::fs;
use std::path::Path;

use egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;
use wavefolk_core::presets;
use wavefolk_core::scene::{Edges, LawKind, Layout, Quality, Scene, TerrainSource};
use wavefolk_core::terrain::Kind;

use super::rig::*;
use super::world::write_tones;

pub fn browse(rig: &mut Rig, button: &str, folder: &Path) {
    rig.click(button);
    rig.fill("Folder", folder.to_str().unwrap());
}

#[test]
fn the_form_writes_each_setting_and_keeps_comments() {
    let mut rig = Rig::new(&format!("# mine\n{}", scene(&[("a", "")])));
    rig.click("Scene");
    let fields = [
        ("Name", "It's \"new\""),
        ("Seed", "77"),
        ("Transpose", "-3"),
        ("Tempo", "97"),
        ("Width", "20"),
        ("Height", "12"),
    ];
    let more = [
        ("Cell", "0.5"),
        ("Rate", "30"),
        ("Speed", "50"),
        ("Rolloff", "0.7"),
        ("Absorption", "4"),
        ("Heading", "90"),
        ("Count", "3"),
    ];
    for (label, text) in fields.into_iter().chain(more) {
        rig.fill(label, text);
    }
    for label in [
        "Next seed",
        "bounce",
        "prism",
        "high",
        "mono",
        "Hits arrive on the beat",
        "Cells above 0.5 stop agents and sound",
    ] {
        rig.click(label);
    }
    let Scene { name, seed, transpose, tempo, world, law, listener, terrain, agents, .. } = rig.scene();
    assert_eq!((name.as_str(), seed, transpose, tempo), ("It's \"new\"", 78, -3.0, 97.0));
    assert_eq!((world.width, world.height, world.cell, world.edges, world.rate), (20, 12, 0.5, Edges::Bounce, 30.0));
    assert_eq!((law.kind, law.speed, law.rolloff, law.absorption), (LawKind::Prism, 50.0, 0.7, 4.0));
    assert_eq!((law.on_beat, law.quality, terrain.walls), (false, Quality::High, true));
    assert_eq!((listener.heading, listener.layout, agents[0].count), (90.0, Layout::Mono, 3));
    assert!(rig.project.playing().text.starts_with("# mine\n"));
}

#[test]
fn the_scale_and_its_tonic_retune_the_notes() {
    // In a major scale 3 falls to 2, and on G that is an A.
    let mut rig = Rig::new(&scene(&[("a", "synth(\"sine\").note(3, 2).gain(0.2);")]));
    rig.click("Scene");
    for label in ["Scale", "major", "Tonic", "G"] {
        rig.click(label);
    }
    assert!(rig.level(440.0) > HEARD);
}

#[test]
fn a_bad_seed_is_explained_and_changes_nothing() {
    let mut rig = Rig::new(&scene(&[]));
    rig.click("Scene");
    rig.fill("Seed", "lucky");
    assert!(rig.shows(&rig.project.problems()[0].message));
    assert_eq!(rig.scene().seed, 1);
}

#[test]
fn the_terrain_can_be_any_kind_and_a_change_of_kind_can_be_undone() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("Maze.TXT"), "3 2 bool\n1 0 1\n0 0 1\n").unwrap();
    write_tones(&folder.path().join("tones"));
    let mut rig = Rig::new(&scene(&[]));
    let kind = |rig: &Rig| rig.project.playing().score.terrain().kind();
    rig.click("Scene");
    for (label, expected) in [("code", Kind::Code), ("heap", Kind::Heap), ("none", Kind::Zeros)] {
        rig.click(label);
        assert_eq!(kind(&rig), expected);
    }
    browse(&mut rig, "file…", folder.path());
    rig.click("Maze.TXT");
    rig.click("Choose");
    assert_eq!(rig.project.playing().score.terrain().field().cells(), [1.0, 0.0, 1.0, 0.0, 0.0, 1.0]);

    fs::write(folder.path().join("Maze.TXT"), "1 1 int\n7\n").unwrap();
    rig.click("Reload");
    assert_eq!(rig.project.playing().score.terrain().field().cells(), [7.0]);

    for label in ["samples…", "tones/", "Use this folder"] {
        rig.click(label);
    }
    assert_eq!(rig.project.playing().score.terrain().samples().len(), 4);
    rig.click("Bring back the scene \"Untitled\"");
    assert!(matches!(rig.scene().terrain.source, TerrainSource::File(_)));
}

#[test]
fn missing_samples_are_counted_and_can_be_located_again() {
    let folder = tempfile::tempdir().unwrap();
    let (old, new) = (folder.path().join("old"), folder.path().join("new"));
    write_tones(&old);
    let text = format!("{}[terrain]\nsamples = '{}'", scene(&[("a", "sample(\"600\").time(1/8);")]), old.display());
    let saved = Host::new(&text).project.save_state();
    fs::rename(&old, &new).unwrap();

    let mut rig = Rig::new("format = 1");
    rig.project.load_state(&saved);
    assert!(rig.level(600.0) < UNHEARD && rig.shows("Samples missing: 4 of 4"));
    browse(&mut rig, "Locate…", &new);
    rig.click("Use this folder");
    assert!(rig.level(600.0) > HEARD && !rig.shows("Samples missing"));
}

#[test]
fn rearranging_forgets_the_samples_that_are_gone() {
    let folder = tempfile::tempdir().unwrap();
    write_tones(folder.path());
    let host = Host::new(&format!("format = 1\n[terrain]\nsamples = '{}'", folder.path().display()));
    fs::remove_file(folder.path().join("600.wav")).unwrap();
    let mut rig = Rig::on(host.reopened(), 1.0);
    assert!(rig.shows("Samples missing: 1 of 4"));
    rig.click("Scene");
    rig.click("Rearrange");
    assert!(rig.project.playing().score.terrain().samples().len() == 3 && !rig.shows("Samples missing"));
}

#[test]
fn what_was_typed_in_a_field_is_kept_when_a_click_leaves_the_page() {
    let mut rig = Rig::new("format = 1");
    rig.click("Scene");
    rig.click("About");
    rig.write("Bells");
    rig.click("Code");
    assert_eq!(rig.scene().about, "Bells");
    rig.write("// typed");
    assert_eq!(rig.project.draft(&wavefolk_core::problem::Owner::Prelude), "// typed", "the code has the keyboard");
}

#[test]
fn slow_work_shows_its_progress_and_can_be_cancelled() {
    let mut rig = Rig::new(&scene(&[("a", TONE)]));
    let slow = "let sum = 0; for k in 0..2000 { sum += sin(k * x); } sum";
    rig.project.load_text(&format!("format = 1\n[world]\nwidth = 512\nheight = 2048\n[terrain]\ncode = '{slow}'"));
    let project = rig.project.clone();
    let worker = std::thread::spawn(move || project.settle());
    while !rig.shows("Computing the terrain") {
        assert!(!worker.is_finished());
        rig.ui.step();
    }
    rig.ui.run_steps(2);
    rig.ui.get_by_label("Cancel").click();
    rig.ui.step();
    worker.join().unwrap();
    assert!(rig.level(440.0) > HEARD && !rig.shows("Computing the terrain"));
}

#[test]
fn a_preset_is_found_and_loaded_and_undo_returns_the_draft() {
    let mut rig = Rig::typing(TONE);
    rig.write(" // unsaved");
    let preset = presets::ALL.last().unwrap();
    let wanted = Scene::parse(preset.text).unwrap();
    rig.click("Library");
    rig.fill("Search", preset.name);
    rig.click(&format!("Load {}", wanted.name));
    assert_eq!(rig.scene(), wanted);
    rig.click("Bring back the scene \"Untitled\"");
    assert_eq!(rig.draft(), format!("{TONE} // unsaved"));
    rig.click("New");
    assert_eq!(rig.scene().agents, []);
}

#[test]
fn a_scene_file_opens_and_saves_with_its_comments() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) = (folder.path().join("pièce.toml"), format!("# for the encore\n{}", scene(&[("a", TONE)])));
    fs::write(&path, &text).unwrap();
    let mut rig = Rig::new("format = 1");
    rig.click("Library");
    browse(&mut rig, "Open…", folder.path());
    rig.click("pièce.toml");
    rig.click("Open");
    assert!(rig.level(440.0) > HEARD);

    rig.click("a strip");
    rig.rewrite("x = 1;");
    rig.run();
    assert!(rig.shows("•"));
    rig.press(Modifiers::COMMAND, Key::S);
    assert!(!rig.shows("•"));
    let saved = fs::read_to_string(&path).unwrap();
    assert!(saved.starts_with("# for the encore\n"));
    assert_eq!(Scene::parse(&saved).unwrap().agents[0].code.text, "x = 1;");
}

#[test]
fn saving_over_another_file_asks_first_and_a_bad_folder_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old.toml");
    fs::write(&path, "precious").unwrap();
    let mut rig = Rig::new(&scene(&[("a", TONE)]));
    rig.click("Library");
    browse(&mut rig, "Save", &folder.path().join("nowhere"));
    assert!(rig.shows("Cannot open"));
    rig.fill("Folder", folder.path().to_str().unwrap());
    rig.fill("File name", "old");
    assert_eq!(fs::read_to_string(&path).unwrap(), "precious");
    rig.click("Replace");
    assert_eq!(Scene::parse(&fs::read_to_string(&path).unwrap()).unwrap().agents[0].code.text, TONE);
}

#[test]
fn a_followed_file_runs_when_another_editor_saves_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("live.toml");
    fs::write(&path, scene(&[("a", TONE)])).unwrap();
    let mut rig = Rig::new("format = 1");
    rig.project.open(&path);
    rig.settle();
    rig.click("Library");
    rig.click("Follow the file");
    fs::write(&path, scene(&[("a", &TONE.replace("440", "1320"))])).unwrap();
    assert!(rig.level(1320.0) > HEARD);
}

#[test]
fn osc_is_off_until_its_switch_is_thrown_and_a_bad_address_is_refused() {
    let mut rig = Rig::new("format = 1");
    rig.click("Setup");
    rig.fill("Listen on", "7400");
    rig.fill("Send to", "next door");
    assert!(!rig.project.osc().enabled && rig.shows("`next door` is no address"));
    rig.click("Take commands and send positions over OSC");
    let osc = rig.project.osc();
    assert_eq!((osc.enabled, osc.listen.to_string()), (true, "127.0.0.1:7400".into()));
}

#[test]
fn the_library_offers_the_work_that_a_crashed_host_has_left() {
    let root = tempfile::tempdir().unwrap();
    let crashed = Host::new(&scene(&[("lost", TONE)]));
    crashed.project.set_draft(&agent("lost"), "half a thought");
    crate::project::BackupWriter::new(&crashed.project, root.path().into()).finish(&crashed.project);

    let mut rig = Rig::new(&scene(&[("a", "")]));
    let _writer = crate::project::BackupWriter::new(&rig.project, root.path().into());
    rig.click("Library");
    assert!(rig.shows("just now, with 1 draft"));
    rig.click("Recover");
    assert_eq!(rig.project.draft(&agent("lost")), "half a thought");
    rig.click("Delete…");
    rig.click("Delete this copy for good");
    assert!(!rig.shows("Recover"));
}

#[test]
fn the_listeners_controls_follow_its_layout_and_missing_ears_are_named() {
    let mut rig = Rig::new("format = 2\n[listener]\nhrtf = 'gone.sofa'");
    rig.click("Scene");
    rig.fill("Spacing", "0.17");
    rig.click("binaural");
    let listener = rig.scene().listener;
    assert_eq!((listener.layout, listener.spacing), (Layout::Binaural, 0.17));
    assert!(rig.shows("The SOFA file is missing") && rig.shows("Locate…") && !rig.shows("Spacing"));
    rig.click("built-in");
    assert!(rig.scene().listener.hrtf.is_none() && !rig.shows("The SOFA file is missing"));
    rig.click("SOFA file…");
    assert!(rig.shows("Choose measured ears"));
}
