//! Hash chains that are linked ahead of the parser, in a loop with no branch.
//!
//! A parser that links as it goes must enter each match's positions in a loop whose end is mispredicted. Here it only
//! reads, so one search need not wait for the last.

use alloc::{boxed::Box, vec::Vec};

use codec::{cpu::accelerated, memory};

use crate::Result;

const RING_LEN: usize = 1 << u16::BITS;
const WORD: usize = size_of::<u64>();
/// The positions that pass through the loops together, in the L1 cache.
const BATCH: usize = 512;
/// Twice the slots that a window of 32 KiB can fill, which keeps false candidates rare.
const MAX_HASH_BITS: u32 = 16;

/// For each of the last 65,536 positions that were linked, the distance to the last one whose key has the same hash.
///
/// ```
/// use lz_family::finders::Links;
///
/// let text = b"one two, one three, one four, and so on";
/// let mut links = Links::default();
/// links.restart(4, 0, text.len())?;
/// links.extend(text, 21);
/// assert_eq!(links.ring().distance(20), 11);
/// assert_eq!(links.ring().distance(9), 9);
/// assert_eq!(links.ring().distance(0), Links::FAR);
/// # Ok::<(), lz_family::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Links {
    /// The last position of each hash.
    latest: Vec<u32>,
    ring: Option<Box<[u16; RING_LEN]>>,
    /// Its low zeros push out the bytes beyond the key.
    multiplier: u64,
    linked: usize,
}

/// The distances of a [`Links`], in a form that a loop can keep in a register.
#[derive(Clone, Copy, Debug)]
pub struct Ring<'a>(Option<&'a [u16; RING_LEN]>);

impl Ring<'_> {
    /// The link at position `at`, or [`Links::FAR`]. It means nothing unless `at` is among the last positions linked.
    #[inline(always)]
    pub fn distance(self, at: usize) -> usize {
        self.0.map_or(0, |ring| ring[at % RING_LEN].into())
    }
}

impl Links {
    /// Stands for this distance or more, and for no earlier position at all.
    pub const FAR: usize = u16::MAX as usize;

    /// Starts at position `start` of a new text, with keys of 1 to 8 bytes, and a table to suit `expected` positions.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn restart(&mut self, key_len: usize, start: usize, expected: usize) -> Result<()> {
        let bits = ((expected | 1).ilog2() + 2).min(MAX_HASH_BITS);
        memory::refill(&mut self.latest, start.wrapping_sub(Self::FAR) as u32, 1 << bits)?;
        if self.ring.is_none() {
            self.ring = Some(memory::boxed(0)?);
        }
        self.multiplier = codec::hashing::MULTIPLIER_64 << (8 * (WORD - key_len.clamp(1, WORD)));
        self.linked = start;
        Ok(())
    }

    /// Links the positions before `end` that are not yet linked, as far as eight bytes of `text` follow them.
    pub fn extend(&mut self, text: &[u8], end: usize) {
        let Some(ring) = &mut self.ring else { return };
        let end = end.min(text.len().saturating_sub(WORD - 1));
        while self.linked < end {
            let start = self.linked;
            let slots = &mut ring[start % RING_LEN..];
            let count = slots.len().min(end - start).min(BATCH);
            let latest = &mut self.latest[..];
            let multiplier = self.multiplier;
            accelerated(
                #[inline(always)]
                move || link(&text[start..], start as u32, multiplier, latest, &mut slots[..count]),
            );
            self.linked += count;
        }
    }

    /// The links.
    #[inline(always)]
    pub fn ring(&self) -> Ring<'_> {
        Ring(self.ring.as_deref())
    }
}

/// Links a batch of positions from `start`, whose bytes `text` starts with. Only the middle loop cannot run on vectors.
#[inline(always)]
fn link(text: &[u8], start: u32, multiplier: u64, latest: &mut [u32], links: &mut [u16]) {
    let Some(mask) = latest.len().checked_sub(1) else { return };
    let mut work = [0; BATCH];
    let work = &mut work[..links.len()];
    for (hash, &word) in work.iter_mut().zip(text.array_windows()) {
        *hash = (u64::from_le_bytes(word).wrapping_mul(multiplier) >> (u64::BITS - MAX_HASH_BITS))
            as u32;
    }
    for (offset, item) in work.iter_mut().enumerate() {
        *item = core::mem::replace(
            &mut latest[*item as usize & mask],
            start.wrapping_add(offset as u32),
        );
    }
    for (offset, (link, &before)) in links.iter_mut().zip(&*work).enumerate() {
        // A slot that is 4 GiB old gives a distance of zero, which wraps to the farthest.
        let less_one = start.wrapping_add(offset as u32).wrapping_sub(before).wrapping_sub(1);
        *link = less_one.min(Links::FAR as u32 - 1) as u16 + 1;
    }
}

#[test]
fn no_position_links_to_itself_once_positions_wrap() {
    let mut links = [0];
    link(&[0; WORD], 77, 0, &mut [77], &mut links);
    assert_eq!(usize::from(links[0]), Links::FAR);
}
