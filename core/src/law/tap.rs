//! One moving read of a delay line: its knots, and the sweeps between them.

use super::ears::{self, HEAD_SPEED, Share};
use super::kernel::{Cubic, Kernel, Sweep};
use super::line::Line;
use super::medium::Medium;
use super::shadow::Shade;
use super::solver::{Arrival, Flight, Knot, Pose};
use super::track::Track;
use crate::chunk::{CHUNK, Chunk, Span};
use crate::point::Point;
use crate::scene::Layout;

/// The delay's change per frame: from four times as fast as the sound was made, to standing still. Only a sudden
/// change in the speed of sound, or two bodies that are both near it, go beyond.
const SLOPES: (f64, f64) = (-3.0, 1.0);
/// A gain that is silence, and whose products are no denormals.
const FAINTEST: f64 = 1e-10;

/// A receiver during one chunk.
pub struct View<'a> {
    pub medium: &'a Medium,
    pub kernel: Kernel<'a>,
    pub layout: Layout,
    pub chunk: u64,
    /// At the last four chunk boundaries, the end of this chunk last.
    pub poses: &'a [Pose; 4],
    /// Changes when the receiver jumps or the law does.
    pub era: u64,
}

/// A source, or one band of it, during one chunk.
pub struct Origin<'a> {
    pub line: &'a Line,
    pub track: &'a Track,
    /// A factor on the travel time. `None` where the law no longer uses this line.
    pub slowness: Option<f64>,
    /// How deep it stands in the shadow of walls, from 0 to 1.
    pub shadow: f32,
}

/// One channel's gain and further delay, at the last four chunk boundaries.
#[derive(Clone, Copy, Default)]
struct Channel {
    gain: [f32; 4],
    delay: [f32; 4],
    memory: f32,
}

#[derive(Clone, Copy)]
pub struct Tap<const EARS: usize> {
    /// At the start and the end of the chunk.
    knots: [Knot; 2],
    pole: [f32; 2],
    shift: Point,
    shade: Shade,
    channels: [Channel; EARS],
}

impl<const EARS: usize> Default for Tap<EARS> {
    fn default() -> Self {
        let (knots, shade) = Default::default();
        Self { knots, pole: [0.0; 2], shift: Point::ZERO, shade, channels: [Channel::default(); EARS] }
    }
}

impl<const EARS: usize> Tap<EARS> {
    /// Plans this chunk as if it had been following the source all along.
    pub fn start(view: &View, origin: &Origin, shift: Point) -> Self {
        let mut tap = Self { shift, shade: Shade::at(origin.shadow), ..Self::default() };
        for (age, pose) in (0..4).rev().zip(view.poses) {
            let arrival = tap.flight(view, origin).solve((view.chunk + 1).wrapping_sub(age), pose, tap.guess());
            tap.push(view, origin, pose, &arrival);
        }
        tap.limit();
        tap
    }

    #[inline]
    pub fn follow(&mut self, view: &View, origin: &Origin) {
        let pose = &view.poses[3];
        let arrival = self.flight(view, origin).solve(view.chunk + 1, pose, self.guess());
        self.shade.follow(origin.shadow, view.medium);
        self.push(view, origin, pose, &arrival);
        self.limit();
    }

    /// Goes on as it was going, with no regard to the source.
    pub fn coast(&mut self, line: &Line) {
        let last = self.knots[1];
        let delay = (last.delay + last.slope * CHUNK as f64).clamp(0.0, line.longest());
        self.knots = [last, Knot { delay, slope: (delay - last.delay) / CHUNK as f64 }];
        self.pole[0] = self.pole[1];
        for channel in &mut self.channels {
            (channel.gain, channel.delay) = ([channel.gain[3]; 4], [channel.delay[3]; 4]);
        }
    }

    #[inline]
    fn flight<'a>(&self, view: &View, origin: &Origin<'a>) -> Flight<'a> {
        let slowness = origin.slowness.unwrap_or(0.0);
        Flight { track: origin.track, shift: self.shift, slowness, longest: view.medium.longest }
    }

    #[inline]
    fn guess(&self) -> f64 {
        let [before, last] = self.knots;
        last.delay + (1.5 * last.slope - 0.5 * before.slope) * CHUNK as f64
    }

    #[inline]
    fn limit(&mut self) {
        let [from, to] = &mut self.knots;
        let mean = (to.delay - from.delay) / CHUNK as f64;
        if !(SLOPES.0..=SLOPES.1).contains(&mean) {
            to.slope = mean.clamp(SLOPES.0, SLOPES.1);
            to.delay = from.delay + to.slope * CHUNK as f64;
        }
    }

    #[inline(always)]
    fn push(&mut self, view: &View, origin: &Origin, pose: &Pose, arrival: &Arrival) {
        let (medium, knot) = (view.medium, arrival.knot);
        self.knots = [self.knots[1], Knot { slope: knot.slope.clamp(SLOPES.0, SLOPES.1), ..knot }];
        let pace = pose.pace * origin.slowness.unwrap_or(0.0);
        // A one-pole low-pass that delays lows by `lag` frames has the variance lag (1 + lag). The line is read that
        // much earlier, or the growing lag would add to the Doppler shift.
        let blur = if pace > 0.0 { medium.blur(arrival.distance) } else { 0.0 };
        let lag = if blur > 0.0 { (0.25 + blur).sqrt() - 0.5 } else { 0.0 };
        let muffled = (lag + self.shade.lag(medium)) as f32;
        self.pole = [self.pole[1], muffled / (1.0 + muffled)];

        let gain = medium.gain(arrival.distance) * self.shade.gain();
        let mut shares = [Share::default(); EARS];
        let layout = if EARS == 1 { Layout::Mono } else { view.layout };
        ears::share(layout, pace > 0.0, arrival.toward, pose.right, &mut shares);
        let (head_pace, early) = (pace.min(medium.sample_rate / HEAD_SPEED), lag.min(0.5 * knot.delay));
        for (channel, share) in self.channels.iter_mut().zip(shares).take(layout.ears()) {
            let ([_, a, b, c], [_, d, e, f]) = (channel.gain, channel.delay);
            channel.gain = [a, b, c, (gain * share.gain).max(FAINTEST) as f32];
            channel.delay = [d, e, f, (share.detour * head_pace - early) as f32];
        }
    }

    /// Frames that the sound heard at the end of this chunk has been on its way to the receiver's centre.
    #[inline]
    pub fn delay(&self) -> f64 {
        self.knots[1].delay
    }

    pub fn gain(&self) -> f32 {
        self.channels[0].gain[3]
    }

    pub fn is_ringing(&self) -> bool {
        self.channels.iter().any(|channel| channel.memory != 0.0)
    }

    /// The whole frames of the delay at the start of the chunk, and the Hermite cubic of the rest.
    #[inline]
    pub fn curve(&self) -> (i32, Cubic) {
        let [from, to] = self.knots;
        let (whole, rise) = (from.delay as i32, to.delay - from.delay);
        let (first, last) = (from.slope * CHUNK as f64, to.slope * CHUNK as f64);
        let terms = [from.delay - f64::from(whole), first, 3.0 * rise - 2.0 * first - last, first + last - 2.0 * rise];
        (whole, terms.map(|term| term as f32))
    }

    #[inline]
    pub fn add(&mut self, kernel: Kernel, line: &Line, fade: [f32; 2], span: &Span, ears: &mut [Chunk]) {
        let (whole, centre) = self.curve();
        for (channel, ear) in self.channels.iter_mut().zip(ears) {
            let further = through(channel.delay);
            let delay = std::array::from_fn(|term| centre[term] + further[term]);
            let sweep = Sweep { whole, delay, gain: through(channel.gain), pole: self.pole, fade };
            kernel.add(line, &sweep, &mut channel.memory, span.clone(), ear);
        }
    }
}

/// The cubic through values at -2, -1, 0 and 1.
#[inline]
fn through([a, b, c, d]: [f32; 4]) -> Cubic {
    let square = 0.5 * ((d - c) - (c - b));
    let cube = (1.0 / 6.0) * (d - a) - 0.5 * (c - b);
    [c, (d - c) - square - cube, square, cube]
}
