//! Reads a Standard MIDI File. Each refusal says what is wrong, and at which byte.

use std::collections::HashMap;
use std::fmt::Display;

use super::message::{data_length, decode};
use crate::host::Midi;

const META: u8 = 0xff;
const TEMPO: u8 = 0x51;
const END_OF_TRACK: u8 = 0x2f;
/// Microseconds to the beat, until the file sets a tempo.
const FIRST_TEMPO: u32 = 500_000;
/// Old Mac archives put a header of this length in front of a file.
const MACBINARY: usize = 128;

/// A part of the file, which is read from the front.
#[derive(Clone, Copy)]
struct Bytes<'a> {
    rest: &'a [u8],
    /// Where `rest` is in the file.
    offset: usize,
}

impl<'a> Bytes<'a> {
    fn refuse<T>(&self, cause: impl Display) -> Result<T, String> {
        Err(format!("at byte {}, {cause}", self.offset))
    }

    fn take(&mut self, count: usize, what: &str) -> Result<Self, String> {
        let Some((taken, rest)) = self.rest.split_at_checked(count) else {
            return self.refuse(format_args!("{what} is cut short: it has {} of its {count} bytes", self.rest.len()));
        };
        let part = Self { rest: taken, offset: self.offset };
        *self = Self { rest, offset: self.offset + count };
        Ok(part)
    }

    /// With the highest byte first.
    fn number(&mut self, bytes: usize, what: &str) -> Result<u32, String> {
        Ok(self.take(bytes, what)?.rest.iter().fold(0, |number, byte| number << 8 | u32::from(*byte)))
    }

    /// Seven bits to a byte, with the top bit set in all but the last.
    fn quantity(&mut self, what: &str) -> Result<u32, String> {
        let length = 1 + self.rest.iter().take(4).take_while(|byte| **byte >= 0x80).count();
        if length > 4 {
            return self.refuse(format_args!("{what} is longer than four bytes"));
        }
        Ok(self.take(length, what)?.rest.iter().fold(0, |number, byte| number << 7 | u32::from(byte & 0x7f)))
    }
}

/// What a tick is.
#[derive(Clone, Copy)]
enum Division {
    PerBeat(f64),
    PerSecond(f64),
}

#[derive(Clone, Copy)]
enum Event {
    Message(Midi),
    Tempo(u32),
}

/// An event, and what it is sorted by. On one tick, new notes come last, so that another track cannot end them there.
type Timed = ((u64, bool), Event);

/// The messages of all tracks in order, each with its time in seconds.
pub(super) fn messages(file: &[u8]) -> Result<Vec<(f64, Midi)>, String> {
    let mut bytes = unwrapped(Bytes { rest: file, offset: 0 })?;
    let (tracks, division) = header(&mut bytes)?;
    let (mut events, mut found) = (Vec::new(), 0);
    // Some programs count their tracks too low, and some pad the file.
    while found < tracks || bytes.rest.starts_with(b"MTrk") {
        if bytes.rest.is_empty() {
            return bytes.refuse(format_args!("the file is cut short: it has {found} of its {tracks} tracks"));
        }
        let at = bytes;
        let name = bytes.take(4, "the name of a chunk")?.rest;
        if !name.iter().all(|letter| (b' '..=b'~').contains(letter)) {
            return at.refuse(format_args!("track {} should begin with `MTrk`, and does not", found + 1));
        }
        let length = bytes.number(4, "the length of a chunk")? as usize;
        if name == b"MTrk" {
            found += 1;
            let body = bytes.take(length, &format!("track {found}"))?;
            track(body, &mut events).map_err(|cause| format!("in track {found} {cause}"))?;
        } else {
            bytes.take(length, &format!("the chunk `{}`", name.escape_ascii()))?;
        }
    }
    events.sort_by_key(|(order, _)| *order);
    Ok(in_seconds(&events, division))
}

/// The MIDI file within whatever it was wrapped in.
fn unwrapped(mut bytes: Bytes<'_>) -> Result<Bytes<'_>, String> {
    let has = |offset: usize, name: &[u8]| bytes.rest.get(offset..).is_some_and(|rest| rest.starts_with(name));
    if has(0, b"RIFF") && has(8, b"RMID") {
        bytes.take(12, "the RIFF header")?;
        loop {
            let name = bytes.take(4, "the RIFF file, before its `data` chunk,")?.rest;
            let length = bytes.number(4, "the length of a RIFF chunk")?.swap_bytes() as usize;
            let body = bytes.take(length, "a RIFF chunk")?;
            if name == b"data" {
                return Ok(body);
            }
            bytes.take(length % 2, "a RIFF chunk")?;
        }
    } else if !has(0, b"MThd") && has(MACBINARY, b"MThd") {
        bytes.take(MACBINARY, "the MacBinary header")?;
    }
    Ok(bytes)
}

/// How many tracks there are, and what a tick is.
fn header(bytes: &mut Bytes<'_>) -> Result<(u32, Division), String> {
    if bytes.rest.is_empty() {
        return Err("the file is empty".into());
    } else if !bytes.rest.starts_with(b"MThd") {
        return bytes.refuse("there is no `MThd` header, so this is not a MIDI file");
    }
    bytes.take(4, "the header")?;
    let length = bytes.number(4, "the header's length")? as usize;
    let mut header = bytes.take(length, "the header")?;
    let mut field = |what| Ok::<_, String>((header, header.number(2, what)?));
    match field("the header's type")? {
        (_, 0 | 1) => {}
        (at, 2) => {
            return at.refuse("the file is of type 2 (format 2), a set of separate songs: save it as type 0 or 1");
        }
        (at, other) => {
            return at.refuse(format_args!("the file is of the unknown type {other}: save it as type 0 or 1"));
        }
    }
    let tracks = match field("the header's count of tracks")? {
        (at, 0) => return at.refuse("the header says that there are no tracks"),
        (_, tracks) => tracks,
    };
    let (at, division) = field("the header's division")?;
    let per_frame = f64::from(division & 0xff);
    match (division >> 8) as u8 as i8 {
        0.. if division > 0 => Ok((tracks, Division::PerBeat(division.into()))),
        _ if per_frame == 0.0 => at.refuse("the division is 0 ticks, so nothing has a time"),
        rate @ (-24 | -25 | -30) => Ok((tracks, Division::PerSecond(f64::from(-rate) * per_frame))),
        -29 => Ok((tracks, Division::PerSecond(30_000.0 / 1001.0 * per_frame))),
        rate => {
            at.refuse(format_args!("the division has {} frames a second, which is no SMPTE rate", rate.unsigned_abs()))
        }
    }
}

fn track(mut bytes: Bytes<'_>, events: &mut Vec<Timed>) -> Result<(), String> {
    let (mut tick, mut running) = (0, None);
    // The tick on which each key that is down was struck.
    let mut struck = HashMap::<(u8, u8), Vec<u64>>::new();
    while !bytes.rest.is_empty() {
        tick += u64::from(bytes.quantity("a delta time")?);
        let at = bytes;
        let status = match (bytes.rest.first(), running) {
            (Some(..0x80), Some(status)) => status,
            (Some(..0x80), None) => return at.refuse("a message has no status byte, and no running status to take"),
            _ => bytes.number(1, "an event")? as u8,
        };
        match status {
            META => {
                let kind = bytes.number(1, "a meta event")? as u8;
                let length = bytes.quantity("the length of a meta event")? as usize;
                let mut body = bytes.take(length, "a meta event")?;
                match kind {
                    END_OF_TRACK => break,
                    TEMPO => match body.number(3, "a tempo")? {
                        0 => return at.refuse("a tempo has a beat of no length"),
                        tempo => events.push(((tick, false), Event::Tempo(tempo))),
                    },
                    _ => {}
                }
            }
            0xf0 | 0xf7 => {
                let length = bytes.quantity("the length of a system exclusive message")? as usize;
                bytes.take(length, "a system exclusive message")?;
            }
            0xf1.. => return at.refuse(format_args!("the status byte {status:#04x} has no place in a file")),
            _ => {
                // The standard ends a running status at a meta event, but many files carry it on.
                running = Some(status);
                let data = bytes.take(data_length(status), "a message")?;
                if data.rest.iter().any(|byte| *byte >= 0x80) {
                    return data.refuse("a message has a data byte over 127");
                }
                let Some(midi) = decode(status, [data.rest[0], data.rest[data.rest.len() - 1]]) else { continue };
                events.push(((tick, is_of_a_new_note(midi, tick, &mut struck)), Event::Message(midi)));
            }
        }
    }
    Ok(())
}

/// Whether a message is about a note that begins on this tick.
fn is_of_a_new_note(midi: Midi, tick: u64, struck: &mut HashMap<(u8, u8), Vec<u64>>) -> bool {
    match midi {
        Midi::NoteOn { channel, note, .. } => {
            struck.entry((channel, note)).or_default().push(tick);
            true
        }
        Midi::NoteOff { channel, note } => {
            let ticks = struck.entry((channel, note)).or_default();
            let is_new = ticks.first() == Some(&tick);
            // It lifts the key, so it ends all of the older notes on it.
            ticks.drain(..if is_new { 0 } else { ticks.partition_point(|struck| *struck < tick) });
            if is_new {
                ticks.pop();
            }
            is_new
        }
        Midi::Expression { channel, note, .. } => struck.get(&(channel, note)).and_then(|it| it.last()) == Some(&tick),
        _ => false,
    }
}

fn in_seconds(events: &[Timed], division: Division) -> Vec<(f64, Midi)> {
    let tick_length = |tempo: u32| match division {
        Division::PerBeat(ticks) => f64::from(tempo) / 1e6 / ticks,
        Division::PerSecond(ticks) => ticks.recip(),
    };
    // Of the latest change of tempo.
    let (mut change_tick, mut change_seconds, mut length) = (0, 0.0, tick_length(FIRST_TEMPO));
    let mut messages = Vec::new();
    for &((tick, _), event) in events {
        let seconds = change_seconds + (tick - change_tick) as f64 * length;
        match event {
            Event::Tempo(tempo) => (change_tick, change_seconds, length) = (tick, seconds, tick_length(tempo)),
            Event::Message(midi) => messages.push((seconds, midi)),
        }
    }
    messages
}
