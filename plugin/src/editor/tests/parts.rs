use std::fs;
use std::path::Path;

use wavefolk_core::presets;
use wavefolk_core::problem::Owner;
use wavefolk_core::scene::Scene;

use super::library::library;
use super::rig::*;
use super::world::write_tones;
use crate::params::Control;
use crate::project::{Collection, PresetSource, Project, SaveRequest};

fn with(prelude: &str, samples: &[(&str, &Path)], agents: &[(&str, &str)]) -> String {
    let samples = String::from_iter(samples.iter().map(|(name, path)| format!("{name} = '{}'\n", path.display())));
    format!("prelude = '''{prelude}'''\n{}\n[samples]\n{samples}", scene(agents))
}

fn save(rig: &mut Rig, agent: &str) {
    rig.click(&format!("{agent} menu"));
    rig.click("Save as part…");
    rig.click("Save to Library");
    assert_eq!(rig.project.notices(), [""; 0]);
}

/// Saves the agent `a` of one scene, and adds it to another.
fn carry(from: &str, to: &str) -> (Rig, tempfile::TempDir) {
    let (mut rig, folder) = library(from);
    save(&mut rig, "a");
    rig.project.load_text(to);
    rig.settle();
    rig.click("Add a");
    (rig, folder)
}

#[test]
fn a_duplicate_has_the_settings_the_draft_and_the_level_but_a_fader_of_its_own() {
    let mut rig = Rig::new(&format!("{}count = 2 # a pair\nslot = 3\n", scene(&[("a", TONE)])));
    rig.project.set_draft(&agent("a"), &TONE.replace("440", "660 + 0 * agent(\"a\").x"));
    rig.project.set(Control::Volume(2), -6.0);
    rig.click("a menu");
    rig.click("Duplicate");
    let copy = rig.scene().agents[1].clone();
    assert_eq!((copy.name.as_str(), copy.count, copy.slot), ("a2", 2, 0));
    assert_eq!(
        (rig.project.value(Control::Volume(0)), rig.project.playing().text.matches("# a pair").count()),
        (-6.0, 2)
    );
    rig.run();
    assert!(rig.level(660.0) > HEARD && rig.level(440.0) > HEARD && rig.host.code("a2").unwrap().contains("\"a2\""));
    for pressed in [true, false] {
        rig.button(rig.rect("a2 tab").center(), egui::PointerButton::Secondary, pressed);
    }
    rig.settle();
    rig.click("Duplicate");
    assert!(rig.shows("a3 code"));
}

#[test]
fn a_part_holds_what_its_agent_needs_and_no_more_and_plays_in_another_scene_until_undo() {
    let sounds = tempfile::tempdir().unwrap();
    write_tones(sounds.path());
    let prelude = "const LOW = 220;\nconst UNUSED = 1;\n// An octave up.\nconst HIGH = 2 * LOW;\nfn soft(freq, gate) { sine(freq) }";
    let code = "synth(\"soft\").freq(HIGH).gain(0.2); sample(\"tone\").gain(0.2); x = agent(\"guide\").x;";
    let samples = [("tone", &*sounds.path().join("1800.wav")), ("other", &*sounds.path().join("200.wav"))];
    let from = with(prelude, &samples, &[("stranger", "x = UNUSED;"), ("guide", ""), ("a", code)]);
    let (mut rig, folder) = carry(&from, &with("const MINE = 1 // no semicolon", &[], &[]));

    let part = Scene::parse(&fs::read_to_string(folder.path().join("parts/a.toml")).unwrap()).unwrap();
    assert_eq!(part.prelude.text, prelude.replace("const UNUSED = 1;\n", "") + "\n");
    assert_eq!(Vec::from_iter(part.agents.iter().map(|agent| agent.name.as_str())), ["a", "guide"]);
    assert_eq!(Vec::from_iter(part.samples.iter().map(|sample| sample.name.as_str())), ["tone"]);
    assert!(rig.level(440.0) > HEARD && rig.level(1800.0) > HEARD && rig.shows("a code"));
    assert!(
        rig.shows("came with it: `guide`") && rig.scene().prelude.text.starts_with("const MINE = 1 // no semicolon")
    );
    rig.click("Bring back the scene \"Untitled\"");
    assert!(rig.scene().agents.is_empty() && rig.scene().samples.is_empty());
}

#[test]
fn where_definitions_clash_both_keep_their_sound_and_equal_ones_are_shared() {
    let code = "synth(\"sine\").freq(pitch_of()).gain(LEVEL);";
    let prelude = |hz| format!("const LEVEL = 0.2; const ROOT = {hz}; fn pitch_of() {{ ROOT }}");
    let ours = format!("{code} x = agent(\"a\").x + agent(\"kick\").y - y;");
    let from = with(&prelude(660), &[], &[("a", &ours), ("kick", "// theirs")]);
    let (mut rig, _folder) = carry(&from, &with(&prelude(440), &[], &[("a", code), ("kick", "")]));
    assert!(rig.level(440.0) > HEARD && rig.level(660.0) > HEARD && rig.shows("in its tab: `ROOT`"));
    assert_eq!((rig.scene().prelude.text, rig.scene().agents.len()), (prelude(440), 3));
    let wanted = format!("const ROOT = 660;\nfn pitch_of() {{ ROOT }}\n\n{}", ours.replace("\"a\"", "\"a2\""));
    assert_eq!(rig.host.code("a2").unwrap(), wanted);
}

#[test]
fn a_parts_effect_does_not_replace_a_built_in_for_the_scene_and_a_draft_of_the_prelude_gets_what_is_new() {
    let prelude = "fn tremolo(sound) { 0 * sound } const NEW = 660;";
    let from = with(prelude, &[], &[("a", "synth(\"sine\").freq(NEW).fx(\"tremolo\");")]);
    let (mut rig, _folder) = library(&from);
    save(&mut rig, "a");
    rig.project.load_text(&scene(&[("b", &TONE.replace(';', ".fx(\"tremolo\");"))]));
    rig.settle();
    rig.project.set_draft(&Owner::Prelude, "const TYPED = 1;");
    rig.click("Add a");
    assert!(rig.level(440.0) > HEARD && rig.level(660.0) < UNHEARD);
    assert_eq!(rig.project.draft(&Owner::Prelude), "const TYPED = 1;\n\nconst NEW = 660;\n");
}

#[test]
fn where_samples_clash_both_keep_their_files() {
    let sounds = tempfile::tempdir().unwrap();
    let (ours, theirs) = (sounds.path().join("ours"), sounds.path().join("theirs"));
    write_tones(&ours);
    write_tones(&theirs);
    fs::remove_file(theirs.join("200.wav")).unwrap();
    let code = "sample(\"kit:<1 1>\").time(1/8).gain(0.3);";
    let (mut rig, _folder) =
        carry(&with("", &[("kit", &ours)], &[("a", code)]), &with("", &[("kit", &theirs)], &[("b", code)]));
    assert!(rig.level(600.0) > HEARD && rig.level(1800.0) > HEARD);
    assert_eq!(rig.host.code("a").unwrap(), code.replace("kit", "kit2"));

    // The whole folder would give the scene another kick, so only the file that is played comes along.
    fs::rename(ours.join("5000.wav"), ours.join("kick.wav")).unwrap();
    let from = with("", &[("kit", &ours)], &[("a", "sample(\"kit:1\").time(1/8).gain(0.3);")]);
    let (mut rig, _folder) = carry(&from, &scene(&[("b", "sample(\"kick\").time(1/8).gain(0.3);")]));
    assert!(rig.level(600.0) > HEARD && rig.level(5000.0) < HEARD);
    assert_eq!(Vec::from_iter(rig.scene().samples.into_iter().map(|sample| sample.name)), ["kit_1"]);
}

#[test]
fn a_part_brings_the_agent_that_records_its_take_or_else_the_take_as_a_file() {
    let recorder = |hz: &str| TONE.replace("440", hz).replace(';', ".record(\"loop\", 1/16);");
    let from = scene(&[("a", "sample(\"loop\");"), ("tape", &recorder("660"))]);
    let (rig, _folder) = carry(&from, &scene(&[("tape", &recorder("440"))]));
    assert_eq!(rig.host.code("a").unwrap(), "sample(\"loop2\");");
    assert_eq!(rig.host.code("tape2").unwrap(), recorder("660").replace("loop", "loop2"));

    let (mut rig, _folder) = library(&from);
    rig.listen();
    rig.project.remove_agent("tape");
    rig.settle();
    save(&mut rig, "a");
    rig.project.load_text(&scene(&[]));
    rig.settle();
    rig.click("Add a");
    assert!(f64::from(peak(&rig.listen())) > HEARD && rig.scene().samples[0].path.ends_with("takes/loop.wav"));
}

#[test]
fn an_agent_of_a_preset_is_added_from_its_menu_and_a_broken_part_changes_nothing() {
    let (mut rig, folder) = library(&scene(&[("mine", TONE)]));
    let preset = Scene::parse(presets::DEFAULT.text).unwrap();
    rig.click(&format!("{} menu", preset.name));
    rig.click(&format!("Add the agent {}", preset.agents[1].name));
    assert_eq!(rig.scene().agents[1].code.text, preset.agents[1].code.text);

    fs::create_dir_all(folder.path().join("parts")).unwrap();
    fs::write(folder.path().join("parts/torn.toml"), scene(&[("a", "x = nothing;")])).unwrap();
    let before = rig.scene();
    for label in ["Library", "Parts", "Add torn"] {
        rig.click(label);
    }
    assert!(rig.shows("The part was not added: the code of `a` has an error") && rig.scene() == before);
}

#[test]
fn every_agent_of_the_keepers_can_be_saved_as_a_part_and_added_to_the_default_scene() {
    let folder = tempfile::tempdir().unwrap();
    let (source, target) = (Project::new(), Project::new());
    source.set_user_folder(folder.path().into());
    for preset in presets::ALL.iter().filter(|preset| preset.kind.is_keeper()) {
        source.load_preset(preset);
        source.settle();
        for agent in &source.playing().scene.agents {
            source.save_to_library(SaveRequest {
                agent: Some(agent.name.clone()),
                name: "it".into(),
                ..Default::default()
            });
            source.settle();
            let Some(PresetSource::File(file)) = source.list(Collection::Parts).pop().map(|part| part.source) else {
                panic!("{}: {:?}", preset.name, source.notices());
            };
            let before = target.playing().scene.agents.len();
            target.add_part(&PresetSource::File(file.clone()), None);
            target.settle();
            assert!(
                target.playing().scene.agents.len() > before,
                "{} {}: {:?}",
                preset.name,
                agent.name,
                target.notices()
            );
            target.undo();
            target.settle();
            source.delete_from_library(&file);
        }
    }
}
