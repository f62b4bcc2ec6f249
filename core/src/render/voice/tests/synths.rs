use super::*;
use crate::dsp::measure::{cents_from, difference, levels, noise, peak, rms, sine, spectrum, tone, worst_alias};
use crate::sound::{KIT, SYNTHS};
use std::f64::consts::{PI, TAU};

fn loudness(signal: &[f32], rate: f64) -> f64 {
    let mut meter = ebur128::EbuR128::new(1, rate as u32, ebur128::Mode::I).unwrap();
    meter.add_frames_f32(signal).unwrap();
    meter.loudness_global().unwrap()
}

/// Bessel's integral.
fn bessel(order: i32, x: f64) -> f64 {
    let angles = (0..1000).map(|step| PI * (f64::from(step) + 0.5) / 1000.0);
    angles.map(|angle| (f64::from(order) * angle - x * angle.sin()).cos()).sum::<f64>() / 1000.0
}

#[test]
fn a_sine_is_pure_in_tune_and_at_the_nominal_level_at_any_sample_rate() {
    for rate in [22_050.0, 44_100.0, RATE, 192_000.0] {
        let sound = note("sine", 1000.0);
        let signal = Rig::new(1, &needs(&[sound]), rate).sustain(&sound, 2 * SECOND).split_off(SECOND);
        assert!(cents_from(&signal, 1000.0 / rate).abs() < 0.001);
        assert!((tone(&signal, 1000.0 / rate) - 0.25).abs() < 1e-5);
        assert!(db(worst_alias(&signal, 1000.0 / rate, 0.5) / 0.25) < -120.0);
        assert!(db(tone(&signal, 3000.0 / rate) / 0.25) < -120.0);
    }
}

#[test]
fn aliases_are_70_db_under_the_fundamental_below_16_khz() {
    for name in ["saw", "square", "triangle", "fm"] {
        for hz in [440.5, 2637.0, 4186.0, 7040.0] {
            let signal = steady(note(name, hz));
            let reference = if name == "fm" { NOMINAL.into() } else { tone(&signal, hz / RATE) };
            let alias = db(worst_alias(&signal, hz / RATE, 16_000.0 / RATE) / reference);
            let limit = if hz > 2637.0 { -60.0 } else { -70.0 };
            assert!(alias < limit, "{name} at {hz} Hz: {alias:.1} dB");
        }
    }
}

#[test]
fn sustained_synths_are_as_loud_as_the_sine_at_any_sample_rate() {
    for rate in [RATE, 96_000.0] {
        let level = |name| {
            let sound = named(name);
            let signal = Rig::new(1, &needs(&[sound]), rate).sustain(&sound, 2 * rate as usize);
            // The meter counts noise above the range of hearing, which holds half its power at 96 kHz.
            loudness(&signal, rate) - if name == "noise" { db(rate / RATE) / 2.0 } else { 0.0 }
        };
        for name in ["triangle", "saw", "square", "noise", "fm", "terrain", "grain"] {
            assert!((level(name) - level("sine")).abs() < 2.0, "{name}: {}", level(name) - level("sine"));
        }
    }
}

#[test]
fn every_name_alone_makes_a_hit_of_similar_loudness_that_ends() {
    let level = |name| {
        let (sound, beat) = (named(name), SECOND / 4);
        let mut rig = Rig::of(&[sound]);
        rig.input = sine(262.0 / RATE, 0.25, 2 * SECOND);
        let signal = rig.play(7 * SECOND, |bank, time, offset| {
            if time.is_multiple_of(beat) && time < 2 * SECOND {
                bank.hit(0, offset, &sound);
            }
        });
        assert!(rig.bank.is_silent() && peak(&signal) < 0.6, "{name}");
        loudness(&signal, RATE)
    };
    for name in SYNTHS.iter().map(|synth| synth.name).chain(KIT.iter().map(|drum| drum.name)) {
        assert!((level(name) - level("sine")).abs() < 7.0, "{name}: {}", level(name) - level("sine"));
    }
}

#[test]
fn pitches_that_cannot_be_played_are_silent() {
    for name in ["sine", "triangle", "saw", "square", "fm", "pluck", "terrain"] {
        for hz in [0.0, 24_000.0, 30_000.0, 1e300, f64::INFINITY, f64::NAN] {
            assert_eq!(peak(&struck(note(name, hz), 640)), 0.0, "{name} at {hz} Hz");
        }
        assert_eq!(struck(note(name, -440.0), 640), struck(note(name, 440.0), 640));
    }
}

#[test]
fn noise_is_white_and_differs_between_copies_and_hits() {
    let bins = spectrum(&steady(named("noise")));
    let powers: Vec<f64> = bins.chunks_exact(4000).map(|band| band.iter().map(|bin| bin * bin).sum()).collect();
    assert!(powers.iter().all(|power| db(power / powers[0]).abs() / 2.0 < 1.0));

    let mut rig = Rig::new(2, &needs(&[named("noise")]), RATE);
    let mut burst = || {
        (0..2).for_each(|copy| rig.bank.hit(copy, 0, &named("noise")));
        rig.play_all(SECOND / 2, |_, _, _| {})
    };
    let (first, second) = (burst(), burst());
    assert!(difference(&first[0], &first[1]) > 0.2 && difference(&first[0], &second[0]) > 0.2);
}

#[test]
fn fm_sidebands_follow_bessel_functions() {
    let signal = steady(with(note("fm", 2000.0), &[(Param::FmRatio, 0.11), (Param::FmIndex, 3.0)]));
    let sideband = |order: i32| tone(&signal, (2000.0 + 220.0 * f64::from(order)) / RATE);
    for order in -5..=5 {
        let expected = (bessel(order, 3.0) / bessel(2, 3.0)).abs();
        assert!(db(sideband(order) / sideband(2) / expected).abs() < 0.1, "{order}");
    }
}

#[test]
fn fm_holds_its_index_back_from_aliasing() {
    for (hz, ratio) in [(220.3, 7.0), (880.7, 1.0), (880.7, 3.0), (1760.9, 5.0), (2637.0, 7.0), (2637.0, 14.0)] {
        let signal = steady(with(note("fm", hz), &[(Param::FmRatio, ratio), (Param::FmIndex, 32.0)]));
        let alias = db(worst_alias(&signal, hz / RATE, 16_000.0 / RATE) / f64::from(NOMINAL));
        assert!(alias < -60.0, "{hz} Hz by {ratio}: {alias:.1} dB");
    }
}

#[test]
fn a_pluck_is_in_tune_over_its_range_at_any_sample_rate() {
    for rate in [22_050.0, RATE, 192_000.0] {
        for hz in [41.2, 220.0, 987.8, 2093.0] {
            let sound = note("pluck", hz);
            let signal = Rig::new(1, &needs(&[sound]), rate).hit(&sound, (0.6 * rate) as usize);
            let cents = cents_from(&signal[(0.05 * rate) as usize..], hz / rate);
            assert!(cents.abs() < 2.0, "{hz} Hz at {rate}: {cents:.2} cents");
        }
    }
}

#[test]
fn damping_shortens_and_darkens_a_pluck() {
    let fall = |damping, harmonic: f64| {
        let signal = struck(with(note("pluck", 220.0), &[(Param::Damping, damping)]), SECOND / 2);
        db(tone(&signal[2400..7200], harmonic * 220.0 / RATE) / tone(&signal[12_000..16_800], harmonic * 220.0 / RATE))
    };
    assert!(0.0 < fall(0.1, 1.0) && 3.0 * fall(0.1, 1.0) < fall(0.7, 1.0));
    assert!(fall(0.4, 12.0) > 2.0 * fall(0.4, 1.0));
}

#[test]
fn a_sustained_pluck_is_struck_again() {
    let signal = Rig::of(&[named("pluck")]).sustain(&named("pluck"), 6 * SECOND);
    assert!(signal.chunks(SECOND).all(|second| peak(second) > 0.2));
}

/// sin(k r cos θ) has odd harmonics of 2 Jₙ(k r): the Jacobi-Anger expansion.
#[test]
fn an_orbit_over_a_sine_terrain_has_bessel_harmonics_and_no_offset() {
    let (sound, wavenumber) = (with(note("terrain", 200.0), &[(Param::OrbitSize, 10.0)]), TAU / 16.0);
    let mut rig = Rig::of(&[sound]);
    // The orbit is about a cell's edge, and crosses the top and bottom of the terrain.
    let cells = (0..32 * 8).map(|cell| 5.0 + (wavenumber * (f64::from(cell % 32) + 0.5)).sin() as f32);
    rig.field = Field::new(32, 8, cells.collect());
    let signal = rig.sustain(&sound, SECOND).split_off(4800);
    let harmonic = |order: i32| tone(&signal, 200.0 * f64::from(order) / RATE);
    for order in [1, 5, 7] {
        let expected = (bessel(order, wavenumber * 10.0) / bessel(3, wavenumber * 10.0)).abs();
        assert!((harmonic(order) / harmonic(3) - expected).abs() < 0.005, "{order}");
    }
    assert!(db(harmonic(0) / harmonic(3)) < -100.0 && db(harmonic(2) / harmonic(3)) < -60.0);
}

#[test]
fn the_terrain_waveform_is_the_ground_along_the_orbit() {
    let sound = with(note("terrain", 100.0), &[(Param::OrbitSize, 7.0), (Param::OrbitShape, 0.3)]);
    // The rig's hills, whose samples lie at the centres of the cells.
    let heights = Vec::from_iter((1..=480).map(|frame| TAU * f64::from(frame) / 480.0).map(|turn| {
        let (x, y) = (15.5 + 7.0 * turn.cos(), 15.5 + 7.0 * (0.7 * turn.sin() + 0.3 * (2.0 * turn).sin()));
        ((0.4 * x).sin() * (0.3 * y).cos()) as f32
    }));
    let standard = |wave: &[f32]| {
        let centred = Vec::from_iter(wave.iter().map(|sample| sample - wave.iter().sum::<f32>() / 480.0));
        Vec::from_iter(centred.iter().map(|sample| sample / rms(&centred) as f32))
    };
    for level in levels() {
        let mut rig = Rig::of(&[sound]);
        rig.bank.level = level;
        assert!(difference(&standard(&rig.sustain(&sound, 4800)[4320..]), &standard(&heights)) < 0.005);
    }
}

#[test]
fn a_fast_orbit_over_rough_terrain_does_not_alias() {
    for hz in [220.7, 2637.0] {
        let sound = with(note("terrain", hz), &[(Param::OrbitSize, 40.0), (Param::OrbitShape, 0.6)]);
        let mut rig = Rig::of(&[sound]);
        rig.field = Field::new(100, 70, noise(1.0, 7000));
        let signal = rig.sustain(&sound, SECOND).split_off(4800);
        let alias = db(worst_alias(&signal, hz / RATE, 0.5) / rms(&signal));
        assert!(alias < -65.0, "{hz} Hz: {alias:.1} dB");
    }
}

#[test]
fn level_or_broken_terrain_is_silent() {
    for height in [0.0, 0.7, 9999.0, f32::NAN, f32::INFINITY] {
        let mut rig = Rig::of(&[named("terrain")]);
        rig.field = Field::new(1, 3, vec![height; 3]);
        assert_eq!(peak(&rig.sustain(&named("terrain"), 4800)), 0.0, "{height}");
    }
}

#[test]
fn walking_over_the_terrain_changes_the_tone_with_no_click() {
    let walk = |time: usize| {
        let mut sound = note("terrain", 100.0);
        sound.position.x = 12.0 + 4.0 * time as f64 / RATE;
        sound
    };
    let signal = Rig::of(&[walk(0)]).follow(SECOND, walk);
    assert!(difference(&signal[4800..9600], &signal[43_200..]) > 0.1);
    assert_no_click(&signal);
}

#[test]
fn input_passes_the_sidechain_unchanged_but_for_what_is_not_a_number() {
    let mut rig = Rig::of(&[named("input")]);
    let mut expected = noise(1.0, 4800);
    rig.input = expected.clone();
    (rig.input[2000], expected[2000]) = (f32::NAN, 0.0);
    assert_eq!(rig.sustain(&named("input"), 4800)[1000..], expected[1000..]);
}

#[test]
fn echo_repeats_what_is_heard_at_its_level() {
    let mut rig = Rig::of(&[named("echo")]);
    rig.input = sine(0.01, 0.3, SECOND);
    assert!(db(tone(&rig.sustain(&named("echo"), SECOND), 0.01) / 0.3).abs() < 0.05);
}

#[test]
fn echoes_that_howl_stay_bounded_die_away_and_work_again() {
    for others in [2.0, 7.0, 63.0] {
        let mut rig = Rig::of(&[named("echo")]);
        rig.input = [sine(0.01, 0.25, SECOND), vec![0.0; 16 * SECOND]].concat();
        let mut output = Vec::new();
        while rig.frame < 16 * SECOND {
            let chunk = rig.sustain(&named("echo"), CHUNK);
            rig.input[rig.frame..].iter_mut().zip(&chunk).for_each(|(heard, echo)| *heard += others * echo);
            output.extend(chunk);
        }
        assert!(peak(&output) <= 1.0 && peak(&output[3 * SECOND..]) < 1e-4, "{others}");
        rig.input[rig.frame..].copy_from_slice(&sine(0.01, 0.25, SECOND));
        assert!(peak(&rig.sustain(&named("echo"), SECOND / 2)) > 0.2, "{others}");
    }
}

#[test]
fn every_kind_of_vector_follows_the_formula_of_fm() {
    crate::dsp::measure::on_every_level(|| {
        fm_sidebands_follow_bessel_functions();
    });
}

/// Each phase moves by its frequency, and by K / N times the sum of the sines of its distances from the others.
#[test]
fn kuramoto_sines_follow_the_scalar_law_on_every_kind_of_vector() {
    let (count, hz, semitones, coupling) = (5, 300.0, 0.5, 12.0);
    let params =
        [(Param::Oscillators, count as f64), (Param::OscillatorSpacing, semitones), (Param::Coupling, coupling)];
    let sound = shaped(with(note("kuramoto", hz), &params), 0.1, 1e4);
    let mut phases = vec![hz / RATE; count];
    let expected = Vec::from_iter((0..1280).map(|_| {
        let before = phases.clone();
        for (index, phase) in phases.iter_mut().enumerate() {
            let pull: f64 = before.iter().map(|other| (TAU * (other - *phase)).sin()).sum();
            *phase += (hz * (semitones / 12.0 * (index as f64 - 2.0)).exp2() + coupling * pull / count as f64) / RATE;
        }
        before.iter().map(|phase| (TAU * phase).sin() as f32).sum::<f32>()
    }));
    let standard = |wave: &[f32]| Vec::from_iter(wave.iter().map(|sample| sample / rms(wave) as f32));
    // The envelope falls along a parabola, over 10 s from the end of its attack.
    let expected =
        Vec::from_iter((0..).zip(expected).map(|(frame, sample)| sample * (1.0 - frame as f32 / 48e4).powi(2)));
    for found in crate::dsp::measure::on_every_level(|| struck(sound, 1280)) {
        assert!(difference(&standard(&found[8..]), &standard(&expected[8..])) < 1e-3);
    }
}
