//! Audio files as mono samples.

mod coded;
mod wav;

use std::fs::File;
use std::io::Seek;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::limits;
use crate::terrain::sounds::peak;
use crate::terrain::{Job, Sample};

pub const MOST_FRAMES: usize = limits::MEMORY_BYTES / size_of::<f32>();
/// -80 dB, which is above the dither of a silent 16-bit file.
const SILENCE: f32 = 1e-4;
/// Floats that reach this are on the scale of integers, and would be deafening as they are.
const OVERLOAD: f32 = 4.0;
/// A recorder that cannot seek leaves a size of 2 or 4 GiB in the header, and the file is whole all the same.
const PLACEHOLDER_FRAMES: u64 = 1 << 26;
const DAMAGED: &str = "it is damaged";

/// How many frames a file will decode to, by its header. 0 where that cannot be read.
pub fn length(path: &Path) -> usize {
    guarded(|| Ok(Stream::open(path)?.expected)).unwrap_or(0)
}

/// The mean of a file's channels as it stands, silent or not, for at least its first `seconds`.
pub fn decode(path: &Path, seconds: f64) -> Result<Sample, String> {
    guarded(|| Ok(Stream::open(path)?.first(seconds).decode(usize::MAX, &AtomicUsize::new(0), &Job::default())?.0))
}

/// The mean of a file's channels, or why it is of no use. `spent` counts the frames of all files together.
pub fn read(path: &Path, spent: &AtomicUsize, job: &Job) -> Result<Sample, String> {
    guarded(|| {
        let (mut sample, loudest) = Stream::open(path)?.decode(usize::MAX, spent, job)?;
        if peak(&sample.frames) < loudest / 100.0 {
            // The channels cancel each other, so the first stands for all.
            spent.fetch_sub(std::mem::take(&mut sample.frames).len(), Relaxed);
            sample = Stream::open(path)?.decode(1, spent, job)?.0;
        }
        match peak(&sample.frames) {
            _ if sample.frames.is_empty() => return Err("it is empty".to_owned()),
            _ if is_silent(&sample.frames) => return Err("it is silent".to_owned()),
            peak if peak > OVERLOAD => sample.frames.iter_mut().for_each(|frame| *frame /= peak),
            _ => {}
        }
        Ok(sample)
    })
}

/// A constant offset is silent too.
pub fn is_silent(frames: &[f32]) -> bool {
    frames.iter().all(|frame| (frame - frames[0]).abs() < 2.0 * SILENCE)
}

/// One file that trips a decoder must not cost the folder.
fn guarded<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(DAMAGED.to_owned()))
}

/// The blocks of one file, in order.
trait Blocks {
    /// Fills a plane for each channel.
    fn next(&mut self, planes: &mut Vec<Vec<f32>>) -> Block;
}

enum Block {
    Good {
        rate: u32,
    },
    Bad,
    /// An error from the container ends the sound too, and the length then tells whether it is whole.
    End,
}

struct Stream {
    blocks: Box<dyn Blocks>,
    rate: Option<u32>,
    /// The frames that the header promises, where it can be held to that.
    promised: u64,
    expected: usize,
    /// Decoding stops with the block that reaches this frame.
    wanted: usize,
}

impl Stream {
    fn new(blocks: impl Blocks + 'static, rate: Option<u32>, promised: u64, expected: u64) -> Self {
        let promised = if promised > PLACEHOLDER_FRAMES { 0 } else { promised };
        let expected = expected.min(MOST_FRAMES as u64 + 1) as usize;
        Self { blocks: Box::new(blocks), rate, promised, expected, wanted: usize::MAX }
    }

    fn open(path: &Path) -> Result<Self, String> {
        let mut file = File::open(path).map_err(|error| error.to_string())?;
        let bytes = file.metadata().map_err(|error| error.to_string())?.len();
        if bytes == 0 {
            return Err("it is empty".to_owned());
        }
        if let Some(header) = wav::Header::read(&mut file, bytes) {
            return Ok(header.open(file));
        }
        file.rewind().map_err(|error| error.to_string())?;
        coded::open(file, bytes)
    }

    fn first(self, seconds: f64) -> Self {
        let wanted = self.rate.map_or(usize::MAX, |rate| (seconds * f64::from(rate)).ceil() as usize);
        Self { promised: self.promised.min(wanted as u64), expected: self.expected.min(wanted), wanted, ..self }
    }

    /// Mixes the first `channels`, and gives the peak of the first alone as well.
    fn decode(mut self, channels: usize, spent: &AtomicUsize, job: &Job) -> Result<(Sample, f32), String> {
        let (mut frames, mut planes) = (Vec::new(), Vec::<Vec<f32>>::new());
        let no_room = |_| "there is not enough memory for it".to_owned();
        frames.try_reserve_exact(self.expected).map_err(no_room)?;
        let (mut rate, mut loudest, mut good, mut bad) = (self.rate.unwrap_or(0), 0f32, 0, 0);
        while frames.len() < self.wanted {
            match self.blocks.next(&mut planes) {
                Block::Good { rate: of_block } => (rate, good) = (of_block, good + 1),
                Block::Bad => {
                    bad += 1;
                    continue;
                }
                Block::End => break,
            }
            let length = planes.first().map_or(0, Vec::len);
            if spent.fetch_add(length, Relaxed) > MOST_FRAMES {
                return Err(format!("it needs more memory than the limit of {} MiB", limits::MEMORY_BYTES >> 20));
            }
            if job.is_cancelled() {
                return Err("loading was cancelled".to_owned());
            }
            let (start, mixed) = (frames.len(), &planes[..planes.len().min(channels)]);
            frames.try_reserve(length).map_err(no_room)?;
            frames.resize(start + length, 0.0);
            for plane in mixed {
                frames[start..].iter_mut().zip(plane).for_each(|(sum, frame)| *sum += frame / mixed.len() as f32);
            }
            loudest = loudest.max(mixed.first().map_or(0.0, |first| peak(first)));
        }
        // An MP3 that was cut from a longer one starts with a frame or two that cannot be decoded.
        if bad * 4 > good {
            return Err(DAMAGED.to_owned());
        }
        // Encoders pad and trim their last block.
        if (frames.len() as u64 + u64::from(good > 0) * 2048) * 10 < self.promised * 9 {
            return Err(format!("{DAMAGED}: it ends early"));
        }
        if !(1000..=1_000_000).contains(&rate) {
            return Err(format!("{DAMAGED}: its sample rate is {rate} Hz"));
        }
        if !peak(&frames).is_finite() {
            return Err(format!("{DAMAGED}: some of its values are not numbers"));
        }
        frames.shrink_to_fit();
        Ok((Sample { name: String::new(), sample_rate: rate as f32, frames }, loudest))
    }
}
