//! The chunks that WAV, Wave64, AIFF and CAF are made of: a name, a size and a body.

use super::bytes::{Bytes, Endian};
use super::tags;

/// Ends the walk through a file that is all zeros.
const MOST_CHUNKS: usize = 1000;
/// More than any chunk needs, but for the sound itself.
const MOST_BODY: u64 = 1 << 16;

/// How a container writes the head of a chunk.
#[derive(Clone, Copy)]
pub struct Dialect {
    pub endian: Endian,
    /// The bytes of a name. The first four tell the chunks apart.
    pub name: usize,
    /// The bytes of a size.
    pub size: usize,
    pub size_counts_head: bool,
    /// Bodies are padded to a multiple of this.
    pub align: u64,
}

impl Dialect {
    /// WAV's and AIFF's.
    pub const fn iff(endian: Endian) -> Self {
        Self { endian, name: 4, size: 4, size_counts_head: false, align: 2 }
    }

    fn head(self) -> usize {
        self.name + self.size
    }

    /// The chunk at `offset`, if what stands there has a name of text.
    fn chunk_at(self, bytes: &mut Bytes, offset: u64) -> Option<Chunk> {
        let head = bytes.at(offset, self.head());
        let size = self.endian.field(&head, self.name, self.size)?;
        let size = if self.size_counts_head { size.saturating_sub(self.head() as u64) } else { size };
        let name = *head.first_chunk::<4>()?;
        let is_text = name.iter().all(|byte| (b' '..=b'~').contains(byte));
        is_text.then_some(Chunk { name, start: offset + self.head() as u64, size })
    }

    /// Whether a chunk that fits the file stands at `offset`.
    fn has_chunk_at(self, bytes: &mut Bytes, offset: u64) -> bool {
        self.chunk_at(bytes, offset).is_some_and(|chunk| chunk.end() <= bytes.len())
    }

    /// Where the chunk after `chunk` stands. Some writers leave the padding out.
    fn after(self, bytes: &mut Bytes, chunk: Chunk) -> u64 {
        let padded = chunk.end().saturating_add((self.align - chunk.size % self.align) % self.align);
        let is_unpadded = padded != chunk.end() && self.has_chunk_at(bytes, chunk.end());
        if is_unpadded && !self.has_chunk_at(bytes, padded) { chunk.end() } else { padded }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Chunk {
    pub name: [u8; 4],
    /// Where its body starts.
    pub start: u64,
    pub size: u64,
}

impl Chunk {
    pub fn end(self) -> u64 {
        self.start.saturating_add(self.size)
    }
}

/// The chunks of one file, in any order.
pub struct Chunks(Vec<Chunk>);

impl Chunks {
    /// Walks from `offset` to the end of the file, whatever size the file claims to have. The chunk named `sound`,
    /// which starts with `preamble` bytes that are no audio, gets its true size where its head has a stand-in.
    pub fn read(bytes: &mut Bytes, dialect: Dialect, mut offset: u64, sound: &[u8; 4], preamble: u64) -> Self {
        let mut chunks = Self(Vec::new());
        while chunks.0.len() < MOST_CHUNKS {
            let Some(mut chunk) =
                dialect.chunk_at(bytes, offset).or_else(|| chunks.resume(bytes, dialect, offset, sound))
            else {
                break;
            };
            if chunk.name == *sound {
                // RF64 keeps the size in a chunk of its own.
                let long = chunks.body(bytes, b"ds64").and_then(|sizes| Endian::Little.field(&sizes, 8, 8));
                chunk.size = long.filter(|_| chunk.size == u64::from(u32::MAX)).unwrap_or(chunk.size);
                chunk.size = true_size(bytes, dialect, chunk, preamble);
            }
            offset = dialect.after(bytes, chunk);
            chunks.0.push(chunk);
        }
        chunks
    }

    /// After a chunk of the wrong size, the sound is looked for by its name.
    fn resume(&self, bytes: &mut Bytes, dialect: Dialect, offset: u64, sound: &[u8; 4]) -> Option<Chunk> {
        if self.find(sound).is_some() {
            return None;
        }
        let from = self.0.last().map_or(offset, |last| last.start);
        let found = super::bytes::find(&bytes.at(from, MOST_BODY as usize), sound)?;
        dialect.chunk_at(bytes, from + found as u64)
    }

    pub fn find(&self, name: &[u8; 4]) -> Option<Chunk> {
        self.0.iter().find(|chunk| chunk.name == *name).copied()
    }

    pub fn body(&self, bytes: &mut Bytes, name: &[u8; 4]) -> Option<Vec<u8>> {
        self.find(name).map(|chunk| bytes.at(chunk.start, chunk.size.min(MOST_BODY) as usize))
    }
}

/// A program that writes to a pipe, or is cut off, leaves a size of nothing, or one near 2 GiB or the most that the
/// field holds. The sound then runs to the tags or chunks that end the file.
fn true_size(bytes: &mut Bytes, dialect: Dialect, chunk: Chunk, preamble: u64) -> u64 {
    let is_unset = chunk.size <= preamble && !dialect.has_chunk_at(bytes, chunk.end());
    let is_stand_in = chunk.size >= 0x7f00_0000 && chunk.end() > bytes.len();
    if !is_unset && !is_stand_in {
        return chunk.size;
    }
    let end = tags::end(bytes).max(chunk.start);
    let from = end.saturating_sub(MOST_BODY).max(chunk.start);
    let tail = bytes.at(from, (end - from) as usize);
    let names: [&[u8]; 8] = [b"LIST", b"id3 ", b"ID3 ", b"smpl", b"cue ", b"acid", b"MARK", b"INST"];
    let starts_chunk = |at: &usize| names.iter().any(|name| tail[*at..].starts_with(name));
    let trailer = (0..tail.len()).filter(starts_chunk).find(|at| dialect.has_chunk_at(bytes, from + *at as u64));
    trailer.map_or(end, |at| from + at as u64) - chunk.start
}
