//! How much searching a region can afford.
//!
//! Finding a record's fields, or a column's recipe, takes about as long for a short table as for a long one. So each search
//! is scaled to the bytes that pay for it, which keeps the time for each byte bounded on any input.

use crate::Effort;

/// Each block may search as if it were this much longer, which takes a few milliseconds. A small file of a few columns then
/// gets the whole search.
const ALLOWANCE: u64 = 64 << 10;
/// The binary places of a rate.
const RATE_BITS: u32 = 8;

/// The bytes' worth of searching that each byte of a block pays for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    rate: u64,
}

impl Budget {
    pub(crate) fn new(effort: Effort, block_len: usize) -> Self {
        // About how much slower than the fastest efforts each is on text.
        let slowness = match effort {
            Effort::Fastest | Effort::VeryFast | Effort::Faster | Effort::Fast => 1,
            Effort::Normal => 2,
            Effort::Best => 8,
        };
        let len = block_len.max(1) as u64;
        Self { rate: ((slowness * (len + ALLOWANCE)) << RATE_BITS) / len }
    }

    /// The budget of a sample that stands for `whole_len` bytes, and must be searched as they will be.
    pub(crate) fn for_sample(self, sample_len: usize, whole_len: usize) -> Self {
        Self { rate: self.rate * whole_len as u64 / sample_len.max(1) as u64 }
    }

    /// What `len` bytes pay for.
    pub(crate) fn of(self, len: usize) -> u64 {
        self.rate.saturating_mul(len as u64) >> RATE_BITS
    }
}
