//! The analysis of a folder, kept on disk between runs. Losing it costs time and nothing else.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use super::timbre::{DIMENSIONS, Timbre};
use crate::samples::Sample;
use crate::scene;

/// Raise it with any change to the analysis or the arrangement.
const VERSION: u32 = 2;
/// A fingerprint, x and y, and the timbre.
const RECORD_BYTES: usize = 8 + 2 + 4 * DIMENSIONS;
const FILE_BYTES: usize = 8 << 20;

/// What is known of one sound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Record {
    pub fingerprint: u64,
    pub cell: (usize, usize),
    pub timbre: Timbre,
}

pub struct Cache {
    file: Option<PathBuf>,
    records: Vec<Record>,
    timbres: HashMap<u64, Timbre>,
}

impl Cache {
    /// The cache of the samples under `root`: in `folder`, or else where `WAVEFOLK_CACHE` or the system says.
    pub fn open(folder: Option<&Path>, root: &Path, slice: bool) -> Self {
        let chosen = std::env::var_os("WAVEFOLK_CACHE").filter(|folder| !folder.is_empty()).map(PathBuf::from);
        let folder = folder.map(Path::to_owned).or(chosen).or_else(|| Some(dirs::cache_dir()?.join("wavefolk")));
        let file = folder.map(|folder| folder.join(format!("{:016x}.timbres", hash((root, slice)))));
        let bytes = file.as_deref().and_then(|file| scene::read_capped(file, FILE_BYTES).ok());
        let records = bytes.as_deref().and_then(parse).unwrap_or_default();
        Self { file, timbres: records.iter().map(|record| (record.fingerprint, record.timbre)).collect(), records }
    }

    pub fn timbre(&self, fingerprint: u64) -> Option<Timbre> {
        self.timbres.get(&fingerprint).copied()
    }

    /// The arrangement of just these sounds, in this order.
    pub fn cells(&self, fingerprints: impl Iterator<Item = u64>) -> Option<Vec<(usize, usize)>> {
        let is_same = fingerprints.eq(self.records.iter().map(|record| record.fingerprint));
        is_same.then(|| self.records.iter().map(|record| record.cell).collect())
    }

    pub fn store(&self, records: &[Record]) {
        let Some(file) = self.file.as_deref().filter(|_| records != self.records) else { return };
        let mut bytes = Vec::with_capacity(records.len() * RECORD_BYTES + 8);
        for Record { fingerprint, cell: (x, y), timbre } in records {
            bytes.extend(fingerprint.to_le_bytes());
            bytes.extend([*x as u8, *y as u8]);
            bytes.extend(timbre.0.iter().flat_map(|value| value.to_le_bytes()));
        }
        bytes.extend(hash(&bytes[..]).to_le_bytes());
        let _ = file.parent().map_or(Ok(()), std::fs::create_dir_all).and_then(|()| scene::save(file, bytes));
    }
}

const _: () = assert!(crate::limits::SAMPLES <= 256 * 256, "a record holds x and y in a byte each");

fn parse(bytes: &[u8]) -> Option<Vec<Record>> {
    let (body, _) = bytes.split_last_chunk().filter(|(body, sum)| hash(*body) == u64::from_le_bytes(**sum))?;
    let record = |bytes: &[u8; RECORD_BYTES]| {
        let (fingerprint, rest) = bytes.split_first_chunk()?;
        let ([x, y], rest) = rest.split_first_chunk()?;
        let timbre = Timbre(std::array::from_fn(|at| f32::from_le_bytes(rest.as_chunks().0[at])));
        Some(Record { fingerprint: u64::from_le_bytes(*fingerprint), cell: ((*x).into(), (*y).into()), timbre })
    };
    body.as_chunks().0.iter().map(record).collect()
}

/// Of the audio itself, since a file's size and date can stay the same through an edit.
pub fn fingerprint(sample: &Sample) -> u64 {
    let mut hasher = DefaultHasher::new();
    let mut block = Vec::with_capacity(1024);
    for frames in sample.frames.chunks(1024) {
        block.clear();
        block.extend(frames.iter().map(|frame| frame.to_bits()));
        block.hash(&mut hasher);
    }
    hash((hasher.finish(), sample.sample_rate.to_bits()))
}

/// Another release of Rust may hash otherwise, which only misses the cache.
fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    (VERSION, value).hash(&mut hasher);
    hasher.finish()
}
