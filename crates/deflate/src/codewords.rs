//! The canonical code of RFC 1951, section 3.2.2.
//!
//! A short message spends much of its time here, and the fixed codes are built at compile time. So unlike `huffman::Code`
//! this allocates nothing, and passes over the unused symbols only once.

use crate::format::{FIXED_LITLEN_LENGTHS, MAX_CODEWORD};

/// A power of two, so that an index needs no check.
const SLOTS: usize = FIXED_LITLEN_LENGTHS.len().next_power_of_two();
const LENGTHS: usize = MAX_CODEWORD as usize + 1;

#[derive(Clone, Copy)]
pub(crate) struct Codeword {
    pub(crate) symbol: usize,
    /// With the first one lowest.
    pub(crate) bits: u32,
    pub(crate) length: u32,
}

/// The codewords of the symbols that have one, in the order of the symbols.
pub(crate) struct Codewords<'a> {
    lengths: &'a [u32],
    used: [u16; SLOTS],
    count: usize,
    given: usize,
    /// For each length, its next codeword.
    next: [u32; LENGTHS],
    /// The sum of 2⁻ˡ over the lengths, in units of the longest codeword's share.
    kraft_sum: u32,
}

impl<'a> Codewords<'a> {
    /// `lengths` has at most 288 of at most 15 bits.
    #[inline(always)]
    pub(crate) const fn new(lengths: &'a [u32]) -> Self {
        let mut code =
            Self { lengths, used: [0; _], count: 0, given: 0, next: [0; _], kraft_sum: 0 };
        let mut symbol = 0;
        while symbol < lengths.len() {
            code.used[code.count % SLOTS] = symbol as u16;
            code.count += (lengths[symbol] > 0) as usize;
            symbol += 1;
        }
        let mut counts = [0; LENGTHS];
        let mut index = 0;
        while index < code.count {
            counts[lengths[code.used[index % SLOTS] as usize] as usize % LENGTHS] += 1;
            index += 1;
        }
        let mut length = 1;
        while length < LENGTHS {
            code.next[length] = 2 * code.kraft_sum;
            code.kraft_sum = code.next[length] + counts[length];
            length += 1;
        }
        code
    }

    /// Whether a decoder accepts the code. As in zlib it must be complete, unless it is empty or a single bit.
    pub(crate) fn is_valid(&self) -> bool {
        const WHOLE: u32 = 1 << MAX_CODEWORD;

        self.kraft_sum == WHOLE
            || self.count == 0
            || (self.count == 1 && self.kraft_sum == WHOLE / 2)
    }

    /// The next one. An iterator could not run at compile time.
    #[inline(always)]
    pub(crate) const fn take(&mut self) -> Option<Codeword> {
        if self.given == self.count {
            return None;
        }
        let symbol = self.used[self.given % SLOTS] as usize;
        self.given += 1;
        let length = self.lengths[symbol];
        let word = &mut self.next[length as usize % LENGTHS];
        let bits = word.reverse_bits() >> (u32::BITS - length);
        *word += 1;
        Some(Codeword { symbol, bits, length })
    }
}
