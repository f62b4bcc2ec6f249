//! Where a tap's sound goes: its share of each of the receiver's channels.
//!
//! Channels that differ only in level share one read of the line. Spaced ears have one each.

use super::curve::ArrivalFilter;
use crate::acoustics::kernel::line::TravelLine;
use crate::acoustics::kernel::mix::Memory;
use crate::acoustics::kernel::queue::{Read, ReadQueue};
use crate::acoustics::kernel::sweep::{Cubic, Sweep};
use crate::acoustics::spatial::bearing::Bearing;
use crate::limits::BUS_CHANNELS;
use crate::scene::Layout;

/// The channel, after those of the bus, for sound that has yet to go through a head's filter.
pub const HEAD_CHANNEL: usize = BUS_CHANNELS;
/// A gain that is silence, and whose products are no denormals.
const FAINTEST: f32 = 1e-10;

/// What one read of the line has of its own.
#[derive(Clone, Copy, Default)]
struct Ear {
    /// Beyond that to the receiver's centre.
    delay: Cubic,
    memory: Memory,
}

#[derive(Clone, Copy)]
#[repr(C)] // The gains that a layout leaves unused come last.
pub struct Outlet<const EARS: usize> {
    /// The channels that it is added to. They stay its own while it fades out after a change of layout.
    first: u8,
    count: u8,
    spaced: bool,
    /// For headphones, where the sound comes from at the end of this chunk.
    pub direction: [f32; 3],
    reads: [Ear; 2],
    gains: [Cubic; EARS],
}

impl<const EARS: usize> Default for Outlet<EARS> {
    fn default() -> Self {
        let (direction, reads) = Default::default();
        Self { first: 0, count: 0, spaced: false, direction, reads, gains: [Cubic::default(); EARS] }
    }
}

impl<const EARS: usize> Outlet<EARS> {
    /// Tells the compiler which layouts so few ears can be used for.
    #[inline(always)]
    fn fitted(layout: Layout) -> Layout {
        match EARS {
            2 if layout == Layout::Stereo => Layout::Stereo,
            1 | 2 => Layout::Mono,
            _ => layout,
        }
    }

    /// Moves on to a chunk that ends with this gain and bearing. `half_spacing` is in metres.
    #[inline(always)]
    pub fn push(&mut self, layout: Layout, half_spacing: f32, gain: f32, bearing: &Bearing, filter: &ArrivalFilter) {
        let (layout, head) = (Self::fitted(layout), filter.head_pace > 0.0);
        bearing.share(
            layout,
            head,
            #[inline(always)]
            |channel, share| {
                let gain = gain * share;
                self.gains[channel % EARS].push(if gain.abs() > FAINTEST { gain } else { FAINTEST });
            },
        );
        if layout == Layout::Binaural {
            (self.first, self.count, self.direction) = (HEAD_CHANNEL as u8, 1, bearing.direction());
        } else {
            self.count = layout.ears().min(EARS) as u8;
        }
        self.spaced = layout == Layout::Stereo && head && half_spacing > 0.0;
        if self.spaced {
            self.reads[0].delay.push(half_spacing * bearing.side * filter.head_pace - filter.early);
            self.reads[1].delay.push(-half_spacing * bearing.side * filter.head_pace - filter.early);
        } else {
            self.reads[0].delay.push(0.0 - filter.early);
        }
    }

    /// Moves on to a chunk in which nothing changes.
    pub fn hold(&mut self) {
        self.gains[..self.count.into()].iter_mut().for_each(Cubic::hold);
        self.reads.iter_mut().for_each(|read| read.delay.hold());
    }

    /// The frames by which the ear that hears first, and the one that hears last, are behind the receiver's centre.
    #[inline(always)]
    pub fn delays(&self) -> [f32; 2] {
        let [left, right] = [self.reads[0].delay.end(), self.reads[usize::from(self.spaced)].delay.end()];
        [left.min(right), left.max(right)]
    }

    /// Of the first channel, at the end of this chunk.
    pub fn gain(&self) -> f32 {
        self.gains[0].end()
    }

    pub fn is_for_a_head(&self) -> bool {
        usize::from(self.first) == HEAD_CHANNEL
    }

    pub fn is_ringing(&self) -> bool {
        self.reads.iter().any(|read| read.memory != Memory::default())
    }

    /// Queues its reads of a line, where `centre` is what the receiver's centre would read. The receiver's channels are
    /// the queue's from the `first` on.
    #[inline(always)]
    pub fn add<'a>(&'a mut self, line: &'a TravelLine, centre: &Sweep, queue: &mut ReadQueue<'a>, first: usize) {
        let (first, [left, right]) = (first + usize::from(self.first), &mut self.reads);
        if EARS > 1 && self.spaced {
            queue.push(left.read(line, centre, &self.gains[..1], first));
            queue.push(right.read(line, centre, &self.gains[1..][..1], first + 1));
        } else {
            right.memory = Memory::default();
            queue.push(left.read(line, centre, &self.gains[..EARS.min(self.count.into())], first));
        }
    }
}

impl Ear {
    #[inline(always)]
    fn read<'a>(&'a mut self, line: &'a TravelLine, centre: &Sweep, gains: &'a [Cubic], first: usize) -> Read<'a> {
        let delay = Cubic(std::array::from_fn(|term| centre.delay.0[term] + self.delay.0[term]));
        Read { line, sweep: Sweep { delay, ..*centre }, memory: &mut self.memory, gains, first }
    }
}
