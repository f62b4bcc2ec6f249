//! Samples and the kit.

use super::*;
use crate::dsp::measure::{cents_from, difference, noise, peak, rms, sine, spectrum, tone};
use crate::sound::KIT;
use crate::sound::MIDDLE_C;

/// A sample at full scale peaks here.
const TRIM: f32 = 0.5;

fn sample(index: usize) -> Sound {
    Sound::new(Source::Sample(index))
}

pub fn rig(sample_rate: f32, recordings: impl IntoIterator<Item = Vec<f32>>) -> Rig {
    let mut rig = Rig::of(&[sample(0), named("grain")]);
    rig.samples = recordings.into_iter().map(|frames| Sample::mono("", sample_rate, frames).into()).collect();
    rig
}

pub fn tones(frequencies: &[f64]) -> Rig {
    rig(RATE as f32, frequencies.iter().map(|hz| sine(hz / RATE, 0.5, SECOND + 77)))
}

#[test]
fn a_sample_with_no_shape_plays_unchanged_to_its_end() {
    let recording = noise(1.0, SECOND);
    let expected: Vec<f32> = recording.iter().map(|frame| frame * TRIM).collect();
    for sound in [sample(0), shaped(sample(0), -1.0, 10.0)] {
        let mut rig = rig(RATE as f32, [recording.clone()]);
        let signal = rig.hit(&sound, SECOND + 128);
        assert_eq!(signal[4..SECOND - 96], expected[4..SECOND - 96]);
        assert!(peak(&signal[SECOND..]) == 0.0 && rig.bank.is_silent());
    }
    assert_eq!(peak(&tones(&[300.0]).hit(&shaped(sample(0), 1.0, 99.0), 9600)[4800..]), 0.0);
}

#[test]
fn speed_pitch_and_the_recordings_rate_set_the_pitch_and_the_length() {
    for (recorded_at, speed, transposition) in [(44_100.0, 1.0, 1.0), (96_000.0, 0.5, 1.0), (8000.0, -2.0, 1.5)] {
        let mut sound = with(sample(0), &[(Param::Speed, speed)]);
        sound.set_pitch(MIDDLE_C * transposition);
        let signal =
            rig(recorded_at as f32, [sine(500.0 / recorded_at, 0.5, recorded_at as usize)]).hit(&sound, 3 * SECOND);
        let (factor, length) = (speed.abs() * transposition, signal.iter().rposition(|sample| *sample != 0.0).unwrap());
        assert!((length as f64 - RATE / factor).abs() < 5.0, "{length}");
        assert!(cents_from(&signal[..length], 500.0 * factor / RATE).abs() < 0.01);
    }
}

#[test]
fn a_negative_speed_plays_backwards() {
    let ramp = |rising: bool| {
        (0..4800).map(|frame| if rising { frame } else { 4799 - frame } as f32 / 4800.0 * TRIM).collect()
    };
    let signal =
        rig(RATE as f32, [ramp(true)]).hit(&with(sample(0), &[(Param::Speed, -1.0), (Param::Gain, 2.0)]), 4800);
    let falling: Vec<f32> = ramp(false);
    assert!(difference(&signal[100..4700], &falling[100..4700]) < 1e-5);
}

#[test]
fn a_sustained_sample_loops_with_no_click() {
    let signal = tones(&[100.0]).sustain(&sample(0), 3 * SECOND);
    assert!(signal.chunks(4800).all(|piece| peak(piece) > 0.24));
    assert_no_click(&signal);
}

#[test]
fn different_samples_overlap_and_the_same_one_retriggers() {
    let mut rig = tones(&[300.0, 500.0]);
    let signal = [0, 1, 1].map(|index| rig.hit(&sample(index), 6400)).concat();
    for hz in [300.0, 500.0] {
        assert!((tone(&signal[14_000..], hz / RATE) - 0.25).abs() < 1e-3);
    }
}

#[test]
fn missing_empty_and_motionless_samples_are_silent_and_end() {
    let still = with(sample(1), &[(Param::Speed, 0.0)]);
    for sound in
        [sample(0), sample(2), sample(usize::MAX), Sound::new(Source::Kit(99)), Sound::new(Source::Synth(99)), still]
    {
        let mut rig = rig(RATE as f32, [vec![], vec![1.0; 100]]);
        assert!(peak(&rig.hit(&sound, 128)) == 0.0 && rig.bank.is_silent(), "{:?}", sound.source);
    }
}

#[test]
fn a_sample_that_is_taken_away_or_replaced_ends_with_no_step() {
    for replacement in [tones(&[]), rig(RATE as f32, [vec![-1.0; 10]])] {
        let mut rig = rig(RATE as f32, [vec![0.5; SECOND]]);
        let before = rig.hit(&sample(0), 640);
        rig.samples = replacement.samples;
        let signal = [&before[100..], &rig.listen(4800)].concat();
        assert!(signal.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.003) && rig.bank.is_silent());
    }
}

#[test]
fn drums_lie_in_their_own_registers_with_no_offset_at_any_sample_rate() {
    let registers =
        [(40.0, 110.0), (150.0, 400.0), (6e3, 16e3), (900.0, 3e3), (110.0, 200.0), (400.0, 2e3), (6e3, 16e3)];
    for rate in [22_050.0, 44_100.0, 192_000.0] {
        for (drum, (low, high)) in KIT.iter().zip(registers) {
            let sound = named(drum.name);
            let signal = Rig::new(1, &needs(&[sound]), rate).hit(&sound, rate as usize / 2);
            // The silence before it brings the drum under the middle of the window.
            let bins = spectrum(&[vec![0.0; signal.len()], signal.clone()].concat());
            let strongest = (0..bins.len()).max_by(|&one, &other| bins[one].total_cmp(&bins[other])).unwrap();
            assert!((low..high).contains(&(strongest as f64)), "{} at {rate}: {strongest} Hz", drum.name);
            let offset = f64::from(signal.iter().sum::<f32>()) / signal.len() as f64;
            assert!(offset.abs() < 0.01 * rms(&signal), "{}", drum.name);
        }
    }
}
