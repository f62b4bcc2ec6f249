use std::fs;

use super::pages::browse;
use super::rig::*;
use super::world::write_tones;

#[test]
fn a_folder_is_added_heard_collected_and_removed() {
    let (kits, song) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    write_tones(&kits.path().join("My Kit"));
    let mut rig = Rig::new("format = 1");
    rig.click("Samples");
    browse(&mut rig, "Add folder…", &kits.path().join("My Kit"));
    rig.click("Use this folder");
    assert!(rig.level(600.0) < UNHEARD);
    rig.click("my_kit/600");
    assert!(rig.level(600.0) > HEARD && rig.shows("sample(\"my_kit/600\")"));

    browse(&mut rig, "Collect…", song.path());
    rig.click("Collect");
    rig.settle();
    assert_eq!(rig.scene().samples[0].path, "samples/my_kit");
    assert!(song.path().join("samples/my_kit/600.wav").exists() && song.path().join("Untitled.toml").exists());
    rig.click("Remove");
    assert!(rig.scene().samples.is_empty());
}

#[test]
fn a_located_folder_is_saved_under_its_new_path() {
    for table in ["[samples]\nkit", "[terrain]\nsamples"] {
        let folder = tempfile::tempdir().unwrap();
        let (old, new) = (folder.path().join("old"), folder.path().join("new"));
        write_tones(&old);
        let text = format!("{}{table} = '{}'", scene(&[("a", "sample(\"600\").time(1/8);")]), old.display());
        let saved = Host::new(&text).project.save_state();
        fs::rename(&old, &new).unwrap();

        let mut rig = Rig::new("format = 1");
        rig.project.load_state(&saved);
        assert!(rig.level(600.0) < UNHEARD && rig.shows("Samples missing: 4 of 4"));
        browse(&mut rig, "Locate…", &new);
        rig.click("Use this folder");
        let file = folder.path().join("song.toml");
        rig.project.save(&file).unwrap();

        let mut other = Rig::new("format = 1");
        other.project.open(&file);
        other.settle();
        assert!(other.level(600.0) > HEARD, "{table}");
    }
}

#[test]
fn a_take_is_kept_with_the_project_and_saved_as_wav() {
    let folder = tempfile::tempdir().unwrap();
    let mut rig = Rig::new(&scene(&[("a", "synth(\"sine\").freq(600).record(\"loop\", 1/16);")]));
    while rig.project.playing().takes().is_empty() && rig.snapshot().age < 5.0 {
        rig.listen();
        rig.frames(1);
    }
    rig.project
        .edit(|document| document.set_code(&wavefolk_core::problem::Owner::Agent("a".into()), "sample(\"loop\");"));
    rig.settle();
    let saved = rig.project.save_state();

    let mut rig = Rig::new("format = 1");
    rig.project.load_state(&saved);
    assert!(rig.level(600.0) > HEARD);
    rig.click("Samples");
    browse(&mut rig, "Save as WAV…", folder.path());
    rig.click("Save");
    assert_eq!(hound::WavReader::open(folder.path().join("loop.wav")).unwrap().duration(), 6000);
}
