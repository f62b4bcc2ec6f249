//! What WAV, AIFF, CAF and AU all come down to: a stretch of the file, in one encoding.

use super::adpcm::{BlockCodec, CodedBlocks};
use super::bytes::Bytes;
use super::chunks::Chunk;
use super::pcm::{Frames, Pcm};
use super::stream::{DAMAGED, Markers, Stream};

/// More than any recorder has. Each takes a plane of its own.
const MOST_CHANNELS: usize = 1024;

#[derive(Clone, Copy, Debug)]
pub enum Encoding {
    Pcm(Pcm),
    /// In blocks of so many bytes.
    Blocks(BlockCodec, usize),
    /// A whole file of another kind, such as an MP3.
    Nested,
}

#[derive(Debug)]
pub struct Track {
    pub encoding: Encoding,
    pub rate: u32,
    pub channels: usize,
    /// Where the sound is, by the header. The file may end before it does.
    pub sound: Chunk,
    pub markers: Markers,
}

impl Track {
    pub fn open(self, file: Bytes) -> Result<Stream, String> {
        let Self { encoding, rate, channels, sound, markers } = self;
        if !(1..=MOST_CHANNELS).contains(&channels) {
            return Err(format!("{DAMAGED}: it has {channels} channels"));
        }
        let bytes = file.part(sound.start..sound.end());
        let present = bytes.len();
        // Writers count a byte of padding that they do not write.
        let is_cut_short = sound.size - present > 1;
        let stream = match encoding {
            Encoding::Pcm(pcm) => {
                let frames = present / (channels * pcm.width) as u64;
                Stream::new(Frames::new(bytes, pcm, channels, rate), Some(rate), channels, frames)
            }
            Encoding::Blocks(codec, size) => {
                let blocks = CodedBlocks::new(bytes, codec, size, channels, rate)?;
                let frames = present.div_ceil(size as u64) * codec.frames_in(size, channels) as u64;
                Stream::new(blocks, Some(rate), channels, frames)
            }
            Encoding::Nested => return Err(DAMAGED.to_owned()),
        };
        Ok(Stream { is_cut_short, markers, ..stream })
    }
}
