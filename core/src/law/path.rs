//! The way from one source to one receiver: when it sleeps, and how it crossfades.
//!
//! A path has two taps. When the source jumps, sound in flight still arrives from the old place and later sound from
//! the new, each through its own tap, so a hit is heard once, and the crossfade is over by the moment of the jump.
//! When the receiver jumps, or the law changes, the old tap coasts and fades at once.

use super::tap::{Origin, Tap, View};
use crate::chunk::{CHUNK, Chunk, Span};

/// Frames by which the far ear and the interpolator may trail the centre.
const TRAIL: f64 = 80.0;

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

#[derive(Clone, Copy, Default)]
#[repr(C)] // What every chunk touches comes first, and the seldom used second tap last.
pub struct Path<const EARS: usize> {
    /// The number of the chunk after the one planned, or 0 while asleep.
    planned: u64,
    /// The line's `sounded` when the path fell asleep.
    drained: u64,
    /// The receiver's era, and the origin's slowness, that the taps were started for.
    era: (u64, Option<f64>),
    next_stay: u64,
    duties: [Duty; 2],
    taps: [Tap<EARS>; 2],
}

impl<const EARS: usize> Path<EARS> {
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

    /// Solves this chunk, unless that is done.
    #[inline]
    pub fn plan(&mut self, view: &View, origin: &Origin) {
        if self.planned == view.chunk + 1 {
            return;
        }
        let steady = self.duties[0].role == Role::Sounding
            && self.duties[0].fade == [view.medium.fade; 2]
            && self.duties[1].role == Role::Free
            && self.duties[0].stay >= origin.track.stay_now()
            && self.era == (view.era, origin.slowness);
        if self.planned != view.chunk || self.planned == 0 {
            self.wake(view, origin);
        } else if steady {
            self.taps[0].follow(view, origin);
        } else {
            self.hand_over(view, origin);
        }
        self.planned = view.chunk + 1;
    }

    #[inline(never)]
    fn wake(&mut self, view: &View, origin: &Origin) {
        // Sound that begins now needs no fade. Sound that was under way before anyone listened does.
        let fresh = self.planned == 0 && origin.line.sounded_before <= self.drained;
        let offset = if fresh { origin.line.first_sound() } else { 0 };
        let stay = origin.track.stay_at((view.chunk * CHUNK as u64 + offset as u64) as f64);
        (self.era, self.next_stay, self.duties) = ((view.era, origin.slowness), stay + 1, Default::default());
        if origin.slowness.is_some() {
            let fade = if fresh { [view.medium.fade; 2] } else { [0, 1] };
            self.duties[0] = Duty { role: Role::Sounding, fade, stay };
            self.taps[0] = Tap::start(view, origin, origin.track.stay(stay).shift);
        }
    }

    #[inline(never)]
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
        if self.duties[0].role == Role::Free && self.duties[1].role != Role::Free {
            self.duties.swap(0, 1);
            self.taps.swap(0, 1);
        }
        let Some(free) = self.duties.iter().position(|duty| duty.role == Role::Free) else { return };
        self.next_stay = self.next_stay.max(track.oldest_stay());
        if self.next_stay <= track.stay_now() && origin.slowness.is_some() {
            self.taps[free] = Tap::start(view, origin, track.stay(self.next_stay).shift);
            self.duties[free] = Duty { role: Role::Waiting, fade: [0; 2], stay: self.next_stay };
            self.duties[free].advance(self.taps[free].delay(), view, origin);
            self.next_stay += 1;
        }
    }

    /// Adds a span of the planned chunk to each ear. Frames near the span are left undefined.
    #[inline]
    pub fn add(&mut self, view: &View, origin: &Origin, span: &Span, ears: &mut [Chunk]) {
        let full = f32::from(view.medium.fade);
        for (duty, tap) in self.duties.iter().zip(&mut self.taps) {
            if duty.role != Role::Free && duty.fade != [0; 2] {
                let steady = duty.fade == [view.medium.fade; 2];
                let fade = if steady { [1.0; 2] } else { duty.fade.map(|fade| f32::from(fade) / full) };
                tap.add(view.kernel, origin.line, fade, span, ears);
            }
        }
        if span.end == CHUNK && (origin.line.sounded <= view.chunk || origin.slowness.is_none()) {
            self.sleep_if_drained(view, origin);
        }
    }

    fn sleep_if_drained(&mut self, view: &View, origin: &Origin) {
        let line = origin.line;
        let silence = (view.chunk + 1).saturating_sub(line.sounded) as f64 * CHUNK as f64;
        let done = |(duty, tap): (&Duty, &Tap<EARS>)| {
            let passed = line.is_silent() || tap.delay() + TRAIL < silence;
            duty.role == Role::Free || passed && (duty.fade == [0; 2] || !tap.is_ringing())
        };
        let caught_up = self.next_stay > origin.track.stay_now() || line.is_silent() || origin.slowness.is_none();
        if caught_up && self.duties.iter().zip(&self.taps).all(done) {
            (self.planned, self.drained) = (0, line.sounded);
        }
    }

    /// The largest gain of the first channel in this chunk.
    pub fn gain(&self) -> f32 {
        let heard = self.duties.iter().zip(&self.taps).filter(|(duty, _)| duty.role != Role::Free);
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
        if self.role == Role::Sounding && over {
            self.role = Role::Leaving;
        }
        let from = self.fade[1].min(view.medium.fade);
        let to = if self.role == Role::Sounding { (from + 1).min(view.medium.fade) } else { from.saturating_sub(1) };
        self.fade = [from, to];
    }
}
