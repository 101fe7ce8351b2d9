//! The two alphabets of RFC 1951, and their canonical codes.

use super::Token;

pub(crate) const WINDOW: usize = 32 << 10;
pub(crate) const MIN_LEN: usize = 3;
pub(crate) const MAX_LEN: usize = 258;
pub(crate) const MAX_CODEWORD: usize = 15;

/// The first alphabet has the literals, the end of the block, and the lengths. Each alphabet ends in two symbols that may
/// have a codeword, but never occur.
pub(crate) const END_OF_BLOCK: usize = 256;
pub(crate) const LITLEN_SYMBOLS: usize = 288;
pub(crate) const DISTANCE_SYMBOLS: usize = 32;
const UNUSED_SYMBOLS: usize = 2;
/// The symbol whose longest length is also that of the next.
pub(crate) const LONG_SPELLING: usize = 284;

/// The least value of a symbol, and the number of bits that are added to it.
#[derive(Clone, Copy)]
pub(crate) struct Bucket {
    pub(crate) least: u16,
    pub(crate) extra_bits: u8,
}

/// Buckets that follow each other from `least` on. After the first `2 * group`, each `group` of them has another extra bit.
const fn buckets<const N: usize>(mut least: u16, group: usize) -> [Bucket; N] {
    let mut buckets = [Bucket { least, extra_bits: 0 }; N];
    let mut index = 0;
    while index < N {
        let extra_bits = (index / group).saturating_sub(1) as u8;
        buckets[index] = Bucket { least, extra_bits };
        least += 1 << extra_bits;
        index += 1;
    }
    buckets
}

/// From the symbol after [`END_OF_BLOCK`] on.
pub(crate) static LENGTHS: [Bucket; LITLEN_SYMBOLS - UNUSED_SYMBOLS - END_OF_BLOCK - 1] = {
    let mut lengths = buckets(MIN_LEN as u16, 4);
    lengths[LONG_SPELLING - END_OF_BLOCK] = Bucket { least: MAX_LEN as u16, extra_bits: 0 };
    lengths
};
pub(crate) static DISTANCES: [Bucket; DISTANCE_SYMBOLS - UNUSED_SYMBOLS] = buckets(1, 2);

static LENGTH_INDICES: [u8; MAX_LEN + 1] = {
    let mut indices = [0; _];
    let mut len = MIN_LEN + 1;
    while len <= MAX_LEN {
        let last = indices[len - 1];
        indices[len] = last + (LENGTHS[last as usize + 1].least as usize == len) as u8;
        len += 1;
    }
    indices
};

#[inline(always)]
pub(crate) fn length_symbol(len: usize) -> usize {
    END_OF_BLOCK + 1 + usize::from(LENGTH_INDICES[len])
}

#[inline(always)]
pub(crate) fn length_bucket(symbol: usize) -> Bucket {
    LENGTHS[symbol - END_OF_BLOCK - 1]
}

#[inline(always)]
pub(crate) fn distance_symbol(distance: usize) -> usize {
    let rank = distance.saturating_sub(1);
    let extra_bits = (rank | 2).ilog2() as usize - 1;
    (2 * extra_bits + (rank >> extra_bits)) % DISTANCE_SYMBOLS
}

/// Something for each symbol of both alphabets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BySymbol<T> {
    pub(crate) litlen: [T; LITLEN_SYMBOLS],
    pub(crate) distance: [T; DISTANCE_SYMBOLS],
}

impl<T: Copy + Default> Default for BySymbol<T> {
    fn default() -> Self {
        Self { litlen: [T::default(); _], distance: [T::default(); _] }
    }
}

pub(crate) type Lengths = BySymbol<u8>;
pub(crate) type Counts = BySymbol<u32>;

pub(crate) static FIXED_LENGTHS: Lengths = {
    let mut litlen = [0; LITLEN_SYMBOLS];
    let mut symbol = 0;
    while symbol < LITLEN_SYMBOLS {
        litlen[symbol] = 8 + matches!(symbol, 144..256) as u8 - matches!(symbol, 256..280) as u8;
        symbol += 1;
    }
    Lengths { litlen, distance: [5; _] }
};

impl Counts {
    /// Counts `token`, which starts with `byte`.
    #[inline(always)]
    pub(crate) fn add(&mut self, token: Token, byte: u8) {
        let len = token.len().min(MAX_LEN);
        let symbol = if token.is_copy() { length_symbol(len) } else { byte.into() };
        self.litlen[symbol] += 1;
        self.distance[distance_symbol(token.distance())] += u32::from(token.is_copy());
    }
}

/// How much of the code space `lengths` take, against all of it.
pub(crate) fn fullness(lengths: &[u8]) -> core::cmp::Ordering {
    let share = |&length: &u8| (1u32 << MAX_CODEWORD >> length) * u32::from(length > 0);
    lengths.iter().map(share).sum::<u32>().cmp(&(1 << MAX_CODEWORD))
}

/// Each symbol's codeword, with its first bit lowest.
pub(crate) fn codewords<const N: usize>(lengths: &[u8; N]) -> [u16; N] {
    let mut next = [0u32; MAX_CODEWORD + 2];
    for &length in lengths.iter().filter(|&&length| length > 0) {
        next[usize::from(length) + 1] += 1;
    }
    for length in 1..=MAX_CODEWORD {
        next[length] = 2 * (next[length] + next[length - 1]);
    }
    let mut words = [0; N];
    for (word, &length) in words.iter_mut().zip(lengths).filter(|(_, length)| **length > 0) {
        let next = &mut next[usize::from(length)];
        *word = (*next as u16).reverse_bits() >> (u16::BITS - u32::from(length));
        *next += 1;
    }
    words
}

#[test]
fn the_symbols_are_those_of_the_rfc() {
    let lengths = [3, 10, 11, 12, 13, 226, 227, 257, 258].map(length_symbol);
    assert_eq!(lengths, [257, 264, 265, 265, 266, 283, 284, 284, 285]);
    let distances = [1, 2, 4, 5, 6, 7, 24_576, 24_577, 32_768].map(distance_symbol);
    assert_eq!(distances, [0, 1, 3, 4, 4, 5, 28, 29, 29]);
    // The example of section 3.2.2, with each codeword reversed.
    let words = codewords(&[3, 3, 3, 3, 3, 2, 4, 4]);
    assert_eq!(words, [0b010, 0b110, 0b001, 0b101, 0b011, 0b00, 0b0111, 0b1111]);
}
