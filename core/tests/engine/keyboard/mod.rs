//! Playing from a keyboard.

mod expression;
mod mono;
mod pedal;
mod polyphony;

use wavefolk_core::engine::Midi;

use crate::rig::*;

/// Frames in a tenth of a second.
const TENTH: usize = 4800;
/// The peak of a sine at a gain of 1.
const NOMINAL: f64 = 0.25;
const SINE: &str = r#"synth("sine").keys().shape(1, 10);"#;

fn on(channel: u8, note: u8) -> Midi {
    Midi::NoteOn { channel, note, velocity: 1.0 }
}

fn off(channel: u8, note: u8) -> Midi {
    Midi::NoteOff { channel, note }
}

fn cc(channel: u8, number: u8, value: u8) -> Midi {
    Midi::Control { channel, number, value: f32::from(value) / 127.0 }
}

fn pedal(value: u8) -> Midi {
    cc(0, 64, value)
}

fn text(format: u8, code: &str) -> String {
    scene(FLAT, &[("a", code)]).replacen("format = 1", &format!("format = {format}"), 1)
}

fn rig(format: u8, code: &str) -> Rig {
    Rig::new(&text(format, code))
}

fn hertz(note: f64) -> f64 {
    440.0 * ((note - 69.0) / 12.0).exp2()
}

/// Sends messages on the next frame, and plays until they have taken effect.
fn send<'a>(rig: &'a mut Rig, messages: &[Midi]) -> &'a mut Rig {
    rig.midi = messages.iter().map(|message| (rig.frame, *message)).collect();
    rig.play_frames(TENTH / 2)
}

/// Plays on, and gives the level of each note as a share of a sine's.
fn levels<const N: usize>(rig: &mut Rig, notes: [f64; N]) -> [f64; N] {
    let start = rig.frame;
    rig.play_frames(TENTH);
    notes.map(|note| amplitude(&rig.audio[0][start..], hertz(note), RATE) / NOMINAL)
}

/// Checks that these notes sound and nothing else does, by their levels and the power of the whole.
#[track_caller]
fn assert_sounds<const N: usize>(rig: &mut Rig, notes: [f64; N]) {
    assert_near(&levels(rig, notes), &[1.0; N], 0.02);
    let heard = &rig.audio[0][rig.frame - TENTH..];
    let power = heard.iter().map(|sample| f64::from(*sample).powi(2)).sum::<f64>() / TENTH as f64;
    assert_near(&[2.0 * power / NOMINAL.powi(2)], &[N as f64], 0.08);
}
