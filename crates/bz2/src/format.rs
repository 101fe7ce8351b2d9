//! The constants of the format, whose only standard is the program.

use core::ops::RangeInclusive;

use crate::{Error, Result};

/// A stream starts with these bytes, and then its level as a digit.
pub(crate) const SIGNATURE: [u8; 3] = *b"BZh";
/// The digits of π and of √π start a block, and the end of a stream. Neither is aligned to a byte.
pub(crate) const BLOCK_MARK: u64 = 0x3141_5926_5359;
pub(crate) const END_MARK: u64 = 0x1772_4538_5090;
pub(crate) const MARK_BITS: u32 = 48;
pub(crate) const CHECKSUM_BITS: u32 = 32;
pub(crate) const ROW_BITS: u32 = 24;
/// The set of bytes in use is a map of this many maps, each of this many bits.
pub(crate) const MAP_BITS: u32 = 16;

pub(crate) const TABLE_COUNT_BITS: u32 = 3;
pub(crate) const MIN_TABLES: usize = 2;
pub(crate) const MAX_TABLES: usize = 6;
pub(crate) const SELECTOR_COUNT_BITS: u32 = 15;
/// The symbols that one selector chooses a table for.
pub(crate) const GROUP_LEN: usize = 50;
pub(crate) const FIRST_LENGTH_BITS: u32 = 5;
pub(crate) const CODE_LENGTHS: RangeInclusive<u32> = 1..=20;

/// Symbols 0 and 1, RUNA and RUNB, are the digits of a run of rank 0 in bijective base 2. Any other rank is sent as one
/// more than itself, and the symbol after the last rank ends the block.
pub(crate) const RUN_DIGITS: u16 = 2;
pub(crate) const MAX_SYMBOLS: usize = 258;

/// The block size in hundreds of kilobytes, from 1 to 9. The default is 9.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u8);

impl Level {
    pub(crate) const MAX: Self = Self(9);

    /// The level with this number.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless it is 1 to 9.
    pub const fn new(number: u8) -> Result<Self> {
        match number {
            1..=9 => Ok(Self(number)),
            _ => Err(Error::invalid_option("level", "1 to 9")),
        }
    }

    /// The most bytes in a block, once runs are shortened.
    pub const fn block_size(self) -> usize {
        self.0 as usize * 100_000
    }

    pub(crate) const fn header(self) -> [u8; 4] {
        [SIGNATURE[0], SIGNATURE[1], SIGNATURE[2], b'0' + self.0]
    }

    pub(crate) fn from_header(header: [u8; 4]) -> Option<Self> {
        Self::new(header[3].wrapping_sub(b'0')).ok().filter(|_| header.starts_with(&SIGNATURE))
    }
}

impl Default for Level {
    fn default() -> Self {
        Self::MAX
    }
}
