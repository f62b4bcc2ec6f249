//! Timing, envelopes, polyphony and glides.

use super::*;
use crate::dsp::measure::{cents_from, difference, peak, spectrum, tone};
use crate::sound::{KIT, SYNTHS};
use std::f64::consts::TAU;

fn chord(frequencies: impl IntoIterator<Item = f64>) -> Sound {
    let mut sound = named("sine");
    sound.set_chord(frequencies);
    sound
}

fn keyboard(sound: Sound) -> Rig {
    Rig::new(1, &VoiceNeeds { keys: true, ..needs(&[sound]) }, RATE)
}

#[test]
fn every_source_is_first_heard_on_the_frame_of_its_hit() {
    for name in SYNTHS.iter().map(|synth| synth.name).chain(KIT.iter().map(|drum| drum.name)) {
        for due in [0, 17, 63, 64, 1001] {
            let mut rig = Rig::of(&[named(name)]);
            rig.input = vec![0.5; 2000];
            let signal = rig.play(1100, |bank, time, offset| {
                if time == due {
                    bank.hit(0, offset, &named(name));
                }
            });
            let first = signal.iter().position(|sample| *sample != 0.0);
            assert_eq!(first, Some(due), "{name}");
            // A grain fades in.
            assert!(name == "grain" || peak(&signal[due..due + 2]) > 1e-5, "{name}");
        }
    }
}

#[test]
fn a_hit_rises_through_its_attack_and_is_over_at_the_end_of_its_release() {
    let sound = shaped(named("input"), 10.0, 100.0);
    let mut rig = Rig::of(&[sound]);
    rig.input = vec![1.0; SECOND];
    let envelope = rig.hit(&sound, 6400);
    assert!(envelope[..480].is_sorted() && envelope[479] == 1.0);
    let rise = (1..=480).map(|frame| frame as f32 / 480.0).map(|x| x + x * x - x * x * x);
    let fall = (1..=4800).map(|frame| (1.0 - frame as f32 / 4800.0).powi(2));
    assert!(difference(&envelope[..5280], &Vec::from_iter(rise.chain(fall))) < 1e-5);
    assert!(envelope[5278] > 0.0 && peak(&envelope[5279..]) == 0.0 && rig.bank.is_silent());
}

#[test]
fn lengths_that_are_out_of_range_are_harmless() {
    let sine = note("sine", 2000.0);
    assert_eq!(struck(shaped(sine, -1.0, 250.0), 6400), struck(sine, 6400));
    assert_eq!(struck(shaped(sine, f64::NAN, f64::NAN), 6400), struck(sine, 6400));
    let blip = struck(shaped(sine, 0.0, -50.0), 640);
    assert!(peak(&blip) > 0.1 && peak(&blip[64..]) == 0.0);
    assert_eq!(peak(&struck(chord([]), 640)), 0.0);
}

#[test]
fn gain_and_velocity_scale_the_voice_even_through_the_drive() {
    let loud = with(note("saw", 110.0), &[(Param::Drive, 5.0)]);
    let half: Vec<f32> = struck(loud, 6400).iter().map(|sample| sample / 2.0).collect();
    assert!(difference(&struck(with(loud, &[(Param::Gain, 0.5)]), 6400), &half) < 1e-6);
    let mut soft = note("sine", 1000.0);
    soft.velocity = 0.5;
    assert!((tone(&steady(soft), 1000.0 / RATE) - 0.125).abs() < 1e-5);
}

#[test]
fn a_synth_hit_replaces_the_last_with_no_click_or_swell() {
    for (period, pitches) in [(4801, [220.0; 2]), (1234, [220.0, 331.0]), (241, [110.0, 97.0])] {
        let sound = |turn: usize| shaped(note("sine", pitches[turn % 2]), 2.0, 2000.0);
        let signal = Rig::of(&[sound(0)]).play(SECOND, |bank, time, offset| {
            if time.is_multiple_of(period) {
                bank.hit(0, offset, &sound(time / period));
            }
        });
        assert_no_click(&signal);
        assert!(peak(&signal) < 1.2 * NOMINAL);
    }
    let mut rig = Rig::of(&[named("sine")]);
    rig.hit(&shaped(note("sine", 300.0), 2.0, 5000.0), 6400);
    assert!(tone(&rig.hit(&note("sine", 700.0), 6400), 300.0 / RATE) < 1e-6);
}

#[test]
fn a_chord_sounds_each_note_and_is_as_strong_as_one() {
    let frequencies = [200.0, 300.0, 500.0, 700.0];
    let signal = steady(chord(frequencies));
    assert!(frequencies.iter().all(|hz| (tone(&signal, hz / RATE) - 0.125).abs() < 1e-4));
}

#[test]
fn chords_ring_on_until_the_oldest_notes_are_stolen_with_no_click() {
    let triad =
        |turn: usize| shaped(chord([0, 1, 2].map(|note| 100.0 + 40.0 * (3 * turn + note) as f64)), 5.0, 20_000.0);
    let signal = Rig::of(&[triad(0)]).play(2 * SECOND, |bank, time, offset| {
        if time.is_multiple_of(5003) && time / 5003 < 9 {
            bank.hit(0, offset, &triad(time / 5003));
        }
    });
    assert_no_click(&signal);
    let sounds = |note: usize| tone(&signal[SECOND..], (100.0 + 40.0 * note as f64) / RATE) > 0.01;
    assert_eq!((0..27).filter(|&note| sounds(note)).count(), 24);
    assert!(!(0..3).any(sounds) && (3..27).all(sounds));
}

/// A note that has to stop dead leaves a corner, no sharper than the wave's own steepest slope, and never a step.
#[test]
fn hits_too_fast_for_their_notes_to_fade_still_make_no_step() {
    let sound = shaped(note("sine", 100.0), 20.0, 500.0);
    let mut rig = Rig::of(&[sound]);
    let signal = rig.play(9600, |bank, time, offset| {
        if time == 0 || time > 1100 && time.is_multiple_of(20) {
            bank.hit(0, offset, &sound);
        }
    });
    assert!(f64::from(click(&signal) / NOMINAL) < TAU * 100.0 / RATE);
}

#[test]
fn changing_the_source_of_a_continuous_voice_crossfades() {
    let sounds = [note("sine", 220.0), note("fm", 110.0), Sound::new(Source::Silence), chord([150.0, 225.0])];
    let signal = Rig::of(&sounds).follow(2 * SECOND, |time| sounds[time / 9600 % 4]);
    assert_no_click(&signal);
    assert_eq!(peak(&signal[24_000..28_800]), 0.0);
    assert!(tone(&signal[31_000..38_000], 225.0 / RATE) > 0.15);
}

#[test]
fn gliding_pitch_and_gain_leave_no_buzz_at_the_tick_rate() {
    let signal = Rig::of(&[named("sine")]).follow(5 * SECOND, |time| {
        let turn = TAU * 0.5 * time as f64 / RATE;
        with(note("sine", 1000.0 + 5.0 * turn.sin()), &[(Param::Gain, 1.0 + 0.5 * turn.cos())])
    });
    let bins = spectrum(&signal[SECOND..]);
    let buzz = bins
        .iter()
        .enumerate()
        .filter(|(bin, _)| bin.abs_diff(4000) > 120)
        .fold(0.0, |worst, (_, &bin)| bin.max(worst));
    assert!(db(buzz / 0.25) < -90.0, "{}", db(buzz / 0.25));
}

#[test]
fn modulation_changes_the_gain_of_a_hit_and_its_pitch_only_if_it_bends() {
    for (bends, hz) in [(false, 500.0), (true, 750.0)] {
        let sound = shaped(note("sine", 500.0), 5.0, 60_000.0);
        let mut moved = with(note("saw", 750.0), &[(Param::Gain, 0.5)]);
        moved.bends = bends;
        let mut rig = Rig::of(&[sound, moved]);
        let before = rig.hit(&sound, 640);
        rig.bank.modulate(0, 5, &moved, TICK);
        let signal = [before, rig.listen(9600)].concat();
        assert_no_click(&signal);
        assert!(cents_from(&signal[2000..], hz / RATE).abs() < 0.01 && rig.bank.pitch(0) == hz as f32);
        assert!((tone(&signal[2000..], hz / RATE) - 0.125).abs() < 0.001 && (rig.bank.level(0) - 0.125).abs() < 0.01);
    }
}

#[test]
fn each_key_sounds_until_it_is_lifted() {
    let mut rig = keyboard(named("sine"));
    rig.bank.hold(0, 0, 60, &note("sine", 300.0));
    rig.bank.hold(0, 9, 64, &note("sine", 500.0));
    let both = rig.listen(SECOND);
    rig.bank.lift(0, 30, 60);
    let one = rig.listen(SECOND);
    rig.bank.release(0, 0);
    let none = rig.listen(9600);
    assert!(tone(&both, 300.0 / RATE) > 0.249 && tone(&both, 500.0 / RATE) > 0.249);
    assert!(tone(&one, 300.0 / RATE) < 1e-5 && tone(&one, 500.0 / RATE) > 0.249);
    assert!(rig.bank.is_silent());
    assert_no_click(&[both, one, none].concat());
}

#[test]
fn a_flood_of_keys_leaves_no_note_hanging() {
    let mut rig = keyboard(named("sine"));
    (0..1000).for_each(|press| rig.bank.hold(0, 0, (press % 128) as u8, &named("sine")));
    (0..128).for_each(|key| rig.bank.lift(0, 1, key));
    assert!(peak(&rig.listen(9600)) > 0.1 && rig.bank.is_silent());
}

#[test]
fn release_lets_a_hit_ring_out_and_cut_ends_even_its_tails_in_5_ms() {
    let effects = [(Param::Lowpass, 200.0), (Param::LowpassResonance, 1.0), (Param::DelayLength, 1.0 / 64.0)];
    let sound = with(shaped(note("sine", 180.0), 5.0, 3000.0), &[&effects[..], &[(Param::Gain, 0.2)]].concat());
    let mut rig = Rig::of(&[sound]);
    let start = rig.hit(&sound, 6400);
    rig.bank.release(0, 0);
    let rung = [start, rig.listen(6400)].concat();
    assert_eq!(rung, struck(sound, 12_800));
    rig.bank.cut(0, 10);
    let end = rig.listen(320);
    assert!(peak(&end[130..250]) > 0.0 && peak(&end[250..]) == 0.0 && rig.bank.is_silent());
    assert_no_click(&[rung, end].concat());
    assert_eq!(rig.hit(&sound, 6400), struck(sound, 6400));
}

#[test]
fn render_writes_adds_or_leaves_alone_as_the_flags_say() {
    let mut rig = Rig::new(3, &needs(&[named("saw")]), RATE);
    (0..2).for_each(|copy| rig.bank.hit(copy, 0, &named("saw")));
    rig.bank.hit(3, 0, &named("saw"));
    let context = Context {
        beats: 0.0,
        beats_per_frame: 0.0,
        field: &rig.field,
        samples: &[],
        input: &[],
        heard: &[],
        sampling: Default::default(),
        heaps: &[],
        touches: &crate::protocol::Touches::PLAIN,
        outlook: Default::default(),
        opening: false,
    };
    let (mut out, mut sounding) = ([[9.0; CHUNK]; 3], [false, true, false]);
    rig.bank.render(0..20, &context, &mut out, &mut sounding);
    let expected = struck(named("saw"), CHUNK);
    assert_eq!(sounding, [true, true, false]);
    assert!((0..20).all(|frame| out[0][frame] == expected[frame] && out[1][frame] == 9.0 + expected[frame]));
    assert!(out[0][20..].iter().chain(&out[1][20..]).chain(&out[2]).all(|&sample| sample == 9.0));
}
