//! Buffers that start short and can grow on the audio thread.
//!
//! Sound may need twelve times as long as it usually does: from corner to corner, at the lowest Sound Speed. A crowd
//! cannot afford memory for that, and the output may not depend on when another thread delivers more. So a buffer has
//! memory for its usual length, and beyond that only addresses, which cost nothing until they are used. Its owner says in
//! good time that it will grow, and the [pager] puts memory behind them. If the pager is late, as it can be in a bounce,
//! the system does that at the first write: it takes longer, and sounds the same.

mod pager;

use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use bytemuck::Zeroable;

use self::pager::Addresses;
use crate::state::Buffer;

/// A slice whose length can change, up to a limit, with no allocation.
pub struct Reserve<T> {
    /// The first entry, in either part of the store, and how many are in use.
    start: NonNull<T>,
    len: usize,
    store: Box<Store<T>>,
}

struct Store<T> {
    /// Holds the entries until they outgrow it.
    usual: Vec<T>,
    /// Has room for `most` of them. There is none if `usual` has.
    spare: Option<Addresses>,
    most: usize,
}

// SAFETY: it owns its entries, as a box would. The pager never reads or writes them.
unsafe impl<T: Send> Send for Reserve<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Reserve<T> {}

impl<T: Copy + Zeroable> Reserve<T> {
    /// Has `usual` entries, all zero, and can grow to `most`. Where the system has no addresses to give, it has `most`.
    pub fn new(usual: usize, most: usize) -> Self {
        let spare = (usual < most).then(|| Addresses::new(most * size_of::<T>())).flatten();
        let len = if spare.is_some() { usual } else { most };
        let mut store = Box::new(Store { usual: vec![T::zeroed(); len], spare, most });
        // Fresh pages are mapped when first written, which must not be left to the audio thread.
        std::hint::black_box(&mut store.usual[..]).fill(T::zeroed());
        Self { start: NonNull::new(store.usual.as_mut_ptr()).unwrap_or(NonNull::dangling()), len, store }
    }

    /// The length for which it has had memory from the start.
    pub fn usual(&self) -> usize {
        self.store.usual.len()
    }

    pub fn most(&self) -> usize {
        self.store.most
    }

    /// Says that it will soon be so long.
    pub fn expect(&self, len: usize) {
        if let Some(spare) = self.store.spare.as_ref().filter(|_| len > self.usual()) {
            spare.ask_for(len.min(self.most()) * size_of::<T>());
        }
    }

    /// Keeps the entries that both lengths have. Any others are zero, or left over from earlier use.
    pub fn resize(&mut self, len: usize) {
        self.expect(len);
        self.move_for(len);
    }

    fn move_for(&mut self, len: usize) {
        let len = len.min(self.most());
        if let Some(spare) = self.store.spare.as_ref().filter(|_| len > self.usual())
            && self.start != spare.start()
        {
            // SAFETY: the spare is aligned to a page, lies apart from the entries in use, and has room for `most`.
            unsafe { self.start.copy_to_nonoverlapping(spare.start(), self.len) };
            self.start = spare.start();
        }
        self.len = len;
    }
}

impl<T> Deref for Reserve<T> {
    type Target = [T];
    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: `start` is in a part of the store that has room for `len` entries, which began as valid zeros.
        unsafe { NonNull::slice_from_raw_parts(self.start, self.len).as_ref() }
    }
}

impl<T> DerefMut for Reserve<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as above, and nothing else refers to those entries.
        unsafe { NonNull::slice_from_raw_parts(self.start, self.len).as_mut() }
    }
}

/// A clone takes memory only for what is in use.
impl<T: Copy + Zeroable> Clone for Reserve<T> {
    fn clone(&self) -> Self {
        let mut clone = Self::new(self.usual(), self.most());
        clone.move_for(self.len);
        clone.copy_from_slice(self);
        clone
    }
}

/// Its bytes are all that it can come to take, so that a scene within the limit on memory stays within it.
impl<T> Buffer for Reserve<T> {
    fn bytes(&self) -> usize {
        let spare = self.store.spare.as_ref().map_or(0, |_| self.store.most);
        size_of::<Store<T>>() + (self.store.usual.len() + spare) * size_of::<T>()
    }

    fn exchange(&mut self, old: &mut Self) {
        std::mem::swap(self, old);
    }
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use super::*;
    use crate::state::without_allocating;

    #[test]
    fn it_keeps_its_entries_as_it_grows_and_a_clone_has_its_own() {
        let mut reserve = Reserve::<u64>::new(10, 100_000);
        let mut kept = 0;
        for len in [4, 10, 11, 5000, 3, 200_000] {
            without_allocating(|| reserve.resize(len));
            assert_eq!(reserve.len(), len.min(100_000));
            assert!(reserve[..kept.min(len)].iter().zip(1..).all(|(entry, number)| *entry == number));
            reserve.iter_mut().zip(1..).for_each(|(entry, number)| *entry = number);
            kept = reserve.len();
            let mut clone = reserve.clone();
            assert_eq!(*clone, *reserve);
            clone.fill(0);
        }
    }

    #[test]
    fn the_pager_maps_what_is_expected_and_no_more() {
        let (asked, other) = (Reserve::<u8>::new(10, 1 << 20), Reserve::<u8>::new(10, 1 << 20));
        let mapped = |reserve: &Reserve<u8>| reserve.store.spare.as_ref().unwrap().mapped();
        without_allocating(|| asked.expect(300_000));
        let began = Instant::now();
        while mapped(&asked) < 300_000 && began.elapsed() < Duration::from_secs(60) {
            std::thread::sleep(Duration::from_millis(1));
        }
        assert_eq!([mapped(&asked), mapped(&other)], [300_000, 0]);
    }
}
