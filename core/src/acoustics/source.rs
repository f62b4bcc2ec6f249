//! One sounding body: its track, its delay lines, and their paths to the listener.

use std::mem::offset_of;

use fearless_simd::dispatch;

use super::binaural::HeadFilter;
use super::kernel::line::TravelLine;
use super::medium::law::BANDS;
use super::medium::properties::Medium;
use super::medium::split::Splitter;
use super::motion::facing::Facing;
use super::motion::track::Track;
use super::motion::turn::Turn;
use super::motion::waypoint::Waypoint;
use super::path::batch::{self, PathJob};
use super::path::crossfade::Path;
use super::path::outlet::HEAD_CHANNEL;
use super::path::tap::{ReceiverView, SourceView};
use super::sizing::Lengths;
use super::stretch::Stretch;
use crate::chunk::{CHUNK, Chunk, SILENCE, Span};
use crate::dsp::prefetch_bytes;
use crate::limits::EARS;
use crate::point::Point3;
use crate::scene::Layout;
use crate::state::{State, state};

/// How much of a source's start is touched by each chunk's beginning, with the legs of steady motion, and by its path.
const BEGIN_BYTES: usize = offset_of!(AirSource, track) + Track::BUSY_BYTES;
const PATH_BYTES: usize = offset_of!(AirSource, track) + Track::READ_BYTES;
/// The listener can hear a source from so many of its places at once.
const TAPS: usize = 8;

/// The path to a listener with one or two ears, which takes half the memory of one to any listener.
type NarrowPath = Path<2, TAPS>;
type WidePath = Path<EARS, TAPS>;

/// A band's line, and its path to the listener.
#[derive(Clone)]
#[repr(C)]
struct LineAndPath {
    line: TravelLine,
    path: WidePath,
}

state!(LineAndPath { line: nested, path: value + no_reset }, before_reset: Self::silence_path);

impl LineAndPath {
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

impl<'a> Body<'a> {
    /// The work for a path from one of its lines, if that has something to hear.
    #[inline(always)]
    fn job<const EARS: usize>(
        self,
        line: &'a TravelLine,
        path: &'a mut Path<EARS, TAPS>,
        slowness: Option<f64>,
    ) -> Option<PathJob<'a, EARS, TAPS>> {
        let Self { track, turn, facing, shadow } = self;
        let origin = SourceView { line, track, turn, facing, image: None, slowness, shadow };
        (!path.is_idle(line.sounded)).then_some(PathJob { path, origin, channel: 0 })
    }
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
    #[cold]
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
#[repr(C, align(64))] // What every chunk touches lies together.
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
    split: Option<Box<BandSplit>>,
    /// The path of the whole sound, for a layout that is not narrow. After a change of layout, the other one fades out.
    wide: Option<Box<WidePath>>,
    /// The most metres that it has been from the listener's home, if its lines can grow.
    furthest: f64,
    /// A delay that they and its track are known to hold.
    held: f64,
    line: TravelLine,
    pub track: Track,
    narrow: NarrowPath,
}

state!(AirSource {
    flags: value,
    hearer: fixed,
    leader: fixed,
    next_linked: fixed,
    turn: nested,
    facing: nested,
    head: nested,
    split: nested,
    wide: nested,
    furthest: value,
    held: value,
    line: nested,
    track: nested,
    narrow: nested,
});

/// Whether a layout's paths are [`NarrowPath`]s.
#[inline(always)]
fn is_narrow(layout: Layout) -> bool {
    matches!(layout, Layout::Mono | Layout::Stereo)
}

impl AirSource {
    pub fn new(number: usize, medium: &Medium, layout: Layout, lengths: Lengths) -> Self {
        let split = medium.bands.map(|bands| {
            let routes = std::array::from_fn(|_| LineAndPath { line: TravelLine::new(lengths), path: Path::default() });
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
            split,
            wide: (!is_narrow(layout)).then(Box::default),
            furthest: 0.0,
            held: 0.0,
            line: TravelLine::new(lengths),
            track: Track::of(lengths, medium),
            narrow: Path::default(),
        }
    }

    /// Whether its line holds no sound.
    #[inline]
    pub fn is_silent(&self) -> bool {
        self.line.is_silent()
    }

    /// Heads for a waypoint, or jumps there if that needs more than `fastest` metres per frame.
    pub fn place(&mut self, waypoint: Waypoint, fastest: f64, medium: &Medium, home: Option<Point3>) {
        self.track.place(waypoint, fastest, medium);
        if let Some(facing) = &mut self.facing {
            facing.place(waypoint, medium);
        }
        home.into_iter().for_each(|home| self.reach(waypoint.place() - home));
    }

    #[inline(always)]
    fn reach(&mut self, from_home: Point3) {
        if from_home.dot(from_home) > self.furthest * self.furthest {
            self.furthest = from_home.length().min(f32::MAX.into());
        }
    }

    /// Before [`begin`](Self::begin), where lines can grow.
    #[inline(always)]
    pub fn hold(&mut self, stretch: &Stretch, home: Point3) {
        // A body that lands under way may be outside all of its waypoints.
        if self.flags.jumped {
            self.reach(self.track.roughly() - home);
        }
        if stretch.soon(self.furthest) > self.held {
            self.grow(stretch);
        }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, stretch: &Stretch) {
        let need = stretch.need(self.furthest, self.leader);
        self.track.hold(need);
        self.line.hold(need);
        self.held = self.line.longest().min(self.track.longest());
        for route in self.split.iter_mut().flat_map(|split| &mut split.routes) {
            route.line.hold(need);
            self.held = self.held.min(route.line.longest());
        }
    }

    /// Prefetches what [`begin`](Self::begin) touches.
    #[inline(always)]
    pub fn prefetch(&self) {
        prefetch_bytes(self, BEGIN_BYTES);
    }

    /// Prefetches what [`emit`](Self::emit) touches: first the line's own fields, and later its samples.
    #[inline(always)]
    pub fn prefetch_line(&self) {
        prefetch_bytes(&self.line, size_of::<TravelLine>());
    }

    #[inline(always)]
    pub fn prefetch_samples(&self) {
        self.line.prefetch_head();
    }

    /// Prefetches what the listener's path touches.
    #[inline(always)]
    pub fn prefetch_path(&self) {
        prefetch_bytes(self, PATH_BYTES);
        self.narrow.prefetch();
    }

    #[inline(always)]
    pub fn begin(&mut self, chunk: u64) {
        self.flags.jumped = self.track.begin(chunk);
        self.flags.heard_direct = self.flags.is_direct();
        self.flags.set_direct(0, self.flags.heard_direct);
        self.line.begin();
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
        self.line.write(chunk, span, samples);
    }

    /// Makes its lines ready to be read up to an offset in this chunk. The bands ring on after the source has stopped.
    #[inline(always)]
    pub fn settle(&mut self, view: &ReceiverView, end: usize) {
        self.line.settle();
        if let Some(split) = self.split.as_mut().filter(|split| split.done < end) {
            split.feed(view, &self.line, end);
        }
    }

    /// The line that the law sends to the other agents as its band number `band`, and the factor on its travel time.
    #[inline(always)]
    pub fn band(&self, medium: &Medium, band: usize) -> (&TravelLine, f64) {
        match (&medium.bands, &self.split) {
            (Some(bands), Some(split)) => (&split.routes[band].line, bands.speeds[band].recip()),
            _ => (&self.line, 1.0),
        }
    }

    /// Its line of the whole sound (0) or of a band (from 1), and the factor on its travel time if the law sends it.
    #[inline(always)]
    pub fn line(&self, medium: &Medium, number: usize) -> Option<(&TravelLine, Option<f64>)> {
        let Some(band) = number.checked_sub(1) else {
            return Some((&self.line, medium.bands.is_none().then_some(1.0)));
        };
        Some((&self.split.as_ref()?.routes[band].line, medium.bands.map(|bands| bands.speeds[band].recip())))
    }

    /// Whether the listener has anything to hear. Settles first how a sound that has just begun is heard.
    #[inline(always)]
    pub fn is_audible(&mut self, view: &ReceiverView) -> bool {
        !self.narrow.is_asleep() || self.wakes_or_rings(view)
    }

    #[inline(always)]
    fn wakes_or_rings(&mut self, view: &ReceiverView) -> bool {
        let mut bands = self.split.iter().flat_map(|split| &split.routes);
        let is_asleep = self.wide.as_ref().is_none_or(|wide| wide.is_asleep());
        // A sound that begins in mid-chunk goes by the tick before it, unless earlier sound is still being heard.
        if is_asleep && self.line.sounded > view.chunk && bands.clone().all(|band| band.path.is_asleep()) {
            let offset = self.line.first_sound();
            self.flags.heard_direct = self.flags.directs >> offset & 1 == 1;
            self.turn.iter_mut().for_each(|turn| turn.start_at(offset));
        }
        let sounded = self.line.sounded;
        let is_idle = match &self.wide {
            Some(wide) if !is_narrow(view.layout) => wide.is_idle(sounded),
            _ => self.narrow.is_idle(sounded),
        };
        !is_asleep
            || !is_idle
            || bands.any(|band| !band.path.is_idle(band.line.sounded))
            || self.head.as_ref().is_some_and(|head| head.is_ringing())
    }

    #[inline(always)]
    fn slowness(&self, medium: &Medium) -> Option<f64> {
        if self.flags.heard_direct { Some(0.0) } else { medium.bands.is_none().then_some(1.0) }
    }

    /// The narrow path to the listener of the whole sound, if it has something to hear.
    #[inline(always)]
    pub fn narrow(&mut self, view: &ReceiverView) -> Option<PathJob<'_, 2, TAPS>> {
        let slowness = self.slowness(view.medium).filter(|_| is_narrow(view.layout));
        if !is_narrow(view.layout) && !self.narrow.fades_out() {
            return None;
        }
        let (turn, facing) = (self.turn.as_deref(), self.facing.as_deref());
        Body { track: &self.track, turn, facing, shadow: self.flags.shadow }.job(&self.line, &mut self.narrow, slowness)
    }

    /// The same for the wide one.
    #[inline(always)]
    pub fn wide(&mut self, view: &ReceiverView) -> Option<PathJob<'_, EARS, TAPS>> {
        let slowness = self.slowness(view.medium).filter(|_| !is_narrow(view.layout));
        let wide = self.wide.as_deref_mut()?;
        if is_narrow(view.layout) && !wide.fades_out() {
            return None;
        }
        let (turn, facing) = (self.turn.as_deref(), self.facing.as_deref());
        Body { track: &self.track, turn, facing, shadow: self.flags.shadow }.job(&self.line, wide, slowness)
    }

    /// The same for each band.
    pub fn bands<'a>(&'a mut self, medium: &Medium) -> impl Iterator<Item = PathJob<'a, EARS, TAPS>> + use<'a> {
        let Self { flags, ref track, ref turn, ref facing, ref mut split, .. } = *self;
        let body = Body { track, turn: turn.as_deref(), facing: facing.as_deref(), shadow: flags.shadow };
        let bands = medium.bands;
        split.iter_mut().flat_map(|split| &mut split.routes).enumerate().filter_map(move |(band, route)| {
            let slowness = bands.filter(|_| !flags.heard_direct).map(|bands| bands.speeds[band].recip());
            body.job(&route.line, &mut route.path, slowness)
        })
    }

    /// Adds a span of its direct sound to the bus in `mix`, through its head's filter.
    #[inline(never)]
    pub fn add_through_head(&mut self, view: &ReceiverView, span: &Span, mix: &mut [Chunk; HEAD_CHANNEL + 1]) {
        mix[HEAD_CHANNEL] = SILENCE;
        batch::run_apart(view, &mut self.wide(view).into_iter(), span, mix);
        if self.has_bands() {
            batch::run_apart(view, &mut self.bands(view.medium), span, mix);
        }
        // During a jump, and under a law with bands, it comes from several places. One filter serves their mean.
        let (mut mean, mut total) = (None::<[f32; 3]>, 0.0);
        for (direction, power) in self.wide_paths().flat_map(|path| path.directions(view)).filter(|it| it.1 > 0.0) {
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
                routes.map(|route| &mut route.path).chain(self.wide.as_deref_mut()).for_each(Path::reset);
            }
            _ => {}
        }
    }

    #[inline(always)]
    pub fn has_bands(&self) -> bool {
        self.split.is_some()
    }

    /// Whether it has any path but the narrow one.
    #[inline(always)]
    pub fn has_wide_paths(&self) -> bool {
        self.wide.is_some() | self.split.is_some() | self.head.is_some()
    }

    fn wide_paths(&self) -> impl Iterator<Item = &WidePath> {
        self.split.iter().flat_map(|split| &split.routes).map(|route| &route.path).chain(self.wide.as_deref())
    }

    /// Goes by as far a place as another source has been, whose home was so many metres from its own.
    pub fn reach_as_far_as(&mut self, other: &Self, moved: f64) {
        self.furthest = other.furthest + moved;
    }

    /// Takes over from `old`, which is left silent. `frames` is the longest travel time to any receiver under the new
    /// law. Where the lines have grown, no older sound is copied than that, or than the listener is hearing now.
    pub fn take_over(&mut self, old: &mut Self, had_bands: bool, frames: f64, medium: &Medium) {
        let frames = frames.max(old.narrow.longest_delay());
        let frames = old.wide_paths().map(Path::longest_delay).fold(frames, f64::max) as usize;
        (self.flags, old.held) = (old.flags, 0.0);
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
            (Some(new), _) if !old.line.is_silent() => new.splitter.fade_in(),
            (None, Some(_)) if had_bands => self.split = old.split.take(),
            _ => {}
        }
        self.line.take_over(&mut old.line, frames);
        self.narrow = old.narrow;
        old.narrow.reset();
        match (&mut self.wide, &mut old.wide) {
            (Some(new), Some(old)) => new.adopt(old),
            (None, Some(wide)) if wide.is_reading() => self.wide = old.wide.take(),
            _ => old.wide.iter_mut().for_each(|wide| wide.reset()),
        }
    }
}
