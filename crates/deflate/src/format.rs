//! The constants of RFC 1951.

use crate::{Error, Result};

pub(crate) const WINDOW: usize = 32 << 10;
pub(crate) const MIN_MATCH: usize = 3;
pub(crate) const MAX_MATCH: usize = 258;
pub(crate) const MAX_STORED: usize = u16::MAX as usize;

/// A block starts with a bit that marks the last one, and two for its type.
pub(crate) const BLOCK_HEADER_BITS: u32 = 3;
pub(crate) const STORED: u64 = 0;
pub(crate) const FIXED: u64 = 1;
pub(crate) const DYNAMIC: u64 = 2;

/// One alphabet holds the literals, the end of the block, and then the lengths.
pub(crate) const END_OF_BLOCK: usize = 256;
pub(crate) const FIRST_LENGTH: usize = 257;
pub(crate) const LITLEN_SYMBOLS: usize = 286;
pub(crate) const DISTANCE_SYMBOLS: usize = 30;
pub(crate) const MAX_CODEWORD: u32 = 15;

/// The codeword lengths of a dynamic block are sent in the *precode*, whose own lengths come in this order.
pub(crate) const PRECODE_ORDER: [usize; 19] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
pub(crate) const PRECODE_LENGTH_BITS: u32 = 3;
pub(crate) const MAX_PRECODEWORD: u32 = (1 << PRECODE_LENGTH_BITS) - 1;
/// The precode's symbols from 16 repeat the last length, or a zero, or many zeros.
pub(crate) const REPEAT_LAST: usize = 16;
pub(crate) const REPEATS: [Span; 3] = [Span::new(3, 2), Span::new(3, 3), Span::new(11, 7)];
/// How many lengths are sent: of literals and lengths, of distances, and of the precode.
pub(crate) const COUNTS: [Span; 3] = [Span::new(257, 5), Span::new(1, 5), Span::new(4, 4)];

/// The values that a symbol stands for: a base, plus a field of extra bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub(crate) base: usize,
    pub(crate) extra_bits: u32,
}

impl Span {
    pub(crate) const fn new(base: usize, extra_bits: u32) -> Self {
        Self { base, extra_bits }
    }

    pub(crate) const fn last(self) -> usize {
        self.base + (1 << self.extra_bits) - 1
    }
}

/// The lengths of the symbol `FIRST_LENGTH + index`. Four symbols share each number of extra bits.
pub(crate) const fn length_span(index: usize) -> Span {
    match index {
        0..8 => Span::new(MIN_MATCH + index, 0),
        8..28 => Span::new(MIN_MATCH + ((4 + index % 4) << (index / 4 - 1)), index as u32 / 4 - 1),
        _ => Span::new(MAX_MATCH, 0),
    }
}

/// The distances of `symbol`. Two symbols share each number of extra bits.
pub(crate) const fn distance_span(symbol: usize) -> Span {
    match symbol {
        0..4 => Span::new(1 + symbol, 0),
        _ => Span::new(1 + ((2 + symbol % 2) << (symbol / 2 - 1)), symbol as u32 / 2 - 1),
    }
}

/// The fixed codes. Each has two symbols more than may occur.
pub(crate) const FIXED_LITLEN_LENGTHS: [u32; LITLEN_SYMBOLS + 2] = {
    let mut lengths = [0; _];
    let mut symbol = 0;
    while symbol < LITLEN_SYMBOLS + 2 {
        lengths[symbol] = match symbol {
            144..256 => 9,
            256..280 => 7,
            _ => 8,
        };
        symbol += 1;
    }
    lengths
};
pub(crate) const FIXED_DISTANCE_LENGTHS: [u32; DISTANCE_SYMBOLS + 2] = [5; _];

/// The variants of the format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// RFC 1951.
    #[default]
    Standard,
    /// PKWARE's Deflate64, which Windows uses for large ZIP files: a window of 64 KiB, and copies of up to 65,538 bytes.
    /// Our encoder writes valid streams, but does not use the longer reach.
    Deflate64,
}

impl Dialect {
    pub(crate) const fn window(self) -> usize {
        match self {
            Self::Standard => WINDOW,
            Self::Deflate64 => 2 * WINDOW,
        }
    }

    pub(crate) const fn distance_symbols(self) -> usize {
        2 * self.window().ilog2() as usize
    }

    /// The longest copy that needs no symbol on which the dialects differ.
    pub(crate) const fn max_written_match(self) -> usize {
        match self {
            Self::Standard => MAX_MATCH,
            Self::Deflate64 => MAX_MATCH - 1,
        }
    }
}

/// How far back a copy may reach: 2⁹ to 2¹⁵ bytes. The default is the largest.
///
/// A smaller one serves a decoder that has little memory, and has asked for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Window(u8);

impl Window {
    const SMALLEST: Self = Self(9);
    const LARGEST: Self = Self(WINDOW.ilog2() as u8);

    /// A window of 2 to the power `bits` bytes.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] outside 9 to 15.
    pub const fn from_bits(bits: u8) -> Result<Self> {
        if Self::SMALLEST.0 <= bits && bits <= Self::LARGEST.0 {
            Ok(Self(bits))
        } else {
            Err(Error::invalid_option("window bits", "9 to 15"))
        }
    }

    pub(crate) const fn bits(self) -> u8 {
        self.0
    }

    pub(crate) const fn len(self) -> usize {
        1 << self.0
    }
}

impl Default for Window {
    fn default() -> Self {
        Self::LARGEST
    }
}
