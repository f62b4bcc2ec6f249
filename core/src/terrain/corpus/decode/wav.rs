//! WAV files of plain integers or floats: RIFF, its big-endian twin RIFX, and RF64 (EBU Tech 3306).
//!
//! Symphonia fails on more channels than a WAV can name speakers for, and it and hound each refuse slips in the header
//! that recorders make. Only the chunks `fmt ` and `data` matter here, so nothing else is held against a file.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Take};

use super::{Block, Blocks, Stream};

const INTEGERS: u64 = 1;
const FLOATS: u64 = 3;
const EXTENSIBLE: u64 = 0xfffe;
/// Ends the search for the sound in a file that is all zeros.
const MOST_CHUNKS: usize = 1000;
/// A frame is never longer.
const BLOCK_BYTES: usize = 1 << 16;
const BLOCK_FRAMES: usize = 4096;

#[derive(Clone, Copy)]
struct Format {
    rate: u32,
    channels: usize,
    /// The bytes of one value.
    width: usize,
    is_float: bool,
    is_big_endian: bool,
}

pub struct Header {
    format: Format,
    /// The bytes of sound, by the header and by what is left of the file.
    declared: u64,
    present: u64,
}

fn number(bytes: &[u8], is_big_endian: bool) -> u64 {
    let push = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
    if is_big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) }
}

fn take<const N: usize>(file: &mut File) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes).ok().map(|()| bytes)
}

impl Header {
    /// Leaves `file`, which is `bytes` long, at its first frame. `None` for any other kind of file.
    pub fn read(file: &mut File, bytes: u64) -> Option<Self> {
        let riff = take::<12>(file).filter(|riff| riff.ends_with(b"WAVE"))?;
        let is_big_endian = match &riff[..4] {
            b"RIFF" | b"RF64" | b"BW64" => false,
            b"RIFX" => true,
            _ => return None,
        };
        let (mut format, mut long_size, mut start) = (None, None, 12);
        for _ in 0..MOST_CHUNKS {
            let head = take::<8>(file)?;
            let size = number(&head[4..], is_big_endian);
            start += 8;
            match &head[..4] {
                b"fmt " => {
                    let mut chunk = Vec::new();
                    file.by_ref().take(size.min(40)).read_to_end(&mut chunk).ok()?;
                    format = Format::parse(&chunk, is_big_endian);
                }
                b"ds64" => long_size = Some(number(&take::<16>(file)?[8..], false)),
                b"data" => {
                    let present = bytes.checked_sub(start)?;
                    let declared = match size {
                        0xffff_ffff => long_size.unwrap_or(present),
                        // A recorder that was cut off has filled in neither size.
                        0 if number(&riff[4..8], is_big_endian) + 8 <= start => present,
                        _ => size,
                    };
                    return Some(Self { format: format?, declared, present });
                }
                _ => {}
            }
            start += size.next_multiple_of(2);
            file.seek(SeekFrom::Start(start)).ok()?;
        }
        None
    }

    pub fn open(self, file: File) -> Stream {
        let Self { format, declared, present } = self;
        let (frames, frame) = (Frames { file: file.take(declared), format, bytes: Vec::new() }, format.frame() as u64);
        Stream::new(frames, Some(format.rate), declared / frame, declared.min(present) / frame)
    }
}

impl Format {
    fn parse(chunk: &[u8], is_big_endian: bool) -> Option<Self> {
        let field = |at: usize, bytes: usize| Some(number(chunk.get(at..at + bytes)?, is_big_endian));
        let tag = field(0, 2).and_then(|tag| if tag == EXTENSIBLE { field(24, 4) } else { Some(tag) })?;
        let (channels, width) = (field(2, 2)? as usize, field(14, 2)?.div_ceil(8) as usize);
        let format = Self { rate: field(4, 4)? as u32, channels, width, is_float: tag == FLOATS, is_big_endian };
        let is_plain = matches!((tag, width), (INTEGERS, 1..=4) | (FLOATS, 4 | 8));
        (is_plain && channels > 0 && field(12, 2)? == format.frame() as u64).then_some(format)
    }

    fn frame(self) -> usize {
        self.channels * self.width
    }

    /// Adds the value that starts each of `frames` to `plane`.
    fn convert<'a>(self, frames: impl Iterator<Item = &'a [u8]>, plane: &mut Vec<f32>) {
        let bits = |frame: &[u8], width: usize| number(&frame[..width], self.is_big_endian);
        let integer = |frame, width| ((bits(frame, width) << (32 - 8 * width)) as i32) as f32 / 2f32.powi(31);
        // An arm for each width lets the compiler unroll it.
        match (self.width, self.is_float) {
            (1, _) => plane.extend(frames.map(|frame| f32::from(frame[0]) / 128.0 - 1.0)),
            (2, _) => plane.extend(frames.map(|frame| integer(frame, 2))),
            (3, _) => plane.extend(frames.map(|frame| integer(frame, 3))),
            (4, false) => plane.extend(frames.map(|frame| integer(frame, 4))),
            (4, true) => plane.extend(frames.map(|frame| f32::from_bits(bits(frame, 4) as u32))),
            _ => plane.extend(frames.map(|frame| f64::from_bits(bits(frame, 8)) as f32)),
        }
    }
}

struct Frames {
    file: Take<File>,
    format: Format,
    bytes: Vec<u8>,
}

impl Blocks for Frames {
    fn next(&mut self, planes: &mut Vec<Vec<f32>>) -> Block {
        let (format, frame) = (self.format, self.format.frame());
        let wanted = (BLOCK_BYTES / frame).min(BLOCK_FRAMES) * frame;
        self.bytes.clear();
        self.bytes.reserve(wanted);
        if !self.file.by_ref().take(wanted as u64).read_to_end(&mut self.bytes).is_ok_and(|read| read >= frame) {
            return Block::End;
        }
        planes.resize(format.channels, Vec::new());
        for (channel, plane) in planes.iter_mut().enumerate() {
            plane.clear();
            format.convert(self.bytes.chunks_exact(frame).map(|frame| &frame[channel * format.width..]), plane);
        }
        Block::Good { rate: format.rate }
    }
}
