//! Apple's Core Audio Format.

use super::adpcm::{BlockCodec, GSM_BYTES, GSM_PAIR_BYTES, IMA4_BYTES};
use super::bytes::Bytes;
use super::bytes::Endian::{Big, Little};
use super::chunks::{Chunks, Dialect};
use super::pcm::{Number, Pcm};
use super::stream::{DAMAGED, Markers};
use super::track::{Encoding, Track};

const CAF: Dialect = Dialect { endian: Big, name: 4, size: 8, size_counts_head: false, align: 1 };
/// The sound's chunk starts with a count of edits.
const PREAMBLE: u64 = 4;

/// `None` for a codec with a table of packets, such as AAC or ALAC, which Symphonia reads.
pub fn read(file: &mut Bytes) -> Result<Option<Track>, String> {
    let chunks = Chunks::read(file, CAF, 8, b"data", PREAMBLE);
    let (about, mut sound) = chunks.body(file, b"desc").zip(chunks.find(b"data")).ok_or(DAMAGED)?;
    let field = |offset| Big.field(&about, offset, 4).ok_or(DAMAGED);
    let channels = field(24)? as usize;
    let flags = field(12)?;
    let width = (field(16)? as usize).checked_div(channels).ok_or(DAMAGED)?;
    let endian = if flags & 2 == 0 { Big } else { Little };
    let pcm = |number, width| Pcm::new(number, width, endian).map(Encoding::Pcm).ok_or(DAMAGED);
    let encoding = match &about[8..12] {
        b"lpcm" => pcm(if flags & 1 == 0 { Number::Signed } else { Number::Float }, width)?,
        b"alaw" => pcm(Number::ALaw, 1)?,
        b"ulaw" => pcm(Number::MuLaw, 1)?,
        b"ima4" => Encoding::Blocks(BlockCodec::Ima4, IMA4_BYTES * channels),
        b"agsm" => Encoding::Blocks(BlockCodec::Gsm, GSM_BYTES),
        // `ms` and a WAV's tag.
        b"ms\0\x02" => Encoding::Blocks(BlockCodec::MicrosoftAdpcm, field(16)? as usize & 0xffff),
        b"ms\0\x11" => Encoding::Blocks(BlockCodec::ImaAdpcm, field(16)? as usize & 0xffff),
        b"ms\0\x31" => Encoding::Blocks(BlockCodec::Gsm, GSM_PAIR_BYTES),
        _ => return Ok(None),
    };
    sound.start += PREAMBLE;
    sound.size = sound.size.saturating_sub(PREAMBLE);
    let note = chunks.body(file, b"inst").and_then(|instrument| Big.field(&instrument, 0, 4));
    let root = note.map(|bits| f32::from_bits(bits as u32)).filter(|note| (1.0..128.0).contains(note));
    let rate = f64::from_bits(Big.number(&about[..8])).round() as u32;
    Ok(Some(Track { encoding, rate, channels, sound, markers: Markers { root, sustain_loop: None } }))
}
