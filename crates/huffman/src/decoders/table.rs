//! Decoding by one look-up.

use alloc::{vec, vec::Vec};

use super::Decoder;
use crate::Code;

/// The bits of one look-up: the table stays in cache, and longer codewords are rare.
const BITS: u32 = 11;
const LENGTH_BITS: u32 = 4;

/// Looks up the next 11 bits, and searches among the longer codewords if that fails.
#[derive(Clone, Debug)]
pub struct Table {
    /// A symbol above its length, or 0.
    short: Vec<u32>,
    /// The other codewords at the top of a word, in order, with their symbols and lengths.
    long: Vec<(u64, u32, u32)>,
}

impl Table {
    /// A decoder for `code`.
    pub fn new(code: &Code) -> Self {
        let mut short = vec![0; 1 << BITS];
        let mut long = Vec::new();
        for (symbol, word) in code.codewords() {
            if word.length <= BITS && symbol >> (32 - LENGTH_BITS) == 0 {
                short[(word.aligned() >> (64 - BITS)) as usize..][..1 << (BITS - word.length)]
                    .fill((symbol as u32) << LENGTH_BITS | word.length);
            } else {
                long.push((word.aligned(), symbol as u32, word.length));
            }
        }
        long.sort_unstable();
        Self { short, long }
    }
}

impl Decoder for Table {
    #[inline]
    fn look_up(&self, window: u64) -> Option<(u32, u32)> {
        match self.short[(window >> (64 - BITS)) as usize] {
            0 => {
                let (word, symbol, length) =
                    *self.long[..self.long.partition_point(|entry| entry.0 <= window)].last()?;
                ((word ^ window) >> (64 - length) == 0).then_some((symbol, length))
            }
            entry => Some((entry >> LENGTH_BITS, entry % (1 << LENGTH_BITS))),
        }
    }

    fn memory(&self) -> usize {
        size_of_val(&*self.short) + size_of_val(&*self.long)
    }
}
