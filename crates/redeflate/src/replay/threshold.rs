//! The shortest match that libdeflate takes. The fewer different literals a block has, the cheaper they are, and the longer
//! a match must be to pay.

use crate::stream::Token;
use crate::stream::alphabets::MIN_LEN;

/// It first goes by so many bytes at a block's start, and after so many by the block's literals.
const FIRST_BYTES: usize = 4096;
const FIRST_REVIEW: usize = 10_000;
/// A literal counts if it is more than one in so many.
const RARITY: u32 = 1024;

#[derive(Clone, Debug)]
pub(super) struct Threshold {
    min_len: usize,
    literals: [u32; 256],
    block_len: usize,
    next_review: usize,
}

impl Default for Threshold {
    fn default() -> Self {
        Self { min_len: MIN_LEN, literals: [0; _], block_len: 0, next_review: FIRST_REVIEW }
    }
}

fn min_len(different_literals: usize, depth: usize) -> usize {
    let by_literals = match different_literals {
        0..6 => 9,
        6..8 => 8,
        8..10 => 7,
        10..16 => 6,
        16..45 => 5,
        45..80 => 4,
        _ => MIN_LEN,
    };
    // A shallow search seldom finds a long match.
    match depth {
        0..10 => by_literals.min(5),
        10..16 => by_literals.min(7),
        _ => by_literals,
    }
}

impl Threshold {
    /// For a block that starts with `ahead`.
    pub(super) fn new(ahead: &[u8], depth: usize) -> Self {
        /// A shorter text says too little.
        const MIN_BYTES: usize = 512;

        let mut is_used = [ahead.len() < MIN_BYTES; 256];
        ahead.iter().take(FIRST_BYTES).for_each(|&byte| is_used[usize::from(byte)] = true);
        let count = is_used.iter().filter(|&&is_used| is_used).count();
        Self { min_len: min_len(count, depth), ..Self::default() }
    }

    #[inline(always)]
    pub(super) fn min_len(&self) -> usize {
        self.min_len
    }

    /// Goes by the literals so far, each time that the block has about doubled.
    #[inline(always)]
    pub(super) fn review(&mut self, depth: usize) {
        if self.block_len >= self.next_review {
            let rare =
                self.literals.iter().fold(0u32, |sum, &count| sum.wrapping_add(count)) / RARITY;
            self.min_len =
                min_len(self.literals.iter().filter(|&&count| count > rare).count(), depth);
            self.next_review = self.next_review.saturating_add(self.block_len);
        }
    }

    /// Counts `token`, which starts with `byte`.
    #[inline(always)]
    pub(super) fn add(&mut self, token: Token, byte: u8) {
        let count = &mut self.literals[usize::from(byte)];
        *count = count.wrapping_add((!token.is_copy()).into());
        // It stops at a length that every platform has.
        self.block_len = (self.block_len + token.len()).min(i32::MAX as usize);
    }
}
