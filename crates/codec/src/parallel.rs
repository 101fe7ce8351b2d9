//! Spreading the independent parts of one block over threads.

use core::num::NonZeroUsize;

use crate::Result;

/// How many threads may work at once, from 1 to [`Threads::MAX`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Threads(NonZeroUsize);

impl Threads {
    /// The calling thread alone. This is the default.
    pub const ONE: Self = Self::new(1);
    /// The largest count.
    pub const MAX: usize = 256;

    /// `count` threads, brought into range.
    pub const fn new(count: usize) -> Self {
        match NonZeroUsize::new(if count > Self::MAX { Self::MAX } else { count }) {
            Some(count) => Self(count),
            None => Self(NonZeroUsize::MIN),
        }
    }

    /// One thread for each core.
    #[cfg(feature = "std")]
    pub fn available() -> Self {
        Self::new(std::thread::available_parallelism().map_or(1, NonZeroUsize::get))
    }

    /// The count.
    pub const fn get(self) -> usize {
        self.0.get()
    }

    /// Calls `work` on each of `parts`. Without `std`, or if no thread can be started, the
    /// calling thread does it all.
    ///
    /// # Errors
    /// That of the first part to fail, in the order of `parts`.
    pub fn try_for_each<T>(
        self,
        mut parts: impl ExactSizeIterator<Item = T> + Send,
        work: impl Fn(T) -> Result<()> + Sync,
    ) -> Result<()> {
        #[cfg(feature = "std")]
        if let helpers @ 1.. = self.get().min(parts.len()).saturating_sub(1) {
            return share(helpers, parts, work);
        }
        parts.try_for_each(work)
    }
}

impl Default for Threads {
    fn default() -> Self {
        Self::ONE
    }
}

#[cfg(feature = "std")]
fn share<T>(
    helpers: usize,
    parts: impl Iterator<Item = T> + Send,
    work: impl Fn(T) -> Result<()> + Sync,
) -> Result<()> {
    use std::{panic, sync::Mutex, thread, vec::Vec};

    let queue = Mutex::new(parts.enumerate());
    let next = || queue.lock().ok()?.next();
    let first_failure =
        || core::iter::from_fn(next).find_map(|(index, part)| Some((index, work(part).err()?)));
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, first_failure).ok();
        let handles: Vec<_> = (0..helpers).map_while(spawn).collect();
        let own = first_failure();
        let others = handles
            .into_iter()
            .filter_map(|handle| handle.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        others.chain(own).min_by_key(|&(index, _)| index).map_or(Ok(()), |(_, error)| Err(error))
    })
}
