//! One sounding body: its track, its delay lines, and their paths to the listener.

use super::line::Line;
use super::medium::{BANDS, Medium};
use super::path::Path;
use super::split::Splitter;
use super::tap::{Origin, View};
use super::track::Track;
use crate::chunk::{Chunk, SILENCE, Span};
use crate::limits::EARS;

/// A line, and its path to the listener.
struct Strand {
    line: Line,
    path: Path<EARS>,
}

impl Strand {
    fn new(medium: &Medium) -> Self {
        Self { line: Line::new(medium.longest), path: Path::default() }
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

#[derive(Clone, Copy, Default)]
pub struct Flags {
    /// As the last tick left it, and as it was when this chunk began.
    pub direct: bool,
    was_direct: bool,
    pub echoing: bool,
    /// A stay has begun since the chunk before.
    pub jumped: bool,
    /// Toward the listener.
    pub shadow: f32,
}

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

    #[inline]
    pub fn begin(&mut self, chunk: u64) {
        self.flags.jumped = self.track.begin(chunk);
        self.flags.was_direct = self.flags.direct;
        self.whole.line.begin();
        if let Some(split) = &mut self.split {
            split.done = 0;
            split.splitter.settle();
            split.strands.iter_mut().for_each(|strand| strand.line.begin());
        }
    }

    #[inline(always)]
    pub fn emit(&mut self, chunk: u64, span: Span, samples: &Chunk) {
        self.whole.line.write(chunk, span, samples);
    }

    /// Brings the bands up to an offset in this chunk. They ring on after the source has stopped.
    #[inline]
    pub fn split(&mut self, medium: &Medium, chunk: u64, end: usize) {
        let Some(split) = self.split.as_mut().filter(|split| split.done < end) else { return };
        let span = std::mem::replace(&mut split.done, end)..end;
        // After a change to a law without bands, they are fed only until their paths have faded out.
        let needed = medium.bands.is_some() || split.strands.iter().any(|it| !it.path.is_idle(it.line.sounded));
        if needed && (self.whole.line.sounded > chunk || split.splitter.is_ringing()) {
            let mut bands = [SILENCE; BANDS];
            split.splitter.run(self.whole.line.window(0), span.clone(), &mut bands);
            for (strand, band) in split.strands.iter_mut().zip(&bands) {
                strand.line.write(chunk, span.clone(), band);
            }
        }
    }

    /// The line that the law sends to the other agents as its band number `band`, and the factor on its travel time.
    #[inline]
    pub fn band(&self, medium: &Medium, band: usize) -> (&Line, f64) {
        match (&medium.bands, &self.split) {
            (Some(bands), Some(split)) => (&split.strands[band].line, bands.speeds[band].recip()),
            _ => (&self.whole.line, 1.0),
        }
    }

    /// Calls `visit` with each path to the listener that has something to hear.
    #[inline(always)]
    pub fn paths(&mut self, view: &View, mut visit: impl FnMut(&mut Path<EARS>, &Origin)) {
        let Self { flags, track, whole, split, .. } = self;
        let bands = view.medium.bands.as_ref();
        // A sound that begins in mid-chunk goes by the tick that began it.
        if whole.line.sounded > view.chunk && whole.path.is_asleep() && whole.line.sounded_before < view.chunk.max(1) {
            flags.was_direct = flags.direct;
        }
        let mut offer = |strand: &mut Strand, slowness: Option<f64>| {
            if !strand.path.is_idle(strand.line.sounded) {
                visit(&mut strand.path, &Origin { line: &strand.line, track, slowness, shadow: flags.shadow });
            }
        };
        offer(whole, if flags.was_direct { Some(0.0) } else { bands.is_none().then_some(1.0) });
        for (band, strand) in split.iter_mut().flat_map(|split| &mut split.strands).enumerate() {
            offer(strand, bands.filter(|_| !flags.was_direct).map(|bands| bands.speeds[band].recip()));
        }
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
