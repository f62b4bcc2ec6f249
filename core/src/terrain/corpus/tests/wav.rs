//! WAV headers as recorders write them, spelled out byte by byte.

use super::Studio;
use crate::terrain::decode;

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
    let files: [(&str, Vec<u8>); 8] = [
        ("a RIFF size of the sound alone", [b"RIFF\x04\0\0\0WAVE", &format[..], &data].concat()),
        ("a long format", riff(&[&chunk(b"fmt ", &[FORMAT, &[0; 4]].concat()), &data])),
        ("lists of odd size", riff(&[&format, &list, &data, &list])),
        ("sizes never filled in", [b"RIFF\0\0\0\0WAVE", &format[..], b"data\0\0\0\0", SOUND].concat()),
        ("a stream", [b"RIFF\xff\xff\xff\xffWAVE", &format[..], b"data\xff\xff\xff\xff", SOUND].concat()),
        ("doubles", riff(&[&doubles, &chunk(b"data", &[0.5, -0.25].map(f64::to_le_bytes).concat())])),
        ("RIFX", [b"RIFX\0\0\0\x28WAVE", &big_format[..], b"data\0\0\0\x04\x40\0\xe0\0"].concat()),
        ("RF64", [b"RF64\xff\xff\xff\xffWAVE", &sizes[..], &format, b"data\xff\xff\xff\xff", SOUND, &list].concat()),
    ];
    let studio = Studio::with_tones(0);
    for (name, bytes) in files {
        let sample = decode(&studio.write("a.wav", &bytes), 1.0).map(|sample| (sample.sample_rate, sample.frames));
        assert_eq!(sample, Ok((8000.0, vec![0.5, -0.25])), "{name}");
    }
    let tags_alone = riff(&[&format, &chunk(b"data", b""), &list]);
    assert!(decode(&studio.write("a.wav", &tags_alone), 1.0).unwrap().frames.is_empty());
}

/// In ITU-T G.711, the two loudest codes of µ-law stand for 8,031 of 8,192.
#[test]
fn an_encoding_that_is_not_plain_is_still_decoded() {
    let format = chunk(b"fmt ", b"\x07\0\x01\0\x40\x1f\0\0\x40\x1f\0\0\x01\0\x08\0\0\0");
    let studio = Studio::with_tones(0);
    let path = studio.write("a.wav", &riff(&[&format, &chunk(b"data", b"\x80\0")]));
    assert_eq!(decode(&path, 1.0).unwrap().frames, [8031.0 / 8192.0, -8031.0 / 8192.0]);
}
