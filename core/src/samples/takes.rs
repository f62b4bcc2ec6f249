//! The takes of `.record` as a project keeps them, and the way out of the audio thread for a new one.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize, fence};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::sample::{Interpolation, Sample};
use crate::{limits, scene};

/// A stretch of a voice that was recorded on the grid.
#[derive(Clone, Debug, PartialEq)]
pub struct Take {
    /// With no frames until something is recorded.
    pub sample: Sample,
    /// Its length in quarter notes.
    pub beats: f64,
    /// Its name as a number, which stays the same from run to run.
    pub number: usize,
    /// It goes up whenever the frames change.
    pub version: u32,
}

impl Take {
    /// Voices know a take by its number plus this, which lies past all other samples.
    pub const FIRST: usize = 1 << 20;

    /// Of these frames.
    pub fn new(name: &str, sample_rate: f32, beats: f64, frames: Vec<f32>) -> Self {
        let mut sample = Sample::mono(name, sample_rate, frames);
        sample.interpolation = Interpolation::Long;
        Self { sample, beats, number: 0, version: 0 }
    }

    /// Writes a WAV of 32-bit floats, or leaves the file as it was.
    pub fn save(&self, path: &Path) -> io::Result<()> {
        let (sample_rate, sample_format) = (self.sample.sample_rate as u32, hound::SampleFormat::Float);
        let spec = hound::WavSpec { channels: 1, sample_rate, bits_per_sample: 32, sample_format };
        let written = scene::save_with(path, |file| {
            let mut writer = hound::WavWriter::new(io::BufWriter::new(file), spec)?;
            self.sample.frames.iter().try_for_each(|frame| writer.write_sample(*frame))?;
            writer.finalize()
        });
        written.map_err(io::Error::other)
    }
}

/// Where the audio thread leaves a take for the other threads, with no lock. It fills one buffer while they read the
/// other, and a reader that was overtaken reads again.
pub struct TakeOutlet {
    sample_rate: f32,
    buffers: [Buffer; 2],
    /// How many takes have been finished. The latest is in the buffer of this number's parity.
    count: AtomicUsize,
}

struct Buffer {
    frames: Box<[AtomicU32]>,
    length: AtomicUsize,
    beats: AtomicU64,
}

impl TakeOutlet {
    fn new(sample_rate: f32) -> Self {
        let frames =
            || (0..(limits::TAKE_SECONDS * f64::from(sample_rate)) as usize).map(|_| AtomicU32::new(0)).collect();
        let buffers =
            [(); 2].map(|()| Buffer { frames: frames(), length: AtomicUsize::new(0), beats: AtomicU64::new(0) });
        Self { sample_rate, buffers, count: AtomicUsize::new(0) }
    }

    /// The frames that a take may have.
    pub fn capacity(&self) -> usize {
        self.buffers[0].frames.len()
    }

    /// Writes part of the next take, from the frame `first` on.
    pub fn write(&self, first: usize, frames: &[f32]) {
        fence(Release);
        let buffer = &self.buffers[(self.count.load(Relaxed) + 1) % 2];
        buffer.frames.iter().skip(first).zip(frames).for_each(|(slot, frame)| slot.store(frame.to_bits(), Relaxed));
    }

    /// Makes what was written the latest take.
    pub fn finish(&self, length: usize, beats: f64) {
        let count = self.count.load(Relaxed) + 1;
        self.buffers[count % 2].length.store(length, Relaxed);
        self.buffers[count % 2].beats.store(beats.to_bits(), Relaxed);
        self.count.store(count, Release);
    }

    fn read(&self, name: &str) -> Option<Take> {
        loop {
            let count = Some(self.count.load(Acquire)).filter(|count| *count > 0)?;
            let buffer = &self.buffers[count % 2];
            let frames =
                buffer.frames.iter().take(buffer.length.load(Relaxed)).map(|slot| f32::from_bits(slot.load(Relaxed)));
            let take = Take::new(name, self.sample_rate, f64::from_bits(buffer.beats.load(Relaxed)), frames.collect());
            fence(Acquire);
            if self.count.load(Relaxed) == count {
                return Some(take);
            }
        }
    }
}

#[derive(Default)]
struct Entry {
    number: Option<usize>,
    take: Option<Arc<Take>>,
    /// With the count of its takes when it was last read.
    outlet: Option<(Arc<TakeOutlet>, usize)>,
}

impl Entry {
    fn latest(&mut self, name: &str) -> Option<Arc<Take>> {
        if let Some((outlet, seen)) = &mut self.outlet {
            let count = outlet.count.load(Acquire);
            if std::mem::replace(seen, count) != count {
                self.take = outlet.read(name).map(Arc::new);
            }
        }
        self.take.clone()
    }
}

/// All the takes of a project, by name. Its clones share them.
#[derive(Clone, Default)]
pub struct Takes(Arc<Mutex<BTreeMap<String, Entry>>>);

impl std::fmt::Debug for Takes {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_list().entries(self.entries().keys()).finish()
    }
}

impl Takes {
    fn entries(&self) -> MutexGuard<'_, BTreeMap<String, Entry>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The latest take under each name, in the order of the names.
    pub fn all(&self) -> Vec<Arc<Take>> {
        self.entries().iter_mut().filter_map(|(name, entry)| entry.latest(name)).collect()
    }

    /// The same takes, shared with nothing: what is recorded into either is not in the other.
    pub fn detached(&self) -> Self {
        let copy = |(name, entry): (&String, &mut Entry)| {
            (name.clone(), Entry { take: entry.latest(name), number: entry.number, outlet: None })
        };
        Self(Arc::new(Mutex::new(self.entries().iter_mut().map(copy).collect())))
    }

    /// Those that a project has room for, the shortest first.
    pub fn kept(&self) -> Vec<Arc<Take>> {
        let mut takes = self.all();
        takes.sort_by_key(|take| take.sample.frames.len());
        let mut bytes = 0;
        takes.retain(|take| {
            bytes += size_of_val(&take.sample.frames[..]);
            bytes <= limits::KEPT_TAKE_BYTES
        });
        takes
    }

    /// Whether there is nothing to keep.
    pub fn is_empty(&self) -> bool {
        self.all().is_empty()
    }

    /// The number of a name, which is given out when it is first asked for.
    pub fn number(&self, name: &str) -> usize {
        let mut entries = self.entries();
        let next = entries.values().filter(|entry| entry.number.is_some()).count();
        *entries.entry(name.to_owned()).or_default().number.get_or_insert(next)
    }

    /// Forgets a take. Voices play it until the scene is run again.
    pub fn remove(&self, name: &str) {
        if let Some(entry) = self.entries().get_mut(name) {
            (entry.take, entry.outlet) = (None, None);
        }
    }

    /// A copy of the latest take of this name for voices to play. It is empty if there is none yet.
    pub fn to_play(&self, name: &str, sample_rate: f32) -> Take {
        let latest = self.entries().get_mut(name).and_then(|entry| entry.latest(name));
        let take = latest.map_or_else(|| Take::new(name, sample_rate, 4.0, Vec::new()), Arc::unwrap_or_clone);
        Take { number: self.number(name), ..take }
    }

    /// Where an engine at this rate leaves the takes of this name.
    pub fn outlet(&self, name: &str, sample_rate: f32) -> Arc<TakeOutlet> {
        let mut entries = self.entries();
        // Names that were tried and given up must not hold on to their buffers.
        for (other, entry) in entries.iter_mut() {
            if entry.outlet.as_ref().is_some_and(|(outlet, _)| Arc::strong_count(outlet) == 1) {
                entry.latest(other);
                entry.outlet = None;
            }
        }
        let entry = entries.entry(name.to_owned()).or_default();
        // An outlet of another rate may hold a take that nobody has read yet.
        entry.latest(name);
        entry.outlet.take_if(|(outlet, _)| outlet.sample_rate != sample_rate);
        entry.outlet.get_or_insert_with(|| (Arc::new(TakeOutlet::new(sample_rate)), 0)).0.clone()
    }
}

#[derive(Serialize, Deserialize)]
struct SavedTake {
    sample_rate: f32,
    beats: f64,
    /// Little-endian floats in base 64.
    frames: String,
}

impl Serialize for Takes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let saved = |take: &Arc<Take>| {
            let bytes = Vec::from_iter(take.sample.frames.iter().flat_map(|frame| frame.to_le_bytes()));
            let Take { sample, beats, .. } = &**take;
            (
                sample.name.clone(),
                SavedTake { sample_rate: sample.sample_rate, beats: *beats, frames: BASE64_STANDARD.encode(bytes) },
            )
        };
        BTreeMap::from_iter(self.kept().iter().map(saved)).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Takes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let entry = |(name, saved): (String, SavedTake)| {
            let bytes = BASE64_STANDARD.decode(&saved.frames).unwrap_or_default();
            let frames = bytes.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes));
            let frames = Vec::from_iter(frames.map(|frame| if frame.abs() <= 256.0 { frame } else { 0.0 }));
            // One damaged take must not cost the project.
            let is_sound = !frames.is_empty() && saved.beats >= 1e-3 && (1e3..=1e6).contains(&saved.sample_rate);
            let take = is_sound.then(|| Arc::new(Take::new(&name, saved.sample_rate, saved.beats, frames)));
            (name, Entry { take, ..Entry::default() })
        };
        Ok(Self(Arc::new(Mutex::new(BTreeMap::deserialize(deserializer)?.into_iter().map(entry).collect()))))
    }
}
