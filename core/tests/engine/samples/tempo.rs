//! `.fit` and `.stretch`.

use std::path::Path;

use wavefolk_core::samples::{Channels, decode};

use super::studio::*;
use crate::rig::{FLAT, RATE, Rig, scene};

const AMEN: &str = "/usr/share/sonic-pi/samples/loop_amen.flac";

fn assert_on_grid(found: &[usize], expected: impl Iterator<Item = f64>, tolerance: f64, what: &str) {
    let expected = Vec::from_iter(expected);
    let is_near = found.iter().zip(&expected).all(|(found, expected)| (*found as f64 - expected).abs() <= tolerance);
    assert!(is_near && found.len() == expected.len(), "{what}: {found:?} for {expected:?}");
}

#[test]
fn the_slices_of_a_real_break_start_within_a_frame_of_the_grid() {
    if !Path::new(AMEN).exists() {
        assert!(std::env::var("CI").as_deref() != Ok("true"), "sonic-pi-samples is not installed");
        return eprintln!("skipped: sonic-pi-samples is not installed");
    }
    let source = decode(Path::new(AMEN), 10.0, Channels::Mono).unwrap().sample.frames;
    let order = [0, 5, 2, 2, 7, 1, 4, 3];
    for tempo in [90.0, 174.0] {
        let head = format!("tempo = {tempo}\n[samples]\namen = '{AMEN}'\n[terrain]\ncode = 'sin(x) * y'\n{FLAT}");
        let code = format!("sample(\"amen\").time(1/8).slice(8, {order:?}).fit(1);");
        let played = heard(Rig::new(&scene(&head, &[("a", &code)])).play(240.0 / tempo));
        let step = 30.0 / tempo * RATE;
        let speed = source.len() as f64 / (8.0 * step);
        for (index, slice) in order.into_iter().enumerate() {
            // The slice as it should sound if it were so many frames late, by straight lines between its frames.
            let likeness = |late: f64| {
                let frames = (index as f64 * step) as usize + 200..((index + 1) as f64 * step) as usize - 200;
                let products = frames.map(|frame| {
                    let at = f64::from(slice) * source.len() as f64 / 8.0
                        + (frame as f64 - index as f64 * step - late) * speed;
                    let expected =
                        source[at as usize] + at.fract() as f32 * (source[at as usize + 1] - source[at as usize]);
                    (expected * played[frame], expected * expected, played[frame] * played[frame])
                });
                let (both, ours, theirs) = products.fold((0.0, 0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1, a.2 + b.2));
                both / f32::sqrt(ours * theirs)
            };
            let lates = (-80..=80).map(|quarter| f64::from(quarter) / 4.0);
            let late = lates.max_by(|a, b| likeness(*a).total_cmp(&likeness(*b))).unwrap();
            assert!(
                late.abs() <= 1.0 && likeness(late) > 0.98,
                "step {index} at {tempo} bpm: {late}, {}",
                likeness(late)
            );
        }
    }
}

#[test]
fn a_stretched_tone_keeps_its_pitch_and_its_level() {
    for hz in [55.0, 220.0, 1234.5, 6000.0] {
        let studio = Studio::new(44_100.0, &[&[&tone(hz, 1.0, 44_100.0)]]);
        for ratio in [0.5, 0.77, 1.0, 1.41, 2.0] {
            let played = studio.play(&format!("sample(\"s0\").time(4).stretch({:?});", ratio / 2.0), ratio + 0.1);
            let end = (ratio * RATE) as usize;
            let off = cents(pitch_and_spur(&played[..end]).0, hz);
            let lowest = played[..end - 200].chunks_exact(960).map(peak).fold(1.0, f32::min);
            assert!(off.abs() < 1.0 && lowest > 0.23, "{hz} Hz x {ratio}: {off} cents, down to {lowest}");
            assert!(
                peak(&played[end - 600..]) > 0.1 && peak(&played[end + 2..]) == 0.0,
                "{hz} Hz x {ratio}: its length"
            );
        }
    }
}

#[test]
fn a_stretched_sample_takes_its_pitch_from_the_note() {
    let played = Studio::mono(&tone(300.0, 1.0, RATE)).play("sample(\"s0\").time(4).stretch(1/2).pitch(67);", 1.1);
    assert!((cents(pitch_and_spur(&played[..48_000]).0, 300.0) - 700.0).abs() < 1.0 && peak(&played[47_000..]) > 0.2);
}

#[test]
fn stretched_clicks_sound_once_each_whole_and_within_a_millisecond() {
    let studio = Studio::mono(&clicks(16, 96_000));
    for ratio in [0.5, 0.69, 1.0, 1.33, 2.0] {
        for time in ["", ".time(8)"] {
            let laps = if time.is_empty() { 2 } else { 1 };
            let seconds = 2.0 * ratio * f64::from(laps) - 0.01;
            let played = studio.play(&format!("sample(\"s0\"){time}.stretch({ratio:?});"), seconds);
            let found = attacks(&played, 0.05);
            let what = format!("{ratio}{time}");
            assert_on_grid(&found, (0..16 * laps).map(|index| f64::from(index) * 6000.0 * ratio), 48.0, &what);
            assert!(found[1..].iter().all(|at| peak(&played[*at..at + 20]) > 0.85 * 0.8 * TRIM), "{what}");
        }
    }
}

#[test]
fn a_fitted_loop_stays_on_the_grid_while_the_tempo_changes() {
    let studio = Studio::mono(&clicks(4, 96_000));
    for (call, tolerance) in [("fit", 4.0), ("stretch", 48.0)] {
        let mut rig = studio.rig(&format!("sample(\"s0\").{call}(1);"));
        let mut grid = vec![0.0];
        // Blocks that end inside chunks, each at a new tempo.
        for block in 0..2000 {
            let (tempo, before) = (120.0 + 50.0 * (f64::from(block) / 200.0).sin(), rig.transport.beats.unwrap());
            rig.transport.tempo = Some(tempo);
            let frame = rig.frame as f64;
            let after = rig.play_frames(100).transport.beats.unwrap();
            grid.extend(
                (after.floor() > before.floor()).then(|| frame + (after.floor() - before) * 60.0 / tempo * RATE),
            );
        }
        assert_on_grid(&attacks(&heard(&rig), 0.15), grid.into_iter(), tolerance, call);
    }
}

#[test]
fn a_fitted_loop_that_starts_in_the_middle_of_a_bar_is_in_its_place() {
    let studio = Studio::mono(&clicks(1, 50_000));
    let played = heard(studio.rig("sample(\"s0\").fit(1);").seek(5.0).play(2.0));
    assert_on_grid(&attacks(&played, 0.15), [72_000.0].into_iter(), 2.0, "from beat 5");
}

#[test]
fn a_first_attack_after_a_short_silence_is_stretched_to_its_place() {
    let studio = Studio::mono(&[vec![0.0; 1000], clicks(4, 47_000)].concat());
    for ratio in [0.5, 2.0] {
        let played = studio.play(&format!("sample(\"s0\").time(8).stretch({:?});", ratio / 2.0), ratio);
        let grid = (0..4).map(|index| (1000.0 + f64::from(index) * 11_750.0) * ratio);
        assert_on_grid(&attacks(&played, 0.05), grid, 48.0, &ratio.to_string());
    }
}
