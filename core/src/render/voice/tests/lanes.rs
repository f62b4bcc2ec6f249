//! A crowd of plain voices in lanes, against the same voices one by one.

use super::state::{any_sound, jam_with};
use super::*;
use crate::dsp::measure::{difference, levels, peak};
use std::f64::consts::{PI, TAU};

const COPIES: usize = 19;

fn plain_sound(random: &mut Random, wild: bool) -> Sound {
    let mut sound = any_sound(random, wild);
    sound.source = Source::Synth(random.below(4));
    sound
}

/// Every wave and filter.
fn plain(chords: bool) -> VoiceNeeds {
    use Param::{Bandpass, Highpass, Lowpass, SweepPeriod};
    let filters = [Lowpass, Highpass, Bandpass, SweepPeriod].map(|param| (param, 1.0));
    VoiceNeeds { chords, ..needs(&["sine", "triangle", "saw", "square"].map(|name| with(named(name), &filters))) }
}

fn one_by_one(mut rig: Rig) -> Rig {
    rig.bank.lanes = None;
    rig
}

#[test]
fn lanes_give_the_samples_and_meters_of_voices_one_by_one_however_chunks_are_split() {
    for (seed, level) in (0..).zip(levels().into_iter().cycle().take(4)) {
        let play = |mut rig: Rig, splits| {
            (rig.splits, rig.bank.level) = (splits, level);
            let sound = rig.play_all(9000, jam_with(seed, |random| plain_sound(random, false))).concat();
            (
                sound,
                Vec::from_iter((0..COPIES).map(|copy| (rig.bank.level(copy), rig.bank.pitch(copy)))),
                rig.bank.active_lanes().is_some(),
            )
        };
        let rig = || Rig::new(COPIES, &plain(seed % 2 == 1), RATE);
        let (expected, meters, _) = play(one_by_one(rig()), None);
        assert!(peak(&expected) > 0.1);
        let (sound, found_meters, is_in_lanes) = play(rig(), (seed > 0).then(|| Random::new(seed)));
        assert!(is_in_lanes);
        assert_eq!((difference(&sound, &expected), found_meters), (0.0, meters), "seed {seed}");
    }
}

#[test]
fn wild_numbers_give_finite_sound_in_lanes() {
    let sound = Rig::new(COPIES, &plain(true), RATE).play_all(8000, jam_with(1, |random| plain_sound(random, true)));
    assert!(peak(&sound.concat()).is_normal());
}

/// A sine under `.shape`, through the trapezoidal low-pass, which is the cookbook's biquad.
#[test]
fn each_lane_follows_the_formulas_of_its_wave_envelope_and_filter() {
    let (attack, release, resonance) = (96.0, 1920.0, 0.6);
    let (hz, cutoff) = (|copy| 200.0 + 37.0 * copy as f64, |copy| 300.0 + 100.0 * copy as f64);
    let sound = |copy| {
        let filter = [(Param::Lowpass, cutoff(copy)), (Param::LowpassResonance, resonance)];
        with(shaped(note("sine", hz(copy)), attack / 48.0, release / 48.0), &filter)
    };
    for level in levels() {
        let mut rig = Rig::new(COPIES, &needs(&[sound(0)]), RATE);
        rig.bank.level = level;
        let outputs = rig.play_all(2560, |bank, time, offset| {
            (0..COPIES).filter(|copy| time == 13 * copy).for_each(|copy| bank.hit(copy, offset, &sound(copy)));
        });
        assert!(rig.bank.active_lanes().is_some());
        for (copy, output) in outputs.iter().enumerate() {
            let (g, k) = ((PI * cutoff(copy) / RATE).tan(), 2f64.sqrt() * (1.0 - resonance) + 0.05 * resonance);
            let (mut inputs, mut outputs) = ([0.0; 2], [0.0; 2]);
            let expected = (1..=output.len() - 13 * copy).map(|time| {
                let (time, up) = (time as f64, (time as f64 / attack).min(1.0));
                let envelope = up * (1.0 + up * (1.0 - up)) * (1.0 - (time - attack) / release).clamp(0.0, 1.0).powi(2);
                let input = f64::from(NOMINAL) * envelope * (TAU * hz(copy) * time / RATE).sin();
                let fed = g * g * (input + 2.0 * inputs[0] + inputs[1]);
                let back = 2.0 * (g * g - 1.0) * outputs[0] + (1.0 - k * g + g * g) * outputs[1];
                (inputs, outputs) = ([input, inputs[0]], [(fed - back) / (1.0 + k * g + g * g), outputs[0]]);
                outputs[0] as f32
            });
            assert!(difference(&output[13 * copy..], &expected.collect::<Vec<_>>()) < 2e-6, "copy {copy}");
        }
    }
}

#[test]
fn swaps_into_and_out_of_lanes_change_no_sample() {
    let other = needs(&[named("fm"), with(named("saw"), &[(Param::Lowpass, 1.0)])]);
    let swaps = [(COPIES, plain(false)), (COPIES, other), (COPIES, plain(false)), (9, plain(true)), (33, plain(false))];
    let play = |has_lanes: bool| {
        let mut rig = Rig::new(COPIES, &plain(false), RATE);
        let mut sound = Vec::new();
        for (turn, (copies, needs)) in swaps.iter().enumerate() {
            rig.bank.lanes.take_if(|_| !has_lanes);
            sound.extend(rig.play_all(1920, jam_with(turn as u64, |random| plain_sound(random, false))).concat());
            let old = rig.swap(*copies, needs);
            let new = std::mem::replace(&mut rig.bank, old);
            sound.extend(rig.play_all(128, |_, _, _| {}).concat());
            rig.bank = new;
        }
        sound
    };
    assert_eq!(difference(&play(true), &play(false)), 0.0);
}

#[test]
fn a_bank_goes_back_to_its_lanes_once_the_notes_and_effects_of_older_code_have_ended() {
    let (old, new) = (with(shaped(named("fm"), 1.0, 20.0), &[(Param::Drive, 1.0)]), named("saw"));
    let mut rig = Rig::new(COPIES, &needs(&[old]), RATE);
    rig.hit(&old, 128);
    rig.swap(COPIES, &needs(&[new]));
    rig.bank.sustain(1, 0, &new, 0);
    assert!(peak(&rig.listen(512)) > 0.01 && rig.bank.active_lanes().is_none());
    rig.listen(SECOND / 2);
    assert!(rig.bank.active_lanes().is_some());
}

#[test]
fn a_bank_with_lanes_is_counted_cloned_adopted_and_reset_whole() {
    crate::state::check(
        || Bank::new(COPIES, &plain(false), RATE, Random::new(1)),
        |bank, turn| {
            let mut rig = Rig::new(0, &plain(false), RATE);
            rig.frame = turn * 1280;
            std::mem::swap(&mut rig.bank, bank);
            let output = rig.play_all(1280, jam_with(2, |random| plain_sound(random, false)));
            std::mem::swap(&mut rig.bank, bank);
            output
        },
    );
}
