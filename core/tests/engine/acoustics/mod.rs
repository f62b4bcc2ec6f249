//! The air as a scene meets it. Cells are metres here, and the listener stands at the origin.

mod absorption;
mod arrival;
mod beams;
mod crowd;
mod doppler;
mod ears;
mod headphones;
mod hearing;
mod height;
mod layouts;
mod on_time;
mod pieces;
mod reflectors;
mod room;
mod smoothness;
mod tail;

use std::f64::consts::TAU;

use crate::rig::{RATE, Rig, scene};

/// Metres per second.
const C: f64 = 343.0;
const MONO: &str = "layout = 'mono'";
const CLEAR: &str = "absorption = 0";
/// The sidechain, whose every sample a test knows.
const INPUT: &str = "synth(\"input\");";
/// When [`click`] clicks, in seconds.
const CLICK: f64 = 0.1;

/// An open world, with these keys for the law and for the listener.
fn open(law: &str, listener: &str, agents: &[(&str, &str)]) -> String {
    scene(&format!("[world]\ncell = 1\nedges = 'open'\n[law]\n{law}\n[listener]\nx = 0\ny = 0\n{listener}"), agents)
}

/// Plays a scene whose sidechain is a function of seconds.
fn feed(text: &str, rate: f64, seconds: f64, sound: impl Fn(f64) -> f64) -> Rig {
    let mut rig = Rig::at_rate(text, rate);
    rig.input = (0..(seconds * rate) as usize).map(|frame| sound(frame as f64 / rate) as f32).collect();
    rig.play(seconds);
    assert_eq!(rig.errors(), [] as [&wavefolk_core::problem::Problem; 0]);
    rig
}

fn sine(hz: f64) -> impl Fn(f64) -> f64 {
    move |time| 0.5 * (TAU * hz * time).sin()
}

/// Each ear's answer to one sample of 1 in the sidechain, from that sample on.
fn click(text: &str, rate: f64, seconds: f64) -> Vec<Vec<f32>> {
    let rig = feed(text, rate, CLICK + seconds, |time| 0.5 * f64::from(((time - CLICK) * rate).abs() < 0.25));
    rig.audio.iter().map(|ear| ear[frames(CLICK, rate)..].iter().map(|sample| 2.0 * sample).collect()).collect()
}

/// The same for a mono listener and a source at rest so many metres to its right.
fn click_from(metres: f64, law: &str, code: &str) -> Vec<f32> {
    let text = open(law, MONO, &[("a", &format!("x = {metres}; y = 0; {INPUT} {code}"))]);
    click(&text, RATE, 0.1 + 2.0 * metres / C).swap_remove(0)
}

fn frames(seconds: f64, rate: f64) -> usize {
    (seconds * rate).round() as usize
}

fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

fn cents(hz: f64, expected: f64) -> f64 {
    1200.0 * (hz / expected).log2()
}

fn loudest(samples: &[f32]) -> usize {
    (0..samples.len()).max_by(|&a, &b| samples[a].abs().total_cmp(&samples[b].abs())).unwrap()
}

/// When the lows of a click arrive, in frames: absorption smears it, so this is its centre of gravity.
fn centre(samples: &[f32]) -> f64 {
    let moment: f64 = samples.iter().zip(0..).map(|(&sample, frame)| f64::from(sample) * f64::from(frame)).sum();
    moment / response(samples, 0.0)
}

/// The gain of an impulse response at a frequency, at 48 kHz.
fn response(samples: &[f32], hz: f64) -> f64 {
    let (re, im) = samples.iter().enumerate().fold((0.0, 0.0), |(re, im), (frame, &sample)| {
        let (sin, cos) = (TAU * hz * frame as f64 / RATE).sin_cos();
        (re + f64::from(sample) * cos, im + f64::from(sample) * sin)
    });
    f64::hypot(re, im)
}

/// The mean frequency, from the first upward zero crossing to the last.
fn frequency(samples: &[f32], rate: f64) -> f64 {
    let rising = samples.windows(2).enumerate().filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
    let times = Vec::from_iter(rising.map(|(at, pair)| at as f64 + f64::from(pair[0] / (pair[0] - pair[1]))));
    (times.len() - 1) as f64 * rate / (times[times.len() - 1] - times[0])
}

/// The name and the keys of an agent that stands so far from the origin, at an azimuth counterclockwise from up and an
/// elevation, both in degrees.
fn at(metres: f64, azimuth: f64, elevation: f64) -> String {
    let ((left, ahead), (up, level)) = (azimuth.to_radians().sin_cos(), elevation.to_radians().sin_cos());
    format!("a\nx = {}\ny = {}\nz = {}", -metres * level * left, -metres * level * ahead, metres * up)
}
