use std::fs;

use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;
use nice_plug::prelude::Params;
use tempfile::TempDir;
use wavefolk_core::presets::{self, Kind, Preset};
use wavefolk_core::scene::Scene;

use super::rig::*;
use crate::params::Control;
use crate::project::Collection;

/// With a folder for the user's presets and parts, and on the Library's page.
pub fn library(text: &str) -> (Rig, TempDir) {
    let (mut rig, folder) = (Rig::new(text), tempfile::tempdir().unwrap());
    rig.project.set_user_folder(folder.path().into());
    rig.click("Library");
    (rig, folder)
}

fn titled(name: &str, about: &str) -> String {
    format!("name = '{name}'\nabout = '{about}'\n{}", scene(&[("a", TONE)]))
}

fn shelve(rig: &mut Rig, presets: &[(&str, &str)]) {
    let folder = rig.project.folder_of(Collection::Presets).unwrap();
    fs::create_dir_all(&folder).unwrap();
    presets
        .iter()
        .for_each(|(name, about)| fs::write(folder.join(format!("{name}.toml")), titled(name, about)).unwrap());
    rig.click("Code");
    rig.click("Library");
}

fn lists(rig: &Rig, preset: &Preset) -> bool {
    rig.ui.query_by_label(&format!("Load {}", Scene::parse(preset.text).unwrap().name)).is_some()
}

#[test]
fn keepers_lessons_and_demonstrations_each_have_their_shelf() {
    let (mut rig, _folder) = library("format = 2");
    for shelf in ["Presets", "Lessons", "Demos"] {
        rig.click(shelf);
        for preset in presets::ALL {
            let home = if preset.kind == Kind::Lesson { "Lessons" } else { "Demos" };
            assert_eq!(
                lists(&rig, preset),
                shelf == if preset.kind.is_keeper() { "Presets" } else { home },
                "{}",
                preset.name
            );
        }
    }
}

#[test]
fn words_and_tags_narrow_the_list() {
    let (mut rig, _folder) = library("format = 2");
    shelve(&mut rig, &[("One", "Zither. Tags: waltz, soft."), ("Two", "Zither. Macro 1: Wobble. Tags: polka, soft.")]);
    let listed = |rig: &Rig| ["Load One", "Load Two"].map(|label| rig.ui.query_by_label(label).is_some());
    rig.fill("Search", "WOBBLE zith");
    assert!(listed(&rig) == [false, true] && !lists(&rig, presets::DEFAULT));
    rig.fill("Search", "zither");
    for (tag, wanted) in [("soft", [true, true]), ("waltz", [true, false]), ("waltz", [true, true])] {
        rig.click(&format!("Tag {tag}"));
        assert_eq!(listed(&rig), wanted, "{tag}");
    }

    shelve(
        &mut rig,
        &[("Three", &format!("Zither. Tags: {}", Vec::from_iter((10..30).map(|n| format!("t{n}"))).join(",")))],
    );
    rig.click("Tag soft");
    assert!(!rig.shows("Tag t29"));
    rig.click("More or fewer tags");
    rig.click("Tag t29");
    assert!(rig.shows("Load Three") && listed(&rig) == [false, false]);
}

#[test]
fn a_saved_preset_is_there_for_another_instance_whatever_its_name() {
    let (mut rig, folder) =
        library(&format!("# mine\n{}", scene(&[("a", "synth(\"sine\").freq(440 + 220 * knob(1));")])));
    rig.project.set(Control::Macro(0), 1.0);
    let names = ["../a/b", "../a:b", "NUL", "it's \"é\" \\ ''' = 1", &"long".repeat(90)];
    for name in names {
        rig.click("Save preset…");
        rig.write(name);
        rig.fill("Tags", "Mine, \"soft\"");
    }
    let files = Vec::from_iter(fs::read_dir(folder.path().join("presets")).unwrap().flatten());
    assert_eq!((files.len(), fs::read_dir(folder.path()).unwrap().count()), (names.len(), 1));

    let mut other = Rig::new("format = 2");
    other.project.set_user_folder(folder.path().into());
    other.click("Library");
    for name in names {
        other.click(&format!("Load {name}"));
        assert_eq!((other.scene().name, other.scene().about), (name.into(), "Tags: mine, \"soft\".".into()));
    }
    assert!(other.level(660.0) > HEARD && other.project.playing().text.starts_with("# mine\n"));
    assert_eq!(other.project.file(), None, "Ctrl+S must not overwrite a preset");
}

#[test]
fn a_preset_is_replaced_or_deleted_only_when_that_is_asked_for_and_a_broken_one_says_why() {
    let (mut rig, folder) = library(&titled("mine", "New."));
    fs::create_dir_all(folder.path().join("presets/old")).unwrap();
    fs::write(folder.path().join("presets/old/Torn.TOML"), "format = 2\nnmae = 'x'").unwrap();
    shelve(&mut rig, &[("Mine", "Old.")]);
    assert!(rig.shows("Load Torn") && rig.shows("Line 2: unknown key `nmae`"));
    let file = folder.path().join("presets/Mine.toml");
    rig.click("Save preset…");
    rig.press(Modifiers::NONE, Key::Enter);
    assert!(fs::read_to_string(&file).unwrap().contains("Old."));
    rig.click("Replace");
    assert!(fs::read_to_string(&file).unwrap().contains("New."));
    rig.click("mine menu");
    rig.ui.get_by_label_contains("Delete").click();
    rig.settle();
    rig.click("Delete its file for good");
    assert!(!file.exists() && !rig.shows("Load mine"));
}

#[test]
fn next_and_previous_follow_the_list_and_undo_returns_to_the_work_after_any_number() {
    let (mut rig, _folder) = library(&scene(&[("a", "x = 1;")]));
    shelve(&mut rig, &[("P10", "Zither."), ("P2", "Zither."), ("P1", "Zither.")]);
    rig.fill("Search", "zither");
    rig.project.set_draft(&agent("a"), "half a thought");
    for (button, name) in [("Next", "P1"), ("Next", "P2"), ("Next", "P10"), ("Next", "P1"), ("Previous", "P10")] {
        rig.click(&format!("{button} preset"));
        assert_eq!(rig.scene().name, name);
    }
    assert_eq!(rig.project.undoable().unwrap(), "Bring back the scene \"Untitled\"");

    // A preset whose macro was turned is kept too, but more of those than Undo holds push no work out.
    let presets = rig.project.list(Collection::Presets);
    for listing in presets.iter().cycle().take(40) {
        rig.project.set(Control::Macro(0), 0.7);
        rig.project.load_from_library(&listing.source);
        rig.project.settle();
    }
    rig.project.undo();
    rig.settle();
    assert_eq!(rig.project.value(Control::Macro(0)), 0.7);
    while rig.project.undoable().is_some() && rig.scene().name != "Untitled" {
        rig.project.undo();
        rig.project.settle();
    }
    assert_eq!(rig.draft(), "half a thought");
}

#[test]
fn any_run_can_be_brought_back_also_from_another_scene_and_drafts_go_to_undo() {
    let mut rig = Rig::typing(TONE);
    for hz in ["550", "660"] {
        rig.rewrite(&TONE.replace("440", hz));
        rig.run();
    }
    rig.write(" // draft");
    rig.click("Library");
    rig.click("History");
    assert!(rig.shows("+ synth(\"sine\").freq(550)"));
    rig.click("Bring back run 2");
    assert!(rig.level(550.0) > HEARD && rig.draft() == TONE.replace("440", "550"));
    rig.click("Bring back the scene \"Untitled\"");
    assert!(rig.level(660.0) > HEARD && rig.draft().ends_with("// draft"));
    rig.click("New");
    rig.click("Bring back run 1");
    assert!(rig.level(440.0) > HEARD);
}

#[test]
fn a_drag_of_a_number_is_one_run() {
    let mut rig = Rig::typing(TONE);
    for count in [2, 3] {
        rig.drag(rig.find("q(") + vec2(18.0, 0.0), vec2(0.0, -40.0));
        let runs = rig.project.runs();
        assert_eq!((runs.len(), &runs[count - 1].lines[1]), (count, &vec![rig.draft()]));
    }
    assert_eq!(rig.project.runs()[1].lines[0], [TONE]);
}

#[test]
fn a_macro_is_named_in_the_mixer_and_the_name_shows_in_the_code_and_in_the_host() {
    let mut rig = Rig::new(&titled("x", "Bells. Tags: soft."));
    for label in ["Macros", "Macro 2 menu", "Rename"] {
        rig.click(label);
    }
    rig.write("\"echo\", and its dive\n");
    assert_eq!(rig.scene().about, "Bells. Macro 2: \"echo\", and its dive. Tags: soft.");
    assert!(rig.texts().iter().any(|(_, text)| text.galley.text() == "\"echo\""));
    rig.click("a tab");
    rig.write("knob(2");
    assert!(rig.shows("knob(2) is Macro 2: \"echo\", and its dive"));

    let project = rig.host.reopened().project;
    let (_, parameter, _) = project.param_map().into_iter().find(|(id, ..)| id == "macro_2").unwrap();
    // SAFETY: the project that owns the parameter is alive.
    unsafe {
        let text = parameter.normalized_value_to_string(0.25, true);
        assert_eq!((parameter.name(), text.as_str()), ("Macro 2", "0.25 (\"echo\")"));
        assert_eq!(parameter.string_to_normalized_value(&text), Some(0.25));
    }
}

#[test]
fn the_scene_page_edits_the_description_and_the_tags_and_keeps_the_names_of_macros() {
    let mut rig = Rig::new(&titled("x", "Bells. Macro 1: tone."));
    rig.click("Scene");
    rig.fill("Tags", "Dub, #slow");
    rig.click("About");
    rig.rewrite("Gongs.");
    rig.click("Code");
    assert_eq!(rig.scene().about, "Gongs. Macro 1: tone. Tags: dub, slow.");
}
