//! Audio with one value to a sample: integers, floats, and the A-law and µ-law of ITU-T G.711.

use audio_codec_algorithms::{decode_alaw, decode_ulaw};

use super::bytes::{Bytes, Endian};
use super::stream::{Block, Blocks};

/// A frame is never longer.
const BLOCK_BYTES: usize = 1 << 16;
const BLOCK_FRAMES: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    Signed,
    /// Silence is half way up.
    Unsigned,
    Float,
    ALaw,
    MuLaw,
}

#[derive(Clone, Copy, Debug)]
pub struct Pcm {
    number: Number,
    /// The bytes of one value.
    pub width: usize,
    endian: Endian,
}

impl Pcm {
    /// `None` if there is no such number of this width.
    pub fn new(number: Number, width: usize, endian: Endian) -> Option<Self> {
        use Number::*;
        matches!((number, width), (Signed, 1..=4 | 8) | (Unsigned | ALaw | MuLaw, 1) | (Float, 4 | 8)).then_some(Self {
            number,
            width,
            endian,
        })
    }

    /// Adds the value that starts each of `frames` to `plane`.
    fn convert<'a>(self, frames: impl Iterator<Item = &'a [u8]>, plane: &mut Vec<f32>) {
        let bits = |frame: &[u8], width: usize| self.endian.number(&frame[..width]);
        let integer = |frame, width| ((bits(frame, width) << (32 - 8 * width)) as i32) as f32 / 2f32.powi(31);
        // An arm for each width lets the compiler unroll it.
        match (self.number, self.width) {
            (Number::Unsigned, _) => plane.extend(frames.map(|frame| f32::from(frame[0]) / 128.0 - 1.0)),
            (Number::ALaw, _) => plane.extend(frames.map(|frame| f32::from(decode_alaw(frame[0])) / 32768.0)),
            (Number::MuLaw, _) => plane.extend(frames.map(|frame| f32::from(decode_ulaw(frame[0])) / 32768.0)),
            (Number::Signed, 1) => plane.extend(frames.map(|frame| integer(frame, 1))),
            (Number::Signed, 2) => plane.extend(frames.map(|frame| integer(frame, 2))),
            (Number::Signed, 3) => plane.extend(frames.map(|frame| integer(frame, 3))),
            (Number::Signed, 4) => plane.extend(frames.map(|frame| integer(frame, 4))),
            (Number::Signed, _) => plane.extend(frames.map(|frame| bits(frame, 8) as i64 as f32 / 2f32.powi(63))),
            (Number::Float, 4) => plane.extend(frames.map(|frame| f32::from_bits(bits(frame, 4) as u32))),
            (Number::Float, _) => plane.extend(frames.map(|frame| f64::from_bits(bits(frame, 8)) as f32)),
        }
    }
}

/// Interleaved frames.
pub struct Frames {
    file: Bytes,
    pcm: Pcm,
    channels: usize,
    rate: u32,
    block: Vec<u8>,
}

impl Frames {
    pub fn new(file: Bytes, pcm: Pcm, channels: usize, rate: u32) -> Self {
        Self { file, pcm, channels, rate, block: Vec::new() }
    }
}

impl Blocks for Frames {
    fn next(&mut self, planes: &mut Vec<Vec<f32>>) -> Block {
        let width = self.pcm.width;
        let frame = self.channels * width;
        self.file.fill(&mut self.block, (BLOCK_BYTES / frame).min(BLOCK_FRAMES) * frame);
        if self.block.len() < frame {
            return Block::End;
        }
        planes.resize(self.channels, Vec::new());
        for (channel, plane) in planes.iter_mut().enumerate() {
            plane.clear();
            self.pcm.convert(self.block.chunks_exact(frame).map(|frame| &frame[channel * width..]), plane);
        }
        Block::Good { rate: self.rate }
    }
}
