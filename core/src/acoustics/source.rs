//! One sounding body: its track, its delay lines, and their paths to the listener.

use fearless_simd::dispatch;

use super::batch::Job;
use super::line::Line;
use super::medium::{BANDS, Medium};
use super::path::Path;
use super::split::Splitter;
use super::tap::{Origin, View};
use super::track::Track;
use crate::chunk::{CHUNK, Chunk, SILENCE, Span};
use crate::limits::EARS;

/// The listener can hear a source from so many of its places at once.
const TAPS: usize = 4;

/// A line, and its path to the listener.
#[repr(C)]
struct Strand {
    line: Line,
    path: Path<EARS, TAPS>,
}

impl Strand {
    fn new(medium: &Medium) -> Self {
        Self { line: Line::new(medium.longest), path: Path::default() }
    }

    #[inline(always)]
    fn is_idle(&self) -> bool {
        self.path.is_idle(self.line.sounded)
    }

    #[inline(always)]
    fn job<'a>(&'a mut self, track: &'a Track, slowness: Option<f64>, shadow: f32) -> Option<Job<'a, EARS, TAPS>> {
        if self.is_idle() {
            return None;
        }
        Some(Job { path: &mut self.path, origin: Origin { line: &self.line, track, slowness, shadow }, channel: 0 })
    }

    fn adopt(&mut self, old: &mut Self) {
        self.line.adopt(&mut old.line);
        self.path = old.path;
        old.path.reset();
    }

    fn reset(&mut self) {
        self.line.reset();
        self.path.reset();
    }
}

/// What a law with bands adds.
struct Split {
    splitter: Splitter,
    strands: [Strand; BANDS],
    /// The offset in this chunk up to which the bands are written.
    done: usize,
}

impl Split {
    #[inline(never)]
    fn feed(&mut self, view: &View, whole: &Line, end: usize) {
        let span = std::mem::replace(&mut self.done, end)..end;
        // After a change to a law without bands, they are fed only until their paths have faded out.
        let needed = view.medium.bands.is_some() || self.strands.iter().any(|strand| strand.path.is_reading());
        if needed && (whole.sounded > view.chunk || self.splitter.is_ringing()) {
            dispatch!(view.kernel.level, simd => {
                let mut bands = [SILENCE; BANDS];
                self.splitter.run(simd, whole.window(0), span.clone(), &mut bands);
                for (strand, band) in self.strands.iter_mut().zip(&bands) {
                    strand.line.write(view.chunk, span.clone(), band);
                }
            });
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Flags {
    /// A bit for each frame of this chunk, as the ticks so far have left it.
    directs: u64,
    /// What the paths go by throughout this chunk.
    heard_direct: bool,
    pub echoing: bool,
    /// A stay has begun since the chunk before.
    pub jumped: bool,
    /// Toward the listener.
    pub shadow: f32,
}

impl Flags {
    pub fn set_direct(&mut self, offset: usize, direct: bool) {
        let later = u64::MAX << offset;
        self.directs = if direct { self.directs | later } else { self.directs & !later };
    }

    /// As the last tick left it.
    #[inline]
    pub fn is_direct(&self) -> bool {
        self.directs >> (CHUNK - 1) == 1
    }
}

#[repr(C)] // What every chunk touches lies together.
pub struct Source {
    pub flags: Flags,
    /// Its place among the hearers.
    pub hearer: Option<usize>,
    pub track: Track,
    split: Option<Box<Split>>,
    whole: Strand,
}

impl Source {
    pub fn new(medium: &Medium) -> Self {
        let split = medium.bands.map(|bands| {
            let strands = std::array::from_fn(|_| Strand::new(medium));
            Box::new(Split { splitter: Splitter::new(&bands, medium), strands, done: 0 })
        });
        Self { flags: Flags::default(), hearer: None, track: Track::new(medium), split, whole: Strand::new(medium) }
    }

    pub fn bytes(medium: &Medium) -> usize {
        let line = Line::bytes(medium.longest);
        size_of::<Self>() + Track::bytes(medium) + line + medium.bands.map_or(0, |_| size_of::<Split>() + BANDS * line)
    }

    #[inline(always)]
    pub fn begin(&mut self, chunk: u64) {
        self.flags.jumped = self.track.begin(chunk);
        self.flags.heard_direct = self.flags.is_direct();
        self.flags.set_direct(0, self.flags.heard_direct);
        self.whole.line.begin();
        if let Some(split) = &mut self.split {
            split.done = 0;
            split.splitter.settle();
            split.strands.iter_mut().for_each(|strand| {
                strand.line.begin();
                strand.line.settle();
            });
        }
    }

    #[inline(always)]
    pub fn emit(&mut self, chunk: u64, span: Span, samples: &Chunk) {
        self.whole.line.write(chunk, span, samples);
    }

    /// Makes its lines ready to be read up to an offset in this chunk. The bands ring on after the source has stopped.
    #[inline(always)]
    pub fn settle(&mut self, view: &View, end: usize) {
        self.whole.line.settle();
        if let Some(split) = self.split.as_mut().filter(|split| split.done < end) {
            split.feed(view, &self.whole.line, end);
        }
    }

    /// The line that the law sends to the other agents as its band number `band`, and the factor on its travel time.
    #[inline(always)]
    pub fn band(&self, medium: &Medium, band: usize) -> (&Line, f64) {
        match (&medium.bands, &self.split) {
            (Some(bands), Some(split)) => (&split.strands[band].line, bands.speeds[band].recip()),
            _ => (&self.whole.line, 1.0),
        }
    }

    /// Whether the listener has anything to hear. Settles first how a sound that has just begun is heard.
    #[inline(always)]
    pub fn is_audible(&mut self, chunk: u64) -> bool {
        let (whole, mut bands) = (&self.whole, self.split.iter().flat_map(|split| &split.strands));
        // A sound that begins in mid-chunk goes by the tick before it, unless earlier sound is still being heard.
        if whole.path.is_asleep() && whole.line.sounded > chunk && bands.clone().all(|band| band.path.is_asleep()) {
            self.flags.heard_direct = self.flags.directs >> whole.line.first_sound() & 1 == 1;
        }
        !whole.is_idle() || bands.any(|band| !band.is_idle())
    }

    /// The path to the listener of the whole sound, if it has something to hear.
    #[inline(always)]
    pub fn whole(&mut self, medium: &Medium) -> Option<Job<'_, EARS, TAPS>> {
        let slowness = if self.flags.heard_direct { Some(0.0) } else { medium.bands.is_none().then_some(1.0) };
        self.whole.job(&self.track, slowness, self.flags.shadow)
    }

    /// The same for each band.
    pub fn bands<'a>(&'a mut self, medium: &Medium) -> impl Iterator<Item = Job<'a, EARS, TAPS>> + use<'a> {
        let (Self { flags, track, split, .. }, bands) = (self, medium.bands);
        let (flags, track) = (*flags, &*track);
        split.iter_mut().flat_map(|split| &mut split.strands).enumerate().filter_map(move |(band, strand)| {
            let slowness = bands.filter(|_| !flags.heard_direct).map(|bands| bands.speeds[band].recip());
            strand.job(track, slowness, flags.shadow)
        })
    }

    pub fn has_bands(&self) -> bool {
        self.split.is_some()
    }

    /// Takes over from `old`, which is left silent.
    pub fn adopt(&mut self, old: &mut Self, had_bands: bool) {
        self.flags = old.flags;
        self.track.adopt(&mut old.track);
        match (&mut self.split, &mut old.split) {
            (Some(new), Some(old)) if had_bands => {
                std::mem::swap(&mut new.splitter, &mut old.splitter);
                new.strands.iter_mut().zip(&mut old.strands).for_each(|(new, old)| new.adopt(old));
            }
            (Some(new), _) if !old.whole.line.is_silent() => new.splitter.fade_in(),
            (None, Some(_)) if had_bands => self.split = old.split.take(),
            _ => {}
        }
        self.whole.adopt(&mut old.whole);
    }

    pub fn reset(&mut self) {
        self.flags = Flags::default();
        self.track.reset();
        self.whole.reset();
        if let Some(split) = &mut self.split {
            split.splitter.reset();
            split.strands.iter_mut().for_each(Strand::reset);
        }
    }
}
