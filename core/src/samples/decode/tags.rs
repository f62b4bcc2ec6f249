//! The tags that music players put before and after any kind of file: ID3, APE and Lyrics3.

use super::bytes::{Bytes, Endian};

/// Taggers add to one another's work, but not without end.
const MOST_TAGS: usize = 16;
/// The zeros that a tagger may leave after its tag, beyond the size that it states.
const MOST_PADDING: usize = 1 << 16;

/// Where the file starts after its leading tags.
pub fn start(bytes: &mut Bytes) -> u64 {
    let mut start = 0;
    for _ in 0..MOST_TAGS {
        let head = bytes.at(start, 32);
        let size = match head.get(..8) {
            Some([b'I', b'D', b'3', ..]) => id3v2_size(&head),
            Some(b"APETAGEX") => Endian::Little.field(&head, 12, 4).map(|size| size + 32),
            _ => None,
        };
        let Some(size) = size.filter(|size| start + size < bytes.len()) else { break };
        start += size;
        let after = bytes.at(start, MOST_PADDING);
        // An MP4 starts with the zeros of its first size.
        if after.get(4..8) != Some(b"ftyp") {
            start += after.iter().take_while(|byte| **byte == 0).count() as u64;
        }
    }
    start
}

/// Where the file ends before its trailing tags.
pub fn end(bytes: &mut Bytes) -> u64 {
    let mut end = bytes.len();
    for _ in 0..MOST_TAGS {
        let from = end.saturating_sub(512);
        let tail = bytes.at(from, (end - from) as usize);
        let Some(size) = trailing_size(&tail).filter(|size| (1..end).contains(size)) else { break };
        end -= size;
    }
    end
}

fn trailing_size(tail: &[u8]) -> Option<u64> {
    let last =
        |count: usize, mark: &[u8]| Some(&tail[tail.len().checked_sub(count)?..]).filter(|last| last.starts_with(mark));
    if let Some(footer) = last(32, b"APETAGEX") {
        let has_header = footer[23] & 0x80 != 0;
        Some(Endian::Little.field(footer, 12, 4)? + if has_header { 32 } else { 0 })
    } else if let Some(footer) = last(10, b"3DI") {
        id3v2_size(footer)
    } else if last(9, b"LYRICS200").is_some() {
        Some(std::str::from_utf8(&last(15, b"")?[..6]).ok()?.parse::<u64>().ok()? + 15)
    } else if last(128, b"TAG").is_some() {
        Some(if last(355, b"TAG+").is_some() { 355 } else { 128 })
    } else {
        None
    }
}

/// The whole tag's size, from its header or footer, which counts seven bits to a byte.
fn id3v2_size(header: &[u8]) -> Option<u64> {
    let body = header.get(6..10)?.iter().fold(0, |size, byte| size << 7 | u64::from(byte & 0x7f));
    let has_footer = header[5] & 0x10 != 0;
    Some(body + if has_footer { 20 } else { 10 })
}
