//! What must hold alike for the CLAP bundle in clack-host and the VST3 bundle in DawDreamer.

use std::f64::consts::TAU;
use std::fs;

use serde_json::json;
use wavefolk_hosts::audio::{self, Audio, amplitude, assert_same, minus, onsets, peak};
use wavefolk_hosts::built::{Built, succeed};
use wavefolk_hosts::clap::{Block, Clap, Input, Position};
use wavefolk_hosts::need;
use wavefolk_hosts::python::Python;
use wavefolk_hosts::scenes::{busy, flat, tone};

const RATE: usize = 48_000;

#[derive(Clone)]
struct Job {
    scene: String,
    tempo: f64,
    frames: usize,
    block: usize,
    /// The project is played a little, saved, and opened in a new instance first.
    reopened: bool,
    /// A parameter's name, and its position from each frame on.
    automation: Option<(&'static str, Vec<(usize, f64)>)>,
    sidechain: Vec<f32>,
}

impl Job {
    fn new(scene: String, seconds: usize) -> Self {
        Self {
            scene,
            tempo: 120.0,
            frames: seconds * RATE,
            block: 512,
            reopened: false,
            automation: None,
            sidechain: Vec::new(),
        }
    }
}

type Host<'a> = &'a dyn Fn(&Job) -> Audio;

fn in_clack(built: &Built, job: &Job) -> Audio {
    let mut clap = Clap::playing(built, &built.state(&job.scene));
    if job.reopened {
        clap.bounce(0.3);
        clap = Clap::playing(built, &clap.save());
    }
    let events: Vec<_> = job.automation.as_ref().map_or(Vec::new(), |(name, points)| {
        let id = clap.parameter(name);
        points.iter().map(|&(frame, position)| (frame, Input::Parameter(id, position))).collect()
    });
    let position = Some(Position::start(job.tempo));
    clap.play(Block { frames: job.frames, position, events: &events, inputs: [&[], &job.sidechain] }, job.block);
    clap.take().audio
}

fn in_dawdreamer(python: &Python, built: &Built, job: &Job) -> Audio {
    let sidechain: Vec<u8> = job.sidechain.iter().flat_map(|sample| sample.to_le_bytes()).collect();
    let order = json!({
        "preset": built.export(&job.scene), "sample_rate": RATE, "tempo": job.tempo, "frames": job.frames,
        "block": job.block, "reopened": job.reopened, "automation": job.automation,
        "sidechain": (!sidechain.is_empty()).then(|| built.write("sidechain.f32", &sidechain)),
    });
    succeed(python.script("bounce.py", built).arg(order.to_string()));
    let bytes = fs::read(built.path("bounce.f32")).unwrap();
    let samples: Vec<f32> = bytes.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes)).collect();
    samples.chunks(job.frames).map(Vec::from).collect()
}

macro_rules! in_both_hosts {
    ($($test:ident),*) => {
        mod clap {
            use super::*;
            $(#[test]
            fn $test() {
                let built = need!(Built::find());
                super::$test(&built, &|job| in_clack(&built, job));
            })*
        }
        mod vst3 {
            use super::*;
            $(#[test]
            fn $test() {
                let (built, python) = (need!(Built::find()), need!(Python::with("dawdreamer")));
                super::$test(&built, &|job| in_dawdreamer(&python, &built, job));
            })*
        }
    };
}

in_both_hosts!(
    hits_land_within_a_sample_of_the_grid,
    automating_a_volume_changes_that_agent_alone_and_smoothly,
    a_reopened_project_sounds_the_same,
    the_bounce_equals_the_commands_render,
    the_sidechain_reaches_the_input_voice
);

fn hits_land_within_a_sample_of_the_grid(_: &Built, host: Host) {
    for tempo in [100.0, 137.0] {
        let scene = flat(&[("click", r#"synth("noise").time(1/8).shape(0, 10);"#)]);
        let hits = onsets(&host(&Job { tempo, ..Job::new(scene, 10) })[0], 1000);
        let step = RATE as f64 * 30.0 / tempo;
        assert_eq!(hits.len(), (10.0 * RATE as f64 / step).ceil() as usize, "at {tempo} bpm");
        for (index, hit) in hits.into_iter().enumerate() {
            assert!((hit as f64 - index as f64 * step).abs() <= 1.0, "hit {index} at {tempo} bpm is at frame {hit}");
        }
    }
}

fn automating_a_volume_changes_that_agent_alone_and_smoothly(_: &Built, host: Host) {
    // Down in the coarse steps of a host's blocks, then up in one jump, then off in another.
    let stairs = (0..40).map(|step| (512 * (20 + step), 0.7 - 0.01 * step as f64));
    let points = [(0, 0.7)].into_iter().chain(stairs).chain([(512 * 80, 0.75), (512 * 120, 0.0)]).collect();
    let scene = flat(&[("low", &tone(200.0)), ("high", &tone(3000.0))]);
    let both = host(&Job { automation: Some(("Agent 1 Volume", points)), ..Job::new(scene, 2) });
    let other = host(&Job::new(flat(&[("low", ""), ("high", &tone(3000.0))]), 2));
    let automated = minus(&both[0], &other[0]);

    let level = |block: usize| amplitude(&automated[512 * block..][..4800], 200.0, RATE as f64);
    assert!(level(8) > 0.02 && level(68) < level(8) / 10.0 && level(105) > level(8), "the fader does not follow");
    assert!(peak(&automated[512 * 160..]) < 1e-5, "the other agent changed, or this one is not silent");
    // A steady sine obeys this recurrence. What is left over is a step in its gain, at the size of that step.
    let twice_cosine = 2.0 * (TAU * 200.0 / RATE as f64).cos() as f32;
    let steps: Vec<_> =
        automated[4800..].windows(3).map(|three| three[0] - twice_cosine * three[1] + three[2]).collect();
    assert!(peak(&steps) < 1e-3 * peak(&automated), "zipper noise of {}", peak(&steps) / peak(&automated));
}

fn a_reopened_project_sounds_the_same(_: &Built, host: Host) {
    let job = Job::new(busy(), 3);
    assert_same(&host(&job), &host(&Job { reopened: true, ..job.clone() }), -140.0);
}

fn the_bounce_equals_the_commands_render(built: &Built, host: Host) {
    let default = succeed(built.wavefolk().arg("presets"));
    let first = succeed(built.wavefolk().args(["presets", default.split_whitespace().next().unwrap()]));
    for (scene, tempo, block) in [(busy(), 137.0, 512), (busy(), 100.0, 333), (first, 137.0, 128)] {
        let rendered = built.render(&scene, &format!("--seconds 4 --tempo {tempo}"));
        assert_same(&host(&Job { tempo, block, ..Job::new(scene, 4) }), &rendered, -100.0);
    }
}

fn the_sidechain_reaches_the_input_voice(built: &Built, host: Host) {
    let scene = flat(&[("through", r#"synth("input");"#)]);
    audio::write(&built.path("in.wav"), &audio::sine(700.0, 0.25, RATE as f64, RATE), RATE as u32, 1);
    let sidechain = audio::sine(700.0, 0.25, RATE as f64, RATE);
    // The file has 16 bits.
    assert_same(
        &host(&Job { sidechain, ..Job::new(scene.clone(), 1) }),
        &built.render(&scene, "--seconds 1 --input in.wav"),
        -90.0,
    );
}
