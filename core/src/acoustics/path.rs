//! The way from one source to one receiver: when it sleeps, and how it crossfades.
//!
//! A path has several taps. When the source jumps, sound in flight still arrives from the old place and later sound
//! from the new, each through its own tap, so a hit is heard once, and the crossfade is over by the moment of the jump.
//! When the receiver jumps, or the law changes, the old taps coast and fade at once.

use fearless_simd::Simd;

use super::tap::{Origin, Tap, View};
use crate::chunk::{CHUNK, Chunk, Span};

/// Frames by which the far ear and the interpolator may trail the centre.
const TRAIL: f64 = 80.0;
/// Frames by which the interpolator may hear a sound coming.
const AHEAD: f64 = 16.0;
/// Frames of silence that must have been heard before a path sleeps. The next sound can then be let in on a chunk's
/// boundary, with no fade and with nothing of the last.
const GAP: f64 = TRAIL + 2.0 * CHUNK as f64;

#[derive(Clone, Copy, Default, PartialEq)]
enum Role {
    #[default]
    Free,
    /// Follows a stay whose sound has yet to arrive.
    Waiting,
    Sounding,
    /// Follows a stay whose sound has passed.
    Leaving,
    Coasting,
}

#[derive(Clone, Copy, Default)]
struct Duty {
    role: Role,
    /// Chunks of the crossfade climbed, at the start and the end of this chunk.
    fade: [u8; 2],
    stay: u64,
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
    /// The receiver's era, and the origin's slowness, that the taps were started for.
    era: (u64, Option<f64>),
    next_stay: u64,
    /// The first tap is heard in full, and no other is in use.
    steady: bool,
    duties: [Duty; TAPS],
    taps: [Tap<EARS>; TAPS],
}

impl<const EARS: usize, const TAPS: usize> Default for Path<EARS, TAPS> {
    fn default() -> Self {
        let (duties, taps) = ([Duty::default(); TAPS], [Tap::default(); TAPS]);
        Self { planned: 0, drained: 0, since: 0.0, era: (0, None), next_stay: 0, steady: false, duties, taps }
    }
}

impl<const EARS: usize, const TAPS: usize> Path<EARS, TAPS> {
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
        (self.planned, self.drained) = (0, 0);
    }

    /// Plans this chunk, unless that is done. If all that it takes is for the leading tap to follow the source, this
    /// returns true and leaves that to the caller.
    #[inline(always)]
    pub fn plan(&mut self, view: &View, origin: &Origin) -> bool {
        let awake = self.planned == view.chunk && self.planned != 0;
        let follows =
            awake && self.steady && self.next_stay > origin.track.stay_now() && self.era == (view.era, origin.slowness);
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

    #[inline(never)]
    fn replan(&mut self, view: &View, origin: &Origin, awake: bool) {
        if awake {
            self.hand_over(view, origin);
        } else {
            self.wake(view, origin);
        }
        self.steady = self.duties[0].role == Role::Sounding
            && self.duties[0].fade == [view.medium.fade; 2]
            && self.duties[1..].iter().all(|duty| duty.role == Role::Free);
    }

    fn wake(&mut self, view: &View, origin: &Origin) {
        // Sound that begins now needs no fade. Sound that was under way before anyone listened does.
        let fresh = self.planned == 0 && origin.line.sounded_before <= self.drained;
        let now = (view.chunk * CHUNK as u64 + if fresh { origin.line.first_sound() as u64 } else { 0 }) as f64;
        let stay = origin.track.stay_at(now);
        self.since = if fresh { now } else { (origin.line.begun * CHUNK as u64) as f64 };
        (self.era, self.next_stay, self.duties) = ((view.era, origin.slowness), stay, [Duty::default(); TAPS]);
        if origin.slowness.is_some() {
            let fade = if fresh { [view.medium.fade; 2] } else { [0, 1] };
            self.duties[0] = Duty { role: Role::Sounding, fade, stay };
            self.taps[0] = Tap::start(view, origin, origin.track.stay(stay).shift);
            self.next_stay += 1;
        }
    }

    fn hand_over(&mut self, view: &View, origin: &Origin) {
        let track = origin.track;
        if self.era != (view.era, origin.slowness) {
            self.era = (view.era, origin.slowness);
            for duty in self.duties.iter_mut().filter(|duty| duty.role != Role::Free) {
                if matches!(duty.role, Role::Waiting | Role::Sounding) {
                    self.next_stay = self.next_stay.min(duty.stay);
                }
                duty.role = Role::Coasting;
            }
        }
        for (duty, tap) in self.duties.iter_mut().zip(&mut self.taps) {
            if matches!(duty.role, Role::Leaving | Role::Coasting) && duty.fade[1] == 0 {
                duty.role = Role::Free;
            }
            match duty.role {
                Role::Free => {}
                Role::Coasting => tap.coast(origin.line),
                _ => tap.follow(view, origin),
            }
            duty.advance(tap.delay(), view, origin);
        }
        if let Some(first @ 1..) = self.duties.iter().position(|duty| duty.role != Role::Free) {
            self.duties.swap(0, first);
            self.taps.swap(0, first);
        }
        self.next_stay = self.next_stay.max(track.oldest_stay());
        if origin.slowness.is_none() {
            self.next_stay = track.stay_now();
        } else if self.next_stay <= track.stay_now() {
            self.take_up_next_stay(view, origin);
        }
    }

    /// Gives it a free tap. Failing that, if it would arrive before one is free, it overtakes a stay that is still on
    /// its way, as the stays of a source faster than sound do.
    fn take_up_next_stay(&mut self, view: &View, origin: &Origin) {
        let (track, stay) = (origin.track, self.next_stay);
        let start = |stay| {
            let tap = Tap::start(view, origin, track.stay(stay).shift);
            (tap, track.stay(stay).start + tap.delay())
        };
        let (tap, arrival) = start(stay);
        // When the sound made so many stays after a tap's own began would reach it.
        let reaches =
            |index: usize, later| track.stay(self.duties[index].stay + later).start + self.taps[index].delay();
        let free = (0..TAPS).find(|&index| self.duties[index].role == Role::Free);
        let overtaken = (0..TAPS)
            .filter(|&index| self.duties[index].role == Role::Waiting && arrival < reaches(index, 0))
            .max_by(|&a, &b| reaches(a, 0).total_cmp(&reaches(b, 0)))
            .filter(|_| (0..TAPS).all(|index| arrival < reaches(index, 1)));
        if let Some(index) = free.or(overtaken) {
            (self.taps[index], self.duties[index]) = (tap, Duty { role: Role::Waiting, fade: [0; 2], stay });
            self.duties[index].advance(tap.delay(), view, origin);
            self.next_stay += 1;
        } else if stay < track.stay_now() && (tap.delay() >= view.medium.longest || start(stay + 1).1 < arrival) {
            // One that is out of reach, or that the next overtakes, must not hold the others up.
            self.next_stay += 1;
        }
    }

    /// Adds a span of the planned chunk to each ear, and leaves their other frames undefined.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, view: &View, origin: &Origin, span: &Span, ears: &mut [Chunk]) {
        // The longest delay at which there is anything to hear.
        let audible = ((view.chunk + 1) * CHUNK as u64) as i64 as f64 + AHEAD - self.since;
        if !self.steady {
            self.add_fading(view, origin, audible, span, ears);
        } else if self.taps[0].least_delay() < audible {
            self.taps[0].add_steady(simd, view.kernel, origin.line, span, ears);
        }
        if origin.line.sounded <= view.chunk && span.end == CHUNK {
            self.sleep_if_drained(view, origin);
        }
    }

    #[inline(never)]
    fn add_fading(&mut self, view: &View, origin: &Origin, audible: f64, span: &Span, ears: &mut [Chunk]) {
        for (duty, tap) in self.duties.iter().zip(&mut self.taps) {
            if duty.role != Role::Free && duty.fade != [0; 2] && tap.least_delay() < audible {
                let fade = duty.fade.map(|fade| f32::from(fade) / f32::from(view.medium.fade));
                tap.add(view.kernel, origin.line, fade, span, ears);
            }
        }
    }

    #[inline(never)]
    fn sleep_if_drained(&mut self, view: &View, origin: &Origin) {
        let line = origin.line;
        let silence = (view.chunk + 1).saturating_sub(line.sounded) as f64 * CHUNK as f64;
        let done = |(duty, tap): (&Duty, &Tap<EARS>)| {
            let passed = line.is_silent() || tap.delay() + GAP < silence;
            duty.role == Role::Free || passed && (duty.fade == [0; 2] || !tap.is_ringing())
        };
        let caught_up = self.next_stay > origin.track.stay_now() || line.is_silent() || origin.slowness.is_none();
        if caught_up && silence > GAP && self.duties.iter().zip(&self.taps).all(done) {
            (self.planned, self.drained) = (0, line.sounded);
        }
    }

    /// Whether a tap is reading the line.
    pub fn is_reading(&self) -> bool {
        !self.is_asleep() && self.duties.iter().any(|duty| duty.role != Role::Free)
    }

    /// The largest gain of the first channel in this chunk.
    pub fn gain(&self) -> f32 {
        let heard = self.duties.iter().zip(&self.taps).filter(|(duty, _)| duty.role != Role::Free && !self.is_asleep());
        heard.map(|(_, tap)| tap.gain()).fold(0.0, f32::max)
    }
}

impl Duty {
    fn advance(&mut self, delay: f64, view: &View, origin: &Origin) {
        let track = origin.track;
        // When the sound set out that will be arriving as a fade begun now ends.
        let made = ((view.chunk + 1) * CHUNK as u64) as f64 + view.medium.fade_frames() - delay;
        let forgotten = self.stay < track.oldest_stay();
        if self.role == Role::Waiting && (forgotten || made >= track.stay(self.stay).start) {
            self.role = Role::Sounding;
        }
        let over = self.stay < track.stay_now() && (forgotten || made >= track.stay(self.stay + 1).start);
        let from = self.fade[1].min(view.medium.fade);
        // A fade that turned back half way would leave a kink.
        if self.role == Role::Sounding && over && (from == 0 || from == view.medium.fade) {
            self.role = Role::Leaving;
        }
        let to = if self.role == Role::Sounding { (from + 1).min(view.medium.fade) } else { from.saturating_sub(1) };
        self.fade = [from, to];
    }
}
