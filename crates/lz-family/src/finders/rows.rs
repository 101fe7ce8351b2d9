//! A hash table whose buckets are cache lines, an idea from zstd's row-based match finder.
//!
//! A hash chain costs a cache miss for each candidate, and each miss must end before the next can start.
//! A *row* holds the last twelve positions of its hashes in one line, which can be fetched ahead. Each
//! has a *tag* of eight more bits of its hash, and one vector comparison of the tags leaves only the
//! candidates that are worth reading.

use alloc::vec::Vec;

use codec::cpu::{prefer_huge_pages, prefetch};
use codec::vectors::U8x16;

use crate::Result;

const WAYS: usize = 12;
/// The byte after the tags holds the newest entry's place.
const HEAD: usize = WAYS;

#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
struct Row {
    tags: [u8; 16],
    positions: [u32; WAYS],
}

static_assertions::assert_eq_size!(Row, [u8; 64]);

impl Row {
    const EMPTY: Self = Self { tags: [0; _], positions: [0; _] };
}

/// Where a string's positions are kept.
#[derive(Clone, Copy, Debug, Default)]
pub struct Key {
    row: u32,
    tag: u8,
}

/// The latest positions of each hash, for a text of less than 4 GiB.
///
/// ```
/// use lz_family::finders::{Rows, hash};
///
/// let text = b"one two, one three, one four";
/// let mut rows = Rows::new(1000)?;
/// for at in 0..20 {
///     rows.insert(rows.key(hash(text, at, 4)), at);
/// }
/// assert!(rows.candidates(rows.key(hash(text, 20, 4))).eq([9, 0]));
/// # Ok::<(), lz_family::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Rows {
    rows: Vec<Row>,
    shift: u32,
}

impl Rows {
    /// A table for about `positions`, of which each takes a little over five bytes.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn new(positions: usize) -> Result<Self> {
        /// Enough for 4 GiB of table.
        const MAX_BITS: u32 = 26;

        let bits = (positions / WAYS).max(2).ilog2().min(MAX_BITS);
        let mut rows = codec::memory::with_capacity(1 << bits)?;
        prefer_huge_pages(&mut rows);
        rows.resize(1 << bits, Row::EMPTY);
        Ok(Self { rows, shift: u64::BITS - bits })
    }

    /// The place for a [`hash`](super::hash).
    #[inline(always)]
    pub fn key(&self, hash: u64) -> Key {
        // An empty entry has the tag 0, which no key has.
        Key {
            row: (hash >> self.shift) as u32,
            tag: ((hash >> (self.shift - u8::BITS)) as u8).max(1),
        }
    }

    /// Starts to fetch the row of a key that is soon needed.
    #[inline(always)]
    pub fn prefetch(&self, key: Key) {
        prefetch(&self.rows, key.row as usize);
    }

    /// Enters `position`, in place of the oldest in its row.
    #[inline(always)]
    pub fn insert(&mut self, key: Key, position: usize) {
        if let Some(row) = self.rows.get_mut(key.row as usize) {
            let way = usize::from(row.tags[HEAD].wrapping_sub(1)).min(WAYS - 1);
            row.tags[HEAD] = way as u8;
            row.tags[way] = key.tag;
            row.positions[way] = position as u32;
        }
    }

    /// The positions that were entered under `key`, and a few others, newest first.
    #[inline(always)]
    pub fn candidates(&self, key: Key) -> impl Iterator<Item = usize> {
        const ALL_WAYS: u32 = (1 << WAYS) - 1;

        let row = self.rows.get(key.row as usize).unwrap_or(&Row::EMPTY);
        let head = usize::from(row.tags[HEAD]);
        let hits = U8x16::new(row.tags).equals(U8x16::splat(key.tag)).to_bitmask() & ALL_WAYS;
        // Twice in a row, so that a shift turns the ring to start at its head.
        let mut hits = (hits << WAYS | hits) & ALL_WAYS << (head % 16);
        core::iter::from_fn(
            #[inline(always)]
            move || {
                let way = (hits != 0).then(|| hits.trailing_zeros() as usize)?;
                hits &= hits - 1;
                Some(row.positions[way.min(way.wrapping_sub(WAYS)).min(WAYS - 1)] as usize)
            },
        )
    }
}
