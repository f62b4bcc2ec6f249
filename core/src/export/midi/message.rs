//! Channel messages as bytes.

use crate::host::{Expression, Midi};

const NOTE_OFF: u8 = 0x80;
const NOTE_ON: u8 = 0x90;
const KEY_PRESSURE: u8 = 0xa0;
const CONTROL: u8 = 0xb0;
const PROGRAM: u8 = 0xc0;
const PRESSURE: u8 = 0xd0;
const BEND: u8 = 0xe0;

/// How many bytes follow a status byte.
pub(super) fn data_length(status: u8) -> usize {
    if matches!(status & 0xf0, PROGRAM | PRESSURE) { 1 } else { 2 }
}

/// A change of program means nothing to a scene.
pub(super) fn decode(status: u8, [first, second]: [u8; 2]) -> Option<Midi> {
    let (channel, value) = (status & 0x0f, f32::from(second) / 127.0);
    Some(match status & 0xf0 {
        NOTE_ON if second > 0 => Midi::NoteOn { channel, note: first, velocity: value },
        NOTE_ON | NOTE_OFF => Midi::NoteOff { channel, note: first },
        CONTROL => Midi::Control { channel, number: first, value },
        KEY_PRESSURE => Midi::Expression { channel, note: first, kind: Expression::Pressure, value },
        PRESSURE => Midi::Pressure { channel, value: f32::from(first) / 127.0 },
        BEND => Midi::bend(channel, u16::from(second) << 7 | u16::from(first)),
        _ => return None,
    })
}

/// Adds a message to `bytes`. Of the expressions of a single note, a file has a place for pressure alone.
pub(super) fn encode(midi: Midi, bytes: &mut Vec<u8>) -> bool {
    let seven_bits = |value: f32| (value * 127.0).round().clamp(0.0, 127.0) as u8;
    let (kind, channel, data) = match midi {
        Midi::NoteOn { channel, note, velocity } => (NOTE_ON, channel, [note, seven_bits(velocity).max(1)]),
        Midi::NoteOff { channel, note } => (NOTE_OFF, channel, [note, 64]),
        Midi::Control { channel, number, value } => (CONTROL, channel, [number, seven_bits(value)]),
        Midi::Expression { channel, note, kind: Expression::Pressure, value } => {
            (KEY_PRESSURE, channel, [note, seven_bits(value)])
        }
        Midi::Expression { .. } => return false,
        Midi::Pressure { channel, value } => (PRESSURE, channel, [seven_bits(value), 0]),
        Midi::Bend { channel, value } => {
            let bits = (8192.0 + value.clamp(-1.0, 1.0) * if value > 0.0 { 8191.0 } else { 8192.0 }).round() as u16;
            (BEND, channel, [bits as u8 & 127, (bits >> 7) as u8])
        }
    };
    bytes.push(kind | channel);
    bytes.extend(&data[..data_length(kind)]);
    true
}
