//! The paths of several images of one source to one receiver.

use crate::acoustics::medium::law::BANDS;
use crate::acoustics::medium::properties::Medium;
use crate::acoustics::path::batch::{self, PathJob};
use crate::acoustics::path::crossfade::Path;
use crate::acoustics::path::image::Image;
use crate::acoustics::path::tap::{ReceiverView, SourceView};
use crate::acoustics::source::AirSource;
use crate::chunk::{Chunk, Span};
use crate::state::state;

/// With two taps, enough for one crossfade at a time: there are very many of these.
type EchoPath<const EARS: usize> = Path<EARS, 2>;

/// Those that read one of the source's lines.
#[derive(Clone)]
struct LinePaths<const EARS: usize> {
    paths: Box<[EchoPath<EARS>]>,
    /// Whether any is awake. If none is, they have heard all up to this value of the line's `sounded`.
    awake: bool,
    drained: u64,
    /// They are yet to be reset. That is put off, so that a reset takes no longer in a room.
    stale: bool,
}

state!(impl[const EARS: usize] LinePaths<EARS> {
    paths: buffer + no_reset + swapped,
    awake: value,
    drained: value,
    stale: value(true),
});

impl<const EARS: usize> LinePaths<EARS> {
    #[inline(always)]
    fn is_idle(&self, sounded: u64) -> bool {
        self.paths.is_empty() || !self.awake && sounded <= self.drained
    }

    fn freshen(&mut self) {
        if std::mem::take(&mut self.stale) {
            self.paths.iter_mut().for_each(Path::reset);
        }
    }

    /// It keeps the longer list of paths, so that those which are no longer wanted can fade out.
    fn take_over(&mut self, old: &mut Self) {
        if old.paths.len() >= self.paths.len() {
            std::mem::swap(self, old);
        } else {
            self.paths[..old.paths.len()].swap_with_slice(&mut old.paths);
            (self.awake, self.stale) = (std::mem::take(&mut old.awake), old.stale);
        }
        self.drained = 0;
    }
}

/// The source of a bundle's images.
#[derive(Clone, Copy)]
pub struct Emitter<'a> {
    pub source: &'a AirSource,
    /// Whether its beam counts.
    pub beamed: bool,
    /// The depth of the shadow on each path.
    pub shadow: f32,
}

/// For the whole sound, then for each band of a law that has them.
#[derive(Clone)]
pub struct Bundle<const EARS: usize> {
    lines: [LinePaths<EARS>; 1 + BANDS],
}

state!(impl[const EARS: usize] Bundle<EARS> { lines: nested });

impl<const EARS: usize> Bundle<EARS> {
    pub fn new(images: usize, medium: &Medium) -> Self {
        let line = |line: usize| {
            let count = if (line > 0) == medium.bands.is_some() { images } else { 0 };
            LinePaths { paths: vec![Path::default(); count].into(), awake: false, drained: 0, stale: false }
        };
        Self { lines: std::array::from_fn(line) }
    }

    /// Whether there is anything to hear.
    #[inline]
    pub fn is_audible(&self, source: &AirSource, medium: &Medium) -> bool {
        let is_audible = |(number, line): (usize, &LinePaths<EARS>)| {
            !line.paths.is_empty() && source.line(medium, number).is_some_and(|(sound, _)| !line.is_idle(sound.sounded))
        };
        self.lines.iter().enumerate().any(is_audible)
    }

    pub fn is_awake(&self) -> bool {
        self.lines.iter().any(|line| line.awake)
    }

    /// Whether the paths of one image are free for another. If so, they are made ready for the sound that is in flight.
    pub fn claim(&mut self, image: usize) -> bool {
        self.lines.iter_mut().for_each(LinePaths::freshen);
        let mut paths = self.lines.iter().filter_map(|line| line.paths.get(image)).peekable();
        let is_free = paths.peek().is_some() && !paths.any(Path::is_reading);
        if is_free {
            for line in &mut self.lines {
                line.drained = 0;
                line.paths.get_mut(image).into_iter().filter(|path| !path.is_asleep()).for_each(Path::reset);
            }
        }
        is_free
    }

    /// The sum of the gains of the paths of the whole sound, or of one band.
    pub fn gain(&self) -> f32 {
        let sum = |line: &LinePaths<EARS>| line.paths.iter().map(Path::gain).sum::<f32>();
        self.lines.iter().filter(|line| line.awake).map(sum).fold(0.0, f32::max)
    }

    /// Adds a span to `channels`. For each image's number, `image` gives the image, or `None` to fade it out, and the
    /// first of its channels.
    #[inline(always)]
    pub fn add<'a>(
        &mut self,
        view: &ReceiverView,
        Emitter { source, beamed, shadow }: Emitter,
        span: &Span,
        channels: &mut [Chunk],
        image: impl Fn(usize) -> (Option<Image<'a>>, usize),
    ) {
        let (track, facing) = (&source.track, source.facing.as_deref().filter(|_| beamed));
        for (number, own) in self.lines.iter_mut().enumerate().filter(|(_, own)| !own.paths.is_empty()) {
            let Some((line, slowness)) = source.line(view.medium, number) else { continue };
            if own.is_idle(line.sounded) {
                continue;
            }
            own.freshen();
            let mut jobs = own.paths.iter_mut().enumerate().filter_map(|(index, path)| {
                let (image, channel) = image(index);
                let slowness = slowness.filter(|_| image.is_some());
                // In mid-chunk this would make the output depend on the spans.
                if slowness.is_none() && span.start == 0 && !path.is_asleep() && !path.is_reading() {
                    path.reset();
                }
                let is_idle = if slowness.is_some() { path.is_idle(line.sounded) } else { path.is_asleep() };
                let origin = SourceView { line, track, turn: None, facing, image, slowness, shadow };
                (!is_idle).then_some(PathJob { path, origin, channel })
            });
            batch::run_apart(view, &mut jobs, span, channels);
            own.awake = !own.paths.iter().all(Path::is_asleep);
            own.drained = line.sounded;
        }
    }

    /// Goes on from `old`, which is left silent.
    pub fn take_over(&mut self, old: &mut Self) {
        self.lines.iter_mut().zip(&mut old.lines).for_each(|(new, old)| new.take_over(old));
    }
}
