use super::*;
use crate::dsp::measure::{peak, rms, sine, tone};
use std::f64::consts::{PI, SQRT_2, TAU};

const FILTERS: [(Param, Param); 3] = [
    (Param::Lowpass, Param::LowpassResonance),
    (Param::Highpass, Param::HighpassResonance),
    (Param::Bandpass, Param::BandpassResonance),
];

/// The analogue two-pole filter, under the bilinear transform.
fn formula(filter: Param, cutoff: f64, resonance: f64, hz: f64, rate: f64) -> f64 {
    let ratio = (PI * hz / rate).tan() / (PI * cutoff / rate).tan();
    let damping = SQRT_2 * (1.0 - resonance) + 0.05 * resonance;
    let numerator = match filter {
        Param::Lowpass => 1.0,
        Param::Highpass => ratio * ratio,
        _ => damping * ratio,
    };
    numerator / (1.0 - ratio * ratio).hypot(damping * ratio)
}

fn response(params: &[(Param, f64)], hz: f64, rate: f64) -> f64 {
    let sound = with(note("sine", hz), params);
    let signal = Rig::new(1, &needs(&[sound]), rate).sustain(&sound, rate as usize);
    tone(&signal[signal.len() / 2..], hz / rate) / f64::from(NOMINAL)
}

/// What the delay makes of one sample of the sidechain.
fn echoes(needs: &VoiceNeeds, length: f64, tempo: f64, frames: usize) -> (Vec<f32>, Rig) {
    let sound = with(shaped(named("input"), 0.0, 60.0), &[(Param::DelayLength, length), (Param::DelayFeedback, 0.6)]);
    let mut rig = Rig::new(1, needs, RATE);
    (rig.tempo, rig.input) = (tempo, vec![0.0, 0.0, 0.0, 0.0, 1.0]);
    (rig.hit(&sound, frames).split_off(4), rig)
}

#[test]
fn each_filter_matches_its_formula() {
    for (filter, resonance_param) in FILTERS {
        for (cutoff, resonance, rate) in [(80.0, 0.0, 192_000.0), (1000.0, 1.0, RATE), (6000.0, 0.6, 22_050.0)] {
            for hz in [0.25, 0.9, 1.0, 1.6].map(|ratio| ratio * cutoff) {
                let found = response(&[(filter, cutoff), (resonance_param, resonance)], hz, rate);
                let error = db(found / formula(filter, cutoff, resonance, hz, rate));
                assert!(error.abs() < 0.05, "{filter:?} at {cutoff} Hz, {hz} Hz: {error:.3} dB");
            }
        }
    }
}

#[test]
fn filters_combine() {
    let params =
        [(Param::Lowpass, 900.0), (Param::Highpass, 700.0), (Param::Bandpass, 400.0), (Param::BandpassResonance, 0.0)];
    let expected: f64 = params[..3].iter().map(|&(filter, hz)| formula(filter, hz, 0.0, 800.0, RATE)).product();
    assert!(db(response(&params, 800.0, RATE) / expected).abs() < 0.05);
}

/// A Q of 20 can raise a harmonic twenty times.
#[test]
fn filters_stay_stable_under_a_cutoff_that_jumps_on_every_tick() {
    for (filter, resonance) in FILTERS {
        for (tick, glide) in [(48, 0), (TICK, 0), (TICK, TICK)] {
            let sound = |cutoff| with(note("saw", 110.0), &[(filter, cutoff), (resonance, 1.0)]);
            let (mut rig, mut random) = (Rig::of(&[sound(0.0)]), Random::new(1));
            let signal = rig.play(2 * SECOND, |bank, time, offset| {
                if time.is_multiple_of(tick) {
                    bank.sustain(0, offset, &sound([-5.0, 30.0, 440.0, 5000.0, 1e9][random.below(5)]), glide);
                }
            });
            assert!(peak(&signal) < 20.0 * NOMINAL, "{filter:?}: {}", peak(&signal));
            rig.bank.release(0, 0);
            rig.listen(12 * SECOND);
            assert!(rig.bank.is_silent());
        }
    }
}

#[test]
fn the_sweep_follows_the_tempo_from_one_cutoff_to_the_other_and_back() {
    let sweep =
        [(Param::SweepPeriod, 0.75), (Param::SweepFrom, 1500.0), (Param::SweepTo, 400.0), (Param::SweepResonance, 0.4)];
    let sound = with(note("sine", 3000.0), &sweep);
    let mut rig = Rig::of(&[sound]);
    rig.tempo = 100.0;
    // It starts late, and still takes its place from the transport.
    let signal = [rig.listen(6400), rig.sustain(&sound, 3 * SECOND)].concat();
    for frame in (9600..3 * SECOND).step_by(9600) {
        let along = 0.5 - 0.5 * (TAU * frame as f64 / (1.8 * RATE)).cos();
        let expected = formula(Param::Lowpass, 1500.0 * (400.0f64 / 1500.0).powf(along), 0.4, 3000.0, RATE);
        let found = tone(&signal[frame - 240..frame + 240], 3000.0 / RATE) / f64::from(NOMINAL);
        assert!(db(found / expected).abs() < 0.1, "{frame}");
    }
}

#[test]
fn a_bite_opens_the_low_pass_on_each_hit_and_closes_it_along_a_parabola() {
    let bite = [(Param::Lowpass, 300.0), (Param::Bite, 4.0), (Param::BiteLength, 500.0)];
    let sound = with(shaped(named("input"), 2.0, 60_000.0), &bite);
    let mut rig = Rig::of(&[sound]);
    rig.input = sine(3000.0 / RATE, 0.25, 2 * SECOND);
    for _ in 0..2 {
        let signal = rig.hit(&sound, 32_000);
        for frame in (1200..30_000).step_by(2400) {
            let (left, envelope) = ((1.0 - frame as f64 / 24_000.0).max(0.0), (1.0 - frame as f64 / 2.88e6).powi(2));
            let expected = formula(Param::Lowpass, 300.0 * (4.0 * left * left).exp2(), 0.0, 3000.0, RATE) * envelope;
            let found = tone(&signal[frame - 120..frame + 120], 3000.0 / RATE) / 0.25;
            assert!(db(found / expected).abs() < 0.1, "{frame}: {}", db(found / expected));
        }
    }
}

#[test]
fn drive_adds_odd_harmonics_at_much_the_same_level() {
    let driven = |amount| steady(with(note("sine", 200.0), &[(Param::Drive, amount)]));
    let third = |amount| tone(&driven(amount), 600.0 / RATE);
    assert_eq!(driven(0.0), steady(note("sine", 200.0)));
    assert!(0.005 < third(0.5) && third(0.5) < third(4.0) && third(4.0) < third(100.0));
    assert!(db(peak(&driven(100.0)) / NOMINAL).abs() < 0.5 && db(rms(&driven(100.0)) / rms(&driven(0.0))) < 3.1);
}

#[test]
fn drive_leaves_no_offset_on_a_lopsided_wave() {
    let signal = steady(with(note("saw", 110.0), &[(Param::Lowpass, 400.0), (Param::Drive, 4.0)]));
    assert!(db(tone(&signal, 0.0) / rms(&signal)) < -80.0);
}

#[test]
fn echoes_fall_on_the_grid_decay_by_the_feedback_and_end() {
    let (signal, rig) = echoes(&VoiceNeeds::everything(), 3.0 / 16.0, 100.0, 14 * SECOND);
    let length = (0.45 * RATE) as usize;
    for repeat in 1..5 {
        let echo = &signal[repeat * length - 100..repeat * length + 100];
        assert!(peak(&echo[..100]) < 1e-12 && echo[100] > 1e-3);
        assert!((echo.iter().sum::<f32>() - 0.5 * 0.6f32.powi(repeat as i32 - 1)).abs() < 1e-4);
    }
    assert!(rig.bank.is_silent());
}

#[test]
fn a_delay_too_long_for_its_line_is_halved_until_it_fits() {
    let (signal, _) = echoes(&VoiceNeeds::everything(), 4.0, 60.0, 5 * SECOND);
    assert_eq!(signal.iter().rposition(|sample| sample.abs() > 0.1), Some(4 * SECOND));
    let (signal, _) = echoes(&VoiceNeeds::everything(), -1.0, 60.0, SECOND);
    assert_eq!(peak(&signal[1..]), 0.0);
}

#[test]
fn effects_come_go_and_change_with_no_click() {
    let changes: [&[(Param, f64)]; 9] = [
        &[],
        &[(Param::Lowpass, 150.0), (Param::LowpassResonance, 0.7)],
        &[(Param::Bite, 2.0)],
        &[(Param::Highpass, 2000.0)],
        &[(Param::DelayLength, 1.0 / 64.0)],
        &[(Param::DelayLength, 1.0 / 50.0), (Param::DelayFeedback, 0.1)],
        &[(Param::Bandpass, 500.0)],
        &[(Param::SweepPeriod, 0.25)],
        &[(Param::Drive, 1.0)],
    ];
    let sounds = changes.map(|params| with(named("input"), params));
    let mut rig = Rig::of(&sounds);
    rig.input = sine(213.0 / RATE, 0.25, 2 * SECOND);
    assert_no_click(&rig.follow(2 * SECOND, |time| sounds[time / 5600 % sounds.len()]));
}

#[test]
fn tails_never_decay_into_denormal_numbers() {
    for name in ["input", "echo", "pluck"] {
        let params =
            [(Param::Lowpass, 300.0), (Param::Highpass, 50.0), (Param::DelayLength, 0.001), (Param::Damping, 1.0)];
        let sound = with(named(name), &params);
        let mut rig = Rig::new(1, &VoiceNeeds { keys: true, ..needs(&[sound]) }, RATE);
        rig.input = sine(0.01, 0.5, 1000);
        rig.bank.hold(0, 0, 60, &sound);
        assert!(!rig.listen(4 * SECOND).iter().any(|sample| sample.is_subnormal()), "{name}");
    }
}
