//! The way from one source to one receiver: when it sleeps, and how it crossfades.
//!
//! A path has several taps. When the source jumps, sound in flight still arrives from the old place and later sound
//! from the new, each through its own tap, so a hit is heard once, and the crossfade is over by the moment of the jump.
//! When the receiver jumps, or the law changes, the old taps coast and fade at once.

use std::mem::offset_of;

use super::arrivals::{Arriving, arriving, is_quiet};
use super::tap::{ReceiverView, SourceView, Tap};
use crate::acoustics::kernel::line::TravelLine;
use crate::acoustics::kernel::queue::ReadQueue;
use crate::chunk::{CHUNK, Span};
use crate::dsp::prefetch_bytes;
use crate::state::State;

/// Frames by which the far ear and the interpolator may trail the centre.
const TRAIL: f64 = 80.0;
/// Frames by which the interpolator may hear a sound coming.
const AHEAD: f64 = 16.0;
/// Frames of silence that must have been heard before a path sleeps. The next sound can then be let in on a chunk's
/// boundary, with no fade and with nothing of the last.
const GAP: f64 = TRAIL + 2.0 * CHUNK as f64;
/// The most taps that a path uses if it does not take them on demand. Finished songs depend on this number.
const TAPS_IN_TURN: usize = 4;

/// What a tap is doing.
#[derive(Clone, Copy, Default, PartialEq)]
enum TapRole {
    #[default]
    Free,
    /// Follows a segment whose sound has yet to arrive.
    Waiting,
    Sounding,
    /// Follows a segment whose sound has passed.
    Leaving,
    /// Belongs to an earlier era, and fades out.
    Coasting,
}

/// A tap's part in the crossfade.
#[derive(Clone, Copy, Default)]
struct TapFade {
    role: TapRole,
    /// How far it has faded in, in chunks, at the start and the end of this chunk.
    level: [u8; 2],
    segment: u64,
}

#[derive(Clone, Copy)]
#[repr(C)] // What every chunk touches comes first, and the seldom used taps last.
pub struct Path<const EARS: usize, const TAPS: usize> {
    /// The number of the chunk after the one planned, or 0 while asleep.
    planned: u64,
    /// The line's `sounded` when the path fell asleep.
    drained: u64,
    /// What the line held before this frame has been heard already, however far off the source has since gone.
    since: f64,
    /// The receiver's era, and the source's slowness, that the taps were started for.
    era: (u64, Option<f64>),
    /// The first segment that has not been given a tap yet.
    next_segment: u64,
    /// The first tap is heard in full, and no other is in use.
    steady: bool,
    taps: [Tap<EARS>; TAPS],
    fades: [TapFade; TAPS],
    /// The newest segment when arrivals were last looked for, and the chunk in which to look again.
    looked: (u64, u64),
}

impl<const EARS: usize, const TAPS: usize> Default for Path<EARS, TAPS> {
    fn default() -> Self {
        let (fades, taps) = ([TapFade::default(); TAPS], [Tap::default(); TAPS]);
        Self {
            planned: 0,
            drained: 0,
            since: 0.0,
            era: (0, None),
            next_segment: 0,
            steady: false,
            fades,
            taps,
            looked: (0, 0),
        }
    }
}

/// A path sets up its taps when it wakes, so a reset need not clear them.
impl<const EARS: usize, const TAPS: usize> State for Path<EARS, TAPS> {
    fn reset(&mut self) {
        self.skip(0);
    }

    fn adopt(&mut self, old: &mut Self) {
        std::mem::swap(self, old);
    }

    fn heap_bytes(&self) -> usize {
        0
    }
}

impl<const EARS: usize, const TAPS: usize> Path<EARS, TAPS> {
    /// Prefetches what a steady path touches.
    #[inline(always)]
    pub fn prefetch(&self) {
        prefetch_bytes(self, offset_of!(Self, taps) + size_of::<Tap<EARS>>());
    }

    /// Whether there is nothing to hear from a line that last held sound before the chunk `sounded`.
    #[inline]
    pub fn is_idle(&self, sounded: u64) -> bool {
        self.planned == 0 && sounded <= self.drained
    }

    #[inline]
    pub fn is_asleep(&self) -> bool {
        self.planned == 0
    }

    pub fn reset(&mut self) {
        self.skip(0);
    }

    /// Falls asleep, as if it had heard all that a line held before the chunk `sounded`.
    pub fn skip(&mut self, sounded: u64) {
        (self.planned, self.drained) = (0, sounded);
    }

    /// Plans this chunk, unless that is done. If all that it takes is for the leading tap to follow the source, this
    /// returns true and leaves that to the caller.
    #[inline(always)]
    pub fn plan(&mut self, view: &ReceiverView, origin: &SourceView) -> bool {
        let awake = self.planned == view.chunk && self.planned != 0;
        let follows = awake
            && self.steady
            && self.next_segment > origin.track.segment_now()
            && self.era == (view.era, origin.slowness);
        if !follows && self.planned != view.chunk + 1 {
            self.replan(view, origin, awake);
        }
        self.planned = view.chunk + 1;
        follows
    }

    #[inline(always)]
    pub fn lead(&mut self) -> &mut Tap<EARS> {
        &mut self.taps[0]
    }

    #[cold]
    #[inline(never)]
    fn replan(&mut self, view: &ReceiverView, origin: &SourceView, awake: bool) {
        if awake {
            self.hand_over(view, origin);
        } else {
            self.wake(view, origin);
        }
        self.steady = self.fades[0].role == TapRole::Sounding
            && self.fades[0].level == [view.medium.fade; 2]
            && self.fades[1..].iter().all(|fade| fade.role == TapRole::Free);
    }

    fn wake(&mut self, view: &ReceiverView, origin: &SourceView) {
        // Sound that begins now needs no fade. Sound that was under way before anyone listened does.
        let fresh = self.planned == 0 && origin.line.sounded_before <= self.drained;
        let now = (view.chunk * CHUNK as u64 + if fresh { origin.line.first_sound() as u64 } else { 0 }) as f64;
        let segment = origin.track.segment_at(now);
        self.since = if fresh { now } else { (origin.line.begun * CHUNK as u64) as f64 };
        (self.era, self.next_segment, self.fades) = ((view.era, origin.slowness), segment, [TapFade::default(); TAPS]);
        self.looked = (0, 0);
        if origin.slowness.is_some() {
            let level = if fresh { [view.medium.fade; 2] } else { [0, 1] };
            self.fades[0] = TapFade { role: TapRole::Sounding, level, segment };
            self.taps[0] = Tap::start(view, origin, origin.track.segment(segment).shift);
            self.next_segment += 1;
        }
    }

    fn hand_over(&mut self, view: &ReceiverView, origin: &SourceView) {
        let track = origin.track;
        if self.era != (view.era, origin.slowness) {
            (self.era, self.looked) = ((view.era, origin.slowness), (0, 0));
            for fade in self.fades.iter_mut().filter(|fade| fade.role != TapRole::Free) {
                if matches!(fade.role, TapRole::Waiting | TapRole::Sounding) {
                    self.next_segment = self.next_segment.min(fade.segment);
                }
                fade.role = TapRole::Coasting;
            }
        }
        for (fade, tap) in self.fades.iter_mut().zip(&mut self.taps) {
            if matches!(fade.role, TapRole::Leaving | TapRole::Coasting) && fade.level[1] == 0 {
                fade.role = TapRole::Free;
            }
            match fade.role {
                TapRole::Free => {}
                TapRole::Coasting => tap.coast(origin.line),
                _ => tap.follow(view, origin),
            }
            fade.advance(tap.delay(), view, origin);
        }
        if let Some(first @ 1..) = self.fades.iter().position(|fade| fade.role != TapRole::Free) {
            self.fades.swap(0, first);
            self.taps.swap(0, first);
        }
        self.next_segment = self.next_segment.max(track.oldest_segment());
        if origin.slowness.is_none() {
            self.next_segment = track.segment_now();
        } else if self.next_segment <= track.segment_now() && view.medium.taps_on_demand {
            self.take_up_arrivals(view, origin);
        } else if self.next_segment <= track.segment_now() {
            self.take_up_next_segment(view, origin);
        }
    }

    /// Gives a tap to each segment whose sound is about to arrive, in whatever order they were sent.
    fn take_up_arrivals(&mut self, view: &ReceiverView, origin: &SourceView) {
        let newest = origin.track.segment_now();
        if self.looked.0 == newest && view.chunk < self.looked.1 {
            return;
        }
        let (first, mut wait) = (self.next_segment, view.medium.longest);
        for segment in first..=newest {
            let has_tap =
                |fade: &TapFade| fade.segment == segment && !matches!(fade.role, TapRole::Free | TapRole::Coasting);
            let left = match arriving::<EARS>(view, origin, segment) {
                _ if self.fades.iter().any(has_tap) => None,
                Arriving::Passed => None,
                Arriving::In(frames) => Some(frames),
                Arriving::Now => self.take_up(view, origin, segment),
            };
            self.next_segment += u64::from(left.is_none() && segment == self.next_segment);
            wait = left.map_or(wait, |left| wait.min(left));
        }
        // Half the time, since the receiver may come to meet the sound, or the sound speed up.
        let chunks = (0.5 * wait / CHUNK as f64).min(view.medium.fade.into());
        self.looked = (newest, view.chunk + chunks as u64);
    }

    /// Gives a segment a free tap, or else one that has only silence ahead of it. If that leaves any segment without
    /// one, it gives the frames after which to try again.
    fn take_up(&mut self, view: &ReceiverView, origin: &SourceView, segment: u64) -> Option<f64> {
        let shift = origin.track.segment(segment).shift;
        let free = self.fades.iter().position(|fade| fade.role == TapRole::Free);
        let tap = Tap::start(view, origin, shift);
        let Some(index) = free.or_else(|| {
            let is_idle = |index: &usize| is_quiet(view, origin, self.taps[*index].delay(), 1.5);
            (!is_quiet(view, origin, tap.delay(), 1.0)).then(|| (0..TAPS).find(is_idle)).flatten()
        }) else {
            return Some(0.0);
        };
        if free.is_none() {
            self.next_segment = self.next_segment.min(self.fades[index].segment);
        }
        (self.taps[index], self.fades[index]) = (tap, TapFade { role: TapRole::Waiting, level: [0; 2], segment });
        self.fades[index].advance(tap.delay(), view, origin);
        free.is_none().then_some(0.0)
    }

    /// Gives the next segment a free tap. If there is none, and its sound would arrive before one is free, it takes the
    /// tap of an earlier segment that it overtakes. That happens when a source jumps nearer faster than sound.
    fn take_up_next_segment(&mut self, view: &ReceiverView, origin: &SourceView) {
        let (track, segment) = (origin.track, self.next_segment);
        let start = |segment| {
            let tap = Tap::start(view, origin, track.segment(segment).shift);
            (tap, track.segment(segment).start + tap.delay())
        };
        let (tap, arrival) = start(segment);
        // The frame on which a tap will hear the start of its own segment, or of the one `later` segments on.
        let reaches =
            |index: usize, later| track.segment(self.fades[index].segment + later).start + self.taps[index].delay();
        let taps = TAPS.min(TAPS_IN_TURN);
        let free = (0..taps).find(|&index| self.fades[index].role == TapRole::Free);
        let overtaken = (0..taps)
            .filter(|&index| self.fades[index].role == TapRole::Waiting && arrival < reaches(index, 0))
            .max_by(|&a, &b| reaches(a, 0).total_cmp(&reaches(b, 0)))
            .filter(|_| (0..taps).all(|index| arrival < reaches(index, 1)));
        if let Some(index) = free.or(overtaken) {
            (self.taps[index], self.fades[index]) = (tap, TapFade { role: TapRole::Waiting, level: [0; 2], segment });
            self.fades[index].advance(tap.delay(), view, origin);
            self.next_segment += 1;
        } else if segment < track.segment_now()
            && (tap.delay() >= view.medium.longest || start(segment + 1).1 < arrival)
        {
            // A segment that is out of reach, or that the next one overtakes, must not hold the others up.
            self.next_segment += 1;
        }
    }

    /// The longest delay at which there is anything to hear.
    #[inline(always)]
    fn audible(&self, view: &ReceiverView) -> f64 {
        ((view.chunk + 1) * CHUNK as u64) as i64 as f64 + AHEAD - self.since
    }

    /// Queues the reads of the planned chunk, for the channels from the `first` on.
    #[inline(always)]
    pub fn add<'a>(&'a mut self, view: &ReceiverView, line: &'a TravelLine, queue: &mut ReadQueue<'a>, first: usize) {
        if !self.steady {
            self.add_fading(view, line, queue, first);
        } else if self.taps[0].is_within(self.audible(view)) {
            self.taps[0].add(line, [1.0; 2], queue, first);
        }
    }

    /// Once a span of them has been played.
    #[inline(always)]
    pub fn finish(&mut self, view: &ReceiverView, origin: &SourceView, span: &Span) {
        if EARS == 1 && view.compass.is_some() {
            self.offer(view, origin, self.audible(view));
        }
        if origin.line.sounded <= view.chunk && span.end == CHUNK {
            self.sleep_if_drained(view, origin);
        }
    }

    #[cold]
    #[inline(never)]
    fn add_fading<'a>(
        &'a mut self,
        view: &ReceiverView,
        line: &'a TravelLine,
        queue: &mut ReadQueue<'a>,
        first: usize,
    ) {
        let audible = self.audible(view);
        for (fade, tap) in self.fades.iter().zip(&mut self.taps) {
            if fade.role != TapRole::Free && fade.level != [0; 2] && tap.is_within(audible) {
                tap.add(line, fade.level.map(|level| f32::from(level) / f32::from(view.medium.fade)), queue, first);
            }
        }
    }

    #[inline(never)]
    fn offer(&self, view: &ReceiverView, origin: &SourceView, audible: f64) {
        let Some(cell) = view.compass else { return };
        let mut compass = cell.get();
        for (fade, tap) in self.fades.iter().zip(&self.taps) {
            if fade.role != TapRole::Free && tap.is_within(audible) {
                tap.offer(&mut compass, f32::from(fade.level[1]) / f32::from(view.medium.fade), view, origin);
            }
        }
        cell.set(compass);
    }

    #[inline(never)]
    fn sleep_if_drained(&mut self, view: &ReceiverView, origin: &SourceView) {
        let line = origin.line;
        let silence = (view.chunk + 1).saturating_sub(line.sounded) as f64 * CHUNK as f64;
        let done = |(fade, tap): (&TapFade, &Tap<EARS>)| {
            let passed = line.is_silent() || tap.trailing_delay() + GAP < silence;
            fade.role == TapRole::Free || passed && (fade.level == [0; 2] || !tap.is_ringing())
        };
        let began_in_silence = |segment| {
            let after = (line.sounded * CHUNK as u64) as f64 + view.medium.fade_frames() + GAP;
            view.medium.taps_on_demand && origin.track.segment(segment).start > after
        };
        let caught_up = self.next_segment > origin.track.segment_now()
            || began_in_silence(self.next_segment)
            || line.is_silent()
            || origin.slowness.is_none();
        if caught_up && silence > GAP && self.fades.iter().zip(&self.taps).all(done) {
            (self.planned, self.drained) = (0, line.sounded);
        }
    }

    /// For a path that is no longer wanted: whether it has yet to fade out. If not, it sleeps.
    #[inline(always)]
    pub fn fades_out(&mut self) -> bool {
        let is_reading = self.is_reading();
        if !is_reading {
            self.reset();
        }
        is_reading
    }

    /// Whether a tap is reading the line.
    pub fn is_reading(&self) -> bool {
        !self.is_asleep() && self.fades.iter().any(|fade| fade.role != TapRole::Free)
    }

    /// The longest delay at which a tap is reading, in frames.
    pub fn longest_delay(&self) -> f64 {
        let taps =
            self.fades.iter().zip(&self.taps).filter(|(fade, _)| fade.role != TapRole::Free && !self.is_asleep());
        taps.map(|(_, tap)| tap.delay()).fold(0.0, f64::max)
    }

    /// The direction of each tap that is heard through a head's filter, with its power.
    pub fn directions(&self, view: &ReceiverView) -> impl Iterator<Item = ([f32; 3], f32)> {
        let heard =
            self.fades.iter().zip(&self.taps).filter(|(fade, _)| fade.role != TapRole::Free && !self.is_asleep());
        let share = |fade: &TapFade| f32::from(fade.level[1]) / f32::from(view.medium.fade);
        heard.filter_map(move |(fade, tap)| Some((tap.direction()?, (tap.gain() * share(fade)).powi(2))))
    }

    /// The largest gain of the first channel in this chunk.
    pub fn gain(&self) -> f32 {
        let heard =
            self.fades.iter().zip(&self.taps).filter(|(fade, _)| fade.role != TapRole::Free && !self.is_asleep());
        heard.map(|(_, tap)| tap.gain()).fold(0.0, f32::max)
    }
}

impl TapFade {
    fn advance(&mut self, delay: f64, view: &ReceiverView, origin: &SourceView) {
        let track = origin.track;
        // If a fade began now, the sound that arrives at its end would have been made on this frame.
        let made = ((view.chunk + 1) * CHUNK as u64) as f64 + view.medium.fade_frames() - delay;
        let forgotten = self.segment < track.oldest_segment();
        if self.role == TapRole::Waiting && (forgotten || made >= track.segment(self.segment).start) {
            self.role = TapRole::Sounding;
        }
        let over = self.segment < track.segment_now() && (forgotten || made >= track.segment(self.segment + 1).start);
        let from = self.level[1].min(view.medium.fade);
        // A fade that turned back half way would leave a kink.
        if self.role == TapRole::Sounding && over && (from == 0 || from == view.medium.fade) {
            self.role = TapRole::Leaving;
        }
        let to = if self.role == TapRole::Sounding { (from + 1).min(view.medium.fade) } else { from.saturating_sub(1) };
        self.level = [from, to];
    }
}
