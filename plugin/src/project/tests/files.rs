//! Scene files and samples on disk.

use std::fs;

use super::*;
use crate::params::Control;

#[test]
fn saving_writes_the_faders_keeps_the_comments_and_opens_again() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("piece.toml");
    let host = Host::new(&format!("# Mine.\n{}", scene(&[("a", TONE)])));
    host.project.set(Control::Volume(0), -7.5);
    host.project.set(Control::Macro(1), 0.25);
    host.project.save(&path).unwrap();
    host.project.settle();
    assert!(!host.project.unsaved() && fs::read_to_string(&path).unwrap().starts_with("# Mine.\n"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);

    let other = Project::new();
    other.open(&path);
    other.settle();
    assert_eq!([Control::Volume(0), Control::Macro(1)].map(|control| other.value(control)), [-7.5, 0.25]);
}

#[test]
fn a_scene_from_notepad_is_saved_as_it_was_written() {
    let folder = tempfile::tempdir().unwrap();
    let [path, copy] = ["piece.toml", "copy.toml"].map(|name| folder.path().join(name));
    let text = format!("\u{feff}{}", scene(&[("a", TONE)]).replace('\n', "\r\n"));
    fs::write(&path, &text).unwrap();
    let project = Project::new();
    project.open(&path);
    project.settle();
    for target in [&path, &copy] {
        project.save(target).unwrap();
        project.settle();
        assert_eq!((fs::read_to_string(target).unwrap(), project.unsaved()), (text.clone(), false));
    }
}

#[test]
fn the_file_of_another_system_is_not_saved_to_and_is_kept_for_the_way_back() {
    let foreign = if cfg!(windows) { "/home/me/piece.toml" } else { r"C:\Users\me\piece.toml" };
    let host = Host::new(&scene(&[("a", TONE)]));
    host.project.data().origin.path = Some(foreign.into());
    let project = host.reopened().project;
    assert_eq!(project.file(), None);
    assert!(project.save_state()["wavefolk"].contains(&serde_json::to_string(foreign).unwrap()));
}

#[test]
fn a_file_that_cannot_be_opened_or_saved_is_named_and_nothing_changes() {
    let folder = tempfile::tempdir().unwrap();
    let mut host = Host::new(&scene(&[("a", TONE)]));
    fs::write(folder.path().join("bad.toml"), "format = 1\n[world\n").unwrap();
    for name in ["bad.toml", "absent.toml"] {
        host.project.open(&folder.path().join(name));
        assert!(host.level() > 0.01);
        assert!(host.project.notices().last().unwrap().contains(name));
    }
    assert!(host.project.save(&folder.path().join("no/such.toml")).unwrap_err().contains("such.toml"));
    assert_eq!(host.project.file(), None);
}

#[test]
fn a_followed_file_runs_when_it_is_saved_unless_it_is_broken() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut host) = (folder.path().join("piece.toml"), Host::new(&scene(&[("a", "")])));
    host.project.save(&path).unwrap();
    host.project.follow(true);
    for (code, problems) in [(TONE, 0), ("synth((", 1)] {
        fs::write(&path, scene(&[("a", code)])).unwrap();
        host.project.poll();
        assert!(host.level() > 0.01);
        assert_eq!(host.project.problems().len(), problems);
    }
}

#[test]
fn missing_samples_are_named_and_can_be_located_again() {
    let folder = tempfile::tempdir().unwrap();
    let [path, kit, moved] = ["piece.toml", "kit", "moved"].map(|name| folder.path().join(name));
    fs::create_dir(&kit).unwrap();
    let format = hound::WavSpec {
        channels: 1,
        sample_rate: 48_000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut wav = hound::WavWriter::create(kit.join("buzz.wav"), format).unwrap();
    (0..9600).for_each(|frame| wav.write_sample((frame % 100 - 50) * 200).unwrap());
    wav.finalize().unwrap();
    fs::write(&path, scene(&[("a", "sample(\"buzz\").time(1/16);")]) + "[terrain]\nsamples = \"kit\"\n").unwrap();
    let first = Host::new(&scene(&[]));
    first.project.open(&path);
    first.project.settle();

    fs::rename(&kit, &moved).unwrap();
    let mut host = first.reopened();
    assert!(host.level() < 1e-5);
    assert!(host.project.console().iter().any(|line| line.text.contains("buzz.wav")), "{:?}", host.project.console());
    assert!(!host.project.notices().is_empty());
    host.project.locate(&moved);
    assert!(host.level() > 0.01 && host.reopened().level() > 0.01);
}

#[test]
fn each_plugin_opens_the_vst3_presets_of_the_others_and_names_what_is_wrong_with_a_bad_one() {
    use crate::variant::Variant;
    let folder = tempfile::tempdir().unwrap();
    let (path, text) = (folder.path().join("a.VSTPRESET"), scene(&[("a", TONE)]) + "volume = -7\n");
    let parsed = wavefolk_core::scene::Scene::parse(&text).unwrap();
    let preset = |variant| crate::host::vstpreset(&text, &parsed, &Default::default(), variant);
    let open = |variant, bytes: &[u8]| {
        let project = Project::of(variant);
        std::fs::write(&path, bytes).unwrap();
        project.open(&path);
        project.settle();
        project
    };
    for (maker, opener) in Variant::ALL.into_iter().zip(Variant::ALL.into_iter().cycle().skip(1)) {
        let project = open(opener, &preset(maker));
        assert!(project.playing().text == text && project.value(crate::params::Control::Volume(0)) == -7.0);
        assert_eq!(project.file(), None, "Save would write a scene over the preset");
    }
    let whole = preset(Variant::Instrument);
    let foreign = [&whole[..48], b"junk", &whole[52..]].concat();
    for (bytes, cause) in [(&whole[..whole.len() - 1], "cut short"), (b"", "not a VST3"), (&foreign, "not Wavefolk's")]
    {
        let project = open(Variant::Effect, bytes);
        assert!(project.notices()[0].contains(cause), "{:?}", project.notices());
        assert_eq!(project.playing().text, Variant::Effect.first_scene().text);
    }
}
