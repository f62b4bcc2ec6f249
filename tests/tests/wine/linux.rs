//! Windows against what Linux has rendered and saved.

use std::io::{self, Write};
use std::path::PathBuf;
use std::{env, fs};

use wavefolk_hosts::audio::{self, Audio, assert_same, minus, peak};
use wavefolk_hosts::built::{Built, succeed};
use wavefolk_hosts::clap::Clap;
use wavefolk_hosts::plugin::Plugin;
use wavefolk_hosts::state::State;
use wavefolk_hosts::vst3::Vst3;

const NULL: f32 = -100.0;
/// The two systems' mathematics libraries round differently. These presets make more of that, up to so many decibels.
/// `backspin` crushes to 8 bits, so now and then a sample falls on the other side of a step.
const AMPLIFY_ROUNDING: [(&str, f32); 1] = [("backspin", -42.0)];

fn from_linux(name: &str) -> PathBuf {
    PathBuf::from(env::var_os("WAVEFOLK_FROM_LINUX").expect("run `cargo xtask test-windows`")).join(name)
}

/// The highest sample, in decibels.
fn level(sound: &Audio) -> f32 {
    20.0 * peak(&sound.concat()).log10()
}

#[test]
fn every_preset_nulls_against_linux_unless_it_amplifies_rounding() {
    let (built, flags) = (Built::find().unwrap(), fs::read_to_string(from_linux("flags.txt")).unwrap());
    let (mut report, mut failed) = (String::from("\nWindows minus Linux, at the worst sample:\n"), Vec::new());
    let list = succeed(built.wavefolk().arg("presets"));
    let names = Vec::from_iter(list.lines().filter_map(|line| line.split(' ').next()));
    assert_eq!(names.len(), fs::read_dir(from_linux("presets")).unwrap().count());
    for name in names {
        let mut render = built.wavefolk();
        render.current_dir(from_linux("")).args(["render", name]).args(flags.split(' '));
        succeed(render.arg("-o").arg(built.path("windows.wav")));
        let [windows, linux] =
            [built.path("windows.wav"), from_linux(&format!("presets/{name}.wav"))].map(|path| audio::read(&path));
        assert!(level(&linux) > -50.0 && linux.len() == windows.len(), "{name} is silent, or has other channels");
        let difference = level(&windows.iter().zip(&linux).map(|(windows, linux)| minus(windows, linux)).collect());
        let amplifies = AMPLIFY_ROUNDING.iter().find(|(listed, _)| *listed == name);
        report += &format!("{name:24}{difference:6.0} dB{}\n", amplifies.map_or("", |_| "  amplifies rounding"));
        if difference > amplifies.map_or(NULL, |(_, most)| *most) {
            failed.push(name);
        }
    }
    // Not `eprintln`, whose output the harness hides when a test passes.
    io::stderr().write_all(report.as_bytes()).unwrap();
    assert!(failed.is_empty(), "{failed:?} differ by more than they may");
}

#[test]
fn a_state_saved_on_linux_sounds_the_same_in_each_plugin_and_format() {
    let built = Built::find().unwrap();
    let state = State::in_vstpreset(&fs::read(from_linux("scene.vstpreset")).unwrap());
    let mut expected = audio::read(&from_linux("input.wav"));
    expected.iter_mut().for_each(|channel| channel.truncate(48_000));
    for plugin in Plugin::ALL {
        let mut clap = Clap::of(&built, plugin).with(&state);
        clap.stems = 0;
        assert_same(&clap.bounce(1.0), &expected, NULL);
        assert_eq!(clap.save().session()["scene"], state.session()["scene"]);

        let mut vst3 = Vst3::of(&built, plugin).with(&state);
        let left = (0..100).flat_map(|_| vst3.block(480, (0, &[]))).collect();
        assert_same(&vec![left], &expected[..1].to_vec(), NULL);
    }
}
