//! Every preset, as a stranger first hears it: 30 seconds with no sidechain and no keys.

use ebur128::{EbuR128, Mode};
use wavefolk_core::limits::MACROS;
use wavefolk_core::presets::{self, Preset};

use crate::rig::*;

const SECONDS: usize = 30;

/// The macros that a scene's code reads, from 0.
fn macros_of(preset: &Preset) -> impl Iterator<Item = usize> {
    (0..MACROS).filter(|index| preset.text.contains(&format!("knob({})", index + 1)))
}

fn loudness(audio: &[Vec<f32>]) -> f64 {
    let mut meter = EbuR128::new(audio.len() as u32, RATE as u32, Mode::I).unwrap();
    meter.add_frames_planar_f32(&Vec::from_iter(audio.iter().map(Vec::as_slice))).unwrap();
    meter.loudness_global().unwrap()
}

/// Whether, within some second, moving a macro to its far end changes the sound by a twentieth of its level.
fn is_audible(preset: &Preset, index: usize, plain: &[Vec<f32>]) -> Result<bool, String> {
    let mut rig = Rig::new(preset.text);
    rig.controls.macros[index] = if rig.controls.macros[index] < 0.5 { 1.0 } else { 0.0 };
    for second in (0..SECONDS).map(|second| second * RATE as usize) {
        if let Some(error) = rig.play(1.0).errors().first() {
            return Err(error.to_string());
        }
        let pairs = rig.audio.iter().zip(plain).flat_map(|(moved, plain)| moved[second..].iter().zip(&plain[second..]));
        let (change, level) = pairs.fold((0.0, 0.0), |(change, level), (moved, plain)| {
            (change + f64::from(moved - plain).powi(2), level + f64::from(*plain).powi(2))
        });
        if change.sqrt() > (level.sqrt() / 20.0).max(0.1) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn faults_of(preset: &Preset) -> Vec<String> {
    let mut rig = Rig::new(preset.text);
    let mut faults = Vec::from_iter(rig.play(SECONDS as f64).errors().iter().map(ToString::to_string));
    let lufs = loudness(&rig.audio);
    if !(-24.0..=-12.0).contains(&lufs) {
        faults.push(format!("{lufs:.1} LUFS"));
    }
    for channel in &rig.audio {
        // The limiter holds whatever it catches at or above -1 dBFS, so under that it has never moved.
        let peak = 20.0 * peak(channel).log10();
        if peak >= -1.0 {
            faults.push(format!("a peak of {peak:.2} dBFS"));
        }
        let offset = channel.iter().copied().map(f64::from).sum::<f64>() / channel.len() as f64;
        if offset.abs() > 1e-3 {
            faults.push(format!("an offset of {offset:.1e}"));
        }
    }
    for index in macros_of(preset) {
        match is_audible(preset, index, &rig.audio) {
            Ok(true) => {}
            Ok(false) => faults.push(format!("Macro {} does nothing", index + 1)),
            Err(error) => faults.push(format!("with Macro {} moved: {error}", index + 1)),
        }
    }
    faults.into_iter().map(|fault| format!("{}: {fault}", preset.name)).collect()
}

#[test]
fn every_preset_plays_cleanly_at_a_usable_level_and_answers_to_its_macros() {
    let faults = Vec::from_iter(presets::ALL.iter().flat_map(faults_of));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_preset_says_what_it_is_and_what_its_macros_do() {
    for preset in presets::ALL {
        let about = score(preset.text).scene().about.clone();
        let named = (0..MACROS).filter(|index| about.contains(&format!("Macro {}", index + 1)));
        let read = Vec::from_iter(macros_of(preset));
        assert!(!read.is_empty(), "{} reads no macro", preset.name);
        assert_eq!(Vec::from_iter(named), read, "the macros that {} names, and those that it reads", preset.name);
    }
}

/// The lead is 0 3 6 10 13 17 20 24 and back, moved into A harmonic minor from MIDI note 57.
#[test]
fn the_mercury_preset_plays_the_notes_of_figure_1() {
    let mut rig = Rig::new(presets::find("mercury").unwrap().text);
    let rising = [57.0, 60.0, 62.0, 68.0, 69.0, 74.0, 77.0, 81.0];
    // Most of a bar at 100 bpm, which holds sixteen steps.
    rig.play(2.3);
    assert_eq!(rig.notes("lead"), Vec::from_iter(rising.into_iter().chain(rising.into_iter().rev())));
    assert_eq!(rig.notes("bass"), [45.0, 57.0, 69.0].repeat(6)[..16]);
    assert_eq!(rig.notes("kick").len(), 4);
}
