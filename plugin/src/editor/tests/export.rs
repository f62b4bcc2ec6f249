use std::fs;
use std::path::Path;
use std::time::Duration;

use wavefolk_core::export::{Clip, Export};

use super::rig::*;
use crate::params::Control;

const PULSE: &str = "synth(\"sine\").time(1/4).pitch(60 + floor(bar)).shape(1, 50);";

/// On the Export page, set to write bar 1 to `song` in this folder.
fn exporting(folder: &Path) -> Rig {
    let mut rig = Rig::new(&scene(&[("a", TONE), ("b/c", PULSE)]));
    rig.click("Library");
    rig.click("Export…");
    for (label, text) in [("Folder", folder.to_str().unwrap()), ("Name", "song"), ("Through bar", "1"), ("Tail", "0")] {
        rig.fill(label, text);
    }
    rig
}

fn wait_until(rig: &mut Rig, is_done: impl Fn(&Rig) -> bool) {
    for _ in 0..2000 {
        if is_done(rig) {
            return;
        }
        std::thread::sleep(Duration::from_millis(30));
        rig.frames(1);
    }
    panic!("the export has not ended");
}

fn left_channel(path: &Path) -> Vec<f32> {
    hound::WavReader::open(path).unwrap().samples::<f32>().step_by(2).map(Result::unwrap).collect()
}

#[test]
fn a_range_is_exported_as_the_files_that_the_commands_code_writes() {
    let (folder, other) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let mut rig = exporting(folder.path());
    for (label, text) in [("From bar", "3"), ("Tail", "0.5")] {
        rig.fill(label, text);
    }
    ["Stems", "MIDI", "24 bit", "44.1", "Export"].into_iter().for_each(|label| rig.click(label));
    wait_until(&mut rig, |rig| rig.shows("Exported to"));

    let (score, path) = (rig.project.playing().score.clone(), |name| Some(other.path().join(name)));
    let (mix, stems, midi) = (path("song.wav"), path("song stems"), path("song.mid"));
    let stretch = Export { from_bar: 3.0, seconds: 2.0, tail: 0.5, mix, stems, midi, ..Export::new(score.scene()) };
    let export = Export { bits: "24".parse().unwrap(), sample_rate: 44_100, ..stretch };
    export.render(&mut export.start(&score).unwrap(), score.scene(), &mut ()).unwrap().keep().unwrap();
    for name in ["song.wav", "song stems/a.wav", "song stems/b_c.wav", "song.mid"] {
        assert!(fs::read(folder.path().join(name)).unwrap() == fs::read(other.path().join(name)).unwrap(), "{name}");
    }
    assert_eq!(hound::WavReader::open(folder.path().join("song.wav")).unwrap().duration(), 110_250);
    assert_eq!(Clip::read(&folder.path().join("song.mid")).unwrap().0.len(), 2 * 4);
}

#[test]
fn it_has_the_faders_as_they_stand_and_asks_before_it_replaces_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("song.wav");
    fs::write(&file, "precious").unwrap();
    let mut rig = exporting(folder.path());
    rig.project.set(Control::Volume(0), -12.0);
    let heard = rig.level(440.0);
    rig.click("Export");
    assert!(rig.shows("1 file exists") && fs::read(&file).unwrap() == b"precious");
    rig.click("Replace");
    wait_until(&mut rig, |rig| rig.shows("Exported to"));
    assert!((amplitude(&left_channel(&file), 440.0) / heard - 1.0).abs() < 0.01);
}

#[test]
fn the_sound_goes_on_during_an_export_and_cancel_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut rig = exporting(folder.path());
    rig.fill("Through bar", "5000");
    ["Stems", "Export"].into_iter().for_each(|label| rig.click(label));
    wait_until(&mut rig, |_| folder.path().join("song stems").exists());
    assert!(rig.level(440.0) > HEARD);
    rig.click("Cancel");
    wait_until(&mut rig, |rig| rig.shows("Nothing was exported: it was cancelled"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_folder_is_chosen_in_the_browser_and_a_failure_names_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("song stems"), "a file").unwrap();
    let mut rig = exporting(&folder.path().join("absent"));
    rig.click("Export");
    assert!(rig.shows("There is no folder"));
    super::pages::browse(&mut rig, "Choose…", folder.path());
    ["Use this folder", "Stems", "Export"].into_iter().for_each(|label| rig.click(label));
    wait_until(&mut rig, |rig| rig.shows("cannot make the folder"));
    assert!(!folder.path().join("song.wav").exists());
}

#[test]
fn recording_goes_on_after_an_export_at_another_rate() {
    let folder = tempfile::tempdir().unwrap();
    let mut host = Host::new(&scene(&[("a", "synth(\"sine\").record(\"loop\", 1/16);")]));
    let mix = Some(folder.path().join("mix.wav"));
    let mut task =
        host.project.export(Export { seconds: 0.01, sample_rate: 8000, mix, ..host.project.new_export() }).unwrap();
    let outcome =
        (0..2000).inspect(|_| std::thread::sleep(Duration::from_millis(30))).find_map(|_| task.take_outcome());
    assert_eq!(outcome, Some(Ok(Vec::new())));
    host.render(1.0);
    assert_eq!(host.project.playing().takes().all().len(), 1);
}
