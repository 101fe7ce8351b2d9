//! A hash table of bit histories, laid out by cache line.
//!
//! A context keeps the 15 histories of a nibble's bits together, so a byte costs two cache misses and not eight. A line
//! has four such slots, each with a byte of its hash to tell it by. A new context takes the slot that has seen least.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use codec::cpu::{prefer_huge_pages, prefetch};
use codec::memory;
use codec::vectors::U8x16;

use crate::{History, Result};

const WAYS: usize = 4;
const SLOT_LEN: usize = 16;
const LINE_LEN: usize = WAYS * SLOT_LEN;

/// A context's histories for one nibble, as they were when it was looked up. Its *nodes* are a one, followed by the
/// nibble's bits so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slot {
    start: usize,
    histories: U8x16,
}

impl Slot {
    /// The history of `node`, from 1 to 15.
    #[inline(always)]
    pub fn history(&self, node: usize) -> History {
        History(self.histories.as_array()[node % SLOT_LEN])
    }
}

/// Histories for any number of contexts, in a fixed amount of memory.
///
/// ```
/// use mixing::HistoryTable;
///
/// let mut table = HistoryTable::new(1 << 16)?;
/// let slot = table.claim(HistoryTable::hash(7, 0));
/// table.update(&slot, 1, true);
/// assert_eq!(table.find(HistoryTable::hash(7, 0)).history(1).counts(), [0, 1]);
/// assert!(table.find(HistoryTable::hash(8, 0)).history(1).is_empty());
/// # Ok::<(), mixing::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct HistoryTable {
    /// A slot's first cell holds its check. The lines start at `first`.
    cells: Vec<u8>,
    first: usize,
    lines: u64,
}

impl HistoryTable {
    /// An empty table of about `bytes`, of at most 4 GiB.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn new(bytes: usize) -> Result<Self> {
        let lines = (bytes.min(u32::MAX as usize) / LINE_LEN).max(1);
        let len = lines.saturating_add(1).saturating_mul(LINE_LEN);
        let mut cells = memory::with_capacity(len)?;
        prefer_huge_pages(&mut cells);
        cells.resize(len, 0);
        Ok(Self {
            first: cells.as_ptr().addr().wrapping_neg() % LINE_LEN,
            cells,
            lines: lines as u64,
        })
    }

    /// Like `clone`, but it can fail, and keeps the lines aligned.
    pub(crate) fn try_clone(&self) -> Result<Self> {
        let len = self.lines as usize * LINE_LEN;
        let mut copy = Self::new(len)?;
        copy.cells[copy.first..][..len].copy_from_slice(&self.cells[self.first..][..len]);
        Ok(copy)
    }

    /// Mixes `more` into a hash, or into any number that stands for a context.
    #[inline(always)]
    pub const fn hash(hash: u64, more: u64) -> u64 {
        (hash ^ hash >> 29)
            .wrapping_add(more)
            .wrapping_add(1)
            .wrapping_mul(codec::hashing::MULTIPLIER_64)
    }

    #[inline(always)]
    fn line(&self, hash: u64) -> usize {
        self.first + (((hash >> u32::BITS) * self.lines) >> u32::BITS) as usize * LINE_LEN
    }

    /// Starts to fetch the line of a [`hash`](Self::hash) that is soon needed.
    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        prefetch(&self.cells, self.line(hash));
    }

    /// The slot of a [`hash`](Self::hash). If it has none, that is an empty one in place of the slot that has seen least.
    #[inline(always)]
    pub fn find(&self, hash: u64) -> Slot {
        let start = self.line(hash);
        let line: &[u8; LINE_LEN] =
            self.cells[start..start + LINE_LEN].first_chunk().expect("it is a line long");
        let mut best = usize::MAX;
        for offset in (0..LINE_LEN).step_by(SLOT_LEN) {
            let seen = usize::from(line[offset + 1]) + 1;
            let rank =
                select_unpredictable(line[offset] == check(hash), 0, seen * LINE_LEN) + offset;
            best = select_unpredictable(rank < best, rank, best);
        }
        let way = best / SLOT_LEN % WAYS;
        let kept = U8x16::splat(u8::from(best < LINE_LEN).wrapping_neg());
        Slot {
            start: start + way * SLOT_LEN,
            histories: U8x16::new(line.as_chunks().0[way]) & kept,
        }
    }

    /// Like [`find`](Self::find), and it takes the slot for `hash`, so that it can be updated.
    #[inline(always)]
    pub fn claim(&mut self, hash: u64) -> Slot {
        let slot = self.find(hash);
        let cells = &mut self.cells[slot.start..slot.start + SLOT_LEN];
        cells.copy_from_slice(slot.histories.as_array());
        cells[0] = check(hash);
        slot
    }

    /// Notes `bit` in the history of `node`. The `slot` itself stays as it was.
    ///
    /// # Panics
    /// If `slot` is of a larger table.
    #[inline(always)]
    pub fn update(&mut self, slot: &Slot, node: usize, bit: bool) {
        let mut history = slot.history(node);
        history.update(bit);
        self.cells[slot.start + node % SLOT_LEN] = history.0;
    }
}

/// Any byte is a history that an update can take, so a check that is read as one does no harm.
#[inline(always)]
fn check(hash: u64) -> u8 {
    (hash >> 24) as u8
}
