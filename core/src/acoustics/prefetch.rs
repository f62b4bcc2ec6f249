//! Fetches state before it is needed. With thousands of sources, each has left the cache by its next turn.

use crate::dsp::prefetch;

const CACHE_LINE: usize = 64;

/// Has the processor fetch so many bytes from the start of a value.
#[inline(always)]
pub fn prefetch_bytes<T>(value: &T, bytes: usize) {
    let start = std::ptr::from_ref(value).cast::<u8>();
    // One that is not aligned may reach into one more line.
    let lines = (bytes + CACHE_LINE.saturating_sub(align_of::<T>())).div_ceil(CACHE_LINE);
    (0..lines).for_each(|line| prefetch(start.wrapping_add(line * CACHE_LINE)));
}
