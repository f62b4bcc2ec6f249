//! Clouds of grains.

use super::sampler::{rig, tones};
use super::*;
use crate::dsp::measure::{peak, rms, sine, spectrum};

fn cloud(params: &[(Param, f64)]) -> Sound {
    let mut sound = with(named("grain"), params);
    sound.underfoot = Some(0);
    sound
}

#[test]
fn grains_come_from_the_sample_underfoot_at_the_position_and_speed_given() {
    let halves = |first: f64, second: f64| [sine(first / RATE, 0.5, SECOND), sine(second / RATE, 0.5, SECOND)].concat();
    for (underfoot, position, speed, hz) in [(0, 0.0, 1.0, 400), (0, 0.7, 1.0, 1000), (1, 0.1, -0.5, 800)] {
        let mut sound = with(named("grain"), &[(Param::GrainPosition, position), (Param::Speed, speed)]);
        sound.underfoot = Some(underfoot);
        let signal = rig(RATE as f32, [halves(400.0, 1000.0), halves(1600.0, 2500.0)]).sustain(&sound, SECOND);
        let powers: Vec<f64> = spectrum(&signal).iter().map(|bin| bin * bin).collect();
        assert!(powers[hz - 40..hz + 40].iter().sum::<f64>() > 0.99 * powers.iter().sum::<f64>(), "{hz}");
        assert_no_click(&signal);
    }
    assert_eq!(peak(&tones(&[300.0]).sustain(&named("grain"), 9600)), 0.0);
}

#[test]
fn grains_have_the_size_and_density_given() {
    let mut sound = with(named("grain"), &[(Param::GrainSize, 10.0), (Param::GrainDensity, 20.0)]);
    sound.underfoot = Some(0);
    // It has no offset, and no frame near zero.
    let signal = rig(RATE as f32, [[0.5, -0.5].repeat(SECOND / 2)]).sustain(&sound, 10 * SECOND);
    let grains: Vec<usize> =
        signal.split(|sample| sample.abs() < 1e-6).map(<[f32]>::len).filter(|&length| length > 1).collect();
    assert!(grains.len().abs_diff(200) < 15, "{}", grains.len());
    // The note fades in over the first, and the last may be cut.
    assert!(grains[1..grains.len() - 1].iter().all(|length| length.abs_diff(480) <= 1));
}

#[test]
fn a_cloud_has_no_offset_from_its_recording_or_from_grains_shorter_than_a_cycle() {
    use Param::*;
    let raised = Vec::from_iter(sine(500.0 / RATE, 0.3, SECOND).iter().map(|frame| frame + 0.4));
    let short = cloud(&[(GrainSize, 10.0), (GrainDensity, 200.0), (GrainSpray, 0.0)]);
    for (recording, sound) in [(raised, cloud(&[])), (sine(50.0 / RATE, 0.5, SECOND), short)] {
        let signal = rig(RATE as f32, [recording]).sustain(&sound, 11 * SECOND).split_off(SECOND);
        let offset = signal.iter().copied().map(f64::from).sum::<f64>() / signal.len() as f64;
        assert!(offset.abs() < 1e-3 && rms(&signal) > 0.01, "{offset}");
    }
}

#[test]
fn grains_of_a_full_scale_bass_note_stay_under_minus_1_db_and_are_not_clipped() {
    for (size, density) in [(80.0, 40.0), (200.0, 80.0), (1000.0, 1000.0)] {
        let sound = cloud(&[(Param::GrainSize, size), (Param::GrainDensity, density)]);
        let signal = rig(RATE as f32, [sine(100.0 / RATE, 1.0, 2 * SECOND)]).sustain(&sound, 4 * SECOND);
        assert!((-6.0..-1.0).contains(&db(peak(&signal))), "{size} ms: {}", peak(&signal));
        let powers = Vec::from_iter(spectrum(&signal).iter().map(|bin| bin * bin));
        let harmonics = db(powers[4 * 250..].iter().sum::<f64>() / powers.iter().sum::<f64>()) / 2.0;
        assert!(harmonics < -40.0, "{size} ms: {harmonics:.1} dB");
    }
}

#[test]
fn transposed_grains_do_not_alias() {
    let play = |hz: f64, speed| tones(&[hz]).sustain(&cloud(&[(Param::Speed, speed)]), SECOND);
    for speed in [0.37, 1.3, -2.5] {
        let (bins, hz) = (spectrum(&play(5000.0, speed)), 5000.0 * speed.abs());
        let strays = bins[..16_000].iter().zip(0..).filter(|(_, bin)| (f64::from(*bin) - hz).abs() > 500.0);
        let stray = db(strays.fold(0.0, |worst, (bin, _)| bin.max(worst)) / bins.iter().copied().fold(0.0, f64::max));
        assert!(stray < -70.0, "at {speed}: {stray:.1} dB");
    }
    // These would fold back to 10.5, 12 and 6 kHz.
    for speed in [2.5, 4.0, 6.0] {
        let alias = db(rms(&play(15_000.0, speed)) / rms(&play(15_000.0, 1.0)));
        assert!(alias < -60.0, "at {speed}: {alias:.1} dB");
    }
}

#[test]
fn every_kind_of_vector_gives_those_grains() {
    crate::dsp::measure::on_every_level(|| {
        grains_come_from_the_sample_underfoot_at_the_position_and_speed_given();
        grains_have_the_size_and_density_given();
    });
}
