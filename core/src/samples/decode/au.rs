//! Sun's and NeXT's AU.

use super::bytes::Bytes;
use super::bytes::Endian::Big;
use super::chunks::Chunk;
use super::pcm::{Number, Pcm};
use super::stream::{DAMAGED, Markers, unsupported};
use super::track::{Encoding, Track};

const UNKNOWN_SIZE: u64 = 0xffff_ffff;

pub fn read(file: &mut Bytes) -> Result<Track, String> {
    let header = file.at(0, 24);
    let field = |offset| Big.field(&header, offset, 4).ok_or(DAMAGED);
    let (number, width) = match field(12)? {
        1 => (Number::MuLaw, 1),
        code @ 2..=5 => (Number::Signed, code as usize - 1),
        6 => (Number::Float, 4),
        7 => (Number::Float, 8),
        27 => (Number::ALaw, 1),
        code => return Err(unsupported(&format!("AU format {code}"))),
    };
    let start = field(4)?;
    let size = match field(8)? {
        0 | UNKNOWN_SIZE => file.len().saturating_sub(start),
        size => size,
    };
    Ok(Track {
        encoding: Encoding::Pcm(Pcm::new(number, width, Big).ok_or(DAMAGED)?),
        rate: field(16)? as u32,
        channels: field(20)? as usize,
        sound: Chunk { name: *b"data", start, size },
        markers: Markers::default(),
    })
}
