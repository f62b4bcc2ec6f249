//! A stretch of a file, and the numbers in it.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use symphonia::core::io::MediaSource;

/// Part of a file, which reads as a file of its own. A repaired header may stand before it.
pub struct Bytes {
    source: Box<dyn MediaSource>,
    range: Range<u64>,
    header: Vec<u8>,
    position: u64,
}

impl Bytes {
    pub fn of_file(path: &Path) -> Result<Self, String> {
        let about = path.metadata().map_err(|error| error.to_string())?;
        // A pipe or a device could keep the load waiting for ever.
        if !about.is_file() {
            return Err("it is not a file".to_owned());
        }
        let file = File::open(path).map_err(|error| error.to_string())?;
        Ok(Self { source: Box::new(file), range: 0..about.len(), header: Vec::new(), position: 0 })
    }

    pub fn of_memory(file: Vec<u8>) -> Self {
        Self { range: 0..file.len() as u64, source: Box::new(Cursor::new(file)), header: Vec::new(), position: 0 }
    }

    pub fn len(&self) -> u64 {
        self.header.len() as u64 + (self.range.end - self.range.start)
    }

    /// As much of `range` as there is, to be read from its start. Call it before [`Bytes::after`].
    pub fn part(self, range: Range<u64>) -> Self {
        let end = self.range.start.saturating_add(range.end).min(self.range.end);
        Self { range: self.range.start.saturating_add(range.start).min(end)..end, position: 0, ..self }
    }

    /// The same bytes, said to be at least so many. Reading past the true end gives nothing.
    pub fn claiming(self, length: u64) -> Self {
        Self { range: self.range.start..self.range.end.max(self.range.start.saturating_add(length)), ..self }
    }

    /// With `header` in front.
    pub fn after(self, header: Vec<u8>) -> Self {
        Self { header, position: 0, ..self }
    }

    /// Up to `count` bytes from `offset`: fewer at the end, and where the disk fails.
    pub fn at(&mut self, offset: u64, count: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.position = offset;
        self.fill(&mut bytes, count);
        self.position = 0;
        bytes
    }

    /// Replaces `bytes` with up to `count` of the next ones.
    pub fn fill(&mut self, bytes: &mut Vec<u8>, count: usize) {
        bytes.resize(self.len().saturating_sub(self.position).min(count as u64) as usize, 0);
        if self.read_exact(bytes).is_err() {
            bytes.clear();
        }
    }
}

impl Read for Bytes {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let left = self.len().saturating_sub(self.position);
        let count = match self.position.checked_sub(self.header.len() as u64) {
            _ if left == 0 => 0,
            None => (&self.header[self.position as usize..]).read(out)?,
            Some(offset) => {
                self.source.seek(SeekFrom::Start(self.range.start + offset))?;
                self.source.by_ref().take(left).read(out)?
            }
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Bytes {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(offset) => self.len().checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

impl MediaSource for Bytes {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.len())
    }
}

/// The order of the bytes in a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Endian {
    Little,
    Big,
}

impl Endian {
    /// Up to eight bytes as an unsigned number.
    #[inline]
    pub fn number(self, bytes: &[u8]) -> u64 {
        let push = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        match self {
            Self::Big => bytes.iter().fold(0, push),
            Self::Little => bytes.iter().rev().fold(0, push),
        }
    }

    /// The number of `width` bytes at `offset`, if `bytes` reach that far.
    pub fn field(self, bytes: &[u8], offset: usize, width: usize) -> Option<u64> {
        Some(self.number(bytes.get(offset..offset + width)?))
    }
}

/// Where `needle` first occurs.
pub fn find(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    haystack.windows(needle.len()).position(|window| window == needle)
}
