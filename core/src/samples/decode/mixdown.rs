//! From a stream's channels to a sample's mid and side, within the limit on memory.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::stream::{Block, DAMAGED, MOST_VALUES, Markers, Stream};
use crate::chunk::peak;
use crate::limits;
use crate::samples::job::Job;
use crate::samples::sample::Sample;

/// Channels cancel each other if their sum has less than this share of their power, which a pair does when its
/// correlation is under -0.75. One of them was then wired the wrong way round.
const CANCELLING: f64 = 0.25;
/// An encoder pads by a few blocks at most. More than this is audio that the header does not know of.
const MOST_PADDING: usize = 4608;

/// What is kept of a file's channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channels {
    /// Their mean.
    Mono,
    /// The first two as left and right, and any others in the middle.
    Stereo,
}

impl Channels {
    pub(super) fn kept_of(self, channels: usize) -> usize {
        if self == Self::Stereo && channels > 1 { 2 } else { 1 }
    }
}

/// A file's sound.
#[derive(Debug)]
pub struct Decoded {
    /// It has no name yet.
    pub sample: Sample,
    /// What is wrong with the file, if this is only what could be saved. It reads on from the file's name.
    pub damage: Option<String>,
}

/// The memory that the files of one load share, and the job that may cancel it.
#[derive(Default)]
pub struct Budget {
    spent: AtomicUsize,
    job: Job,
}

impl Budget {
    /// How many values it holds.
    pub const VALUES: usize = MOST_VALUES;

    /// With nothing spent.
    pub fn new(job: &Job) -> Self {
        Self { spent: AtomicUsize::new(0), job: job.clone() }
    }

    /// With `values` spent already.
    pub fn after(self, values: usize) -> Self {
        Self { spent: AtomicUsize::new(values), ..self }
    }

    /// The values decoded so far.
    pub fn spent(&self) -> usize {
        self.spent.load(Relaxed)
    }

    /// Counts more values, and fails past the limit or once the job is cancelled.
    pub fn spend(&self, values: usize) -> Result<(), String> {
        if self.spent.fetch_add(values, Relaxed) > MOST_VALUES {
            return Err(too_long());
        }
        if self.job.is_cancelled() { Err("loading was cancelled".to_owned()) } else { Ok(()) }
    }
}

fn too_long() -> String {
    format!("it needs more memory than the limit of {} MiB", limits::MEMORY_BYTES >> 20)
}

/// `open` is called a second time for channels that cancel in mono.
pub fn mix_down(open: impl Fn() -> Result<Stream, String>, kept: Channels, budget: &Budget) -> Result<Decoded, String> {
    let mut mix = Mix::of(open()?, usize::MAX, kept, budget)?;
    if mix.power_of_sum < CANCELLING * mix.power_of_channels {
        if mix.side.is_empty() || mix.channels > 2 {
            // The first channel stands for all.
            budget.spent.fetch_sub(mix.mid.len() + mix.side.len(), Relaxed);
            drop(mix);
            mix = Mix::of(open()?, 1, Channels::Mono, budget)?;
        } else {
            // This turns the right channel over.
            std::mem::swap(&mut mix.mid, &mut mix.side);
        }
    }
    if peak(&mix.side) == 0.0 {
        mix.side = Vec::new();
    }
    let Mix { mid, side, rate, damage, markers, .. } = mix;
    let sustain_loop = markers.sustain_loop.map(|frames| frames.start..frames.end.min(mid.len()));
    let mut sample = Sample::mono("", rate as f32, mid);
    sample.side = side;
    sample.root = markers.root;
    sample.sustain_loop = sustain_loop.filter(|frames| frames.len() > 1);
    Ok(Decoded { sample, damage })
}

#[derive(Default)]
struct Mix {
    mid: Vec<f32>,
    side: Vec<f32>,
    rate: u32,
    channels: usize,
    power_of_sum: f64,
    power_of_channels: f64,
    /// Values that were not numbers, and are now zeros.
    blanked: usize,
    damage: Option<String>,
    markers: Markers,
}

impl Mix {
    /// Of the first `most` channels.
    fn of(mut stream: Stream, most: usize, kept: Channels, budget: &Budget) -> Result<Self, String> {
        let mut mix = Self { rate: stream.rate.unwrap_or(0), markers: stream.markers.clone(), ..Self::default() };
        let kept = kept.kept_of(stream.channels);
        if stream.expected * kept > MOST_VALUES {
            return Err(too_long());
        }
        mix.reserve(stream.expected + MOST_PADDING, kept)?;
        let mut planes = Vec::new();
        let (mut good, mut bad, mut gaps) = (0, 0, 0);
        while mix.mid.len() < stream.wanted {
            match stream.blocks.next(&mut planes) {
                Block::Good { rate } => {
                    let frames = planes.first().map_or(0, Vec::len);
                    budget.spend(frames * kept)?;
                    if mix.mid.capacity() - mix.mid.len() < frames {
                        // Doubling could take as much memory again as the limit allows.
                        mix.reserve(frames.max(mix.mid.len() / 8), kept)?;
                    }
                    let channels = planes.len().min(most);
                    mix.add(&mut planes[..channels], frames, kept);
                    mix.rate = rate;
                    good += 1;
                }
                // An MP3 that was cut from a longer one starts with a frame or two that cannot be decoded.
                Block::Bad => (bad, gaps) = (bad + 1, gaps + usize::from(good > 0)),
                Block::End => break,
            }
        }
        // What is mostly undecodable was never audio of this kind.
        if bad * 4 > good {
            return Err(DAMAGED.to_owned());
        }
        mix.finish(&stream, gaps)
    }

    fn reserve(&mut self, frames: usize, kept: usize) -> Result<(), String> {
        let reserved = [&mut self.mid, &mut self.side]
            .into_iter()
            .take(kept)
            .try_for_each(|values| values.try_reserve_exact(frames));
        reserved.map_err(|_| "there is not enough memory for it".to_owned())
    }

    fn add(&mut self, planes: &mut [Vec<f32>], frames: usize, kept: usize) {
        let start = self.mid.len();
        let count = planes.len() as f32;
        self.channels = planes.len();
        self.mid.resize(start + frames, 0.0);
        for plane in planes.iter_mut() {
            if !peak(plane).is_finite() {
                for value in plane.iter_mut().filter(|value| !value.is_finite()) {
                    *value = 0.0;
                    self.blanked += 1;
                }
            }
            self.mid[start..].iter_mut().zip(&*plane).for_each(|(sum, value)| *sum += value / count);
        }
        if let [left, right, ..] = &*planes {
            self.power_of_sum += power(&self.mid[start..]) * f64::from(count * count);
            self.power_of_channels += planes.iter().map(|plane| power(plane)).sum::<f64>();
            if kept == 2 {
                self.side.extend(left.iter().zip(right).map(|(left, right)| left / count - right / count));
            }
        }
        if kept == 2 {
            self.side.resize(self.mid.len(), 0.0);
        }
    }

    fn finish(mut self, stream: &Stream, gaps: usize) -> Result<Self, String> {
        if !(1000..=1_000_000).contains(&self.rate) {
            return Err(format!("{DAMAGED}: its sample rate is {} Hz", self.rate));
        }
        if self.blanked * 10 > self.mid.len() * self.channels {
            return Err(format!("{DAMAGED}: many of its values are not numbers"));
        }
        let promised = stream.promised as usize;
        if stream.is_padded && promised > 0 && self.mid.len().saturating_sub(promised) <= MOST_PADDING {
            self.mid.truncate(promised);
            self.side.truncate(promised);
        }
        // A header's length may be rounded to a millisecond.
        let is_short = stream.is_cut_short || self.mid.len() + (self.rate as usize / 500) < promised;
        let seconds = self.mid.len() as f64 / f64::from(self.rate);
        self.damage = if gaps > 0 || self.blanked > 0 {
            Some("is damaged: the parts that could be read are played".to_owned())
        } else if is_short && self.mid.len() < stream.wanted {
            Some(format!("is cut short or damaged: the {seconds:.2} s that are there are played"))
        } else {
            None
        };
        self.mid.shrink_to_fit();
        self.side.shrink_to_fit();
        Ok(self)
    }
}

fn power(values: &[f32]) -> f64 {
    // Separate sums let the compiler vectorise them.
    let (groups, rest) = values.as_chunks::<8>();
    let sums = groups.iter().fold([0f32; 8], |sums, group| std::array::from_fn(|at| sums[at] + group[at] * group[at]));
    sums.into_iter().chain(rest.iter().map(|value| value * value)).map(f64::from).sum()
}
