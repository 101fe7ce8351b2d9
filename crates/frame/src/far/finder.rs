//! Finding long repeats in a large window, as rsync's descendants and zstd's long mode do.
//!
//! A rolling hash of the last 64 bytes picks *anchors*, so that equal data has its anchors in the same places. A table remembers
//! the latest position of each. Where an anchor is met again, the two places are compared in both directions.

use alloc::vec::Vec;

use codec::hashing::MULTIPLIER_64;
use codec::matching::common_prefix;
use codec::{Result, memory};

use super::copies::FarCopy;
use super::pages::{PAGE, Pages};
use crate::limits::MAX_WINDOW;

/// One place in two to this power is an anchor.
const ANCHOR_BITS: u32 = 7;
/// A shorter copy saves less than its entry in the list and the break in the model's context cost.
pub(super) const MIN_LEN: u64 = 256;
/// A slot has a position in its low bits, and more of the hash in the others.
const POSITION_BITS: u32 = 40;
const POSITION_MASK: u64 = (1 << POSITION_BITS) - 1;
const MIN_SLOTS: u64 = 1 << 12;

static_assertions::const_assert!(MAX_WINDOW < POSITION_MASK);

/// A random number for each byte, from SplitMix64.
const GEARS: [u64; 256] = {
    let mut gears = [0; _];
    let mut byte = 0;
    while byte < gears.len() {
        let mut gear = (byte as u64 + 1).wrapping_mul(MULTIPLIER_64);
        gear = (gear ^ gear >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        gear = (gear ^ gear >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        gears[byte] = gear ^ gear >> 31;
        byte += 1;
    }
    gears
};

#[derive(Clone, Copy)]
struct Anchor {
    /// The position after its bytes.
    end: u64,
    hash: u64,
    /// How far back the table had the same hash, or 0.
    distance: u64,
}

pub(super) struct Finder {
    window: u64,
    slots: Vec<u64>,
    rolling_hash: u64,
    anchors: Vec<Anchor>,
    /// How far it has searched.
    pub(super) end: u64,
    /// The repeats that it has found, in order. They may overlap their sources, and the last may still grow.
    pub(super) repeats: Vec<FarCopy>,
    /// The sum of their lengths.
    pub(super) repeated: u64,
}

/// The slots for so many bytes.
fn slot_count(len: u64) -> u64 {
    (len >> ANCHOR_BITS).max(MIN_SLOTS).next_power_of_two()
}

impl Finder {
    pub(super) fn new(window: u64) -> Self {
        Self {
            window,
            slots: Vec::new(),
            rolling_hash: 0,
            anchors: Vec::new(),
            end: 0,
            repeats: Vec::new(),
            repeated: 0,
        }
    }

    /// The most memory for a `window`, with `pending` bytes that are in no block yet. Each vector may be growing.
    pub(super) fn memory(window: u64, pending: u64) -> u64 {
        let slots = slot_count(window) * size_of::<u64>() as u64;
        let repeats = pending / MIN_LEN * size_of::<FarCopy>() as u64;
        slots + slots / 2 + 2 * repeats + (PAGE * size_of::<Anchor>()) as u64 / 8
    }

    /// Searches the next page, or as much of it as there is. No repeat starts before `floor`.
    pub(super) fn advance(&mut self, pages: &Pages, floor: u64) -> Result<()> {
        let bytes = pages.first_piece(self.end..pages.held().end);
        let start = self.end;
        self.end += bytes.len() as u64;
        self.grow_table()?;
        self.pick_anchors(start, bytes)?;
        self.look_up_anchors();
        if let Some(last) = self.repeats.last_mut().filter(|last| last.end() == start) {
            let more = same_after(pages, start, last.distance, self.end);
            last.len += more;
            self.repeated += more;
        }
        for index in 0..self.anchors.len() {
            let Anchor { end, distance, .. } = self.anchors[index];
            // Nearer repeats are runs, which every coder shrinks well.
            if (MIN_LEN..=self.window.min(end - 1)).contains(&distance)
                && self.repeats.last().is_none_or(|last| last.end() < end)
            {
                self.try_repeat(pages, floor, end, distance)?;
            }
        }
        Ok(())
    }

    /// Keeps the table at most half full, until it has its final size. A slot's number is the low bits of a hash, so after a
    /// doubling an entry belongs in one of two slots, and is put in both.
    fn grow_table(&mut self) -> Result<()> {
        let wanted = slot_count((2 * self.end).min(self.window));
        memory::lengthen(&mut self.slots, 0, MIN_SLOTS as usize)?;
        while (self.slots.len() as u64) < wanted {
            let len = self.slots.len();
            memory::reserve(&mut self.slots, len)?;
            self.slots.extend_from_within(..);
        }
        Ok(())
    }

    fn pick_anchors(&mut self, start: u64, bytes: &[u8]) -> Result<()> {
        /// The bytes that are hashed between two tests for an anchor. At most one of them becomes one, which bounds the work.
        const GROUP: usize = 16;
        const THRESHOLD: u64 = 1 << (u64::BITS - ANCHOR_BITS);

        self.anchors.clear();
        memory::reserve(&mut self.anchors, PAGE / GROUP + 1)?;
        let mut rolling_hash = self.rolling_hash;
        let mut next = 0;
        for (at, &byte) in bytes.iter().enumerate() {
            rolling_hash = (rolling_hash << 1).wrapping_add(GEARS[usize::from(byte)]);
            if rolling_hash < THRESHOLD && at >= next {
                // The low bits depend on only a few bytes, so the high ones are folded in.
                let hash = rolling_hash.wrapping_mul(MULTIPLIER_64);
                let hash = hash ^ hash >> 32;
                self.anchors.push(Anchor { end: start + at as u64 + 1, hash, distance: 0 });
                next = at + GROUP;
            }
        }
        self.rolling_hash = rolling_hash;
        Ok(())
    }

    /// This loop has no branch that depends on the table, so its cache misses overlap.
    fn look_up_anchors(&mut self) {
        let mask = self.slots.len() - 1;
        for anchor in &mut self.anchors {
            let entry = anchor.hash & !POSITION_MASK | anchor.end & POSITION_MASK;
            let old = core::mem::replace(&mut self.slots[anchor.hash as usize & mask], entry);
            let is_same = (entry ^ old) >> POSITION_BITS == 0;
            anchor.distance = (entry.wrapping_sub(old) & POSITION_MASK) * u64::from(is_same);
        }
    }

    /// Adds the repeat at `distance` around the position `at`, if it is long enough.
    fn try_repeat(&mut self, pages: &Pages, floor: u64, at: u64, distance: u64) -> Result<()> {
        /// An anchor in common text leads to a short repeat of some other place. A later anchor may find the true source, and
        /// take over. That goes no further back than this, which keeps the search linear.
        const MAX_TAKEOVER: u64 = 4 << 10;

        let taken = self.repeats.last().map_or(floor, |last| last.end());
        let floor = floor.max(taken.saturating_sub(MAX_TAKEOVER));
        let floor = floor.max(pages.held().start + distance);
        if at <= floor {
            return Ok(());
        }
        let mut start = at - same_before(pages, at, distance, floor);
        let end = at + same_after(pages, at, distance, self.end);
        if end - start < MIN_LEN && end < self.end {
            return Ok(());
        }
        // What is left of a repeat that it overlaps must still be worth having.
        while let Some(last) =
            self.repeats.pop_if(|last| last.start + MIN_LEN > start && last.end() > start)
        {
            self.repeated -= last.len;
        }
        if let Some(last) = self.repeats.last_mut().filter(|last| last.end() > start) {
            if end - last.end() >= MIN_LEN {
                start = last.end();
            } else {
                self.repeated -= last.end() - start;
                last.len = start - last.start;
            }
        }
        self.repeated += end - start;
        memory::push(&mut self.repeats, FarCopy { start, len: end - start, distance })
    }

    /// Forgets the repeats before `position`.
    pub(super) fn forget_before(&mut self, position: u64) {
        self.repeats.retain(|repeat| repeat.end() > position);
        if let Some(first) = self.repeats.first_mut().filter(|first| first.start < position) {
            *first = FarCopy { start: position, len: first.end() - position, ..*first };
        }
        self.repeated = self.repeats.iter().map(|repeat| repeat.len).sum();
    }
}

/// How many bytes from `start` up to `limit` equal those `distance` before them.
fn same_after(pages: &Pages, start: u64, distance: u64, limit: u64) -> u64 {
    let mut at = start;
    while at < limit {
        let new = pages.first_piece(at..limit);
        let old = pages.first_piece(at - distance..limit - distance);
        let len = common_prefix(new, old);
        at += len as u64;
        if len < new.len().min(old.len()) {
            break;
        }
    }
    at - start
}

/// The same from `end` down to `floor`.
fn same_before(pages: &Pages, end: u64, distance: u64, floor: u64) -> u64 {
    let mut at = end;
    while at > floor {
        let new = pages.last_piece(floor..at);
        let old = pages.last_piece(floor - distance..at - distance);
        let len = new.iter().rev().zip(old.iter().rev()).take_while(|(a, b)| a == b).count();
        at -= len as u64;
        if len < new.len().min(old.len()) {
            break;
        }
    }
    end - at
}
