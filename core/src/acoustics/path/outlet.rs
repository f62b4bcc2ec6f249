//! Where a tap's sound goes: its share of each of the receiver's channels.
//!
//! Channels that differ only in level share one read of the line. Spaced ears have one each.

use fearless_simd::Simd;

use super::curve::ArrivalFilter;
use crate::acoustics::kernel::line::TravelLine;
use crate::acoustics::kernel::mix::{self, Kernel, Memory};
use crate::acoustics::kernel::plain::{Destination, Mixer, PlainRead};
use crate::acoustics::kernel::sweep::{Cubic, Sweep};
use crate::acoustics::spatial::bearing::Bearing;
use crate::chunk::{Chunk, SILENCE, Span};
use crate::limits::BUS_CHANNELS;
use crate::scene::Layout;

/// The channel, after those of the bus, for sound that has yet to go through a head's filter.
pub const HEAD_CHANNEL: usize = BUS_CHANNELS;
/// A gain that is silence, and whose products are no denormals.
const FAINTEST: f32 = 1e-10;

/// One read of the line.
#[derive(Clone, Copy, Default)]
struct Read {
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
    reads: [Read; 2],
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

    #[inline(always)]
    fn sweep(&self, read: usize, centre: &Sweep) -> Sweep {
        let (Cubic(own), Cubic(further)) = (centre.delay, self.reads[read].delay);
        let delay = Cubic([own[0] + further[0], own[1] + further[1], own[2] + further[2], own[3] + further[3]]);
        Sweep { delay, ..*centre }
    }

    /// Adds a span of the line, where `centre` is what the receiver's centre would read.
    #[inline(never)]
    pub fn add(&mut self, kernel: Kernel, line: &TravelLine, centre: &Sweep, span: &Span, channels: &mut [Chunk]) {
        let Some(channels) = channels.get_mut(self.first.into()..) else { return };
        let reads = 1 + usize::from(EARS > 1 && self.spaced);
        for read in 0..reads.min(channels.len()) {
            let (sweep, gains) = (self.sweep(read, centre), &self.gains[read..][..usize::from(self.count) / reads]);
            kernel.add(line, &sweep, &mut self.reads[read].memory, span, (gains, &mut channels[read..]));
        }
    }

    /// The same for a sweep with no pole and no fade at the normal quality, which can mostly take the short way. `first`
    /// is the first of the mixer's channels that are the receiver's.
    #[inline(always)]
    pub fn add_plain<'a, S: Simd>(
        &'a mut self,
        simd: S,
        line: &'a TravelLine,
        centre: &Sweep,
        mixer: &mut Mixer<'a>,
        first: usize,
    ) {
        let (air, own, spaced) = (mixer.kernel.air, first + usize::from(self.first), EARS > 1 && self.spaced);
        let sweep = self.sweep(0, centre);
        let read = PlainRead::of(simd, air, line, &sweep);
        let other = if spaced { PlainRead::of(simd, air, line, &self.sweep(1, centre)) } else { None };
        match (read, other) {
            (Some(left), Some(right)) => {
                let [a, b] = self.reads.each_mut().map(|read| read.memory.without_low_pass());
                mixer.push(left, Destination { gains: &self.gains[..1], first: own, shelf: a });
                mixer.push(right, Destination { gains: &self.gains[1..][..1], first: own + 1, shelf: b });
            }
            (Some(read), None) if !spaced => {
                self.reads[1].memory = Memory::default();
                let (gains, shelf) = (&self.gains[..self.count.into()], self.reads[0].memory.without_low_pass());
                mixer.push(read, Destination { gains, first: own, shelf });
            }
            _ if !spaced && sweep.has_no_delay() => {
                self.reads.iter_mut().for_each(|read| read.memory = Memory::default());
                let signal = line.window(0).first_chunk().unwrap_or(&SILENCE);
                mix::spread(simd, signal, (&self.gains[..self.count.into()], mixer.channels(own)));
            }
            _ => self.add(mixer.kernel, line, centre, mixer.span, mixer.channels(first)),
        }
    }
}
