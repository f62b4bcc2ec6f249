//! Buffers for every channel that the plugin has declared, whichever of them the host supplies.
//!
//! A host may leave out an inactive bus, or give it null buffers. The framework would read past the host's list, copy
//! from null, or take what is left in the outputs for input.

use std::ptr;

/// One bus as the host gave it.
#[derive(Clone, Copy)]
pub struct HostBus {
    /// May be null, and so may each of its entries.
    pub channels: *mut *mut f32,
    pub count: usize,
}

/// Stands in for the channels that the host has left out of one direction's buses.
#[derive(Default)]
pub struct BusSet {
    pointers: Vec<Vec<*mut f32>>,
    /// One for each channel. Nothing writes to those of an input, so they stay silent.
    stand_ins: Vec<Vec<Vec<f32>>>,
}

// SAFETY: the pointers are set and used within one call of `process`, and mean nothing between two.
unsafe impl Send for BusSet {}

#[derive(Default)]
pub struct Buses {
    pub inputs: BusSet,
    pub outputs: BusSet,
}

impl BusSet {
    /// `widths` are the numbers of channels in each bus, and `longest` is the most frames in a block.
    pub fn new(widths: impl Iterator<Item = usize>, longest: usize) -> Self {
        let buses = widths.map(|width| (vec![ptr::null_mut(); width], vec![vec![0.0; longest]; width]));
        let (pointers, stand_ins) = buses.unzip();
        Self { pointers, stand_ins }
    }

    /// The number of buses.
    pub fn count(&self) -> usize {
        self.pointers.len()
    }

    /// Bus `index` with all its channels. `None` if it needs a stand-in for more frames than the host announced.
    ///
    /// # Safety
    ///
    /// Unless it is null, `host.channels` must point to `host.count` pointers.
    pub unsafe fn complete(&mut self, index: usize, host: Option<HostBus>, frames: usize) -> Option<HostBus> {
        let host = host.filter(|bus| !bus.channels.is_null());
        let pointers = &mut self.pointers[index];
        for (channel, (pointer, stand_in)) in pointers.iter_mut().zip(&mut self.stand_ins[index]).enumerate() {
            // SAFETY: the index is below the count that the caller vouches for.
            let given = host.filter(|bus| channel < bus.count).map(|bus| unsafe { *bus.channels.add(channel) });
            *pointer = match given.filter(|pointer| !pointer.is_null()) {
                Some(given) => given,
                None => stand_in.get_mut(..frames)?.as_mut_ptr(),
            };
        }
        Some(HostBus { channels: pointers.as_mut_ptr(), count: pointers.len() })
    }
}

/// The most buses in one direction that a guard passes on.
pub const MOST_BUSES: usize = 32;

/// A host's array, which may be null.
///
/// # Safety
///
/// Unless it is null, `first` must point to `count` items that outlive the slice.
pub unsafe fn host_array<'a, T>(first: *const T, count: usize) -> &'a [T] {
    // SAFETY: as the caller vouches.
    if first.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(first, count) } }
}
