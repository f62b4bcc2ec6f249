//! Where a body has been, for as long as its sound may be in flight.
//!
//! The track itself never breaks. A jump begins a new [`Segment`], which shifts the whole of it, so the body that fades
//! out and the one that fades in both keep moving, and keep their Doppler.

use std::mem::offset_of;

use bytemuck::Zeroable;

use super::course::Course;
use super::history::History;
use super::spline::{Motion, nearest_whole, spline};
use super::steering::{Jump, Steering};
use super::waypoint::Waypoint;
use crate::acoustics::medium::properties::Medium;
use crate::acoustics::sizing::{Lengths, Need};
use crate::chunk::CHUNK;
use crate::point::{Point, Point3};
use crate::state::{State, state};

/// The time from one jump to the next.
#[derive(Clone, Copy, Default, Zeroable)]
pub struct Segment {
    pub start: f64,
    pub shift: Point3,
}

/// All of a track but its histories.
#[derive(Clone, Copy, Default)]
#[repr(C)] // The seldom used legs come last.
struct Progress {
    /// The chunk boundary of the newest point.
    newest: u64,
    /// Points still to be written before all are the same.
    unsettled: u64,
    /// How many of the newest points are in the history. All older ones are `before`, so a reset clears nothing.
    written: u64,
    before: Point3,
    /// The newest segment, and the newest that had begun when this chunk did.
    last_segment: u64,
    segment: u64,
    steering: Steering,
}

#[derive(Clone)]
#[repr(C)]
pub struct Track {
    /// A control point of a cubic B-spline for each chunk boundary.
    points: History<Point>,
    /// Their heights. Where bodies stay on the plane there are none, and all count as that of `before`.
    heights: Option<History<f64>>,
    segments: History<Segment>,
    /// The points that it has room for after a reset.
    least: u64,
    state: Progress,
}

state!(Track {
    points: nested,
    heights: nested + swapped,
    segments: nested,
    least: fixed,
    state: value,
}, before_reset: Self::forget);

/// The points that a track needs for a delay.
fn points_for(delay: f64) -> u64 {
    u64::from(delay as u32) / CHUNK as u64 + 8
}

impl Track {
    /// How much of its start a path reads, and how much a body in steady motion touches.
    pub const READ_BYTES: usize = offset_of!(Self, state) + offset_of!(Progress, steering);
    pub const BUSY_BYTES: usize = size_of::<Self>() - Course::SELDOM_BYTES;

    pub fn new(medium: &Medium) -> Self {
        Self::of(Lengths::fixed(medium.longest), medium)
    }

    pub fn of(lengths: Lengths, medium: &Medium) -> Self {
        let [usual, most] = [lengths.track, lengths.longest].map(|delay| points_for(delay) as usize);
        let points = History::growing(usual, most);
        Self {
            least: points.capacity(),
            points,
            heights: medium.height.then(|| History::growing(usual, most)),
            segments: History::new((medium.longest / Self::shortest_segment(medium)) as usize + 8),
            state: Progress::default(),
        }
    }

    fn forget(&mut self) {
        self.segments[0] = Segment::default();
        self.resize(self.least);
    }

    fn resize(&mut self, points: u64) {
        self.points.resize(points);
        self.heights.iter_mut().for_each(|heights| heights.resize(points));
    }

    /// The longest delay that it is sure to hold.
    #[inline(always)]
    pub fn longest(&self) -> f64 {
        f64::from((self.points.capacity() as u32 - 8) * CHUNK as u32)
    }

    /// Before [`begin`](Self::begin): sees to it that no point is overwritten which may yet be read.
    pub fn hold(&mut self, need: Need) {
        self.points.expect(points_for(need.soon));
        self.heights.iter().for_each(|heights| heights.expect(points_for(need.soon)));
        let (capacity, Progress { newest, written, unsettled, .. }) = (self.points.capacity(), self.state);
        if points_for(need.now) > capacity && written + 1 >= capacity && capacity < self.points.most() {
            self.state.before = self.point(newest.wrapping_sub(capacity - 1));
            self.state.unsettled = if unsettled == 0 { 0 } else { unsettled + capacity };
            self.resize(2 * capacity);
        }
    }

    /// Leaves time for one crossfade to end before the next begins.
    fn shortest_segment(medium: &Medium) -> f64 {
        medium.fade_frames() + 2.0 * CHUNK as f64
    }

    /// Heads for a waypoint, or jumps there if that needs more than `fastest` metres per frame.
    pub fn place(&mut self, waypoint: Waypoint, fastest: f64, medium: &Medium) {
        let newest = self.point(self.state.newest);
        let shift = self.segments[self.state.last_segment].shift;
        let jump = self.state.steering.head_for(waypoint, newest, shift, fastest, medium.sample_rate);
        if let Some(Jump { shift, first }) = jump {
            self.jump(waypoint.time.0, shift, if first { 0.0 } else { Self::shortest_segment(medium) });
        }
    }

    fn jump(&mut self, time: f64, shift: Point3, shortest: f64) {
        let state = &mut self.state;
        let mut start = self.segments[state.last_segment].start;
        // A segment that is still waiting for its turn gives way to the newer one.
        if start <= time {
            state.last_segment += 1;
            start += shortest;
        } else if shortest == 0.0 {
            start = time;
        }
        self.segments[state.last_segment] = Segment { start: start.max(time), shift };
    }

    /// Makes the next waypoint a fresh start.
    pub fn lift(&mut self) {
        self.state.steering.lift();
    }

    /// Extends the track to the end of a chunk. Tells whether a segment has begun since the last.
    #[inline(always)]
    pub fn begin(&mut self, chunk: u64) -> bool {
        let (state, frame) = (&mut self.state, (chunk * CHUNK as u64) as i64 as f64);
        state.newest = chunk + 2;
        if state.steering.course.is_moving() {
            state.unsettled = self.points.capacity();
        }
        if state.unsettled > 0 {
            state.unsettled -= 1;
            let point = state.steering.course.advance(frame);
            self.points[state.newest] = point.flat();
            match &mut self.heights {
                Some(heights) => heights[state.newest] = point.z,
                None => state.before.z = point.z,
            }
            state.written = self.points.capacity().min(state.written + 1);
            if state.unsettled == 0 {
                (state.written, state.before) = (0, point);
            }
        }
        let segment = self.segment_at(frame);
        std::mem::replace(&mut self.state.segment, segment) != segment
    }

    /// Whether it has stood still since before so many frames ago.
    #[inline(always)]
    pub fn has_rested(&self, frames: i32) -> bool {
        self.state.unsettled == 0 || self.points.capacity() - self.state.unsettled > frames as u64 / CHUNK as u64 + 5
    }

    /// Whether a segment has begun within so many frames, or is about to.
    pub fn has_jumped(&self, frames: i32) -> bool {
        let since = self.state.newest as f64 * CHUNK as f64 - self.segments[self.state.last_segment].start;
        since < f64::from(frames) + 8.0 * CHUNK as f64
    }

    /// The shift at a past frame. The first counts for all the time before it.
    pub fn shift_at(&self, frame: f64) -> Point3 {
        let mut segment = self.state.last_segment;
        while segment > self.oldest_segment().max(1) && self.segments[segment].start > frame {
            segment -= 1;
        }
        self.segments[segment].shift
    }

    /// The number of the segment in which this chunk began.
    #[inline(always)]
    pub fn segment_now(&self) -> u64 {
        self.state.segment
    }

    /// The number of the segment at a frame of this chunk.
    #[inline(always)]
    pub fn segment_at(&self, frame: f64) -> u64 {
        let mut segment = self.state.segment;
        while segment < self.state.last_segment && self.segments[segment + 1].start < frame + 1e-3 {
            segment += 1;
        }
        segment
    }

    /// The oldest segment that is sure to be remembered throughout this chunk.
    pub fn oldest_segment(&self) -> u64 {
        (self.state.segment + 4).saturating_sub(self.segments.capacity())
    }

    #[inline(always)]
    pub fn segment(&self, number: u64) -> Segment {
        self.segments[number]
    }

    /// The control points of the track `frames` before a chunk boundary, without any shift, and how far along their
    /// [`spline`] that is.
    #[inline(always)]
    pub fn piece(&self, boundary: u64, frames: f64) -> ([Point3; 4], f64) {
        let chunks = frames / CHUNK as f64;
        let (whole, floor) = nearest_whole(chunks - 0.5);
        let first = boundary.wrapping_sub(u64::from(whole as u32) + 2);
        let number = |index| first.wrapping_add(index);
        let points = if self.state.newest.wrapping_sub(first) < self.state.written {
            [self.stored(number(0)), self.stored(number(1)), self.stored(number(2)), self.stored(number(3))]
        } else {
            [self.point(number(0)), self.point(number(1)), self.point(number(2)), self.point(number(3))]
        };
        (points, 1.0 - (chunks - floor))
    }

    #[inline(always)]
    fn stored(&self, number: u64) -> Point3 {
        self.points[number].at_height(self.heights.as_ref().map_or(self.state.before.z, |heights| heights[number]))
    }

    #[inline(always)]
    fn point(&self, number: u64) -> Point3 {
        let Progress { newest, written, .. } = self.state;
        if newest.wrapping_sub(number) < written {
            self.stored(number)
        } else if written == self.points.capacity() {
            self.stored(newest.wrapping_sub(written - 1))
        } else {
            self.state.before
        }
    }

    /// The position, to within two chunks of motion.
    #[inline]
    pub fn roughly(&self) -> Point3 {
        self.point(self.state.newest) + self.segments[self.state.segment].shift
    }

    /// Prefetches the points that lie about so many frames before a chunk boundary.
    #[inline(always)]
    pub fn prefetch(&self, boundary: u64, frames: i32) {
        let first = boundary.wrapping_sub(frames as u64 / CHUNK as u64 + 2);
        self.points.prefetch(first);
        self.points.prefetch(first.wrapping_add(4));
    }

    /// The motion on the chunk boundary so many before the newest point's, without any shift.
    fn motion(&self, age: u64) -> Motion {
        let (points, along) = self.piece(self.state.newest.wrapping_sub(age), 0.0);
        spline(points, along)
    }

    /// The motion at the end of this chunk, after every jump so far.
    pub fn latest(&self) -> Motion {
        let motion = self.motion(1);
        Motion { position: motion.position + self.segments[self.state.last_segment].shift, ..motion }
    }

    /// The position at the end of this chunk, after the jumps that came before it began.
    pub fn position(&self) -> Point3 {
        self.motion(1).position + self.segments[self.state.segment].shift
    }

    /// The motion at the last four chunk boundaries, in the segment in which this chunk began.
    pub fn recent(&self) -> [Motion; 4] {
        [4, 3, 2, 1].map(|age| {
            let motion = self.motion(age);
            Motion { position: motion.position + self.segments[self.state.segment].shift, ..motion }
        })
    }

    /// Goes on from `old`, which is left unplaced. If its history is the shorter, so many frames of it are copied.
    pub fn take_over(&mut self, old: &mut Self, frames: usize) {
        let fits = old.points.capacity() >= self.points.capacity()
            && old.points.most() >= self.points.most()
            && old.segments.capacity() >= self.segments.capacity();
        if fits && (old.heights.is_some() || self.heights.is_none()) {
            self.adopt(old);
        } else {
            self.copy(old, frames);
        }
        old.reset();
    }

    /// Becomes a copy of `other` for so many frames back. Before those it counts as having stood still.
    pub fn copy(&mut self, other: &Self, frames: usize) {
        let Progress { newest, unsettled, written, last_segment, .. } = other.state;
        let wanted = written.min(points_for(frames as f64));
        self.resize(wanted.max(self.points.capacity()));
        let written = self.points.copy_newest(&other.points, newest, wanted);
        if let Some(heights) = &mut self.heights {
            (0..written)
                .map(|age| newest.wrapping_sub(age))
                .for_each(|number| heights[number] = other.stored(number).z);
        }
        let before = other.point(newest.wrapping_sub(written.min(other.points.capacity() - 1)));
        let rested = other.points.capacity() - unsettled;
        let unsettled = if unsettled == 0 { 0 } else { self.points.capacity().saturating_sub(rested).max(1) };
        self.state = Progress { unsettled, written, before, ..other.state };
        let copied = self.segments.copy_newest(&other.segments, last_segment, last_segment + 1);
        let oldest = self.segments[last_segment + 1 - copied];
        for age in copied..self.segments.capacity().min(last_segment + 1) {
            self.segments[last_segment - age] = oldest;
        }
    }
}
