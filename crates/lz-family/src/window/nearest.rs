//! The fast parser's matches: at every position, the nearest string that starts with the same three
//! bytes.
//!
//! Searching only where a token starts would do less work, but each search would wait for the last
//! and end in a mispredicted branch. This loop has no branch and no such wait.

use alloc::vec::Vec;

use codec::memory::{lengthen, refill};

use super::Match;
use crate::Result;

/// Matches are measured up to this length.
pub(super) const MEASURED: usize = 8;
const HASH_BITS: u32 = 14;

#[derive(Clone, Debug, Default)]
pub(super) struct Nearest {
    distances: Vec<u16>,
    /// For each position, how far a token there would reach: one for a literal.
    lengths: Vec<u8>,
    latest: Vec<u16>,
    /// The text, and zeros for the last positions' words.
    padded: Vec<u8>,
}

impl Nearest {
    #[inline(always)]
    pub(super) fn prepare(&mut self, text: &[u8], window: usize, min_length: usize) -> Result<()> {
        refill(&mut self.distances, 0, text.len())?;
        refill(&mut self.lengths, 0, text.len() + 1)?;
        let mask = ((text.len() * 4).next_power_of_two() - 1) % (1 << HASH_BITS);
        lengthen(&mut self.latest, 0, 1 << HASH_BITS)?;
        let latest =
            self.latest.first_chunk_mut::<{ 1 << HASH_BITS }>().expect("it was just resized");
        latest[..=mask].fill(0);
        refill(&mut self.padded, 0, text.len() + MEASURED)?;
        self.padded[..text.len()].copy_from_slice(text);
        let padded = &self.padded[..];
        for (at, (&bytes, distance)) in padded.array_windows().zip(&mut self.distances).enumerate()
        {
            // The multiplier's low zeros push out all but three bytes.
            let hash = u32::from_le_bytes(bytes).wrapping_mul(codec::hashing::MULTIPLIER_32 << 8)
                >> (32 - HASH_BITS);
            let slot = &mut latest[hash as usize & mask];
            *distance = (at as u16).wrapping_sub(core::mem::replace(slot, at as u16));
        }
        // In the loop above, these loads would have to wait for its table.
        let padded = &padded[..text.len() + MEASURED];
        let word =
            |at: usize| u64::from_le_bytes(padded[at..][..MEASURED].try_into().unwrap_or_default());
        let distances = &self.distances[..text.len()];
        let lengths = &mut self.lengths[..text.len()];
        for at in 0..text.len() {
            let earlier = at.saturating_sub(distances[at].into());
            lengths[at] = (word(at) ^ word(earlier)).trailing_zeros() as u8;
        }
        // The rest is kept apart, because it can run on vectors.
        for (length, distance) in self.lengths.iter_mut().zip(&self.distances) {
            *length = if distance.wrapping_sub(1) < window as u16 { *length / 8 } else { 0 };
        }
        let lengths = &mut self.lengths[..=text.len()];
        for at in 0..text.len() {
            // A longer match at the next byte is worth a literal.
            let pays = (lengths[at] >= min_length as u8) & (lengths[at] >= lengths[at + 1]);
            lengths[at] = if pays { lengths[at] } else { 1 };
        }
        Ok(())
    }

    /// The token at each position. Near the end, a copy may run beyond the text.
    #[inline(always)]
    pub(super) fn tokens(&self, len: usize) -> impl Fn(usize) -> Match {
        let distances = &self.distances[..len];
        let lengths = &self.lengths[..len];
        move |at| Match { distance: distances[at].into(), length: lengths[at].into() }
    }
}
