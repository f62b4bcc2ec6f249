//! Code that is read out of a damaged state, and the copies that outlive a crash.

use std::path::Path;
use std::time::{Duration, SystemTime};

use serde_json::{Value, json};

use super::*;
use crate::params::Control;
use crate::project::{BackupWriter, damaged_fields};

/// Lines that need no escaping, so that they can be found in a state's bytes. The last is a draft.
const LINES: [&str; 4] = ["vx = 3.25;", "vy = 7.125;", "x = 11.5;", "walk(9.75) // half"];

fn all_code(project: &Project) -> String {
    let playing = project.playing();
    let drafts = playing.scene.agents.iter().map(|one| project.draft(&agent(&one.name)));
    format!("{}{}", playing.text, String::from_iter(drafts))
}

#[test]
fn each_line_of_code_that_damage_has_spared_is_offered_and_the_bytes_outlive_an_edit() {
    let codes = [0, 1, 2].map(|index| format!("// Ünïcode, \"quoted\"\n{}\n{TONE}\n", LINES[index]));
    let host = Host::new(&scene(&[("a", &codes[0]), ("b", &codes[1]), ("c", &codes[2])]));
    host.project.set_draft(&agent("b"), LINES[3]);
    let whole = json!({ "fields": host.project.save_state() }).to_string().into_bytes();
    let project = Project::new();
    for at in (1..whole.len()).step_by(7) {
        let garbled = [b'X', b'"', 0xff].map(|byte| [&whole[..at], &[byte], &whole[at + 1..]].concat());
        for bytes in garbled.into_iter().chain([whole[..at].to_vec()]) {
            project.load_text("format = 1");
            project.settle();
            project.load_state(&damaged_fields(&bytes));
            assert!(project.notices()[0].contains("damaged"), "{:?}", project.notices());
            assert_eq!(project.damaged_bytes().as_ref(), Some(&bytes));
            let (text, offered) = (String::from_utf8_lossy(&bytes), all_code(&project));
            for line in LINES.into_iter().filter(|line| text.contains(line)) {
                assert!(offered.contains(line), "`{line}` is in\n{text}\nbut not in\n{offered}");
            }

            project.set_draft(&Owner::Prelude, "// New work.");
            let saved: Value = serde_json::from_str(&project.save_state()["wavefolk"]).unwrap();
            assert_eq!(saved["unread"][0], json!(damaged_fields(&bytes)));
        }
    }
}

/// A new instance that keeps its copies in `root`.
fn instance(root: &Path) -> (Host, BackupWriter) {
    let host = Host::new(&scene(&[("a", TONE)]));
    let writer = BackupWriter::new(&host.project, root.into());
    (host, writer)
}

#[test]
fn after_a_crash_the_scene_its_drafts_and_its_faders_are_offered_to_the_next_instance() {
    let root = tempfile::tempdir().unwrap();
    let (crashing, mut writer) = instance(root.path());
    let (next, _) = instance(root.path());
    crashing.run("a", "vx = 2;");
    crashing.project.set_draft(&agent("a"), "half a thought");
    crashing.project.set(Control::Volume(0), -9.0);
    writer.update(&crashing.project, SystemTime::now());
    assert!(next.project.backups().is_empty(), "an instance that runs has lost nothing");

    drop(writer);
    next.project.recover(&next.project.backups()[0]);
    next.project.settle();
    assert_eq!((next.code("a"), next.project.draft(&agent("a"))), (Some("vx = 2;".into()), "half a thought".into()));
    assert_eq!(next.project.value(Control::Volume(0)), -9.0);
    next.project.undo();
    next.project.settle();
    assert_eq!(next.code("a"), Some(TONE.into()));
}

#[test]
fn an_instance_keeps_three_copies_some_minutes_apart() {
    let root = tempfile::tempdir().unwrap();
    let (host, mut writer) = instance(root.path());
    let start = SystemTime::now();
    for minute in 0..=10 {
        host.project.set_draft(&agent("a"), &format!("minute {minute}"));
        writer.update(&host.project, start + Duration::from_secs(60 * minute));
    }
    drop(writer);
    let recovered = |backup| {
        host.project.recover(backup);
        host.project.settle();
        host.project.draft(&agent("a"))
    };
    assert_eq!(Vec::from_iter(host.project.backups().iter().map(recovered)), ["minute 10", "minute 8", "minute 5"]);
}

#[test]
fn closing_leaves_a_copy_only_of_work_that_the_host_has_not_saved() {
    for saved in [true, false] {
        let root = tempfile::tempdir().unwrap();
        let (host, mut writer) = instance(root.path());
        host.project.set_draft(&agent("a"), "half");
        writer.update(&host.project, SystemTime::now());
        host.project.set_draft(&agent("a"), "half a thought");
        if saved {
            host.project.save_state();
        }
        writer.finish(&host.project);
        let backups = host.project.backups();
        assert_eq!(Vec::from_iter(backups.iter().map(|backup| backup.drafts)), if saved { vec![] } else { vec![1] });
        backups.iter().for_each(|backup| host.project.discard(backup));
        assert_eq!(std::fs::read_dir(root.path()).unwrap().count(), 0);
    }
}

#[test]
fn a_scene_that_was_only_opened_and_played_leaves_no_copy() {
    let root = tempfile::tempdir().unwrap();
    let (host, mut writer) = instance(root.path());
    writer.update(&host.project, SystemTime::now());
    writer.finish(&host.project);
    assert_eq!(std::fs::read_dir(root.path()).unwrap().count(), 0);
}
