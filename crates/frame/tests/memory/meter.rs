//! An allocator that counts, and refuses on request.
//!
//! A test that starts no threads has a meter of its own, so it can run beside the others. The rest share one, and take turns.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A request up to this size may abort the process if it fails. None of them grows with the input.
const SMALL: usize = 64 << 10;

struct Meter {
    /// It may be negative, since a thread may free what another meter counted.
    in_use: AtomicIsize,
    peak: AtomicIsize,
    /// The requests above [`SMALL`] so far, and which of them is refused.
    large_requests: AtomicUsize,
    refused: AtomicUsize,
    /// Requests above [`SMALL`] are also refused once this much is in use.
    ceiling: AtomicIsize,
}

impl Meter {
    const fn new() -> Self {
        Self {
            in_use: AtomicIsize::new(0),
            peak: AtomicIsize::new(0),
            large_requests: AtomicUsize::new(0),
            refused: AtomicUsize::new(usize::MAX),
            ceiling: AtomicIsize::new(isize::MAX),
        }
    }

    /// Counts a change of an allocation's size, unless it is refused.
    fn admit(&self, old: usize, new: usize) -> bool {
        let change = new as isize - old as isize;
        if new > SMALL.max(old)
            && (self.large_requests.fetch_add(1, Relaxed) == self.refused.load(Relaxed)
                || self.in_use.load(Relaxed).saturating_add(change) > self.ceiling.load(Relaxed))
        {
            return false;
        }
        self.peak.fetch_max(self.in_use.fetch_add(change, Relaxed) + change, Relaxed);
        true
    }
}

static SHARED: Meter = Meter::new();

thread_local! {
    static OWN: Meter = const { Meter::new() };
    static USES_OWN: Cell<bool> = const { Cell::new(false) };
}

fn with_meter<T>(work: impl FnOnce(&Meter) -> T) -> T {
    if USES_OWN.get() { OWN.with(work) } else { work(&SHARED) }
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes on to `System` with the same arguments, or reports failure by a null pointer.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if !with_meter(|meter| meter.admit(0, layout.size())) {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller keeps the contract of `alloc`.
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !with_meter(|meter| meter.admit(layout.size(), size)) {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller keeps the contract of `realloc`.
        unsafe { System.realloc(old, layout, size) }
    }

    unsafe fn dealloc(&self, old: *mut u8, layout: Layout) {
        with_meter(|meter| meter.admit(layout.size(), 0));
        // SAFETY: the caller keeps the contract of `dealloc`.
        unsafe { System.dealloc(old, layout) }
    }
}

pub(crate) fn count_this_thread() {
    USES_OWN.set(true);
}

pub(crate) fn count_all_threads() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());

    USES_OWN.set(false);
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The most bytes that `work` holds at once.
pub(crate) fn peak_of<T>(work: impl FnOnce() -> T) -> (usize, T) {
    with_meter(|meter| {
        let before = meter.in_use.load(Relaxed);
        meter.peak.store(before, Relaxed);
        let result = work();
        (meter.peak.load(Relaxed).abs_diff(before), result)
    })
}

/// Runs `work` with its large request of this `index` refused, and says whether it got so far.
pub(crate) fn refusing<T>(index: usize, work: impl FnOnce() -> T) -> (bool, T) {
    with_meter(|meter| {
        meter.large_requests.store(0, Relaxed);
        meter.refused.store(index, Relaxed);
        let result = work();
        meter.refused.store(usize::MAX, Relaxed);
        (meter.large_requests.load(Relaxed) > index, result)
    })
}

/// Runs `work` with only `room` more bytes to be had.
pub(crate) fn with_room<T>(room: usize, work: impl FnOnce() -> T) -> T {
    with_meter(|meter| {
        meter.ceiling.store(meter.in_use.load(Relaxed) + room as isize, Relaxed);
        let result = work();
        meter.ceiling.store(isize::MAX, Relaxed);
        result
    })
}
