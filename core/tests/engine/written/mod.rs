//! Synths and effects that are written as functions.

mod edits;
mod effects;
mod errors;
mod library;
mod synths;
mod world;

use wavefolk_core::problem::Problem;

use crate::rig::{RATE, Rig, What};

fn frames(seconds: f64) -> usize {
    (seconds * RATE).round() as usize
}

/// The first seconds of one agent, in mono.
fn sound(code: &str, seconds: f64) -> Vec<f32> {
    let mut rig = Rig::solo(code);
    rig.play(seconds);
    assert_eq!((rig.errors(), warnings(&rig)), (vec![], vec![]), "{code}");
    rig.audio.remove(0)
}

/// What lies between two times.
fn part(sound: &[f32], from: f64, to: f64) -> &[f32] {
    &sound[frames(from)..frames(to)]
}

fn warnings(rig: &Rig) -> Vec<&Problem> {
    rig.log
        .iter()
        .filter_map(|logged| if let What::Warning(problem) = &logged.what { Some(problem) } else { None })
        .collect()
}

fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

fn rms(samples: &[f32]) -> f64 {
    (samples.iter().map(|sample| f64::from(*sample).powi(2)).sum::<f64>() / samples.len() as f64).sqrt()
}
