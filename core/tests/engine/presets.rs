//! Every preset, as a stranger first hears it: 30 seconds with no keys, and with no input unless it is an effect.

use ebur128::{EbuR128, Mode};
use realfft::RealFftPlanner;
use wavefolk_core::limits::MACROS;
use wavefolk_core::presets::{self, Preset};

use crate::rig::*;

const SECONDS: usize = 30;

/// The macros that a scene's code reads, from 0.
fn macros_of(preset: &Preset) -> impl Iterator<Item = usize> {
    (0..MACROS).filter(|index| preset.text.contains(&format!("knob({})", index + 1)))
}

/// An effect gets a track at about -18 LUFS: a saw that swells and falls.
fn rig_for(preset: &Preset) -> Rig {
    let mut rig = Rig::new(preset.text);
    if preset.group == "Effects" {
        let track = |seconds: f64| 0.5 * ((220.0 * seconds).fract() - 0.5) * (2.0 * seconds).sin();
        rig.input = (0..SECONDS * RATE as usize).map(|frame| track(frame as f64 / RATE) as f32).collect();
    }
    rig
}

fn loudness(audio: &[Vec<f32>]) -> f64 {
    let mut meter = EbuR128::new(audio.len() as u32, RATE as u32, Mode::I).unwrap();
    meter.add_frames_planar_f32(&Vec::from_iter(audio.iter().map(Vec::as_slice))).unwrap();
    meter.loudness_global().unwrap()
}

/// Whether, within some second, moving a macro to its far end changes the sound by a twentieth of its level.
fn is_audible(preset: &Preset, index: usize, plain: &[Vec<f32>]) -> Result<bool, String> {
    let mut rig = rig_for(preset);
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
    let mut rig = rig_for(preset);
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

/// The power at each hertz of a whole number of seconds.
fn powers(sound: &[f32]) -> Vec<f32> {
    let plan = RealFftPlanner::new().plan_fft_forward(sound.len());
    let mut bins = plan.make_output_vec();
    plan.process(&mut sound.to_vec(), &mut bins).unwrap();
    bins.chunks(sound.len() / RATE as usize).map(|hertz| hertz.iter().map(|bin| bin.norm_sqr()).sum()).collect()
}

#[test]
fn a_third_of_the_canyons_power_lies_above_its_bass() {
    let powers = powers(&Rig::new(presets::find("canyon-dub").unwrap().text).play(16.0).audio[0]);
    let share = powers[150..].iter().sum::<f32>() / powers.iter().sum::<f32>();
    assert!(share > 1.0 / 3.0, "{share}");
}

/// These passes are at 110, 220 and 98 Hz, and a saw has nothing under its pitch.
#[test]
fn the_fly_bys_engine_changes_its_note_from_pass_to_pass() {
    let mut rig = Rig::new(presets::find("fly-by").unwrap().text);
    rig.play(16.0);
    let bass = |pass: usize| {
        let powers = powers(&rig.audio[0][2 * pass * RATE as usize..][..RATE as usize]);
        powers[..150].iter().sum::<f32>() / powers.iter().sum::<f32>()
    };
    assert!(bass(1) > 0.1 && bass(6) < 0.01 && bass(7) > 0.1, "{:?}", [1, 6, 7].map(bass));
}

#[test]
fn the_audioboids_gather_on_a_just_triad_and_leave_it() {
    let text = presets::find("audioboids").unwrap().text.replace("flock(0.3", "print(hz); flock(0.3");
    let mut rig = Rig::new(&text);
    let mut on_the_chord = |seconds, third: f64| {
        let chord = [0.5, 0.75, 1.0, third, 1.5, 2.0].map(|ratio| 440.0 * ratio);
        let is_in_tune = |hz: &&f64| chord.iter().any(|tone| (1200.0 * (*hz / tone).log2()).abs() < 20.0);
        rig.play(seconds).printed("boids").iter().rev().take(16).filter(is_in_tune).count()
    };
    let counts = [on_the_chord(5.0, 1.2), on_the_chord(4.5, 1.2), on_the_chord(4.5, 1.25)];
    assert!(counts[0] > 12 && counts[1] < 4 && counts[2] > 12, "{counts:?}");
}

#[test]
fn call_and_response_has_room_for_drums_at_full_scale_on_the_sidechain() {
    let mut rig = Rig::new(presets::find("call-and-response").unwrap().text);
    let thump = |seconds: f64| (std::f64::consts::TAU * 180.0 * seconds).sin() * (-30.0 * seconds).exp();
    // On every quarter note, with the preset's own drums.
    rig.input = (0..10 * RATE as usize).map(|frame| thump((frame % 30_000) as f64 / RATE) as f32).collect();
    let peak = 20.0 * peak(&rig.play(10.0).audio.concat()).log10();
    assert!(peak < -1.0, "{peak}");
}
