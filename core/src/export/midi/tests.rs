//! Files as other programs write them, spelled out from the standard.

use proptest::prelude::*;

use super::Clip;
use super::message::{decode, encode};
use super::read::messages;
use crate::host::Midi;

const END: [u8; 4] = [0, 0xff, 0x2f, 0];
/// Middle C for one beat of 96 ticks, after one beat.
const NOTE: [u8; 8] = [96, 0x90, 60, 127, 96, 0x80, 60, 0];
const ON: Midi = Midi::NoteOn { channel: 0, note: 60, velocity: 1.0 };
const OFF: Midi = Midi::NoteOff { channel: 0, note: 60 };

fn chunk(name: &[u8], body: &[u8]) -> Vec<u8> {
    [name, &(body.len() as u32).to_be_bytes(), body].concat()
}

fn file(kind: u8, division: [u8; 2], tracks: &[&[u8]]) -> Vec<u8> {
    let header = chunk(b"MThd", &[0, kind, 0, tracks.len() as u8, division[0], division[1]]);
    tracks.iter().fold(header, |file, track| [file, chunk(b"MTrk", &[track, &END[..]].concat())].concat())
}

#[track_caller]
fn assert_reads(file: &[u8], expected: &[(f64, Midi)]) {
    let read = messages(file).unwrap();
    let same = |(a, b): (&(f64, Midi), &(f64, Midi))| (a.0 - b.0).abs() < 1e-9 && a.1 == b.1;
    assert!(read.len() == expected.len() && read.iter().zip(expected).all(same), "{read:?}");
}

#[test]
fn one_note_reads_alike_however_it_was_saved() {
    let plain = file(0, [0, 96], &[&NOTE]);
    let (header, track) = plain.split_at(14);
    let riff = |name: &[u8], body: &[u8]| [name, &(body.len() as u32).to_le_bytes(), body].concat();
    let wrapped =
        [b"RMID".to_vec(), riff(b"DISP", b"odd"), vec![0], riff(b"data", &plain), riff(b"LIST", b"")].concat();
    let files = [
        file(1, [0, 96], &[&[], &NOTE]),
        // Running status, with a note-on of velocity 0 for the note-off.
        file(0, [0, 96], &[&[96, 0x90, 60, 127, 96, 60, 0]]),
        // The same across a text and a system exclusive message, after a change of program.
        file(0, [0, 96], &[&[0, 0xc0, 5, 96, 0x90, 60, 127, 0, 0xff, 1, 1, b'x', 0, 0xf0, 2, 1, 0xf7, 96, 60, 0]]),
        // 25 frames a second with 40 ticks each, which no tempo changes.
        file(0, [0xe7, 40], &[&[0, 0xff, 0x51, 3, 1, 0, 0, 0x83, 0x74, 0x90, 60, 127, 0x83, 0x74, 0x80, 60, 0]]),
        [header, &chunk(b"XFIH", b"other"), track, &chunk(b"XFKM", b""), &[0x1a; 5]].concat(),
        [&chunk(b"MThd", &[0, 0, 0, 1, 0, 96, 0, 0]), track].concat(),
        [header, &chunk(b"MTrk", &NOTE)].concat(),
        [header, &chunk(b"MTrk", &END), track].concat(),
        [&[0; 128], &plain[..]].concat(),
        riff(b"RIFF", &wrapped),
    ];
    files.iter().chain([&plain]).for_each(|file| assert_reads(file, &[(0.5, ON), (1.0, OFF)]));
}

#[test]
fn a_change_of_tempo_in_one_track_times_all_of_them() {
    // 60 beats a minute, and from half way through the note 240.
    let tempos = [0, 0xff, 0x51, 3, 0x0f, 0x42, 0x40, 0x81, 16, 0xff, 0x51, 3, 0x03, 0xd0, 0x90];
    assert_reads(&file(1, [0, 96], &[&NOTE, &tempos]), &[(1.0, ON), (1.625, OFF)]);
}

#[test]
fn a_note_that_ends_on_a_tick_does_not_end_one_that_begins_there() {
    let expected = [(0.0, ON), (0.5, OFF), (0.5, ON), (1.0, OFF)];
    assert_reads(&file(1, [0, 96], &[&NOTE, &[0, 0x90, 60, 127, 96, 60, 0]]), &expected);
    assert_reads(&file(0, [0, 96], &[&[0, 0x90, 60, 127, 96, 60, 127, 0, 60, 0, 96, 60, 0]]), &expected);
    assert_reads(&file(0, [0, 96], &[&[96, 0x90, 60, 127, 0, 60, 0]]), &[(0.5, ON), (0.5, OFF)]);
}

#[test]
fn a_bad_file_is_refused_with_the_cause_and_the_place() {
    let (plain, of) = (file(0, [0, 96], &[&NOTE]), |track: &[u8]| file(1, [0, 96], &[&[], track]));
    for (file, message) in [
        (Vec::new(), "the file is empty"),
        (b"RIFF....WAVEfmt ".to_vec(), "at byte 0, there is no `MThd` header"),
        (plain[..11].to_vec(), "at byte 8, the header is cut short"),
        (plain[..14].to_vec(), "at byte 14, the file is cut short: it has 0 of its 1 tracks"),
        (plain[..25].to_vec(), "at byte 22, track 1 is cut short: it has 3 of its 12 bytes"),
        (file(2, [0, 96], &[&NOTE]), "at byte 8, the file is of type 2"),
        (file(1, [0, 96], &[]), "at byte 10, the header says that there are no tracks"),
        (file(0, [0, 0], &[&NOTE]), "at byte 12, the division is 0"),
        (file(0, [0x80, 4], &[&NOTE]), "at byte 12, the division has 128 frames a second"),
        (of(&[0, 60, 100]), "in track 2 at byte 35, a message has no status byte"),
        (of(&[0, 0x90, 60, 200]), "in track 2 at byte 36, a message has a data byte over 127"),
        (of(&[0x80; 5]), "in track 2 at byte 34, a delta time is longer than four bytes"),
        (of(&[0, 0xff, 0x51, 3, 0, 0, 0]), "in track 2 at byte 35, a tempo has a beat of no length"),
        (of(&[0, 0xff, 1, 99]), "in track 2 at byte 38, a meta event is cut short"),
        (of(&[0, 0xf4]), "in track 2 at byte 35, the status byte 0xf4"),
    ] {
        let refusal = messages(&file).unwrap_err();
        assert!(refusal.starts_with(message), "{refusal}");
    }
}

#[test]
fn every_message_that_is_read_is_written_back_as_it_was() {
    for status in [0x93, 0xa1, 0xbf, 0xe2] {
        for data in (0..128).flat_map(|first| (1..128).map(move |second| [first, second])) {
            let mut bytes = Vec::new();
            assert!(encode(decode(status, data).unwrap(), &mut bytes) && bytes == [status, data[0], data[1]]);
        }
    }
    assert_eq!(decode(0xe0, [0, 64]), Some(Midi::Bend { channel: 0, value: 0.0 }));
    assert_eq!(decode(0xd4, [127, 127]), Some(Midi::Pressure { channel: 4, value: 1.0 }));
}

#[test]
fn a_stop_lets_go_of_keys_and_pedals() {
    let pedal = |value| Midi::Control { channel: 0, number: 64, value };
    let clip = Clip(vec![(0.0, pedal(1.0)), (0.5, ON), (1.0, ON), (2.0, OFF)]);
    assert_eq!(clip.up_to(1.0, 100), [(0, pedal(1.0)), (50, ON), (100, OFF), (100, pedal(0.0))]);
}

proptest! {
    #![proptest_config(crate::seeded::config(500))]
    #[test]
    fn a_damaged_file_is_refused_or_read_in_order(changes in prop::collection::vec((0..57usize, any::<u8>()), 1..4)) {
        let mut file = file(1, [0, 96], &[&[0, 0xff, 0x51, 3, 7, 0, 0, 0, 0xe0, 0, 9], &NOTE]);
        changes.into_iter().for_each(|(at, byte)| file[at] = byte);
        match messages(&file) {
            Ok(read) => prop_assert!(read.is_sorted_by(|a, b| a.0 <= b.0) && read.iter().all(|it| it.0.is_finite())),
            Err(refusal) => prop_assert!(refusal.contains("at byte")),
        }
    }
}
