//! Buffers for every channel that the framework expects, whichever of them the host supplies.
//!
//! A host may leave out an inactive bus, or give it null buffers. The framework would read past the host's list, copy
//! from null, or take what is left in the outputs for input.

use std::{ptr, slice};

use nice_plug::prelude::NonZeroU32;

use crate::host::layouts::{FRAMEWORK_LAYOUTS, framework_index};
use crate::variant::Variant;

/// The most buses in one direction that a guard passes on.
pub const MOST_BUSES: usize = 32;

/// One bus as the host gave it.
#[derive(Clone, Copy)]
pub struct HostBus {
    /// May be null, and so may each of its entries.
    pub channels: *mut *mut f32,
    pub count: usize,
}

impl HostBus {
    /// # Safety
    ///
    /// Unless it is null, `channels` must point to `count` pointers.
    unsafe fn channel(self, index: usize) -> Option<*mut f32> {
        // SAFETY: as the caller vouches.
        unsafe { host_array(self.channels, self.count) }.get(index).copied().filter(|pointer| !pointer.is_null())
    }
}

struct Bus {
    pointers: Vec<*mut f32>,
    stand_ins: Vec<Vec<f32>>,
    /// How many of its channels the host gave in this block.
    given: usize,
}

/// Stands in for the channels that the host has left out of one direction's buses.
#[derive(Default)]
pub struct BusSet {
    buses: Vec<Bus>,
    is_input: bool,
    /// Whether a bus with one channel is a mono track, and not half of a pair.
    takes_mono: bool,
}

// SAFETY: the pointers are set and used within one call of `process`, and mean nothing between two.
unsafe impl Send for BusSet {}

#[derive(Default)]
pub struct Buses {
    pub inputs: BusSet,
    pub outputs: BusSet,
}

impl Buses {
    /// For a main output with so many channels. `longest` is the most frames in a block.
    pub fn new(variant: Variant, channels: usize, longest: usize) -> Self {
        let layout = FRAMEWORK_LAYOUTS[framework_index(variant, channels)];
        let bus = |width: &NonZeroU32| {
            let width = width.get() as usize;
            Bus { pointers: vec![ptr::null_mut(); width], stand_ins: vec![vec![0.0; longest]; width], given: 0 }
        };
        let set = |main: Option<NonZeroU32>, others: &[NonZeroU32], is_input| BusSet {
            buses: main.iter().chain(others).map(bus).collect(),
            is_input,
            takes_mono: variant == Variant::Effect,
        };
        Self {
            inputs: set(layout.main_input_channels, layout.aux_input_ports, true),
            outputs: set(layout.main_output_channels, layout.aux_output_ports, false),
        }
    }
}

impl BusSet {
    /// The number of buses.
    pub fn count(&self) -> usize {
        self.buses.len()
    }

    /// Bus `index` with all its channels. `None` if it needs a stand-in for more frames than the host announced.
    ///
    /// # Safety
    ///
    /// Unless it is null, `host.channels` must point to `host.count` pointers, each null or good for `frames`.
    pub unsafe fn complete(&mut self, index: usize, host: Option<HostBus>, frames: usize) -> Option<HostBus> {
        // SAFETY: as the caller vouches.
        let given = |channel| unsafe { host?.channel(channel) };
        let bus = &mut self.buses[index];
        bus.given = (0..bus.pointers.len()).filter_map(given).count();
        let both_sides = given(0).filter(|_| self.is_input && self.takes_mono);
        for (channel, (pointer, stand_in)) in bus.pointers.iter_mut().zip(&mut bus.stand_ins).enumerate() {
            *pointer = match (given(channel).or(both_sides), stand_in.get_mut(..frames)) {
                // A host may use the sidechain's memory for an output, which the framework clears before it reads this.
                (Some(given), Some(stand_in)) if self.is_input && index > 0 => {
                    // SAFETY: as the caller vouches.
                    stand_in.copy_from_slice(unsafe { slice::from_raw_parts(given, frames) });
                    stand_in.as_mut_ptr()
                }
                (Some(given), _) => given,
                (None, stand_in) => {
                    let stand_in = stand_in?;
                    if self.is_input {
                        stand_in.fill(0.0);
                    }
                    stand_in.as_mut_ptr()
                }
            };
        }
        Some(HostBus { channels: bus.pointers.as_mut_ptr(), count: bus.pointers.len() })
    }

    /// A bit for each bus, which is set if the host gave all of its channels in this block.
    pub fn whole(&self) -> u32 {
        self.buses.iter().enumerate().map(|(index, bus)| u32::from(bus.given == bus.pointers.len()) << index).sum()
    }

    /// Gives a mono track the mean of left and right, so that a scene is as loud there as on a stereo track.
    ///
    /// # Safety
    ///
    /// It must follow [`BusSet::complete`] of the main output, for the same block and the same `frames`.
    pub unsafe fn fold_to_mono(&mut self, frames: usize) {
        if let Some(Bus { pointers, given: 1, .. }) = self.buses.first().filter(|_| self.takes_mono)
            && let [left, right] = pointers[..]
        {
            // SAFETY: as the caller vouches. One of the two is a stand-in, so they do not overlap.
            let (left, right) =
                unsafe { (slice::from_raw_parts_mut(left, frames), slice::from_raw_parts(right, frames)) };
            left.iter_mut().zip(right).for_each(|(left, right)| *left = 0.5 * (*left + right));
        }
    }
}

/// A host's array, which may be null.
///
/// # Safety
///
/// Unless it is null, `first` must point to `count` items that outlive the slice.
pub unsafe fn host_array<'a, T>(first: *const T, count: usize) -> &'a [T] {
    // SAFETY: as the caller vouches.
    if first.is_null() { &[] } else { unsafe { slice::from_raw_parts(first, count) } }
}
