//! The paper's hash table: one candidate for each of 4096 slots, entered only where items start.

use core::hint::select_unpredictable;

use crate::format::{MAX_DISTANCE, MIN_MATCH, Variant};

/// The paper's table size and hash multiplier. Others would give another parse.
pub(crate) const SLOTS: usize = 4096;
const MULTIPLIER: u16 = 40543;

/// How many input bytes may pass between calls to [`MatchFinder::forget_distant`].
pub(crate) const HORIZON: usize = 56 << 10;

/// Positions are kept modulo 2¹⁶ and offset by this much, so that a zeroed slot is too far back.
const OUT_OF_REACH: u16 = MAX_DISTANCE as u16 + 1;

static_assertions::const_assert!(HORIZON + 2 * crate::format::MAX_GROUP_SPAN < 0xF000);
static_assertions::assert_eq_size!(MatchFinder, [u8; 8 << 10]);

pub(crate) struct MatchFinder {
    slots: [u16; SLOTS],
}

/// An earlier position with the same hash.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub(crate) distance: usize,
    /// Whether it is in reach and at least three bytes match.
    pub(crate) matches: bool,
    /// The match's length, if `matches`.
    pub(crate) length: usize,
}

impl MatchFinder {
    pub(crate) const EMPTY: Self = Self { slots: [0; SLOTS] };

    /// Enters `position` in its slot, and tries the position that was there. The variant's
    /// longest match must fit in `input` after `position`.
    ///
    /// There is no branch on the data here, so the caller can choose between one branch and none.
    #[inline(always)]
    pub(crate) fn probe(&mut self, variant: Variant, input: &[u8], position: usize) -> Candidate {
        let max_length = variant.max_length();
        let here = &input[position..position + max_length];
        let slot = &mut self.slots[usize::from(hash(here[0], here[1], here[2]))];
        let now = (position as u16).wrapping_add(OUT_OF_REACH);
        let distance = usize::from(now.wrapping_sub(core::mem::replace(slot, now)));

        let in_reach = distance <= MAX_DISTANCE;
        let start = select_unpredictable(in_reach, position.wrapping_sub(distance), position);
        let there = &input[start..start + max_length];
        let first = word(here, 0) ^ word(there, 0);
        let matches = (first << (64 - 8 * MIN_MATCH) | (distance as u64) >> 12) == 0;
        Candidate { distance, matches, length: match_length(here, there) }
    }

    /// Pulls every slot that is out of reach up to just out of reach, so that none wraps around
    /// and seems near again.
    pub(crate) fn forget_distant(&mut self, position: usize) {
        let now = (position as u16).wrapping_add(OUT_OF_REACH);
        for slot in &mut self.slots {
            *slot = now.wrapping_sub(now.wrapping_sub(*slot).min(OUT_OF_REACH));
        }
    }
}

/// The slot of three bytes.
#[inline(always)]
pub(crate) fn hash(first: u8, second: u8, third: u8) -> u16 {
    (u16::from(first) << 8 ^ u16::from(second) << 4 ^ u16::from(third)).wrapping_mul(MULTIPLIER)
        >> 4
}

/// How many bytes agree, of two slices as long as the longest match. It takes no branch.
#[inline(always)]
pub(crate) fn match_length(here: &[u8], there: &[u8]) -> usize {
    let differences = |at: usize| word(here, at) ^ word(there, at);
    let length_from = |at: usize| at + differences(at).trailing_zeros() as usize / 8;
    let mut tail = length_from(here.len() - 8);
    if here.len() > 16 {
        tail = select_unpredictable(differences(8) != 0, length_from(8), tail);
    }
    select_unpredictable(differences(0) != 0, length_from(0), tail)
}

#[inline(always)]
fn word(bytes: &[u8], at: usize) -> u64 {
    bytes[at..].first_chunk().map_or(0, |word| u64::from_le_bytes(*word))
}
