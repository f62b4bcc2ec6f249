//! The output is a function of scene, seed, sample rate, transport and input, and of nothing else.

use std::f64::consts::TAU;

use wavefolk_core::engine::Command;
use wavefolk_core::random::Random;

use crate::rig::*;

/// A little of everything that keeps state.
pub fn busy_scene() -> String {
    let head = "tempo = 137\n[terrain]\ncode = 'sin(x) * cos(y / 2)'\nwalls = true\n[listener]\ncode = 'turn(1); x = 16 + sin(secs);'";
    let agents = [
        (
            "orbit",
            "x = 16 + 9 * cos(secs * 3); synth(\"saw\").time(1/16).beat([1, 0.6]).note(random(5, 12), 1).lowpass(300 + 90 * x, 0.5).delay(3/16).reverb(0.2 + x / 99);",
        ),
        (
            "walkers\ncount = 5",
            "rate(47 + i); walk(30); turn(rand(-30, 30)); sample([\"hat\", \"rim\"]).trigger(entered && chance(0.2)).gain(0.3);",
        ),
        ("painter", "every(1/32); jump(rand(0, w), rand(0, h)); p = rand(); synth(\"terrain\").gain(0.3).filter(1/2);"),
        (
            "ear\nx = 12",
            "synth(\"pluck\").trigger(heard.onset).freq(200 + heard.pitch % 400).gain(0.4); synth(\"echo\").gain(0.3);",
        ),
        (
            "parent\npool = 4",
            "if i == 0 && chance(0.1) { hatch(); } if i > 0 && age > 0.2 { die(); } synth(\"fm\").chord([0, 7]).gain(0.2);",
        ),
    ];
    scene(head, &agents)
}

#[test]
fn the_block_size_does_not_change_the_audio() {
    for text in [busy_scene(), wavefolk_core::presets::DEFAULT.text.to_owned()] {
        let render = |mut size: Box<dyn FnMut() -> usize>| {
            let mut rig = Rig::new(&text);
            rig.transport.cycle = Some((0.0, 3.0));
            while rig.frame < 96_000 {
                rig.process(size().min(96_000 - rig.frame));
            }
            rig
        };
        let reference = render(Box::new(|| 64));
        assert!(peak(&reference.audio[0]) > 0.05 && reference.errors().is_empty());
        let mut rng = Random::new(1);
        for rig in [render(Box::new(|| 1)), render(Box::new(|| 4096)), render(Box::new(move || 1 + rng.below(700)))] {
            assert_eq!(rig.log, reference.log);
            assert!(
                difference(&rig.audio, &reference.audio) < -120.0,
                "{} dB",
                difference(&rig.audio, &reference.audio)
            );
        }
    }
}

#[test]
fn starting_the_transport_resets_the_world_so_two_bounces_are_the_same() {
    let mut rig = Rig::new(&busy_scene());
    let first = std::mem::replace(&mut rig.play(1.5).audio, vec![Vec::new(); 2]);
    rig.transport.playing = false;
    rig.play(0.0123).audio = vec![Vec::new(); 2];
    rig.transport.playing = true;
    assert!(rig.seek(0.0).play(1.5).audio == first);
}

#[test]
fn automating_a_volume_changes_that_agent_alone_with_no_zipper_noise() {
    let mut rig = Rig::new(&scene(FLAT, &[("a", "synth(\"sine\").freq(1000);"), ("b", "synth(\"sine\").freq(3100);")]));
    rig.play(0.1);
    for block in 0..188 {
        rig.controls.volumes[0] = -6.0 + 6.0 * (TAU * f64::from(block) / 188.0).cos() as f32;
        rig.process(512);
    }
    let level = |hz| amplitude(&rig.audio[0][4800..], hz, RATE);
    assert!((level(3100.0) - 0.25).abs() < 1e-4 && level(1000.0) < 0.125);
    let block_rate = RATE / 512.0;
    assert!(level(1000.0 + block_rate).max(level(1000.0 - block_rate)) < 1e-4 * level(1000.0));
}

#[test]
fn volumes_master_and_mute_scale_by_their_decibels() {
    let level = |set: fn(&mut Rig)| {
        let mut rig = Rig::new(&scene(FLAT, &[("a\nslot = 7\nvolume = -6", "synth(\"sine\").freq(1000);")]));
        set(&mut rig);
        amplitude(&rig.play(0.5).audio[0][4800..], 1000.0, RATE) / 0.25
    };
    assert_near(&[level(|_| ()), level(|rig| rig.controls.master = -14.0)], &[10f64.powf(-0.3), 0.1], 1e-4);
    assert_eq!([level(|rig| rig.controls.volumes[6] = -80.0), level(|rig| rig.controls.muted[6] = true)], [0.0; 2]);
}

#[test]
fn knobs_read_the_macros() {
    let mut rig = Rig::new(&scene("macros = [0.25, 0.5]", &[("a", "print(knob(1) + knob(2) + knob(8));")]));
    rig.play(0.01).controls.macros[7] = 1.0;
    assert_eq!(rig.play(0.01).printed("a"), [0.75, 1.75]);
}

#[test]
fn a_loud_scene_stays_under_full_scale() {
    let mut rig = Rig::new(&scene(FLAT, &[("a\ncount = 64\nx = 16\ny = 16", "synth(\"saw\").gain(16);")]));
    assert!((0.8..=1.0).contains(&peak(&rig.play(0.5).audio[0])));
}

#[test]
fn the_sidechain_flies_through_the_world() {
    let head = "[world]\ncell = 1\n[law]\nspeed = 300\nabsorption = 0\n[listener]\nlayout = 'mono'";
    let mut rig = Rig::new(&scene(head, &[("a\nx = 6", "synth(\"input\");")]));
    rig.input = vec![0.0; 10_001];
    rig.input[10_000] = 0.5;
    let audio = &rig.play(0.5).audio[0];
    assert_near(&[audio[11_600].into(), peak(audio).into()], &[0.05, 0.05], 1e-3);
}

#[test]
fn pitch_speed_and_delay_in_seconds_are_the_same_at_every_sample_rate() {
    let code = "vx = 2; if t == 60 { print(x); } synth(\"sine\").freq(1000).time(1).shape(1, 100).delay(1/4, 0.5);";
    for rate in [22_050.0, 44_100.0, 96_000.0, 192_000.0] {
        let mut rig = Rig::at_rate(&scene(FLAT, &[("a", code)]), rate);
        rig.play(1.01);
        let part = |from: f64, to: f64| &rig.audio[0][(from * rate) as usize..(to * rate) as usize];
        assert!(amplitude(part(0.0, 0.1), 1000.0, rate) > 10.0 * amplitude(part(0.0, 0.1), 1050.0, rate));
        assert!(peak(part(0.4, 0.499)) < 1e-3 && peak(part(0.5, 0.505)) > 0.02);
        assert_near(&rig.printed("a"), &[18.0], 1e-9);
    }
}

#[test]
fn engines_on_threads_equal_their_solo_renders() {
    let render = |seed: usize| {
        Rig::new(&busy_scene().replace("tempo", &format!("seed = {seed}\ntempo"))).play(0.3).audio.clone()
    };
    let together: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..16).map(|seed| scope.spawn(move || render(seed))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    });
    assert!(together.iter().enumerate().all(|(seed, audio)| *audio == render(seed)));
}

#[test]
fn looking_at_the_snapshot_or_never_looking_changes_no_sample() {
    let (mut watched, mut ignored) = (Rig::new(&busy_scene()), Rig::new(&busy_scene()));
    for _ in 0..100 {
        watched.process(512);
        watched.handle.reports();
        assert!(watched.handle.snapshot().copies.len() >= 9);
    }
    assert!(ignored.play_frames(51_200).audio == watched.audio);
}

#[test]
fn panic_cuts_every_tail() {
    let mut rig = Rig::solo("synth(\"saw\").time(4).shape(1, 9000).delay(1/16, 0.9).reverb(1, 30);");
    rig.play(0.5).handle.send(Command::Panic);
    assert!(peak(&rig.play(0.5).audio[0][28_800..]) < 1e-5);
}
