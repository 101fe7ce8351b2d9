//! The match model: it finds where the last bytes occurred before, and expects what followed them there.
//!
//! After a miss it stays with its match, since near repeats are the rule in code and records. A look-up takes a byte's
//! time for each of its two cache misses, so it starts two bytes ahead of its use.

use alloc::vec::Vec;

use codec::cpu::{prefer_huge_pages, prefetch};
use codec::memory;

use crate::{HistoryTable, Result};

/// The bytes by which a match is found.
const KEY_LEN: u32 = 5;
/// A match is measured, and trusted, up to this length.
const MAX_LENGTH: u32 = 63;
/// After so many misses in its last eight bytes, it is dropped.
const MAX_MISSES: u32 = 6;

#[derive(Clone, Debug)]
pub(super) struct Matches {
    /// The latest bytes, in a ring.
    past: Vec<u8>,
    /// For each hash, the position after its latest occurrence.
    latest: Vec<u32>,
    position: u32,
    /// The look-ups under way: a slot of `latest`, and what the one before held.
    slot: usize,
    candidate: u32,
    /// 0 if there is no match.
    distance: u32,
    length: u32,
    misses: u8,
}

impl Matches {
    /// It looks back over `window` bytes, a power of two, and takes twice as many.
    pub(super) fn new(window: usize) -> Result<Self> {
        let mut latest = memory::with_capacity(window / size_of::<u32>())?;
        prefer_huge_pages(&mut latest);
        latest.resize(window / size_of::<u32>(), 0);
        Ok(Self {
            past: memory::filled(0, window)?,
            latest,
            position: 0,
            slot: 0,
            candidate: 0,
            distance: 0,
            length: 0,
            misses: 0,
        })
    }

    /// The byte so far back, from 1.
    #[inline(always)]
    pub(super) fn back(&self, distance: u32) -> u8 {
        self.past[self.position.wrapping_sub(distance) as usize & (self.past.len() - 1)]
    }

    #[inline(always)]
    pub(super) fn position(&self) -> u32 {
        self.position
    }

    #[inline(always)]
    pub(super) fn expected(&self) -> Option<u8> {
        (self.distance > 0).then(|| self.back(self.distance))
    }

    /// How far to trust the match, below [`Self::GRADES`].
    #[inline(always)]
    pub(super) fn grade(&self) -> usize {
        /// Lengths are told apart one by one up to this, and then in steps.
        const EXACT: u32 = 12;
        const STEP: u32 = 16;

        let length = if self.length < EXACT {
            self.length
        } else {
            EXACT + (self.length + 1 - EXACT) / STEP
        };
        (4 * length + self.misses.count_ones().min(3)) as usize
    }

    pub(super) const GRADES: usize = 64;

    /// Adds the low byte of `recent`, which holds the last eight.
    #[inline(always)]
    pub(super) fn push(&mut self, recent: u64) {
        let is_hit = self.expected() == Some(recent as u8);
        let mask = self.past.len() - 1;
        self.past[self.position as usize & mask] = recent as u8;
        self.position = self.position.wrapping_add(1);
        self.length = if is_hit { (self.length + 1).min(MAX_LENGTH) } else { 0 };
        self.misses = self.misses << 1 | u8::from(!is_hit);
        if self.misses.count_ones() > MAX_MISSES {
            self.distance = 0;
        }

        let distance = self.position.wrapping_sub(2).wrapping_sub(self.candidate);
        if self.length < MAX_LENGTH / 2 && self.candidate > 0 && distance != self.distance {
            let length = (1..=MAX_LENGTH)
                .take_while(|&back| self.back(back) == self.back(distance.wrapping_add(back)))
                .count() as u32;
            if length > self.length.max(KEY_LEN) {
                self.distance = distance;
                self.length = length;
                self.misses = 0;
            }
        }
        self.candidate =
            core::mem::replace(&mut self.latest[self.slot], self.position.wrapping_sub(1));
        prefetch(&self.past, self.candidate as usize & mask);
        self.slot = (HistoryTable::hash(recent << (u64::BITS - 8 * KEY_LEN), 0) >> u32::BITS)
            as usize
            & (self.latest.len() - 1);
        prefetch(&self.latest, self.slot);
    }
}
