//! AIFF and AIFF-C.

use super::adpcm::{BlockCodec, GSM_BYTES, IMA4_BYTES};
use super::bytes::Bytes;
use super::bytes::Endian::{Big, Little};
use super::chunks::{Chunks, Dialect};
use super::pcm::{Number, Pcm};
use super::stream::{DAMAGED, Markers, unsupported};
use super::track::{Encoding, Track};

/// The sound's chunk starts with an offset and a block size.
const PREAMBLE: u64 = 8;

pub fn read(file: &mut Bytes) -> Result<Track, String> {
    let chunks = Chunks::read(file, Dialect::iff(Big), 12, b"SSND", PREAMBLE);
    let (common, mut sound) = chunks.body(file, b"COMM").zip(chunks.find(b"SSND")).ok_or(DAMAGED)?;
    let field = |offset, width| Big.field(&common, offset, width).ok_or(DAMAGED);
    let channels = field(0, 2)? as usize;
    let width = field(6, 2)?.div_ceil(8) as usize;
    // An 80-bit float: a biased exponent, and a mantissa with its leading one.
    let rate = field(10, 8)? as f64 * 2f64.powi(field(8, 2)? as i32 - 16_383 - 63);

    let is_compressed = file.at(8, 4) == b"AIFC";
    let codec = common.get(18..22).filter(|_| is_compressed).unwrap_or(b"NONE").to_ascii_lowercase();
    let pcm = |number, width, endian| Pcm::new(number, width, endian).map(Encoding::Pcm).ok_or(DAMAGED);
    let encoding = match &codec[..] {
        b"none" | b"twos" => pcm(Number::Signed, width, Big)?,
        b"sowt" => pcm(Number::Signed, width, Little)?,
        b"raw " => pcm(Number::Unsigned, 1, Big)?,
        b"in24" => pcm(Number::Signed, 3, Big)?,
        b"in32" => pcm(Number::Signed, 4, Big)?,
        b"42ni" | b"42n1" => pcm(Number::Signed, 3, Little)?,
        b"23ni" => pcm(Number::Signed, 4, Little)?,
        b"fl32" => pcm(Number::Float, 4, Big)?,
        b"fl64" => pcm(Number::Float, 8, Big)?,
        b"alaw" => pcm(Number::ALaw, 1, Big)?,
        b"ulaw" => pcm(Number::MuLaw, 1, Big)?,
        b"ima4" => Encoding::Blocks(BlockCodec::Ima4, IMA4_BYTES * channels),
        b"gsm " => Encoding::Blocks(BlockCodec::Gsm, GSM_BYTES),
        b"able" => return Err("it is encrypted for Ableton Live: export it from there".to_owned()),
        other => return Err(unsupported(&format!("AIFF-C `{}`", other.escape_ascii()))),
    };

    let skipped = PREAMBLE + Big.number(&file.at(sound.start, 4));
    sound.start += skipped;
    sound.size = sound.size.saturating_sub(skipped);
    // The last block may be filled up beyond the frames that the header counts.
    let has_blocks = Big.number(&file.at(sound.start - skipped + 4, 4)) > 0;
    if let Encoding::Pcm(pcm) = encoding {
        let frame = (pcm.width * channels) as u64;
        let counted = field(2, 4)? * frame;
        if counted > 0 && (has_blocks || sound.size <= counted + 1) {
            sound.size = sound.size.min(counted);
        }
    }
    Ok(Track { encoding, rate: rate.round() as u32, channels, sound, markers: markers(file, &chunks) })
}

fn markers(file: &mut Bytes, chunks: &Chunks) -> Markers {
    let instrument = chunks.body(file, b"INST").unwrap_or_default();
    let marks = chunks.body(file, b"MARK").unwrap_or_default();
    let root = match instrument[..] {
        [note @ 1..128, cents, ..] => Some(f32::from(note) - f32::from(cents as i8) / 100.0),
        _ => None,
    };
    let end = |offset| mark(&marks, Big.field(&instrument, offset, 2)?);
    let ends = Big.field(&instrument, 8, 2).filter(|mode| *mode > 0).and(end(10).zip(end(12)));
    Markers { root, sustain_loop: ends.map(|(start, end)| start..end) }
}

/// The frame of a mark. Each has a number, a frame, and a name with its length, padded to an even size.
fn mark(marks: &[u8], wanted: u64) -> Option<usize> {
    let mut offset = 2;
    while Big.field(marks, offset, 2)? != wanted {
        offset += 6 + (usize::from(*marks.get(offset + 6)?) + 1).next_multiple_of(2);
    }
    Some(Big.field(marks, offset + 2, 4)? as usize)
}
