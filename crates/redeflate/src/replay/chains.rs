//! Hash chains over a text that comes in pieces.
//!
//! A place is known by a *label*, which only ever grows. Starting again means skipping a window's worth of labels, so
//! nothing has to be cleared, and a short stream costs little.

use alloc::{boxed::Box, vec::Vec};
use core::hint::select_unpredictable;

use codec::memory::{boxed, lengthen};

use crate::Result;

/// Room for a window behind the current place, and for some places ahead of it.
pub(super) const RING: usize = 1 << u16::BITS;
/// The link of a place that was not inserted. The next less is that of a place with nothing before it.
pub(super) const SKIPPED: u16 = u16::MAX;
const MAX_GAP: u32 = SKIPPED as u32 - 2;

/// The bytes at `at`, low ones first, with zeros for any beyond the text.
#[inline(always)]
pub(super) fn load<const N: usize>(text: &[u8], at: usize) -> [u8; N] {
    match text.get(at..at + N) {
        Some(bytes) => core::array::from_fn(|index| bytes[index]),
        None => load_last(text, at),
    }
}

#[cold]
fn load_last<const N: usize>(text: &[u8], at: usize) -> [u8; N] {
    core::array::from_fn(|index| text.get(at + index).copied().unwrap_or(0))
}

#[derive(Clone, Debug)]
pub(super) struct Chains {
    /// The label of the last place in each bucket.
    heads: Vec<u32>,
    /// For each place, the distance to the one before it in its bucket.
    links: Box<[u16; RING]>,
    /// The label of the text's first byte.
    origin: u32,
    /// The first place that has been neither inserted nor skipped.
    pub(super) next: usize,
}

impl Chains {
    pub(super) fn new() -> Result<Self> {
        Ok(Self { heads: Vec::new(), links: boxed(0)?, origin: 0, next: 0 })
    }

    /// Forgets every place, and has room for hashes of `bits`.
    pub(super) fn restart(&mut self, bits: u32) -> Result<()> {
        self.origin = self.label(self.next + RING);
        self.next = 0;
        lengthen(&mut self.heads, 0, 1 << bits)
    }

    /// Follows the text when it loses its first `len` bytes.
    pub(super) fn slide(&mut self, len: usize) {
        self.origin = self.label(len);
        self.next = self.next.saturating_sub(len);
    }

    #[inline(always)]
    fn label(&self, at: usize) -> u32 {
        self.origin.wrapping_add(at as u32)
    }

    /// Where the place `at` is in a ring.
    #[inline(always)]
    pub(super) fn slot(&self, at: usize) -> usize {
        self.label(at) as usize % RING
    }

    #[inline(always)]
    pub(super) fn link(&self, at: usize) -> usize {
        self.links[self.slot(at)].into()
    }

    /// Inserts the places up to `end`, each in the bucket that its first `N` bytes give.
    #[inline(always)]
    pub(super) fn insert_to<const N: usize>(
        &mut self,
        text: &[u8],
        end: usize,
        bucket: impl Fn([u8; N]) -> usize,
    ) {
        /// So many hashes are worked out before any is used. Some processors hold back a load until the addresses of all
        /// earlier stores are known.
        const GROUP: usize = 8;

        let heads = &mut self.heads[..];
        let links = &mut *self.links;
        let mut label = self.origin.wrapping_add(self.next as u32);
        let mut insert = |bucket: usize| {
            let before = core::mem::replace(&mut heads[bucket], label);
            // No link is 0, even after 4 GiB, when a label comes round again.
            let gap = label.wrapping_sub(before).wrapping_sub(1);
            links[label as usize % RING] =
                1 + select_unpredictable(gap < MAX_GAP, gap, MAX_GAP) as u16;
            label = label.wrapping_add(1);
        };
        let mut at = self.next;
        while at + GROUP <= end
            && let Some(bytes) = text.get(at..at + GROUP + N - 1)
        {
            let mut buckets = [0; GROUP];
            for (index, slot) in buckets.iter_mut().enumerate() {
                *slot = bucket(load(bytes, index));
            }
            for bucket in buckets {
                insert(bucket);
            }
            at += GROUP;
        }
        // A call would cost as much as these few places, and an iterator's `for_each` is not always inlined.
        for at in at..end {
            insert(bucket(load(text, at)));
        }
        self.next = self.next.max(end);
    }

    /// Marks the places up to `end` as not inserted.
    #[inline(always)]
    pub(super) fn mark_skipped_to(&mut self, end: usize) {
        (self.next..end).for_each(|at| self.links[self.slot(at)] = SKIPPED);
        self.next = self.next.max(end);
    }
}
