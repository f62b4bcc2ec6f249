//! The room's late reverberation.

use std::f64::consts::PI;

use realfft::RealFftPlanner;
use wavefolk_core::Bounce;
use wavefolk_core::engine::{Command, Stems};

use super::room::{AT_SOURCE, hum, room, sharpness};
use super::*;
use crate::rig::{peak, score, upgraded};

/// Its sides in metres, and the absorption of its walls.
type Hall = ([f64; 3], f64);

const STUDIO: Hall = ([8.0, 5.0, 3.5], 0.3);

fn area([x, y, z]: [f64; 3]) -> f64 {
    2.0 * (x * y + y * z + z * x)
}

/// Eyring's reverberation time, in air that takes so many decibels per metre.
fn eyring((sides, absorption): Hall, air: f64) -> f64 {
    let volume: f64 = sides.iter().product();
    24.0 * 10f64.ln() / C * volume / (-area(sides) * (1.0 - absorption).ln() + 4.0 * air * 10f64.ln() / 10.0 * volume)
}

fn hall([x, y, z]: [f64; 3], keys: &str, law: &str, listener: &str) -> String {
    let head = format!("[world]\nwidth = {x}\nheight = {y}\ncell = 1\n[room]\nceiling = {}\n{keys}", z - 1.5);
    let head = format!("{head}\n[law]\n{law}\n[listener]\nx = {}\ny = {}\n{listener}", 0.63 * x, 0.57 * y);
    scene(&head, &[(&format!("a\nx = {}\ny = {}\nz = 0.4", 0.31 * x, 0.24 * y), INPUT)])
}

fn energy(samples: &[f32]) -> f64 {
    samples.iter().map(|&sample| f64::from(sample).powi(2)).sum()
}

/// The time to fall by 60 dB, from the slope of Schroeder's backward sum between -5 and -25 dB.
fn t60(samples: &[f32]) -> f64 {
    let (whole, mut left) = (energy(samples), energy(samples));
    let mut curve = Vec::new();
    for (frame, sample) in samples.iter().enumerate() {
        curve.push((frame as f64 / RATE, 10.0 * (left / whole).log10()));
        left -= f64::from(*sample).powi(2);
    }
    curve.retain(|(_, level)| (-25.0..-5.0).contains(level));
    let mean = |of: &dyn Fn(f64, f64) -> f64| {
        curve.iter().map(|&(time, level)| of(time, level)).sum::<f64>() / curve.len() as f64
    };
    let middle = mean(&|time, _| time);
    -60.0 * mean(&|time, _| (time - middle).powi(2)) / mean(&|time, level| (time - middle) * level)
}

/// A band round a frequency, through a Hann window in the spectrum that is an octave wide.
fn band(samples: &[f32], hz: f64) -> Vec<f32> {
    let (mut planner, length) = (RealFftPlanner::new(), (samples.len() + 9600).next_power_of_two());
    let (mut signal, mut bins) = (samples.to_vec(), planner.plan_fft_forward(length).make_output_vec());
    signal.resize(length, 0.0);
    planner.plan_fft_forward(length).process(&mut signal, &mut bins).unwrap();
    for (number, bin) in bins.iter_mut().enumerate() {
        let octaves = (number as f64 * RATE / length as f64 / hz).log2();
        *bin *= if octaves.abs() < 0.5 { (PI * octaves).cos().powi(2) as f32 } else { 0.0 };
    }
    planner.plan_fft_inverse(length).process(&mut bins, &mut signal).unwrap();
    signal[..samples.len()].to_vec()
}

#[test]
fn the_decay_is_eyrings_for_three_rooms() {
    for room @ (sides, absorption) in [([4.0, 3.0, 2.5], 0.4), STUDIO, ([30.0, 20.0, 12.0], 0.35)] {
        let expected = eyring(room, 0.0);
        let ear = &click(&hall(sides, &format!("absorption = {absorption}"), CLEAR, MONO), RATE, 0.8 * expected)[0];
        println!("{sides:?} m: T60 is {:.3} s, and Eyring's {expected:.3} s", t60(ear));
        assert!((t60(ear) / expected - 1.0).abs() < 0.1, "{sides:?}: {} s and not {expected} s", t60(ear));
    }
}

#[test]
fn each_band_decays_by_its_own_absorption_and_by_the_air() {
    let sides = [20.0, 14.0, 8.0];
    let ears = click(&hall(sides, "absorption = [0.25, 0.35, 0.45]\norder = 0", "", "layout = 'octo'"), RATE, 1.2);
    // ISO 9613-1 at 20 °C and 50% humidity, in decibels per metre.
    for (hz, absorption, air) in [(125.0, 0.25, 0.000_44), (1000.0, 0.35, 0.004_66), (8000.0, 0.45, 0.105)] {
        // A narrow band needs the mean of several channels.
        let measured = ears.iter().map(|ear| t60(&band(&ear[2400..], hz))).sum::<f64>() / 8.0;
        let expected = eyring((sides, absorption), air);
        println!("{hz} Hz: T60 is {measured:.3} s, and Eyring's {expected:.3} s");
        assert!((measured / expected - 1.0).abs() < 0.1, "{hz} Hz: {measured} s and not {expected} s");
    }
}

#[test]
fn at_any_order_echoes_and_tail_together_follow_the_diffuse_fields_decay() {
    let (sides, absorption) = STUDIO;
    let rate = 6.0 * 10f64.ln() / eyring(STUDIO, 0.0);
    for order in 0..=3 {
        let ear =
            &click(&hall(sides, &format!("order = {order}"), &format!("{CLEAR}\nquality = 'high'"), MONO), RATE, 0.3)
                [0];
        let direct = loudest(ear) + 20;
        let expected = 16.0 * PI * (1.0 - absorption) / (area(sides) * absorption);
        let level = 10.0 * (energy(&ear[direct..]) / expected).log10();
        assert!(level.abs() < 1.5, "order {order}: the reverberant energy is {level} dB off");
        // The images that arrive in a second bring 4 π c / V, less what the walls have taken.
        for start in (1..12).map(|window| f64::from(window) * 0.02) {
            let left = |time: f64| 4.0 * PI * C / sides.iter().product::<f64>() * (-rate * time).exp() / rate;
            let level =
                10.0 * (energy(&ear[frames(start, RATE)..][..960]) / (left(start) - left(start + 0.02))).log10();
            assert!(level.abs() < 3.0, "order {order}: {level} dB off from {start} s");
        }
    }
}

#[test]
fn the_tail_is_like_decaying_noise_with_no_flutter_and_no_ringing_mode() {
    let room = ([20.0, 14.0, 8.0], 0.25);
    let ear = &click(&hall(room.0, "absorption = 0.25\norder = 0", CLEAR, MONO), RATE, 0.9)[0];
    let undo = |frame: usize| 1000f64.powf(frame as f64 / RATE / eyring(room, 0.0));
    let level = Vec::from_iter((9600..9600 + 32_768).map(|frame| f64::from(ear[frame]) * undo(frame)));
    let mut planner = RealFftPlanner::new();
    let (mut signal, mut bins) = (level.clone(), planner.plan_fft_forward(65_536).make_output_vec());
    signal.resize(65_536, 0.0);
    planner.plan_fft_forward(65_536).process(&mut signal, &mut bins).unwrap();
    // Of 10,000 independent bins of noise, the highest is about 10 dB over the mean, and seldom 12.
    let powers = Vec::from_iter(bins[100..20_000].iter().map(|bin| bin.norm_sqr()));
    let mode = 10.0
        * (powers.iter().fold(0.0, |a: f64, b| a.max(*b)) * powers.len() as f64 / powers.iter().sum::<f64>()).log10();
    bins.iter_mut().for_each(|bin| *bin = bin.norm_sqr().into());
    planner.plan_fft_inverse(65_536).process(&mut bins, &mut signal).unwrap();
    let flutter = signal[24..24_000].iter().fold(0.0, |most: f64, lag| most.max(lag.abs())) / signal[0];
    println!("the highest mode is {mode:.1} dB over the mean, and the strongest repeat {flutter:.3}");
    assert!(mode < 13.0 && flutter < 0.1, "{mode} dB, {flutter}");
    let windows =
        Vec::from_iter(level.chunks(512).map(|window| 10.0 * window.iter().map(|it| it * it).sum::<f64>().log10()));
    assert!(windows.iter().all(|window| (window - windows[0]).abs() < 3.0), "{windows:?}");
}

#[test]
fn the_tail_is_diffuse_in_every_layout() {
    let late = |layout: &str| {
        let ears = click(&hall(STUDIO.0, "order = 0", CLEAR, &format!("layout = '{layout}'")), RATE, 0.2);
        Vec::from_iter(ears.iter().map(|ear| ear[2400..].to_vec()))
    };
    let mono = energy(&late("mono")[0]);
    let speakers: fn(usize, usize) -> f64 = |_, count| 1.0 / count as f64;
    let harmonics: fn(usize, usize) -> f64 = |channel, _| 1.0 / (2 * channel.isqrt() + 1) as f64;
    for (layout, share) in
        [("stereo", speakers), ("octo", speakers), ("ambisonic", harmonics), ("ambisonic3", harmonics)]
    {
        let ears = late(layout);
        for (channel, ear) in ears.iter().enumerate() {
            let level = 10.0 * (energy(ear) / mono / share(channel, ears.len())).log10();
            assert!(level.abs() < 1.0, "channel {channel} of {layout}: {level} dB");
            for other in &ears[..channel] {
                let product: f64 = ear.iter().zip(other).map(|(a, b)| f64::from(a * b)).sum();
                assert!(product.abs() < 0.15 * (energy(ear) * energy(other)).sqrt(), "channel {channel} of {layout}");
            }
        }
    }
    let ears = late("binaural");
    assert!((energy(&ears[0]) / energy(&ears[1])).log10().abs() < 0.15 && energy(&ears[0]) > 0.1 * mono);
}

#[test]
fn sound_speed_stretches_the_decay() {
    let mut rig = Rig::new(&hall(STUDIO.0, "order = 0", CLEAR, MONO));
    rig.controls.sound_speed = 0.5;
    rig.input = vec![0.0; 4800];
    rig.input.push(0.5);
    let measured = t60(&rig.play(0.8).audio[0][7200..]);
    assert!((measured / (2.0 * eyring(STUDIO, 0.0)) - 1.0).abs() < 0.1, "{measured} s");
}

#[test]
fn a_swap_changes_or_ends_the_tail_with_no_click() {
    let with = |keys: &str| room(keys, "", MONO, &[(AT_SOURCE, INPUT)]);
    let mut rig = Rig::new(&with("order = 0"));
    rig.input = (0..96_000).map(|frame| hum(f64::from(frame) / RATE) as f32).collect();
    for text in [
        with("order = 0\nabsorption = 0.1"),
        with("order = 1\nceiling = 9"),
        with("").replace("[room]", ""),
        with("order = 0"),
    ] {
        rig.play(0.2).run(&text);
    }
    assert!(sharpness(&rig.play(0.2).audio[0]) < 1.5, "{}", sharpness(&rig.audio[0]));
}

#[test]
fn the_tail_rings_on_after_a_stop_and_comes_after_the_fader() {
    let mut rig = Rig::new(&room("order = 0\nabsorption = 0.5", "", MONO, &[(AT_SOURCE, "synth(\"noise\");")]));
    rig.play(0.1).transport.playing = false;
    rig.controls.volumes[0] = -80.0;
    assert!(peak(&rig.play(0.2).audio[0][12_000..]) > 1e-5);
    assert!(peak(&rig.play(1.0).audio[0][58_000..]) == 0.0);
}

#[test]
fn stems_have_their_own_tails_and_add_up_to_the_mix() {
    const FRAMES: usize = 14_400;
    let agents = [
        (AT_SOURCE, "synth(\"pluck\").time(1/4).shape(0, 20).gain(0.3);"),
        ("b", "x = 3 + cos(9 * secs); synth(\"saw\").trigger(t == 5).shape(0, 20).gain(0.3);"),
    ];
    for layout in ["stereo", "binaural"] {
        let text =
            upgraded(&room("order = 1\nabsorption = [0.1, 0.2, 0.4]", "", &format!("layout = '{layout}'"), &agents));
        let mut bounce = Bounce::with_stems(&score(&text), RATE, Stems::Agents).unwrap();
        let mut channels = vec![vec![0.0; FRAMES]; 6];
        // The second tail wakes while the speed of sound is changing.
        for (part, sound_speed) in [(0..2400, 1.0), (2400..FRAMES, 0.6)] {
            bounce.controls.sound_speed = sound_speed;
            let mut slices = Vec::from_iter(channels.iter_mut().map(|channel| &mut channel[part.clone()]));
            let (mix, stems) = slices.split_at_mut(2);
            bounce.render_stems(&[], &[], mix, stems, &mut |_| {});
        }
        assert!(channels.iter().all(|channel| peak(&channel[FRAMES - 480..]) > 1e-5), "every {layout} stem rings");
        let left =
            Vec::from_iter((0..FRAMES).map(|frame| channels[0][frame] - channels[2][frame] - channels[4][frame]));
        let level = decibels((peak(&left) / peak(&channels[0])).into());
        println!("{layout} stems add up to the mix within {level:.0} dB");
        assert!(level < -100.0, "{layout}: {level} dB");
    }
}

#[test]
fn panic_cuts_the_tail() {
    let mut rig =
        Rig::new(&room("absorption = 0.1\norder = 1", "", MONO, &[(AT_SOURCE, "synth(\"noise\").trigger(t == 0);")]));
    assert!(peak(&rig.play(0.1).audio[0][4000..]) > 0.01);
    rig.handle.send(Command::Panic);
    assert_eq!(peak(&rig.play(0.2).audio[0][9600..]), 0.0);
}
