//! The one test that every [`State`] takes.

use super::State;
use assert_no_alloc::AllocDisabler;
use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;

thread_local! {
    /// The bytes that this thread has allocated, less those that it has freed.
    static HELD: Cell<usize> = const { Cell::new(0) };
}

/// The allocator of the unit tests. It counts, and notices allocations where there must be none.
pub struct CountingAllocator;

// SAFETY: every call is passed on unchanged, and the count has no destructor and allocates nothing.
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HELD.set(HELD.get().wrapping_add(layout.size()));
        // SAFETY: the caller's promises are those that this call asks for.
        unsafe { AllocDisabler.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.set(HELD.get().wrapping_sub(layout.size()));
        // SAFETY: as above.
        unsafe { AllocDisabler.dealloc(pointer, layout) }
    }
}

/// Fails if `work` allocates or frees.
#[track_caller]
pub fn without_allocating(work: impl FnOnce()) {
    let before = assert_no_alloc::violation_count();
    assert_no_alloc::assert_no_alloc(work);
    assert_eq!(assert_no_alloc::violation_count(), before, "memory was allocated or freed");
}

/// Checks that `T` counts what it allocates, that a clone and an adopter go on as it would, and that after a reset it
/// plays as a new one does.
///
/// `play` gets the number of its turn, 0 or 1, and returns what came out. Turn 0 must leave something behind that
/// turn 1 shows, such as a tail.
#[track_caller]
pub fn check<T: State + Clone + Send, Output: PartialEq>(new: impl Fn() -> T, play: impl Fn(&mut T, usize) -> Output) {
    // The first one also builds the tables that all share.
    let mut played = new();
    let before = HELD.get();
    let mut adopter = new();
    assert_eq!(adopter.heap_bytes(), HELD.get().wrapping_sub(before), "the bytes counted and those allocated");

    let first = play(&mut played, 0);
    let mut clone = played.clone();
    without_allocating(|| adopter.adopt(&mut played));
    let second = play(&mut clone, 1);
    assert!(second != play(&mut new(), 1), "the first turn leaves no trace, so there is nothing to check");
    assert!(second == play(&mut adopter, 1), "an adopter does not go on as a clone does");

    for used in [&mut played, &mut adopter] {
        without_allocating(|| used.reset());
        assert!(play(used, 0) == first && play(used, 1) == second, "after a reset it does not play as a new one");
    }
}

#[derive(Clone)]
struct Counter<const FAULT: u8> {
    total: u32,
    history: Box<[u32]>,
}

super::state!(Counter<0> { total: value(7), history: buffer });
super::state!(Counter<1> { total: value + no_reset, history: buffer });
super::state!(Counter<2> { total: value(7), history: scratch });
super::state!(Counter<3> { total: value(7), history: shared });

fn check_counter<const FAULT: u8>()
where
    Counter<FAULT>: State,
{
    let new = || Counter::<FAULT> { total: 7, history: vec![0; 3].into() };
    check(new, |counter, turn| {
        counter.total += 1;
        counter.history[turn] += 1;
        (counter.total, counter.history.clone())
    });
}

#[test]
fn the_check_passes_right_policies_and_finds_each_wrong_one() {
    check_counter::<0>();
    for wrong in [check_counter::<1>, check_counter::<2>, check_counter::<3>] {
        assert!(std::panic::catch_unwind(wrong).is_err());
    }
}
