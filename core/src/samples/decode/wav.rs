//! WAV: RIFF, its big-endian twin RIFX, RF64 (EBU Tech 3306) and Sony's Wave64.

use super::adpcm::{BlockCodec, GSM_PAIR_BYTES};
use super::bytes::{Bytes, Endian};
use super::chunks::{Chunks, Dialect};
use super::pcm::{Number, Pcm};
use super::stream::{DAMAGED, Markers, unsupported};
use super::track::{Encoding, Track};

const WAVE64: Dialect = Dialect { endian: Endian::Little, name: 16, size: 8, size_counts_head: true, align: 8 };
/// The true tag then starts a longer name further on.
const EXTENSIBLE: u64 = 0xfffe;

/// `magic` is the first four bytes of `file`.
pub fn read(file: &mut Bytes, magic: &[u8]) -> Result<Track, String> {
    let (dialect, first) = match magic {
        b"riff" => (WAVE64, 40),
        b"RIFX" => (Dialect::iff(Endian::Big), 12),
        _ => (Dialect::iff(Endian::Little), 12),
    };
    let chunks = Chunks::read(file, dialect, first, b"data", 0);
    let (format, sound) = chunks.body(file, b"fmt ").zip(chunks.find(b"data")).ok_or(DAMAGED)?;
    let field = |offset, width| dialect.endian.field(&format, offset, width).ok_or(DAMAGED);
    let tag = match field(0, 2)? {
        EXTENSIBLE => field(24, 4)? & 0xffff,
        tag => tag,
    };
    let channels = field(2, 2)? as usize;
    let block = field(12, 2)? as usize;
    // The oldest form of the chunk ends before the depth.
    let stated = field(14, 2).unwrap_or(0).div_ceil(8) as usize;
    // Any other difference between the depth and the size of a frame is a slip in the size.
    let width = match stated {
        0 => block.checked_div(channels).unwrap_or(0),
        3 if block == 4 * channels => 4,
        _ => stated,
    };
    let pcm = |number, width| Pcm::new(number, width, dialect.endian).map(Encoding::Pcm).ok_or(DAMAGED);
    let encoding = match tag {
        1 => pcm(if width == 1 { Number::Unsigned } else { Number::Signed }, width)?,
        3 => pcm(Number::Float, width)?,
        6 => pcm(Number::ALaw, 1)?,
        7 => pcm(Number::MuLaw, 1)?,
        2 => Encoding::Blocks(BlockCodec::MicrosoftAdpcm, block),
        0x11 if field(14, 2) == Ok(4) => Encoding::Blocks(BlockCodec::ImaAdpcm, block),
        0x31 => Encoding::Blocks(BlockCodec::Gsm, GSM_PAIR_BYTES),
        // MPEG layers 1 to 3, AAC with ADTS heads, and the modes of Ogg Vorbis.
        0x50 | 0x55 | 0x1600 | 0x674f..=0x6751 | 0x676f..=0x6771 => Encoding::Nested,
        _ => return Err(unsupported(&format!("WAV format {tag:#06x}"))),
    };
    let markers = markers(file, &chunks, dialect.endian);
    Ok(Track { encoding, rate: field(4, 4)? as u32, channels, sound, markers })
}

fn markers(file: &mut Bytes, chunks: &Chunks, endian: Endian) -> Markers {
    let sampler = chunks.body(file, b"smpl").unwrap_or_default();
    let field = |offset| endian.field(&sampler, offset, 4);
    // Editors that know no note write 0.
    let note = field(12).filter(|note| (1..128).contains(note));
    let root = note.zip(field(16)).map(|(note, fraction)| note as f32 + fraction as f32 / 2f32.powi(32));
    let instrument = || match chunks.body(file, b"inst")?[..] {
        [note @ 1..128, cents, ..] => Some(f32::from(note) - f32::from(cents as i8) / 100.0),
        _ => None,
    };
    // The first loop names its first frame and its last.
    let ends = field(28).filter(|loops| *loops > 0).and(field(44).zip(field(48)));
    Markers {
        root: root.or_else(instrument),
        sustain_loop: ends.map(|(first, last)| first as usize..last as usize + 1),
    }
}
