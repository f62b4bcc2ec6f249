//! Shedding, on a computer whose clock the tests move.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use wavefolk_core::engine::{AgentShedding, Midi, Shedding};

use super::CROWD;
use crate::rig::{RATE, Rig, What, amplitude, peak, roughness, scene, upgraded};

const COPIES: u16 = 400;
/// Each copy of the choir has its own pitch, and stands further off than the next.
const CHOIR: [(&str, &str); 2] = [
    ("lead", "synth(\"sine\").freq(60).gain(0.1);"),
    ("choir\ncount = 400", "y = h/2; x = w/2 + 15 - i/40; synth(\"sine\").freq(100 + 4 * i).gain(0.02);"),
];

struct Computer {
    rig: Rig,
    /// What the next block takes, in nanoseconds.
    block: Arc<AtomicU64>,
}

impl Computer {
    fn new(text: &str) -> Self {
        let (mut rig, block) = (Rig::new(text), Arc::new(AtomicU64::new(0)));
        let (step, mut now) = (block.clone(), Duration::ZERO);
        rig.controls.shedding = true;
        rig.engine.set_work_clock(move || {
            now += Duration::from_nanos(step.load(Relaxed));
            now
        });
        Self { rig, block }
    }

    fn shedding(&mut self) -> Shedding {
        self.rig.handle.snapshot().shedding
    }

    /// Plays with a load that depends on what is shed, and gives the last load.
    fn play(&mut self, seconds: f64, load: impl Fn(Shedding) -> f64) -> f64 {
        for _ in 0..(seconds * RATE / 512.0).ceil() as usize {
            let nanoseconds = load(self.shedding()) * 512.0 / RATE * 1e9;
            self.block.store(nanoseconds as u64, Relaxed);
            self.rig.process(512);
        }
        load(self.shedding())
    }

    /// The amplitude of a frequency in the last second.
    fn level(&self, hz: f64) -> f64 {
        amplitude(&self.rig.audio[0][self.rig.frame - RATE as usize..], hz, RATE)
    }
}

/// The load of the choir, if all of it takes so much.
fn choir_takes(whole: f64) -> impl Fn(Shedding) -> f64 {
    move |shedding| whole * f64::from(shedding.agents[1].sounding.unwrap_or(COPIES)) / f64::from(COPIES)
}

#[test]
fn an_overload_silences_the_furthest_copies_and_they_come_back() {
    let mut computer = Computer::new(&scene("", &CHOIR));
    let tones = [60.0, 100.0, 100.0 + 4.0 * 399.0];
    computer.play(1.2, choir_takes(0.7));
    let before = tones.map(|hz| computer.level(hz));
    assert_eq!(computer.shedding(), Shedding::default());

    assert!(computer.play(0.3, choir_takes(2.0)) < 0.8);
    let load = computer.play(1.2, choir_takes(2.0));
    let [lead, furthest, nearest] = [0, 1, 2].map(|tone| computer.level(tones[tone]) / before[tone]);
    assert!(load > 0.2 && computer.shedding().agents[0] == AgentShedding::default(), "{load}");
    assert!(
        (lead - 1.0).abs() < 0.01 && furthest < 0.01 && (nearest - 1.0).abs() < 0.01,
        "{lead}, {furthest}, {nearest}"
    );

    computer.play(4.5, choir_takes(0.3));
    assert_eq!(computer.shedding(), Shedding::default());
    assert!((computer.level(tones[1]) / before[1] - 1.0).abs() < 0.01);
}

#[test]
fn voices_fade_as_they_are_shed_and_as_they_return() {
    // In unison and in one place, so that a step of any copy would stand out of one smooth sine.
    let choir = ("choir\ncount = 400", "x = 20; y = 16; synth(\"sine\").freq(97).gain(0.005);");
    let mut computer = Computer::new(&scene("", &[("idle", ""), choir]));
    computer.play(0.2, choir_takes(0.3));
    computer.play(0.3, choir_takes(3.0));
    assert!(computer.shedding().agents[1].sounding.is_some_and(|copies| copies < 110));
    computer.play(4.5, choir_takes(0.3));
    assert_eq!(computer.shedding(), Shedding::default());
    let out = &computer.rig.audio[0][4800..];
    // The sine alone has (2π 97 / 48000)² = 1.6e-4 of its peak, and the step of one copy in 400 would have 2.5e-3.
    assert!(roughness(out) < 1e-3 * peak(out), "{}", roughness(out) / peak(out));
}

#[test]
fn one_slow_block_sheds_nothing() {
    let mut computer = Computer::new(&scene("", &CHOIR));
    for (seconds, load) in [(0.1, 0.3), (0.01, 1.5), (0.1, 0.3)] {
        computer.play(seconds, |_| load);
    }
    assert_eq!(computer.shedding(), Shedding::default());
}

#[test]
fn quality_goes_first_then_hearing_then_voices() {
    let agents = [("a\ncount = 40", "walk(1); synth(\"grain\").gain(0.1 + heard.level);")];
    let mut computer = Computer::new(&scene("[law]\nquality = 'high'", &agents));
    let mut seen = Vec::new();
    for _ in 0..150 {
        computer.play(0.01, |_| 0.95);
        let Shedding { quality, agents: [AgentShedding { sounding, heard, .. }, ..], .. } = computer.shedding();
        seen.push([quality, heard.is_some(), sounding.is_some()]);
    }
    seen.dedup();
    assert_eq!(seen, [[false, false, false], [true, false, false], [true, true, false], [true, true, true]]);
}

#[test]
fn echoes_go_by_order_before_any_voice_and_come_back_with_no_click() {
    let agents = [("a\ncount = 24", "x = 20; y = 13; synth(\"sine\").freq(97).gain(0.005);")];
    let mut computer = Computer::new(&scene("[room]\norder = 3", &agents));
    let mut seen = Vec::new();
    computer.play(0.2, |_| 0.3);
    while seen.last() != Some(&Some(0)) && seen.len() < 150 {
        computer.play(0.01, |_| 0.95);
        seen.push(computer.shedding().order);
        assert!(seen.last() == Some(&Some(0)) || computer.shedding().agents[0].sounding.is_none());
    }
    seen.dedup();
    assert!(matches!(seen[..], [None, Some(2), Some(1), Some(0)] | [None, Some(2), Some(0)]), "{seen:?}");
    computer.play(4.5, |_| 0.1);
    assert_eq!(computer.shedding(), Shedding::default());
    let out = &computer.rig.audio[0][9600..];
    assert!(roughness(out) < 1e-3 * peak(out), "{}", roughness(out) / peak(out));
}

#[test]
fn a_scene_far_over_real_time_is_cut_from_its_first_block_and_still_sounds_and_hears() {
    let listening = (CROWD.0, &*format!("{} if i == 0 {{ print(heard.level); }}", CROWD.1));
    let (light, heavy) = (scene("", &CHOIR[..1]), scene("", &[listening]));
    for loaded in [true, false] {
        let mut computer = Computer::new(if loaded { &heavy } else { &light });
        if !loaded {
            computer.play(0.05, |_| 0.01);
            computer.rig.run(&heavy);
        }
        computer.play(0.01, |_| 0.6);
        assert!(computer.shedding().agents[0].heard.is_some_and(|sources| sources < 40), "{:?}", computer.shedding());
        computer.play(0.2, |_| 0.6);
        assert!(peak(&computer.rig.audio[0][7200..]) > 0.01 && *computer.rig.printed("crowd").last().unwrap() > 1e-3);
    }
}

#[test]
fn a_crowd_in_format_2_is_left_alone_while_it_fits_and_else_loses_its_last_ears() {
    let listening = ("crowd\ncount = 100", &*format!("{} if i == 0 {{ print(heard.level); }}", CROWD.1));
    let mut computer = Computer::new(&upgraded(&scene("", &[listening])));
    computer.play(0.05, |_| 0.7);
    assert_eq!(computer.shedding(), Shedding::default());
    computer.play(0.1, |shedding| if shedding == Shedding::default() { 0.95 } else { 0.6 });
    assert!(computer.shedding().agents[0].hearers.is_some_and(|hearers| hearers < 100), "{:?}", computer.shedding());
    assert!(*computer.rig.printed("crowd").last().unwrap() > 0.1);
}

#[test]
fn nothing_is_shed_offline_or_with_the_switch_off() {
    let text = scene("", &CHOIR);
    let mut plain = Rig::new(&text);
    plain.play_frames(20 * 512);
    for (offline, shedding) in [(true, true), (false, false)] {
        let mut computer = Computer::new(&text);
        (computer.rig.offline, computer.rig.controls.shedding) = (offline, shedding);
        computer.play(19.5 * 512.0 / RATE, |_| 50.0);
        assert!(computer.rig.audio == plain.audio && computer.shedding() == Shedding::default());
    }
}

#[test]
fn a_bounce_after_live_shedding_has_everything() {
    let text = scene("", &CHOIR);
    let (mut computer, mut plain) = (Computer::new(&text), Rig::new(&text));
    computer.play(0.3, |_| 5.0);
    assert_ne!(computer.shedding(), Shedding::default());
    let rig = &mut computer.rig;
    rig.engine.reset();
    (rig.offline, rig.audio) = (true, vec![Vec::new(); 2]);
    assert!(rig.seek(0.0).play(0.2).audio == plain.play(0.2).audio);
}

#[test]
fn a_copy_that_is_silenced_still_sends_its_midi() {
    let choir = ("choir\ncount = 400", "synth(\"grain\").time(1/8).midi(if i == 399 { 2 } else { 1 }).gain(0.01);");
    let mut computer = Computer::new(&scene("", &[("idle", ""), choir]));
    computer.play(1.9, choir_takes(3.0));
    assert!(computer.shedding().agents[1].sounding.is_some_and(|copies| copies < 110));
    let notes =
        computer.rig.log.iter().filter(|logged| matches!(logged.what, What::Midi(Midi::NoteOn { channel: 1, .. })));
    assert_eq!(notes.count(), 8);
}
