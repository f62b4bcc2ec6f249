//! The presets that play by ear.

use wavefolk_core::presets;
use wavefolk_core::random::Random;

use super::*;
use crate::rig::{What, peak};

const REICH: [u8; 12] = [1, 1, 1, 0, 1, 1, 0, 1, 0, 1, 1, 0];
/// Frames per quaver at the preset's tempo.
const STEP: f64 = RATE * 30.0 / 168.0;

fn preset(name: &str) -> &'static str {
    presets::find(name).unwrap().text
}

fn clapping(pattern: &[u8]) -> String {
    let (text, reich) = (preset("clapping-music"), format!("{REICH:?}"));
    assert_eq!(text.matches(&reich).count(), 1);
    text.replace(&reich, &format!("{pattern:?}"))
}

/// For each step played so far, whether a copy of an agent clapped on it.
fn claps(rig: &Rig, agent: &str, copy: u32) -> Vec<u8> {
    let mut steps = vec![0; (rig.frame as f64 / STEP).round() as usize + 1];
    for note in rig.log.iter().filter(|it| it.agent == agent && it.copy == copy && matches!(it.what, What::Note { .. }))
    {
        steps[(note.frame as f64 / STEP).round() as usize] += 1;
    }
    steps.pop();
    steps
}

/// Checks that from the step `start` on, each follower waits its turn, claps four bars with the leader, and then moves
/// one step further ahead every four bars.
#[track_caller]
fn assert_followed(rig: &Rig, pattern: &[u8], start: usize) {
    let length = pattern.len();
    assert!(rig.errors().is_empty(), "{:?}", rig.errors());
    for copy in 0..3 {
        let found = claps(rig, "follower", copy);
        let entry = start + found[start..].iter().position(|&clap| clap > 0).expect("a follower never joined in");
        assert!(entry < start + (4 + 2 * copy as usize) * length + 12, "{copy} joined {pattern:?} on step {entry}");
        let expected =
            Vec::from_iter((entry..found.len()).map(|step| pattern[(step + (step - entry) / (4 * length)) % length]));
        assert!(expected.len() > 5 * length);
        assert_eq!(found[entry..], expected, "follower {copy} of {pattern:?}");
    }
}

#[test]
fn followers_learn_reichs_pattern_join_on_the_third_bar_and_shift_it_all_the_way_round() {
    let mut rig = Rig::new(&clapping(&REICH));
    rig.records = false;
    assert_followed(rig.play(125.0), &REICH, 0);
    assert_eq!(claps(&rig, "follower", 0).iter().position(|&clap| clap > 0), Some(24));
}

#[test]
fn followers_learn_twenty_random_patterns() {
    for seed in 0..20 {
        let mut random = Random::new(seed);
        let (length, density) = (if seed < 10 { 12 } else { 5 + random.below(12) }, random.between(0.2, 0.9));
        let mut pattern = Vec::from_iter((0..length).map(|_| u8::from(random.unit() < density)));
        pattern[random.below(length)] = 1;
        let mut rig = Rig::new(&clapping(&pattern));
        rig.records = false;
        assert_followed(rig.play_frames(((14 * length + 12) as f64 * STEP) as usize), &pattern, 0);
    }
}

#[test]
fn followers_of_a_silent_leader_never_start() {
    let mut rig = Rig::new(&clapping(&[0; 12]));
    assert!(rig.play(60.0).log.is_empty() && peak(&rig.audio[0]) == 0.0);
}

#[test]
fn followers_learn_a_pattern_that_is_changed_while_they_play_and_stop_when_the_leader_does() {
    let (mut rig, next) = (Rig::new(&clapping(&REICH)), [1, 0, 0, 1, 0, 1, 1, 0, 0, 0, 1, 0]);
    rig.play_frames((119.5 * STEP) as usize).run(&clapping(&next)).play(30.0);
    assert_followed(&rig, &next, 133);
    let heard = rig.run(&clapping(&[0; 12])).play(3.0).log.len();
    assert_eq!(rig.play(5.0).log.len(), heard);
}

#[test]
fn followers_orbit_the_leader_by_their_shift() {
    let watcher = "[[agent]]\nname = 'eye'\ncode = 'every(12/8); let it = agent(\"follower\"); print([it.x, it.y]);'";
    let mut rig = Rig::new(&format!("{}\n{watcher}", preset("clapping-music").replace("count = 3", "count = 1")));
    let places = rig.play(36.0).prints("eye");
    for shift in 0..4 {
        let (sin, cos) = (TAU * shift as f64 / 12.0).sin_cos();
        crate::rig::assert_near(&places[4 + 4 * shift].1, &[8.0 + 6.0 * sin, 8.0 - 6.0 * cos], 1e-6);
    }
}

#[test]
fn each_call_is_answered_a_bar_later_and_an_octave_up() {
    let mut rig = Rig::new(preset("call-and-response"));
    let sixteenths = |rig: &Rig, agent, later: f64, higher: f64| {
        Vec::from_iter(rig.hits(agent).iter().map(|hit| ((hit.0 as f64 / 7500.0).round() + later, hit.1 + higher)))
    };
    rig.play(59.9);
    assert!(rig.hits("call").len() > 40);
    assert_eq!(sixteenths(&rig, "answer", 0.0, 0.0), sixteenths(&rig, "call", 16.0, 12.0));
}

#[test]
fn the_fly_bys_engine_gives_way_to_the_sidechain() {
    let rig = feed(preset("fly-by"), RATE, 4.0, |time| if time > 1.0 { 0.2 * sine(3000.0)(time) } else { 0.0 });
    // The engine's crossings are those of a low chord. The input's are within the reach of Doppler.
    assert!(peak(&rig.audio[0][..48_000]) > 0.05 && frequency(&rig.audio[0][..48_000], RATE) < 1000.0);
    assert!(cents(frequency(&rig.audio[0][144_000..], RATE), 3000.0).abs() < 200.0);
}
