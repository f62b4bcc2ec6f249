//! Audio files, as people really have them.
//!
//! Crates decode every codec. The containers that hold plain or block-coded audio (WAV, AIFF, CAF, AU) are read here,
//! because the crates refuse the slips that recorders and pipes leave in headers. A file is known by its first bytes,
//! never by its name.

mod adpcm;
mod aiff;
mod au;
mod bytes;
mod caf;
mod channel;
mod chunks;
mod coded;
mod flac;
mod mixdown;
mod mp4;
mod open;
mod opus;
mod pcm;
mod stream;
mod tags;
mod track;
mod wav;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use adpcm::BlockCodec;
use bytes::Bytes;
pub use mixdown::{Budget, Channels, Decoded};
use stream::DAMAGED;
use track::{Encoding, Track};

use crate::chunk::peak;

/// Floats that reach this are on the scale of integers, and would be deafening as they are.
const OVERLOAD: f32 = 4.0;

/// How many values a file will decode to, by its header. 0 where that cannot be read.
pub fn length(path: &Path, channels: Channels) -> usize {
    let stream = guarded(|| open::open(Bytes::of_file(path)?));
    stream.map_or(0, |stream| stream.expected * channels.kept_of(stream.channels))
}

/// At least the first `seconds` of a file at its own level, even if it is silent or empty.
pub fn decode(path: &Path, seconds: f64, channels: Channels) -> Result<Decoded, String> {
    let stream = || Ok(open::open(Bytes::of_file(path)?)?.first(seconds));
    guarded(|| mixdown::mix_down(stream, channels, &Budget::default()))
}

/// The same for each of the first `most` channels by itself, exactly as it is in the file.
pub fn decode_apart(path: &Path, seconds: f64, most: usize) -> Result<Vec<Decoded>, String> {
    let stream = || Ok(open::open(Bytes::of_file(path)?)?.first(seconds));
    let budget = Budget::default();
    let one = |index| guarded(|| mixdown::mix_down(|| Ok(channel::only(stream()?, index)), Channels::Mono, &budget));
    (0..guarded(stream)?.channels.min(most)).map(one).collect()
}

/// A whole file at a level that is safe to play, or why it is of no use.
pub fn read(path: &Path, channels: Channels, budget: &Budget) -> Result<Decoded, String> {
    let mut decoded = guarded(|| mixdown::mix_down(|| open::open(Bytes::of_file(path)?), channels, budget))?;
    let sample = &mut decoded.sample;
    if sample.frames.is_empty() {
        return Err("it is empty".to_owned());
    }
    let loudest = peak(&sample.frames) + peak(&sample.side);
    if loudest > OVERLOAD {
        sample.frames.iter_mut().chain(&mut sample.side).for_each(|value| *value /= loudest);
    }
    Ok(decoded)
}

/// Runs the container code of this folder on a file in memory, with no guard against a panic, and counts the frames.
/// Streams that Symphonia demuxes are repaired and then left undecoded. It is for the fuzzers.
pub fn walk_containers(file: &[u8]) -> Result<usize, String> {
    let mut stream = match open::identify(Bytes::of_memory(file.to_vec()))? {
        // Noise overflows the arithmetic of that decoder, which a fuzzer would take for a find.
        open::Contents::Track(
            track @ Track { encoding: Encoding::Blocks(BlockCodec::MicrosoftAdpcm, _), .. },
            bytes,
        ) => {
            return track.open(bytes).map(|stream| stream.expected);
        }
        open::Contents::Track(track, bytes) => track.open(bytes)?,
        open::Contents::Coded(_) => return Ok(0),
    };
    let mut planes = Vec::new();
    let mut frames = 0;
    while !matches!(stream.blocks.next(&mut planes), stream::Block::End) {
        frames += planes.first().map_or(0, Vec::len);
    }
    Ok(frames)
}

/// One file that trips a decoder must not cost the folder.
fn guarded<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(DAMAGED.to_owned()))
}
