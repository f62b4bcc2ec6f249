//! One sounding body: its track, its delay lines, and their paths to the listener.

use fearless_simd::dispatch;

use super::binaural::HeadFilter;
use super::kernel::line::TravelLine;
use super::medium::law::BANDS;
use super::medium::properties::Medium;
use super::medium::split::Splitter;
use super::motion::facing::Facing;
use super::motion::track::Track;
use super::motion::turn::Turn;
use super::path::batch::{self, PathJob};
use super::path::crossfade::Path;
use super::path::outlet::HEAD_CHANNEL;
use super::path::tap::{ReceiverView, SourceView};
use crate::chunk::{CHUNK, Chunk, SILENCE, Span};
use crate::limits::EARS;
use crate::state::{State, state};

/// The listener can hear a source from so many of its places at once.
const TAPS: usize = 8;

/// A line, and its path to the listener.
#[derive(Clone)]
#[repr(C)]
struct LineAndPath {
    line: TravelLine,
    path: Path<EARS, TAPS>,
}

state!(LineAndPath { line: nested, path: value + no_reset }, before_reset: Self::silence_path);

impl LineAndPath {
    fn new(medium: &Medium) -> Self {
        Self { line: TravelLine::new(medium.longest), path: Path::default() }
    }

    #[inline(always)]
    fn is_idle(&self) -> bool {
        self.path.is_idle(self.line.sounded)
    }

    #[inline(always)]
    fn job<'a>(&'a mut self, body: Body<'a>, slowness: Option<f64>) -> Option<PathJob<'a, EARS, TAPS>> {
        if self.is_idle() {
            return None;
        }
        let Body { track, turn, facing, shadow } = body;
        let origin = SourceView { line: &self.line, track, turn, facing, image: None, slowness, shadow };
        Some(PathJob { path: &mut self.path, origin, channel: 0 })
    }

    fn take_over(&mut self, old: &mut Self, frames: usize) {
        self.line.take_over(&mut old.line, frames);
        self.path = old.path;
        old.silence_path();
    }

    /// A path sets up its taps when it wakes, so they need no clearing.
    fn silence_path(&mut self) {
        self.path.reset();
    }
}

/// What all the bands of a source have in common.
#[derive(Clone, Copy)]
struct Body<'a> {
    track: &'a Track,
    turn: Option<&'a Turn>,
    facing: Option<&'a Facing>,
    shadow: f32,
}

/// What a law with bands adds.
#[derive(Clone)]
struct BandSplit {
    splitter: Splitter,
    routes: [LineAndPath; BANDS],
    /// The offset in this chunk up to which the bands are written.
    done: usize,
}

state!(BandSplit { splitter: nested, routes: nested, done: value });

impl BandSplit {
    #[inline(never)]
    fn feed(&mut self, view: &ReceiverView, whole: &TravelLine, end: usize) {
        let span = std::mem::replace(&mut self.done, end)..end;
        // After a change to a law without bands, they are fed only until their paths have faded out.
        let needed = view.medium.bands.is_some() || self.routes.iter().any(|route| route.path.is_reading());
        if needed && (whole.sounded > view.chunk || self.splitter.is_ringing()) {
            dispatch!(view.kernel.level, simd => {
                let mut bands = [SILENCE; BANDS];
                self.splitter.run(simd, whole.window(0), span.clone(), &mut bands);
                for (route, band) in self.routes.iter_mut().zip(&bands) {
                    route.line.write(view.chunk, span.clone(), band);
                }
            });
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct SourceFlags {
    /// A bit for each frame of this chunk: whether the ticks so far have made it direct there.
    directs: u64,
    /// Whether the listener hears it with no travel time, which is settled for a whole chunk.
    heard_direct: bool,
    pub echoing: bool,
    /// A segment has begun since the chunk before.
    pub jumped: bool,
    /// The depth of the shadow on its way to the listener.
    pub shadow: f32,
}

impl SourceFlags {
    pub fn set_direct(&mut self, offset: usize, direct: bool) {
        let later = u64::MAX << offset;
        self.directs = if direct { self.directs | later } else { self.directs & !later };
    }

    /// Whether the last tick made it direct.
    #[inline]
    pub fn is_direct(&self) -> bool {
        self.directs >> (CHUNK - 1) == 1
    }
}

#[derive(Clone)]
#[repr(C)] // What every chunk touches lies together.
pub struct AirSource {
    pub flags: SourceFlags,
    /// Its place among the hearers.
    pub hearer: Option<u32>,
    /// The source whose waypoints it follows, mostly itself, and the next that follows the same one.
    pub leader: u32,
    pub next_linked: Option<u32>,
    pub turn: Option<Box<Turn>>,
    pub facing: Option<Box<Facing>>,
    /// For a listener on headphones.
    pub head: Option<Box<HeadFilter>>,
    pub track: Track,
    split: Option<Box<BandSplit>>,
    whole: LineAndPath,
}

state!(AirSource {
    flags: value,
    hearer: fixed,
    leader: fixed,
    next_linked: fixed,
    turn: nested,
    facing: nested,
    head: nested,
    track: nested,
    split: nested,
    whole: nested,
});

impl AirSource {
    pub fn new(number: usize, medium: &Medium) -> Self {
        let split = medium.bands.map(|bands| {
            let routes = std::array::from_fn(|_| LineAndPath::new(medium));
            Box::new(BandSplit { splitter: Splitter::new(&bands, medium), routes, done: 0 })
        });
        Self {
            flags: SourceFlags::default(),
            hearer: None,
            leader: number as u32,
            next_linked: None,
            turn: None,
            facing: None,
            head: None,
            track: Track::new(medium),
            split,
            whole: LineAndPath::new(medium),
        }
    }

    /// Whether its line holds no sound.
    #[inline]
    pub fn is_silent(&self) -> bool {
        self.whole.line.is_silent()
    }

    #[inline(always)]
    pub fn begin(&mut self, chunk: u64) {
        self.flags.jumped = self.track.begin(chunk);
        self.flags.heard_direct = self.flags.is_direct();
        self.flags.set_direct(0, self.flags.heard_direct);
        self.whole.line.begin();
        if let Some(turn) = &mut self.turn {
            turn.begin(chunk);
        }
        if let Some(facing) = &mut self.facing {
            facing.begin(chunk);
        }
        if let Some(split) = &mut self.split {
            split.done = 0;
            split.splitter.settle();
            split.routes.iter_mut().for_each(|route| {
                route.line.begin();
                route.line.settle();
            });
        }
    }

    #[inline(always)]
    pub fn emit(&mut self, chunk: u64, span: Span, samples: &Chunk) {
        self.whole.line.write(chunk, span, samples);
    }

    /// Makes its lines ready to be read up to an offset in this chunk. The bands ring on after the source has stopped.
    #[inline(always)]
    pub fn settle(&mut self, view: &ReceiverView, end: usize) {
        self.whole.line.settle();
        if let Some(split) = self.split.as_mut().filter(|split| split.done < end) {
            split.feed(view, &self.whole.line, end);
        }
    }

    /// The line that the law sends to the other agents as its band number `band`, and the factor on its travel time.
    #[inline(always)]
    pub fn band(&self, medium: &Medium, band: usize) -> (&TravelLine, f64) {
        match (&medium.bands, &self.split) {
            (Some(bands), Some(split)) => (&split.routes[band].line, bands.speeds[band].recip()),
            _ => (&self.whole.line, 1.0),
        }
    }

    /// Its line of the whole sound (0) or of a band (from 1), and the factor on its travel time if the law sends it.
    #[inline(always)]
    pub fn line(&self, medium: &Medium, number: usize) -> Option<(&TravelLine, Option<f64>)> {
        let Some(band) = number.checked_sub(1) else {
            return Some((&self.whole.line, medium.bands.is_none().then_some(1.0)));
        };
        Some((&self.split.as_ref()?.routes[band].line, medium.bands.map(|bands| bands.speeds[band].recip())))
    }

    /// Whether the listener has anything to hear. Settles first how a sound that has just begun is heard.
    #[inline(always)]
    pub fn is_audible(&mut self, chunk: u64) -> bool {
        let (whole, mut bands) = (&self.whole, self.split.iter().flat_map(|split| &split.routes));
        // A sound that begins in mid-chunk goes by the tick before it, unless earlier sound is still being heard.
        if whole.path.is_asleep() && whole.line.sounded > chunk && bands.clone().all(|band| band.path.is_asleep()) {
            let offset = whole.line.first_sound();
            self.flags.heard_direct = self.flags.directs >> offset & 1 == 1;
            self.turn.iter_mut().for_each(|turn| turn.start_at(offset));
        }
        !whole.is_idle()
            || bands.any(|band| !band.is_idle())
            || self.head.as_ref().is_some_and(|head| head.is_ringing())
    }

    /// The path to the listener of the whole sound, if it has something to hear.
    #[inline(always)]
    pub fn whole(&mut self, medium: &Medium) -> Option<PathJob<'_, EARS, TAPS>> {
        let slowness = if self.flags.heard_direct { Some(0.0) } else { medium.bands.is_none().then_some(1.0) };
        let (turn, facing) = (self.turn.as_deref(), self.facing.as_deref());
        self.whole.job(Body { track: &self.track, turn, facing, shadow: self.flags.shadow }, slowness)
    }

    /// The same for each band.
    pub fn bands<'a>(&'a mut self, medium: &Medium) -> impl Iterator<Item = PathJob<'a, EARS, TAPS>> + use<'a> {
        let Self { flags, ref track, ref turn, ref facing, ref mut split, .. } = *self;
        let body = Body { track, turn: turn.as_deref(), facing: facing.as_deref(), shadow: flags.shadow };
        let bands = medium.bands;
        split.iter_mut().flat_map(|split| &mut split.routes).enumerate().filter_map(move |(band, route)| {
            let slowness = bands.filter(|_| !flags.heard_direct).map(|bands| bands.speeds[band].recip());
            route.job(body, slowness)
        })
    }

    /// Adds a span of its direct sound to the bus in `mix`, through its head's filter.
    #[inline(never)]
    pub fn add_through_head(&mut self, view: &ReceiverView, span: &Span, mix: &mut [Chunk; HEAD_CHANNEL + 1]) {
        mix[HEAD_CHANNEL] = SILENCE;
        batch::run_apart(view, &mut self.whole(view.medium).into_iter(), span, mix);
        if self.has_bands() {
            batch::run_apart(view, &mut self.bands(view.medium), span, mix);
        }
        // During a jump, and under a law with bands, it comes from several places. One filter serves their mean.
        let routes = self.split.iter().flat_map(|split| &split.routes).chain([&self.whole]);
        let (mut mean, mut total) = (None::<[f32; 3]>, 0.0);
        for (direction, power) in routes.flat_map(|route| route.path.directions(view)).filter(|it| it.1 > 0.0) {
            total += power;
            let so_far = mean.unwrap_or(direction);
            mean = Some(std::array::from_fn(|axis| so_far[axis] + (direction[axis] - so_far[axis]) * power / total));
        }
        if let (Some(head), [ears @ .., sound]) = (&mut self.head, mix) {
            head.add(view.kernel.level, sound, mean, span, ears);
        }
    }

    /// After [`take_over`](Self::take_over), goes on with the old source's head filter.
    pub fn take_head(&mut self, old: &mut Self, same_layout: bool, had_headphones: bool) {
        match (&mut self.head, &mut old.head) {
            (Some(new), Some(old)) => new.adopt(old),
            // Its taps fade out through it.
            (None, Some(_)) if !same_layout => self.head = old.head.take(),
            // It has joined a crowd or left one, so its taps lead to the wrong channels.
            (new, old) if had_headphones && new.is_some() != old.is_some() => {
                let routes = self.split.iter_mut().flat_map(|split| &mut split.routes);
                routes.chain([&mut self.whole]).for_each(LineAndPath::silence_path);
            }
            _ => {}
        }
    }

    pub fn has_bands(&self) -> bool {
        self.split.is_some()
    }

    /// Takes over from `old`, which is left silent. `frames` is the longest travel time to any receiver under the new
    /// law. Where the lines have grown, no older sound is copied than that, or than the listener is hearing now.
    pub fn take_over(&mut self, old: &mut Self, had_bands: bool, frames: f64, medium: &Medium) {
        let routes = old.split.iter().flat_map(|split| &split.routes).chain([&old.whole]);
        let frames = routes.map(|route| route.path.longest_delay()).fold(frames, f64::max) as usize;
        self.flags = old.flags;
        // A path looks up where the source was by its delay, even before any sound has arrived.
        self.track.take_over(&mut old.track, 2 * frames);
        if let (Some(turn), Some(old)) = (&mut self.turn, &mut old.turn) {
            turn.take_over(old);
        }
        match (&mut self.facing, &mut old.facing) {
            (Some(new), Some(old)) => new.take_over(old, 2 * frames),
            (Some(new), None) => new.start_plain(medium),
            // A beam that the code has lost widens smoothly.
            (None, old) => self.facing = old.take(),
        }
        match (&mut self.split, &mut old.split) {
            (Some(new), Some(old)) if had_bands => {
                new.splitter.adopt(&mut old.splitter);
                new.routes.iter_mut().zip(&mut old.routes).for_each(|(new, old)| new.take_over(old, frames));
            }
            (Some(new), _) if !old.whole.line.is_silent() => new.splitter.fade_in(),
            (None, Some(_)) if had_bands => self.split = old.split.take(),
            _ => {}
        }
        self.whole.take_over(&mut old.whole, frames);
    }
}
