//! Canonical codes (Schwartz and Kallick, 1964): the lengths alone fix the codewords, because
//! those of one length are consecutive numbers, in the order of their symbols.

use alloc::vec::Vec;
use core::fmt;

use bitio::{BitOrder, BitWriter, Sink, WINDOW_BITS};

use crate::{Error, Result};

pub(crate) const LENGTHS: usize = Code::MAX_LENGTH as usize + 1;

/// Which codewords get the smallest numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    /// The shortest, as in DEFLATE, JPEG and bzip2.
    #[default]
    ShortestFirst,
    /// The longest, as in Witten, Moffat and Bell's "Managing Gigabytes".
    LongestFirst,
}

/// Whether lengths may leave some bit strings without a meaning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Completeness {
    /// They may not.
    #[default]
    Required,
    /// They may, as in JPEG, and such a string is an error to decode.
    Optional,
}

/// A codeword, which displays as its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Codeword {
    pub(crate) bits: u64,
    pub(crate) length: u32,
}

impl Codeword {
    /// The bits as a number, with the first sent as the highest.
    pub fn bits(self) -> u64 {
        self.bits
    }

    /// The number of bits.
    pub fn length(self) -> u32 {
        self.length
    }

    /// The bits at the top of a word.
    pub(crate) fn aligned(self) -> u64 {
        self.bits << (64 - self.length)
    }
}

impl fmt::Display for Codeword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:01$b}", self.bits, self.length as usize)
    }
}

/// A canonical prefix code for the symbols 0, 1, 2, ….
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Code {
    words: Vec<Codeword>,
    pub(crate) order: Order,
    pub(crate) is_complete: bool,
    /// For each length, the number of codewords and the first of them.
    pub(crate) counts: [u64; LENGTHS],
    pub(crate) firsts: [u64; LENGTHS],
}

impl Code {
    /// The longest codeword, in bits.
    pub const MAX_LENGTH: u32 = WINDOW_BITS;

    /// The code with these lengths; 0 means that a symbol has no codeword.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if the lengths are over-full, incomplete where that is not allowed,
    /// over [`MAX_LENGTH`](Self::MAX_LENGTH), or more than 2³⁰.
    pub fn new(lengths: &[u32], order: Order, completeness: Completeness) -> Result<Self> {
        if lengths.len() > 1 << 30 || lengths.iter().any(|&length| length > Self::MAX_LENGTH) {
            return Err(Error::invalid_option("lengths", "at most 2^30, of at most 56 bits"));
        }
        let mut counts = [0u64; LENGTHS];
        let mut firsts = [0u64; LENGTHS];
        lengths.iter().for_each(|&length| counts[length as usize] += 1);
        counts[0] = 0;
        let unused =
            counts[1..].iter().try_fold(1u64, |unused, &count| (2 * unused).checked_sub(count));
        let is_complete =
            unused.ok_or(Error::invalid_option("lengths", "a Kraft sum of at most 1"))? == 0;
        if !is_complete && completeness == Completeness::Required {
            return Err(Error::invalid_option("lengths", "a complete code"));
        }
        match order {
            Order::ShortestFirst => {
                (1..LENGTHS).for_each(|at| firsts[at] = 2 * (firsts[at - 1] + counts[at - 1]));
            }
            Order::LongestFirst => (1..LENGTHS - 1)
                .rev()
                .for_each(|at| firsts[at] = (firsts[at + 1] + counts[at + 1]).div_ceil(2)),
        }
        let mut next = firsts;
        let words = lengths.iter().map(|&length| {
            next[length as usize] += 1;
            Codeword { bits: next[length as usize] - 1, length }
        });
        Ok(Self { words: words.collect(), order, is_complete, counts, firsts })
    }

    /// The codeword of `symbol`, if it has one.
    #[inline]
    pub fn codeword(&self, symbol: usize) -> Option<Codeword> {
        self.words.get(symbol).copied().filter(|word| word.length > 0)
    }

    /// Each symbol that has a codeword, with it.
    pub fn codewords(&self) -> impl Iterator<Item = (usize, Codeword)> {
        self.words.iter().copied().enumerate().filter(|(_, word)| word.length > 0)
    }

    /// Writes the codeword of `symbol`. In either bit order, its highest bit goes first.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if there is none, and those of the sink.
    #[inline]
    pub fn write<O: BitOrder, S: Sink>(
        &self,
        writer: &mut BitWriter<O, S>,
        symbol: usize,
    ) -> Result<(), S::Error> {
        let word =
            self.codeword(symbol).ok_or(Error::invalid_input(0, "the symbol has no codeword"))?;
        writer.write(
            if O::MSB_FIRST { word.bits } else { word.aligned().reverse_bits() },
            word.length,
        )
    }

    /// The symbols by length, and where each length starts among them.
    pub(crate) fn by_length(&self) -> (Vec<u32>, [u64; LENGTHS]) {
        let mut starts = [0; LENGTHS];
        (1..LENGTHS).for_each(|at| starts[at] = starts[at - 1] + self.counts[at - 1]);
        let mut symbols = alloc::vec![0; self.counts.iter().sum::<u64>() as usize];
        for (symbol, word) in self.codewords() {
            let at = word.length as usize;
            symbols[(starts[at] + word.bits - self.firsts[at]) as usize] = symbol as u32;
        }
        (symbols, starts)
    }

    pub(crate) fn longest(&self) -> usize {
        self.counts.iter().rposition(|&count| count > 0).unwrap_or(0)
    }
}
