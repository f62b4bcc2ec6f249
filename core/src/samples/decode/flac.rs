//! Mends the header of a FLAC, whose sizes Symphonia holds to the letter though the frames do not need them.

use super::bytes::{Bytes, Endian};

/// `fLaC`, the head of a block, and the stream's description.
const HEADER: usize = 4 + 4 + 34;
const LAST_BLOCK: u8 = 0x80;
const MOST_BLOCKS: usize = 1000;

/// The same frames after a header that allows any size of block and of frame. Tags and pictures are left out.
pub fn mended(mut file: Bytes) -> Bytes {
    let mut header = file.at(0, HEADER);
    if header.len() < HEADER {
        return file;
    }
    // Symphonia finds the first frame by itself, if the blocks do not lead to it.
    let start = first_frame(&mut file).unwrap_or(HEADER as u64);
    // It takes equal bounds to mean that frames are numbered, as all but a few are, and not placed by sample.
    let is_placed_by_sample = file.at(start, 2) == [0xff, 0xf9];
    let least: u16 = if is_placed_by_sample { 16 } else { u16::MAX };
    header[4] |= LAST_BLOCK;
    header[8..10].copy_from_slice(&least.to_be_bytes());
    header[10..12].fill(0xff);
    header[12..18].fill(0);
    file.part(start..u64::MAX).after(header)
}

fn first_frame(file: &mut Bytes) -> Option<u64> {
    let mut offset = 4;
    for _ in 0..MOST_BLOCKS {
        let head = file.at(offset, 4);
        if matches!(head[..], [0xff, 0xf8 | 0xf9, ..]) {
            return Some(offset);
        }
        offset += 4 + Endian::Big.field(&head, 1, 3)?;
        if head[0] & LAST_BLOCK != 0 {
            return (offset < file.len()).then_some(offset);
        }
    }
    None
}
