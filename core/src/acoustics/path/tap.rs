//! One moving read of a delay line: its knots, and the sweeps between them.

use std::cell::Cell;
use std::hint::cold_path;

use super::curve::{self, ArrivalFilter, DelayCurve, SolverInput};
use super::image::Image;
use super::outlet::Outlet;
use super::solver::{Knot, PathGeometry};
use crate::acoustics::kernel::line::TravelLine;
use crate::acoustics::kernel::mix::Kernel;
use crate::acoustics::kernel::queue::ReadQueue;
use crate::acoustics::kernel::sweep::{Cubic, Ramp, Sweep};
use crate::acoustics::medium::properties::Medium;
use crate::acoustics::medium::shadow::{self, Shade};
use crate::acoustics::motion::facing::Facing;
use crate::acoustics::motion::pose::Pose;
use crate::acoustics::motion::spline::{nearest_whole, spline};
use crate::acoustics::motion::track::Track;
use crate::acoustics::motion::turn::Turn;
use crate::acoustics::spatial::compass::Compass;
use crate::chunk::CHUNK;
use crate::dsp::sums::mean_square;
use crate::point::Point3;
use crate::scene::Layout;

/// Frames by which the air's exact filter spreads a sound ahead of itself, as far as that can be heard.
const AIR_SPREAD: f64 = 32.0;
/// Chunks with nothing moving after which every curve is flat, and stays so with no more solving.
const RESTED: u8 = 6;

/// A receiver during one chunk.
pub struct ReceiverView<'a> {
    pub medium: &'a Medium,
    pub kernel: Kernel<'a>,
    pub layout: Layout,
    pub chunk: u64,
    /// At the last four chunk boundaries, the end of this chunk last.
    pub poses: &'a [Pose; 4],
    /// True if the receiver has not moved in this chunk.
    pub still: bool,
    /// Changes when the receiver jumps or the law does.
    pub era: u64,
    /// For a hearer that wants to know where sound comes from.
    pub compass: Option<&'a Cell<Compass>>,
}

/// A source, or one band of it, during one chunk.
pub struct SourceView<'a> {
    pub line: &'a TravelLine,
    pub track: &'a Track,
    /// For a source that can be turned round the listener.
    pub turn: Option<&'a Turn>,
    /// For a source that can have a beam.
    pub facing: Option<&'a Facing>,
    /// For an echo.
    pub image: Option<Image<'a>>,
    /// A factor on the travel time. `None` if this line is no longer to be heard, and fades out.
    pub slowness: Option<f64>,
    /// How deep it stands in the shadow of walls, from 0 to 1.
    pub shadow: f32,
}

#[derive(Clone, Copy)]
#[repr(C)] // The channels that a layout leaves unused come last.
pub struct Tap<const EARS: usize> {
    /// At the start and the end of the chunk.
    knots: [Knot; 2],
    /// The whole frames of the delay at the start of the chunk, and the Hermite cubic of the rest.
    pub curve: (i32, Cubic),
    smoothing: Ramp,
    pole: Ramp,
    air: Ramp,
    shift: Point3,
    shade: Shade,
    rested: u8,
    outlet: Outlet<EARS>,
}

impl<const EARS: usize> Default for Tap<EARS> {
    fn default() -> Self {
        let (knots, curve, smoothing, pole, air, shift, shade, rested, outlet) = Default::default();
        Self { knots, curve, smoothing, pole, air, shift, shade, rested, outlet }
    }
}

impl<const EARS: usize> Tap<EARS> {
    /// Plans this chunk as if it had been following the source all along.
    pub fn start(view: &ReceiverView, origin: &SourceView, shift: Point3) -> Self {
        let mut tap = Self { shift, shade: Shade::at(origin.shadow), ..Self::default() };
        for (age, pose) in (0..4).rev().zip(view.poses) {
            let (knot, filter) = tap.search(view, origin, age, pose);
            if age == 0 {
                tap.step(DelayCurve::between(tap.knots[1], knot));
            } else {
                tap.knots = [tap.knots[1], curve::bounded(knot)];
            }
            tap.set_filter(view, origin, age, &filter);
        }
        tap
    }

    /// The frames that sound takes to the receiver from where a source was so many frames before the end of this chunk.
    pub fn travel(view: &ReceiverView, origin: &SourceView, shift: Point3, age: f64) -> f64 {
        let (geometry, pose) = (Self { shift, ..Self::default() }.geometry(view, origin), &view.poses[3]);
        let distance = geometry.guess(view.chunk + 1, &view.poses[3], age).improve(pose).1.distance;
        (distance * pose.pace * geometry.slowness).min(geometry.longest)
    }

    /// Plans this chunk.
    pub fn follow(&mut self, view: &ReceiverView, origin: &SourceView) {
        if self.moves_on(view, origin) {
            self.arrive(view, origin, None);
        }
    }

    /// Begins to plan this chunk. False if it has rested, and the last chunk's plan serves again.
    #[inline(always)]
    pub fn moves_on(&mut self, view: &ReceiverView, origin: &SourceView) -> bool {
        let still = view.still
            && origin.track.has_rested(self.curve.0)
            && origin.turn.is_none_or(|turn| turn.has_rested(self.curve.0))
            && origin.facing.is_none_or(|facing| facing.has_rested(self.curve.0))
            && origin.image.is_none_or(|image| image.has_rested(self.curve.0))
            && self.shade == Shade::at(origin.shadow);
        if still && self.rested == RESTED {
            return false;
        }
        self.rested = if still { self.rested + 1 } else { 0 };
        self.shade.follow(origin.shadow, view.medium);
        true
    }

    #[inline(always)]
    pub fn aim(&self, view: &ReceiverView, origin: &SourceView) -> SolverInput {
        let guess = self.geometry(view, origin).guess(view.chunk + 1, &view.poses[3], self.predicted_delay());
        SolverInput { guess, from: self.knots[1], shade: self.shade.depth().into() }
    }

    /// Finishes planning with the result of one Newton step, or by a full search if that step was not enough.
    #[inline(always)]
    pub fn arrive(&mut self, view: &ReceiverView, origin: &SourceView, found: Option<(DelayCurve, ArrivalFilter)>) {
        match found {
            Some((delay_curve, filter)) => {
                self.step(delay_curve);
                self.set_filter(view, origin, 0, &filter);
            }
            None => self.arrive_by_search(view, origin),
        }
    }

    #[cold]
    #[inline(never)]
    fn arrive_by_search(&mut self, view: &ReceiverView, origin: &SourceView) {
        let (knot, filter) = self.search(view, origin, 0, &view.poses[3]);
        self.step(DelayCurve::between(self.knots[1], knot));
        self.set_filter(view, origin, 0, &filter);
    }

    /// What arrives `age` chunks before the end of this one.
    fn search(&self, view: &ReceiverView, origin: &SourceView, age: u64, pose: &Pose) -> (Knot, ArrivalFilter) {
        let geometry = self.geometry(view, origin);
        let arrival = geometry.solve((view.chunk + 1).wrapping_sub(age), pose, self.predicted_delay());
        (arrival.knot, ArrivalFilter::of::<EARS>(&arrival, geometry.slowness, self.shade.depth(), pose, view.medium))
    }

    /// Plans this chunk at the last slope of the delay, without solving for the source.
    pub fn coast(&mut self, line: &TravelLine) {
        let last = self.knots[1];
        let delay = (last.delay + last.slope * CHUNK as f64).clamp(0.0, line.longest());
        self.step(DelayCurve::between(last, Knot { delay, slope: (delay - last.delay) / CHUNK as f64 }));
        (self.smoothing[0], self.pole[0], self.air[0]) = (self.smoothing[1], self.pole[1], self.air[1]);
        self.outlet.hold();
    }

    #[inline(always)]
    fn geometry<'a>(&self, view: &ReceiverView, origin: &SourceView<'a>) -> PathGeometry<'a> {
        let slowness = origin.slowness.unwrap_or(0.0);
        let mirror = origin.image.map(|image| image.mirror);
        PathGeometry { track: origin.track, mirror, shift: self.shift, slowness, longest: view.medium.longest }
    }

    #[inline(always)]
    fn predicted_delay(&self) -> f64 {
        let [before, last] = self.knots;
        last.delay + (1.5 * last.slope - 0.5 * before.slope) * CHUNK as f64
    }

    #[inline(always)]
    fn step(&mut self, delay_curve: DelayCurve) {
        (self.knots, self.curve) =
            ([self.knots[1], delay_curve.to], (nearest_whole(delay_curve.whole).0, delay_curve.curve));
    }

    /// Takes what arrives `age` chunks before the end of this one, once its knot is the newest.
    #[inline(always)]
    fn set_filter(&mut self, view: &ReceiverView, origin: &SourceView, age: u64, filter: &ArrivalFilter) {
        self.smoothing = [self.smoothing[1], filter.smoothing];
        self.pole = [self.pole[1], filter.pole];
        self.air = [self.air[1], filter.air];
        let mut gain = view.medium.gain(filter.nearness) * shadow::gain(self.shade.depth());
        if let Some(facing) = origin.facing {
            gain *= self.beam_gain(view, origin, facing, age);
        }
        if let Some(image) = origin.image {
            // As a branch: the gain of no image is stray bits, mostly a denormal, which is slow to multiply.
            cold_path();
            gain *= image.gain;
        }
        let bearing = match origin.turn {
            Some(turn) if EARS > 1 => {
                cold_path();
                filter.bearing.turned(turn.arriving((view.chunk + 1).wrapping_sub(age), self.delay()), view.layout)
            }
            _ => filter.bearing,
        };
        self.outlet.push(view.layout, view.medium.half_spacing, gain, &bearing, filter);
    }

    /// What the source's beam gave that sound when it set out.
    #[cold]
    #[inline(never)]
    fn beam_gain(&self, view: &ReceiverView, origin: &SourceView, facing: &Facing, age: u64) -> f32 {
        let (boundary, pose) = ((view.chunk + 1).wrapping_sub(age), &view.poses[3 - age as usize]);
        let from = self.geometry(view, origin).guess(boundary, pose, self.delay());
        let way = pose.motion.position - spline(from.points, from.along).position - from.shift;
        let way = origin.image.map_or(way, |image| image.mirror.departure(way, boundary, self.delay()));
        facing.at(boundary, self.delay()).gain(way)
    }

    /// Frames that the sound heard at the end of this chunk has been on its way to the receiver's centre.
    #[inline(always)]
    pub fn delay(&self) -> f64 {
        self.knots[1].delay
    }

    /// Whether any ear hears sound that has been on its way for less than so many frames.
    #[inline(always)]
    pub fn is_within(&self, frames: f64) -> bool {
        // No pair of ears is behind its centre, so the first test mostly settles it.
        let spread = || if self.air[1] > 0.0 { AIR_SPREAD } else { 0.0 };
        self.delay() + 1.0 < frames || self.delay() + f64::from(self.outlet.delays()[0]) - spread() < frames
    }

    /// The delay for the ear that hears last, less a chunk, and no less than for the centre.
    pub fn trailing_delay(&self) -> f64 {
        self.delay() + (f64::from(self.outlet.delays()[1]) - CHUNK as f64).max(0.0)
    }

    pub fn gain(&self) -> f32 {
        self.outlet.gain()
    }

    /// Where its sound comes from, if that is to go through a head's filter.
    pub fn direction(&self) -> Option<[f32; 3]> {
        self.outlet.is_for_a_head().then_some(self.outlet.direction)
    }

    /// Offers a compass the sound of this chunk, of which so great a share is faded in.
    pub fn offer(&self, compass: &mut Compass, share: f32, view: &ReceiverView, origin: &SourceView) {
        let samples = &origin.line.window(-self.curve.0 as isize)[..CHUNK];
        compass.offer(mean_square(samples) * (share * self.gain()).powi(2), || {
            let guess = self.geometry(view, origin).guess(view.chunk + 1, &view.poses[3], self.delay());
            guess.improve(&view.poses[3]).1.toward.flat()
        });
    }

    pub fn is_ringing(&self) -> bool {
        self.outlet.is_ringing()
    }

    /// Queues its reads, for the channels from the `first` on.
    #[inline(always)]
    pub fn add<'a>(&'a mut self, line: &'a TravelLine, fade: Ramp, queue: &mut ReadQueue<'a>, first: usize) {
        let (whole, delay) = self.curve;
        let centre = Sweep { whole, delay, smoothing: self.smoothing, pole: self.pole, air: self.air, fade };
        self.outlet.add(line, &centre, queue, first);
    }
}
