//! One copy of each decoded file, for all the scenes and plugin instances in a process.
//!
//! The store holds its samples weakly: one is freed with the last score that plays it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError, Weak};
use std::time::SystemTime;

use super::decode::{self, Budget, Channels};
use super::sample::{Interpolation, Sample};

/// A slot is locked while its file is decoded, so a second instance waits for that and does not decode it too.
type Slots = HashMap<PathBuf, Arc<Mutex<Slot>>>;

static SLOTS: LazyLock<Mutex<Slots>> = LazyLock::new(Mutex::default);

#[derive(Default)]
struct Slot {
    stamp: Option<Stamp>,
    sample: Weak<Sample>,
    damage: Option<String>,
}

/// Tells a changed file without reading it.
#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    bytes: u64,
    modified: Option<SystemTime>,
    /// When the file itself was last touched, which a copy that keeps the size and the date still changes.
    touched: (i64, i64),
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let about = path.metadata().ok()?;
        #[cfg(unix)]
        let touched = {
            use std::os::unix::fs::MetadataExt;
            (about.ctime(), about.ctime_nsec())
        };
        #[cfg(not(unix))]
        let touched = (0, 0);
        Some(Self { bytes: about.len(), modified: about.modified().ok(), touched })
    }
}

/// A file's sound, and what is wrong with the file if the sound is only part of it.
#[derive(Clone)]
pub struct Stored {
    pub sample: Arc<Sample>,
    pub damage: Option<String>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn slot(path: &Path) -> Arc<Mutex<Slot>> {
    let key = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    lock(&SLOTS).entry(key).or_default().clone()
}

impl Slot {
    fn get(&self, stamp: Option<Stamp>) -> Option<Stored> {
        let sample = self.sample.upgrade().filter(|_| stamp.is_some() && self.stamp == stamp)?;
        Some(Stored { sample, damage: self.damage.clone() })
    }
}

/// The file's sound, if it is in memory and the file has not changed since.
pub fn known(path: &Path) -> Option<Stored> {
    lock(&slot(path)).get(Stamp::of(path))
}

/// The file's sound, decoded now if need be, or why it is of no use.
pub fn read(path: &Path, budget: &Budget) -> Result<Stored, String> {
    let slot = slot(path);
    let mut slot = lock(&slot);
    // Taken first, so that a file which is still being written is read again next time.
    let stamp = Stamp::of(path);
    if let Some(stored) = slot.get(stamp) {
        return budget.spend(stored.sample.values()).map(|()| stored);
    }
    let decode::Decoded { mut sample, damage } = decode::read(path, Channels::Stereo, budget)?;
    sample.name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    sample.interpolation = Interpolation::Long;
    let sample = Arc::new(sample);
    *slot = Slot { stamp, sample: Arc::downgrade(&sample), damage: damage.clone() };
    Ok(Stored { sample, damage })
}

/// Forgets the files that nobody plays any more.
pub fn sweep() {
    // A slot that nobody else holds cannot be locked, so this never waits for a decoder.
    lock(&SLOTS).retain(|_, slot| Arc::strong_count(slot) > 1 || lock(slot).sample.strong_count() > 0);
}
