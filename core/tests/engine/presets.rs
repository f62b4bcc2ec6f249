//! Every preset, as a stranger first hears it: with no keys unless it is an instrument, and with no input unless it is
//! an effect. A piece is played through its whole form and held to stricter rules, and any other preset for 30 seconds.

use ebur128::{EbuR128, Mode};
use realfft::RealFftPlanner;
use wavefolk_core::engine::Midi;
use wavefolk_core::limits::MACROS;
use wavefolk_core::presets::{self, Kind, Preset};

use crate::rig::*;

const SECONDS: usize = 30;
/// The bars in a phrase, the unit in which a form is judged.
const PHRASE: usize = 4;

/// The macros that a scene's code reads, from 0.
fn macros_of(preset: &Preset) -> impl Iterator<Item = usize> {
    (0..MACROS).filter(|index| preset.text.contains(&format!("knob({})", index + 1)))
}

/// Every two seconds: a low note, its octave, and a chord that the pedal can catch. The velocities take turns.
fn performance(velocities: &[f32], has_pedal: bool) -> Vec<(usize, Midi)> {
    let mut midi = Vec::new();
    for bar in 0..SECONDS / 2 {
        let frame = |seconds: f64| ((2.0 * bar as f64 + seconds) * RATE).round() as usize;
        let (root, velocity) = ([36, 41, 43, 39][bar % 4], velocities[bar % velocities.len()]);
        for (down, up, interval) in [(0.0, 0.6, 0), (0.5, 0.9, 12), (1.0, 1.4, 19), (1.0, 1.4, 22), (1.0, 1.4, 26)] {
            midi.push((frame(down), Midi::NoteOn { channel: 0, note: root + interval, velocity }));
            midi.push((frame(up), Midi::NoteOff { channel: 0, note: root + interval }));
        }
        if has_pedal {
            let pedal = |(seconds, value)| (frame(seconds), Midi::Control { channel: 0, number: 64, value });
            midi.extend([(1.2, 1.0), (1.9, 0.0)].map(pedal));
        }
    }
    midi.sort_by_key(|(frame, _)| *frame);
    midi
}

/// An instrument is played. An effect gets a track at about -18 LUFS: a saw that swells and falls.
fn rig_for(preset: &Preset) -> Rig {
    let mut rig = Rig::new(preset.text);
    if preset.kind == Kind::Instrument {
        rig.midi = performance(&[0.9, 0.5, 0.7], true);
    }
    if preset.kind == Kind::Effect {
        let track = |seconds: f64| 0.5 * ((220.0 * seconds).fract() - 0.5) * (2.0 * seconds).sin();
        rig.input = (0..SECONDS * RATE as usize).map(|frame| track(frame as f64 / RATE) as f32).collect();
    }
    rig
}

/// The length of a piece's form, which its description gives as in "48 bars".
fn bars_of(preset: &Preset) -> usize {
    let about = score(preset.text).scene().about.clone();
    let number = about.split_once(" bars").and_then(|(before, _)| before.rsplit(' ').next()?.parse().ok());
    number.unwrap_or_else(|| panic!("{} does not say how many bars it has", preset.name))
}

fn seconds_in(bars: usize, rig: &Rig) -> f64 {
    bars as f64 * 240.0 / rig.transport.tempo.unwrap()
}

/// The next seconds as they would be with no limiter: played too softly to reach it, and turned up again.
fn unlimited(rig: &mut Rig, seconds: f64) -> Vec<Vec<f32>> {
    rig.controls.master = -20.0;
    let channels = rig.play(seconds).audio.iter_mut();
    channels.map(|channel| channel.drain(..).map(|sample| 10.0 * sample).collect()).collect()
}

fn meter(audio: &[Vec<f32>], mode: Mode) -> EbuR128 {
    let mut meter = EbuR128::new(audio.len() as u32, RATE as u32, mode).unwrap();
    meter.add_frames_planar_f32(&Vec::from_iter(audio.iter().map(Vec::as_slice))).unwrap();
    meter
}

fn loudness(audio: &[Vec<f32>]) -> f64 {
    meter(audio, Mode::I).loudness_global().unwrap()
}

fn true_peak(audio: &[Vec<f32>]) -> f64 {
    let meter = meter(audio, Mode::TRUE_PEAK);
    20.0 * (0..audio.len() as u32).map(|channel| meter.true_peak(channel).unwrap()).fold(0.0, f64::max).log10()
}

fn sample_peak(audio: &[Vec<f32>]) -> f32 {
    20.0 * audio.iter().map(|channel| peak(channel)).fold(0.0, f32::max).log10()
}

/// The power at each hertz of a whole number of seconds.
fn powers(sound: &[f32]) -> Vec<f32> {
    let plan = RealFftPlanner::new().plan_fft_forward(sound.len());
    let mut bins = plan.make_output_vec();
    plan.process(&mut sound.to_vec(), &mut bins).unwrap();
    bins.chunks(sound.len() / RATE as usize).map(|hertz| hertz.iter().map(|bin| bin.norm_sqr()).sum()).collect()
}

/// The power in each octave of each phrase. The first octave has all that is under 120 Hz.
fn octaves_by_phrase(sound: &[f32], phrases: usize) -> Vec<Vec<f32>> {
    let edges = [0, 120, 240, 480, 960, 1920, 3840, 7680, 15_360];
    let octaves = |phrase: &[f32]| {
        let powers = powers(&phrase[..phrase.len() - phrase.len() % RATE as usize]);
        edges.windows(2).map(|edge| powers[edge[0]..edge[1]].iter().sum()).collect()
    };
    sound.chunks_exact(sound.len() / phrases).map(octaves).collect()
}

/// The phrases that are unlike all before them, by 3 dB in some octave that is loud enough to count.
fn new_phrases(phrases: &[Vec<f32>]) -> Vec<usize> {
    let floor = 1e-4 * phrases.iter().flatten().copied().fold(0.0, f32::max);
    let differ = |a: &[f32], b: &[f32]| a.iter().zip(b).any(|(a, b)| ((a + floor) / (b + floor)).log2().abs() > 1.0);
    (0..phrases.len()).filter(|&at| phrases[..at].iter().all(|earlier| differ(earlier, &phrases[at]))).collect()
}

fn complaints(rig: &Rig) -> impl Iterator<Item = String> {
    rig.log.iter().filter_map(|logged| match &logged.what {
        What::Error(problem) | What::Warning(problem) => Some(problem.to_string()),
        _ => None,
    })
}

/// Whether, within some second, moving a macro to its far end changes the sound by this share of its level.
fn is_audible(preset: &Preset, index: usize, plain: &[Vec<f32>], share: f64) -> Result<bool, String> {
    let mut rig = rig_for(preset);
    rig.controls.macros[index] = if rig.controls.macros[index] < 0.5 { 1.0 } else { 0.0 };
    for second in (0..plain[0].len()).step_by(RATE as usize) {
        let moved = unlimited(&mut rig, 1.0);
        if let Some(complaint) = complaints(&rig).next() {
            return Err(complaint);
        }
        let pairs = moved.iter().zip(plain).flat_map(|(moved, plain)| moved.iter().zip(&plain[second..]));
        let (change, level) = pairs.fold((0.0, 0.0), |(change, level), (moved, plain)| {
            (change + f64::from(moved - plain).powi(2), level + f64::from(*plain).powi(2))
        });
        if change.sqrt() > (share * level.sqrt()).max(0.1) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// What is wrong with the width and the form of a piece.
fn faults_of_form(audio: &[Vec<f32>], bars: usize, lufs: f64) -> Vec<String> {
    let mut faults = Vec::new();
    let mix =
        |sign: f32| Vec::from_iter(audio[0].iter().zip(&audio[1]).map(|(left, right)| (left + sign * right) / 2.0));
    let (middle, side) = (mix(1.0), mix(-1.0));
    let lost = lufs - loudness(&[middle.clone(), middle.clone()]);
    if lost >= 3.0 {
        faults.push(format!("{lost:.1} dB lost in mono"));
    }

    let [middle, side] = [middle, side].map(|sound| octaves_by_phrase(&sound, bars / PHRASE));
    let bass = |phrases: &[Vec<f32>]| phrases.iter().map(|octaves| octaves[0]).sum::<f32>();
    let off_centre = 10.0 * (bass(&side) / bass(&middle)).log10();
    if off_centre > -15.0 {
        faults.push(format!("bass off centre: its side is at {off_centre:.0} dB to its middle"));
    }

    let changes = Vec::from_iter(new_phrases(&middle).into_iter().map(|phrase| phrase * PHRASE));
    if bars < 32 || changes.len() < 3 || changes.iter().all(|&bar| bar < bars / 2) {
        faults.push(format!("too little form: of {bars} bars, something new begins only at {changes:?}"));
    }
    faults
}

/// It plays on, and is safe with all its macros thrown to either end.
fn faults_of_encore(rig: &mut Rig) -> Vec<String> {
    let seconds = seconds_in(PHRASE, rig);
    let fault = |end: f32| {
        rig.controls.macros.fill(end);
        let audio = unlimited(rig, seconds);
        let (lufs, peak) = (loudness(&audio), sample_peak(&audio));
        // The limiter then takes 3 dB at most.
        (lufs < -30.0 || peak > 2.0).then(|| format!("with its macros at {end}: {lufs:.1} LUFS, and {peak:.1} dBFS"))
    };
    [1.0, 0.0].into_iter().filter_map(fault).collect()
}

fn faults_of(preset: &Preset) -> Vec<String> {
    let (mut rig, mut faults) = (rig_for(preset), Vec::new());
    let bars = (preset.kind == Kind::Piece).then(|| bars_of(preset));
    let seconds = bars.map_or(SECONDS as f64, |bars| seconds_in(bars, &rig));
    let audio = unlimited(&mut rig, seconds);

    let lufs = loudness(&audio);
    let (softest, peak, least_change) = match bars {
        Some(_) => (-16.0, true_peak(&audio), 0.1),
        None => (-24.0, f64::from(sample_peak(&audio)), 0.05),
    };
    if !(softest..=-12.0).contains(&lufs) {
        faults.push(format!("a loudness of {lufs:.1} LUFS"));
    }
    if peak >= -1.0 {
        faults.push(format!("a peak of {peak:.2} dB before the limiter"));
    }
    for channel in &audio {
        let offset = channel.iter().copied().map(f64::from).sum::<f64>() / channel.len() as f64;
        if offset.abs() > 1e-3 {
            faults.push(format!("an offset of {offset:.1e}"));
        }
    }
    if let Some(bars) = bars {
        faults.extend(faults_of_form(&audio, bars, lufs));
        faults.extend(faults_of_encore(&mut rig));
    }
    for index in macros_of(preset) {
        match is_audible(preset, index, &audio, least_change) {
            Ok(true) => {}
            Ok(false) => faults.push(format!("Macro {} does too little", index + 1)),
            Err(error) => faults.push(format!("with Macro {} moved: {error}", index + 1)),
        }
    }
    faults.into_iter().chain(complaints(&rig)).map(|fault| format!("{}: {fault}", preset.name)).collect()
}

#[track_caller]
fn assert_faultless(is_chosen: impl Fn(&&Preset) -> bool) {
    let faults = Vec::from_iter(presets::ALL.iter().filter(is_chosen).flat_map(faults_of));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_piece_has_a_form_a_finished_level_a_central_bass_and_macros_that_matter() {
    assert_faultless(|preset| preset.kind == Kind::Piece);
}

#[test]
fn every_other_preset_plays_cleanly_at_a_usable_level_and_answers_to_its_macros() {
    assert_faultless(|preset| preset.kind != Kind::Piece);
}

#[test]
fn instruments_and_effects_are_safe_with_their_macros_at_either_end() {
    for preset in presets::ALL.iter().filter(|preset| matches!(preset.kind, Kind::Instrument | Kind::Effect)) {
        let mut rig = rig_for(preset);
        let mut faults = faults_of_encore(&mut rig);
        faults.extend(complaints(&rig));
        assert!(faults.is_empty(), "{}: {faults:?}", preset.name);
    }
}

#[test]
fn every_instrument_answers_to_velocity_and_to_the_pedal() {
    for preset in presets::ALL.iter().filter(|preset| preset.kind == Kind::Instrument) {
        let play = |velocity, has_pedal| {
            let mut rig = Rig::new(preset.text);
            rig.midi = performance(&[velocity], has_pedal);
            unlimited(&mut rig, 1.9)
        };
        let (soft, hard, lifted) = (play(0.3, true), play(1.0, true), play(1.0, false));
        let range = loudness(&hard) - loudness(&soft);
        assert!(range > 5.0, "{}: {range:.1} dB from soft to hard", preset.name);
        // The fingers left 0.3 s before this.
        let end = |audio: &[Vec<f32>]| {
            audio
                .iter()
                .flat_map(|channel| &channel[(1.7 * RATE) as usize..])
                .map(|sample| sample * sample)
                .sum::<f32>()
        };
        let held = 10.0 * (end(&hard) / end(&lifted)).log10();
        assert!(held > 1.5, "{}: the pedal adds {held:.1} dB", preset.name);
    }
}

#[test]
fn twenty_keepers_cover_the_styles_and_the_features() {
    let keepers = Vec::from_iter(presets::ALL.iter().filter(|preset| preset.kind.is_keeper()));
    assert!(keepers.len() >= 20, "{}", keepers.len());

    let pieces = keepers.iter().filter(|preset| preset.kind == Kind::Piece);
    let abouts = Vec::from_iter(pieces.map(|preset| score(preset.text).scene().about.clone()));
    let tags = abouts.iter().filter_map(|about| about.split_once("Tags:")).flat_map(|(_, tags)| tags.split([',', '.']));
    let tags = Vec::from_iter(tags.map(str::trim));
    for style in ["techno", "house", "dub", "jungle", "hip hop", "jazz", "ambient", "drone"] {
        assert!(tags.contains(&style), "no piece is tagged {style}");
    }

    let lines = keepers.iter().flat_map(|preset| preset.text.lines());
    let code = Vec::from_iter(lines.filter_map(|line| line.split("//").next()));
    let written_synth = "(freq, gate";
    let calls = ["wall(", ".fx(", ".chords(", ".keys(", ".record(", ".slice(", "between("];
    for feature in calls.into_iter().chain(["[room]", "heard.direction", written_synth]) {
        assert!(code.iter().any(|line| line.contains(feature)), "no keeper uses `{feature}`");
    }
}

#[test]
fn a_loud_hum_at_one_side_is_no_piece() {
    let mut hum = *presets::DEFAULT;
    hum.text = "format = 2\nabout = 'In 32 bars'\ntempo = 960\n[[agent]]\nname = 'a'\nx = 12\n\
        code = 'synth(\"sine\").freq(100).gain(8 + knob(1) / 4);'";
    let faults = faults_of(&hum).join("\n");
    for fault in ["a loudness", "a peak", "off centre", "too little form", "macros at 1", "Macro 1 does too little"] {
        assert!(faults.contains(fault), "no `{fault}` in:\n{faults}");
    }
}

#[test]
fn every_preset_is_in_the_newest_format_and_the_keepers_come_first() {
    assert!(presets::ALL.is_sorted_by_key(|preset| !preset.kind.is_keeper()));
    for preset in presets::ALL {
        assert!(preset.text.lines().any(|line| line == "format = 2"), "{}", preset.name);
    }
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

#[test]
fn a_third_of_the_canyons_power_lies_above_its_bass() {
    let powers = powers(&Rig::new(presets::find("canyon-dub").unwrap().text).play(16.0).audio[0]);
    let share = powers[150..].iter().sum::<f32>() / powers.iter().sum::<f32>();
    assert!(share > 1.0 / 3.0, "{share}");
}

/// At 132 bpm, slow air of 4 m/s carries the ping 1.8 cells in a sixteenth.
#[test]
fn each_of_the_ferrys_buoys_rings_once_a_bar_when_the_ping_has_reached_it() {
    let text = presets::find("night-ferry").unwrap().text;
    let (sixteenth, radius) = (RATE * 15.0 / 132.0, "(1 + 0.85 * swell) * (4 + 7 * knob(1))");
    assert!(text.contains(radius));
    let mut rig = Rig::new(&text.replace(radius, "(i + 0.3) * 16 * 15 / 132"));
    let steps = (0..2).flat_map(|bar| (1..=7).map(move |step| f64::from(16 * bar + step)));
    // Odd steps are swung, by less than a third of a step.
    assert_times(&rig.play(3.5).frames("buoys"), steps.map(|step| step * sixteenth), sixteenth / 3.0);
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
    let peak = sample_peak(&unlimited(&mut rig, 10.0));
    assert!(peak < -1.0, "{peak}");
}
