//! Decoding a canonical code from the first codeword of each length.

use alloc::vec::Vec;

use super::Decoder;
use crate::Code;

/// Takes in bits until they make a number among the codewords of their length.
#[derive(Clone, Debug)]
pub struct FirstCode {
    /// From length 1 on: the first codeword, how many there are, and where their symbols start.
    levels: Vec<[u64; 3]>,
    symbols: Vec<u32>,
}

impl FirstCode {
    /// A decoder for `code`.
    pub fn new(code: &Code) -> Self {
        let (symbols, starts) = code.by_length();
        Self {
            levels: (1..=code.longest())
                .map(|at| [code.firsts[at], code.counts[at], starts[at]])
                .collect(),
            symbols,
        }
    }

    /// The `firstcode` table, from length 1.
    pub fn first_codes(&self) -> impl Iterator<Item = u64> {
        self.levels.iter().map(|level| level[0])
    }
}

impl Decoder for FirstCode {
    #[inline]
    fn look_up(&self, window: u64) -> Option<(u32, u32)> {
        (1..).zip(&self.levels).find_map(|(length, &[first, count, start])| {
            let index = (window >> (64 - length)).wrapping_sub(first);
            (index < count).then(|| (self.symbols[(start + index) as usize], length))
        })
    }

    fn memory(&self) -> usize {
        size_of_val(&*self.levels) + size_of_val(&*self.symbols)
    }
}
