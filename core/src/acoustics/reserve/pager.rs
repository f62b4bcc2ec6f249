//! Addresses with no memory behind them yet, and the thread that maps it before the audio thread gets there.

use std::ptr::NonNull;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread::{self, JoinHandle};

use region::{Allocation, Protection};

/// Bytes that are mapped at a time. The strictest systems let a program lock 64 KiB.
const STEP: usize = 32 << 10;

/// Zeros that take memory only once they are written, or asked for.
pub struct Addresses {
    pages: Arc<Pages>,
    start: NonNull<u8>,
    pager: Arc<Pager>,
}

struct Pages {
    allocation: Allocation,
    /// Bytes from the start.
    wanted: AtomicUsize,
    mapped: AtomicUsize,
}

// SAFETY: an allocation is only an address and a length, and any thread may free it.
unsafe impl Send for Pages {}
// SAFETY: as above.
unsafe impl Sync for Pages {}

/// One serves the whole process. Its thread ends with the last [`Addresses`], so a plugin can be unloaded.
struct Pager {
    orders: Arc<Orders>,
    /// Where no thread can be had, pages are mapped when they are first written.
    thread: Option<JoinHandle<()>>,
}

#[derive(Default)]
struct Orders {
    pages: Mutex<Vec<Weak<Pages>>>,
    quit: AtomicBool,
}

impl Addresses {
    pub fn new(bytes: usize) -> Option<Self> {
        let mut allocation = region::alloc(bytes, Protection::READ_WRITE).ok()?;
        let start = NonNull::new(allocation.as_mut_ptr())?;
        let pages = Arc::new(Pages { allocation, wanted: AtomicUsize::new(0), mapped: AtomicUsize::new(0) });
        let pager = Pager::shared();
        pager.orders.add(&pages);
        Some(Self { pages, start, pager })
    }

    pub fn start<T>(&self) -> NonNull<T> {
        self.start.cast()
    }

    /// Has so many bytes from the start mapped soon. It neither locks nor waits.
    pub fn ask_for(&self, bytes: usize) {
        if bytes > self.pages.wanted.load(Relaxed) {
            self.pages.wanted.store(bytes, Release);
            self.pager.thread.iter().for_each(|thread| thread.thread().unpark());
        }
    }

    #[cfg(test)]
    pub fn mapped(&self) -> usize {
        self.pages.mapped.load(Acquire)
    }
}

impl Pages {
    /// To lock pages maps them on every system, and touches nothing that the audio thread may be writing by now. They
    /// stay mapped when the lock is dropped.
    fn map_wanted(&self) {
        let wanted = self.wanted.load(Acquire).min(self.allocation.len());
        for first in (self.mapped.load(Relaxed)..wanted).step_by(STEP) {
            let end = wanted.min(first + STEP);
            drop(region::lock(self.allocation.as_ptr::<u8>().wrapping_add(first), end - first));
            self.mapped.store(end, Release);
        }
    }
}

impl Orders {
    fn pages(&self) -> MutexGuard<'_, Vec<Weak<Pages>>> {
        self.pages.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn add(&self, pages: &Arc<Pages>) {
        let mut all = self.pages();
        if all.len() == all.capacity() {
            all.retain(|pages| pages.strong_count() > 0);
            let kept = all.len();
            all.reserve(kept);
        }
        all.push(Arc::downgrade(pages));
    }

    fn serve(&self) {
        while !self.quit.load(Acquire) {
            self.pages().iter().filter_map(Weak::upgrade).for_each(|pages| pages.map_wanted());
            thread::park();
        }
    }
}

impl Pager {
    fn shared() -> Arc<Self> {
        static RUNNING: Mutex<Weak<Pager>> = Mutex::new(Weak::new());
        let mut running = RUNNING.lock().unwrap_or_else(PoisonError::into_inner);
        running.upgrade().unwrap_or_else(|| {
            let orders = Arc::<Orders>::default();
            let served = orders.clone();
            let thread = thread::Builder::new().name("wavefolk-pager".into()).spawn(move || served.serve()).ok();
            let pager = Arc::new(Self { orders, thread });
            *running = Arc::downgrade(&pager);
            pager
        })
    }
}

impl Drop for Pager {
    fn drop(&mut self) {
        self.orders.quit.store(true, Release);
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            _ = thread.join();
        }
    }
}
