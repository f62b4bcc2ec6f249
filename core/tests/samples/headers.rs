//! Headers as recorders write them, spelled out byte by byte.

use wavefolk_core::samples::{Channels, decode};

use crate::rig::{Folder, RATE, fixture, sine, whole};

/// Integers, one channel, 8,000 frames and 16,000 bytes a second, 2 bytes a frame, 16 bits.
const FORMAT: &[u8] = b"\x01\0\x01\0\x40\x1f\0\0\x80\x3e\0\0\x02\0\x10\0";
/// 0.5 and -0.25.
const SOUND: &[u8] = b"\0\x40\0\xe0";

fn chunk(name: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [name, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

fn riff(chunks: &[&[u8]]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

#[test]
fn every_kind_of_header_and_its_usual_slips_give_the_same_sound() {
    let (format, data) = (chunk(b"fmt ", FORMAT), chunk(b"data", SOUND));
    let list = chunk(b"LIST", b"INFOINAM\x05\0\0\0cafe\0");
    let sizes = chunk(b"ds64", &[[0u64, 4, 2].map(u64::to_le_bytes).concat(), vec![0; 4]].concat());
    let doubles = chunk(b"fmt ", b"\x03\0\x01\0\x40\x1f\0\0\0\xfa\0\0\x08\0\x40\0");
    let big_format = b"fmt \0\0\0\x10\0\x01\0\x01\0\0\x1f\x40\0\0\x3e\x80\0\x02\0\x10";
    let files: [(&str, Vec<u8>); 14] = [
        ("the format last", riff(&[&data, &format])),
        ("an odd chunk with no padding", riff(&[&format, b"note\x03\0\0\0abc", &data])),
        ("a chunk too long for the file", riff(&[&format, b"junk\xff\xff\0\0ab", &data])),
        ("a chunk that says it is shorter", riff(&[&format, b"junk\x02\0\0\0\0\0\0\0\0\0", &data])),
        ("no size, and tags after", riff(&[&format, b"data\0\0\0\0", SOUND, &list])),
        ("a wrong size of frame", riff(&[&chunk(b"fmt ", &[&FORMAT[..12], b"\x04\0\x10\0"].concat()), &data])),
        ("a RIFF size of the sound alone", [b"RIFF\x04\0\0\0WAVE", &format[..], &data].concat()),
        ("a long format", riff(&[&chunk(b"fmt ", &[FORMAT, &[0; 4]].concat()), &data])),
        ("lists of odd size", riff(&[&format, &list, &data, &list])),
        ("sizes never filled in", [b"RIFF\0\0\0\0WAVE", &format[..], b"data\0\0\0\0", SOUND].concat()),
        ("a stream", [b"RIFF\xff\xff\xff\xffWAVE", &format[..], b"data\xff\xff\xff\xff", SOUND].concat()),
        ("doubles", riff(&[&doubles, &chunk(b"data", &[0.5, -0.25].map(f64::to_le_bytes).concat())])),
        ("RIFX", [b"RIFX\0\0\0\x28WAVE", &big_format[..], b"data\0\0\0\x04\x40\0\xe0\0"].concat()),
        ("RF64", [b"RF64\xff\xff\xff\xffWAVE", &sizes[..], &format, b"data\xff\xff\xff\xff", SOUND, &list].concat()),
    ];
    let folder = Folder::new();
    for (name, bytes) in files {
        let sample =
            whole(&folder.write("a.wav", &bytes)).map(|it| (it.sample.sample_rate, it.sample.frames, it.damage));
        assert_eq!(sample, Ok((8000.0, vec![0.5, -0.25], None)), "{name}");
    }
    let tags_alone = riff(&[&format, &chunk(b"data", b""), &list]);
    assert!(whole(&folder.write("a.wav", &tags_alone)).unwrap().sample.frames.is_empty());
}

/// In ITU-T G.711, the two loudest codes of µ-law stand for 8,031 of 8,192.
#[test]
fn an_encoding_that_is_not_plain_is_still_decoded() {
    let format = chunk(b"fmt ", b"\x07\0\x01\0\x40\x1f\0\0\x40\x1f\0\0\x01\0\x08\0\0\0");
    let folder = Folder::new();
    let path = folder.write("a.wav", &riff(&[&format, &chunk(b"data", b"\x80\0")]));
    assert_eq!(whole(&path).unwrap().sample.frames, [8031.0 / 8192.0, -8031.0 / 8192.0]);
}

#[test]
fn a_root_note_and_a_loop_are_read_from_wav_and_aiff() {
    let wav = whole(&fixture("loops/root_a4.wav")).unwrap().sample;
    assert_eq!((wav.root, wav.sustain_loop), (Some(69.0), Some(22_050..44_100)));

    let chunk = |name: &[u8], body: &[u8]| [name, &(body.len() as u32).to_be_bytes(), body].concat();
    let common = chunk(b"COMM", b"\0\x01\0\0\0\x08\0\x10\x40\x0e\xac\x44\0\0\0\0\0\0");
    let marks = chunk(b"MARK", b"\0\x02\0\x05\0\0\0\x02\x02in\0\0\x09\0\0\0\x07\x03out");
    // Note 57, to be played 25 cents up, and a loop from mark 5 to mark 9.
    let instrument = chunk(b"INST", b"\x39\x19\0\x7f\x01\x7f\0\0\0\x01\0\x05\0\x09\0\0\0\0\0\0");
    let sound = chunk(b"SSND", &[&[0; 8][..], &[1; 16]].concat());
    let file = chunk(b"FORM", &[&b"AIFF"[..], &common, &sound, &marks, &instrument].concat());
    let aiff = whole(&Folder::new().write("a.aiff", &file)).unwrap().sample;
    assert_eq!((aiff.sample_rate, aiff.root, aiff.sustain_loop), (44_100.0, Some(56.75), Some(2..7)));
}

#[test]
fn a_file_decoded_by_itself_may_be_silent_and_is_read_only_as_far_as_asked() {
    let folder = Folder::new();
    let tone = sine(440.0, 4.0, RATE);
    let start = decode(&folder.wav("long.wav", &tone), 1.0, Channels::Mono).unwrap();
    assert!(start.damage.is_none() && tone.starts_with(&start.sample.frames));
    assert!((1.0..2.0).contains(&start.sample.seconds()));
    assert_eq!(whole(&folder.wav("silent.wav", &[0.0; 9])).unwrap().sample.frames, [0.0; 9]);
}

#[test]
fn a_few_values_that_are_no_numbers_become_silence_with_a_warning() {
    let folder = Folder::new();
    let mut tone = sine(440.0, 0.1, RATE);
    tone[100] = f32::NAN;
    let decoded = whole(&folder.wav("a.wav", &tone)).unwrap();
    tone[100] = 0.0;
    assert!(decoded.damage.is_some() && decoded.sample.frames == tone);
    assert!(whole(&folder.wav("nan.wav", &[f32::NAN])).is_err());
}
