//! An export on several threads, beside the same on one.

use std::fs;
use std::path::PathBuf;

use wavefolk_core::engine::{Event, EventKind, Midi};
use wavefolk_core::export::{Clip, Export, Observer};
use wavefolk_core::presets;

use crate::rig::{scene, score, upgraded};

const RATE: u32 = 16_000;
const BLOCK: usize = 100;
const ORBIT: &str = "x = w/2 + 9 * cos(3 * secs + i); y = h/2 + 9 * sin(3 * secs + i);";

#[derive(Default, PartialEq)]
struct Story {
    events: Vec<String>,
    /// One thread reports each block, and several report a batch of them.
    longest_step: usize,
    done: usize,
}

impl Observer for Story {
    fn event(&mut self, frame: u64, event: &Event<'_>) {
        let what = match event.kind {
            EventKind::Error(failure) => format!("error: {}", failure.problem().message),
            EventKind::Warning(raised) => format!("warning: {}", raised.problem().message),
            other => format!("{other:?}"),
        };
        self.events.push(format!("{frame} {} {} {what}", event.agent, event.copy));
    }

    fn progress(&mut self, done: usize, _: usize) -> Result<(), String> {
        self.longest_step = self.longest_step.max(done - std::mem::replace(&mut self.done, done));
        Ok(())
    }
}

fn export(text: &str, threads: usize, adjust: &dyn Fn(&mut Export)) -> (Vec<(PathBuf, Vec<u8>)>, Story) {
    let (score, folder, mut story) = (score(text), tempfile::tempdir().unwrap(), Story::default());
    let [mix, stems, midi] = ["mix.wav", "stems", "song.mid"].map(|name| Some(folder.path().join(name)));
    let mut export = Export { mix, stems, midi, threads, block: BLOCK, ..Export::new(score.scene()) };
    (export.tempo, export.seconds, export.tail, export.sample_rate) = (240.0, 0.6, 0.3, RATE);
    adjust(&mut export);
    export.render(&mut export.start(&score).unwrap(), score.scene(), &mut story).unwrap().keep().unwrap();
    let read = |(path, _): (PathBuf, _)| (path.strip_prefix(folder.path()).unwrap().into(), fs::read(&path).unwrap());
    (export.files(score.scene()).into_iter().map(read).collect(), story)
}

/// Gives the events, and whether the work was shared.
#[track_caller]
fn compare(text: &str, adjust: &dyn Fn(&mut Export)) -> (Vec<String>, bool) {
    let ((one, told), (several, story)) = (export(text, 1, adjust), export(text, 3, adjust));
    for ((name, one), (_, several)) in one.iter().zip(&several) {
        assert!(one == several, "{} differs for\n{text}", name.display());
    }
    assert_eq!(told.events, story.events, "{text}");
    (story.events, story.longest_step > BLOCK)
}

#[track_caller]
fn assert_shared_and_same(text: &str, adjust: &dyn Fn(&mut Export)) -> Vec<String> {
    let (events, is_shared) = compare(text, adjust);
    assert!(is_shared, "one thread played\n{text}");
    events
}

fn band(head: &str) -> String {
    let saws = format!("{ORBIT} synth(\"saw\").time(1/8).pitch(50 + i).shape(2, 90).reverb(0.3).pan(0.4);");
    let agents = [
        ("saws\ncount = 3", &*saws),
        ("drone", "x = 4 + 20 * secs; synth(\"fm\").pitch(40 + 9 * secs).gain(4); print([x, y]);"),
        ("drums\nvolume = -3", "sample(\"kick hat snare hat\");"),
    ];
    scene(head, &agents)
}

#[test]
fn several_threads_write_the_same_mix_stems_midi_and_events_as_one() {
    for head in ["", "[room]\norder = 1", "[law]\nkind = 'prism'\n[listener]\nlayout = 'quad'"] {
        assert_shared_and_same(&upgraded(&band(head)), &|_| {});
    }
    assert_shared_and_same(&band(""), &|_| {});
}

#[test]
fn that_holds_from_a_later_bar_and_with_a_long_tail() {
    for text in [band(""), upgraded(&band("[listener]\nlayout = 'binaural'"))] {
        assert_shared_and_same(&text, &|export| (export.from_bar, export.seconds) = (1.5, 0.2));
    }
    let dry = scene("", &[("one", "sample(\"kick\");"), ("other", "synth(\"sine\").midi(1).time(1/4);")]);
    assert_shared_and_same(&upgraded(&dry), &|export| export.tail = 4.0);
}

#[test]
fn agents_that_choke_duck_or_reflect_each_other_still_do() {
    let agents = [
        ("open", "sample(\"openhat ~ ~ ~\").choke(1);"),
        ("closed", "sample(\"~ hat ~ ~\").choke(1);"),
        ("kick", "sample(\"kick*4\");"),
        ("pad", "x = 10; y = 20; synth(\"saw\").pitch(50).fx(\"duck\", \"kick\");"),
        ("door", "x = 20 + 3 * secs; y = 10; heading = 180; wall(30);"),
    ];
    assert_shared_and_same(&upgraded(&scene("", &agents)), &|_| {});
}

#[test]
fn keys_bends_and_the_input_reach_every_part() {
    let agents = [("keys", "synth(\"saw\").keys();"), ("through", "synth(\"input\").channel(2);")];
    assert_shared_and_same(&upgraded(&scene("", &agents)), &|export| {
        let ramp = |step: f32| Vec::from_iter((0..RATE / 2).map(|frame| (frame as f32 * step).sin()));
        export.input = vec![ramp(0.1), ramp(0.2), ramp(0.3)];
        export.midi_input = Clip(vec![
            (0.1, Midi::NoteOn { channel: 0, note: 60, velocity: 1.0 }),
            (0.3, Midi::Bend { channel: 0, value: -1.0 }),
        ]);
    });
}

#[test]
fn a_voices_warning_and_an_error_keep_their_frames_and_their_order() {
    let agents = [
        ("low", "synth(\"pluck\").time(1/8).freq(if secs > 0.1 { 5 } else { 100 });"),
        ("broken", "print(secs); x = if secs > 0.3 { sqrt(-secs) } else { 3 }; sample(\"hat*8\");"),
    ];
    let events = assert_shared_and_same(&upgraded(&scene("", &agents)), &|_| {});
    for wanted in ["warning: ", "error: "] {
        assert_eq!(events.iter().filter(|event| event.contains(wanted)).count(), 1, "{wanted}");
    }
}

#[test]
fn a_scene_whose_sound_feeds_back_is_played_on_one_thread() {
    for code in ["synth(\"sine\").pitch(60 + 99 * heard.level);", "synth(\"saw\").record(\"lap\", 1/4);"] {
        let text = upgraded(&scene("", &[("drums", "sample(\"kick*4\");"), ("other", code)]));
        assert!(!compare(&text, &|_| {}).1, "{code}");
    }
    let painter = "[terrain]\nwalls = true\n[listener]\ncode = 'for k in 10..22 { paint(k, 10, 1); }'";
    assert!(!compare(&upgraded(&band(painter)), &|_| {}).1);
}

#[test]
fn every_preset_exports_alike_on_any_number_of_threads() {
    let shared = presets::ALL.iter().filter(|preset| compare(preset.text, &|_| {}).1).count();
    assert!(shared >= 5, "only {shared} presets were shared between threads");
}
