//! Where the sound starts and ends in an MP4. An AAC encoder adds a frame or two of silence at either end, which
//! Symphonia leaves in, and which would put every hit 20 to 50 ms late.

use std::ops::Range;

use super::bytes::Endian::Big;
use super::bytes::{Bytes, find};

const MOST_BOXES: usize = 1000;
/// How much of the tags is searched for Apple's note of the lengths.
const MOST_TAG_BYTES: u64 = 4 << 20;

/// The part of the decoded audio that was there before encoding.
#[derive(Clone, Copy, Debug)]
pub struct Edit {
    /// In the units below.
    pub start: u64,
    pub length: u64,
    /// Units in a second, where they are not frames.
    pub timescale: Option<u64>,
}

pub fn edit(file: &mut Bytes) -> Option<Edit> {
    let whole = 0..file.len();
    let movie = child(file, whole, &[b"moov"])?;
    let tracks = children(file, movie.clone(), b"trak");
    let is_sound = |track: &Range<u64>| body(file, track, &[b"mdia", b"hdlr"]).get(8..12) == Some(b"soun");
    let track = tracks.into_iter().find(is_sound)?;
    itunes_note(file, movie.clone()).or_else(|| edit_list(file, &movie, &track))
}

/// Where the audio ends by its own header. Symphonia reads none of it from a file that is shorter.
pub fn audio_end(file: &mut Bytes) -> u64 {
    const FAR: u64 = 1 << 40;
    children(file, 0..FAR, b"mdat").iter().map(|audio| audio.end).filter(|end| *end < FAR).max().unwrap_or(0)
}

/// `iTunSMPB` is text: a zero, then the frames before the sound, after it and of it, in hexadecimal.
fn itunes_note(file: &mut Bytes, movie: Range<u64>) -> Option<Edit> {
    let tags = child(file, movie, &[b"udta"])?;
    let tags = file.at(tags.start, (tags.end - tags.start).min(MOST_TAG_BYTES) as usize);
    let note = tags.get(find(&tags, b"iTunSMPB")? + 8 + 16..)?;
    let text = String::from_utf8_lossy(&note[..note.len().min(48)]);
    let number = |index| u64::from_str_radix(text.split_whitespace().nth(index)?, 16).ok();
    Some(Edit { start: number(1)?, length: number(3)?, timescale: None })
}

fn edit_list(file: &mut Bytes, movie: &Range<u64>, track: &Range<u64>) -> Option<Edit> {
    let (movie_scale, _) = timing(&body(file, movie, &[b"mvhd"]))?;
    let (timescale, duration) = timing(&body(file, track, &[b"mdia", b"mdhd"]))?;
    let list = body(file, track, &[b"edts", b"elst"]);
    let width = if list.first() == Some(&1) { 8 } else { 4 };
    let mut edits = list.get(8..).unwrap_or_default().chunks_exact(2 * width + 4);
    // An edit that starts at -1 is a pause.
    let Some(edit) = edits.find(|edit| edit[width] < 0x80) else {
        return Some(Edit { start: 0, length: duration, timescale: Some(timescale) });
    };
    let start = Big.number(&edit[width..2 * width]);
    let stated = Big.number(&edit[..width]).checked_mul(timescale)? / movie_scale;
    // The movie's clock is often coarse, so the track's own length is the better one where the two agree.
    let rest = duration.saturating_sub(start);
    let length = if stated == 0 || stated.abs_diff(rest) <= timescale / movie_scale { rest } else { stated };
    Some(Edit { start, length, timescale: Some(timescale) })
}

/// The timescale and the duration in the header of a movie or a track.
fn timing(header: &[u8]) -> Option<(u64, u64)> {
    let width = if *header.first()? == 1 { 8 } else { 4 };
    let timescale = Big.field(header, 4 + 2 * width, 4).filter(|scale| *scale > 0)?;
    Some((timescale, Big.field(header, 8 + 2 * width, width)?))
}

/// The start of a small box's body, or nothing.
fn body(file: &mut Bytes, parent: &Range<u64>, path: &[&[u8; 4]]) -> Vec<u8> {
    let found = child(file, parent.clone(), path);
    found.map(|body| file.at(body.start, (body.end - body.start).min(256) as usize)).unwrap_or_default()
}

fn child(file: &mut Bytes, parent: Range<u64>, path: &[&[u8; 4]]) -> Option<Range<u64>> {
    path.iter().try_fold(parent, |parent, name| children(file, parent, name).into_iter().next())
}

/// The bodies of the boxes with this name.
fn children(file: &mut Bytes, mut rest: Range<u64>, name: &[u8; 4]) -> Vec<Range<u64>> {
    let mut found = Vec::new();
    for _ in 0..MOST_BOXES {
        let head = file.at(rest.start, (rest.end - rest.start).min(16) as usize);
        let (head_size, size) = match Big.field(&head, 0, 4).filter(|_| head.len() >= 8) {
            Some(0) => (8, u64::MAX),
            Some(1) if head.len() == 16 => (16, Big.number(&head[8..]).max(16)),
            Some(size @ 8..) => (8, size),
            _ => break,
        };
        let end = rest.start.saturating_add(size).min(rest.end);
        found.extend((head[4..8] == *name).then_some(rest.start + head_size..end));
        rest.start = end;
    }
    found
}
