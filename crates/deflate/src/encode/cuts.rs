//! Content-defined chunking, with a gear hash: the same data is cut at the same places, whatever came long before it.

use codec::hashing::MULTIPLIER_64;

/// Each chunk links the window before it again, and ends a block, so a shorter one would cost more than it saves rsync.
const MIN_LEN: usize = 8 << 10;
/// A cut follows a hash whose top bits are this many zeros, which is once in 32 KiB.
const ZERO_BITS: u32 = 15;

#[derive(Debug, Default)]
pub(super) struct Cutter {
    /// Each byte is shifted out again after 64 more.
    hash: u64,
    /// The bytes since the last cut.
    len: usize,
}

impl Cutter {
    /// Passes over `input` as far as the next cut, and returns where that is if there is one.
    pub(super) fn find(&mut self, input: &[u8]) -> Option<usize> {
        for (at, &byte) in input.iter().enumerate() {
            if self.len >= MIN_LEN && self.hash.leading_zeros() >= ZERO_BITS {
                self.len = 0;
                return Some(at);
            }
            // The product's halves are folded, so that the gear is no linear function of the byte.
            let gear = (u64::from(byte) + 1).wrapping_mul(MULTIPLIER_64);
            self.hash = (self.hash << 1).wrapping_add(gear ^ gear >> u32::BITS);
            self.len = self.len.saturating_add(1);
        }
        None
    }
}
