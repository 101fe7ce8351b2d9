//! The levels, and what each one does.

use crate::{Error, Result};

/// How hard the encoder works, from 0 to 12. The default is 6.
///
/// Level 0 stores. Levels 1 to 3 parse greedily, 4 to 9 lazily, and 10 to 12 search for the cheapest parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level {
    number: u8,
    /// Only [`QUICK`](Self::QUICK) is not.
    is_thorough: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    /// The most candidates on a chain of long keys. With 0 there are no such chains.
    pub(super) depth: u32,
    /// A match this long ends a search.
    pub(super) nice_length: usize,
    /// A match below this length is compared with the next position's.
    pub(super) lazy_below: usize,
    /// The bytes between the places where a block may end. Closer ones fit the data better, and take time to weigh.
    pub(super) segment_len: usize,
    /// At most how often the parse is redone at the prices that the last one gave.
    pub(super) rounds: u32,
}

impl Level {
    /// Level 0.
    pub const STORE: Self = Self::numbered(0);
    /// A hasty form of level 1, which skips much of its search. It takes about half the time, for a tenth more bytes.
    pub const QUICK: Self = Self { number: 1, is_thorough: false };
    /// Level 1.
    pub const FASTEST: Self = Self::numbered(1);
    /// Level 12.
    pub const BEST: Self = Self::numbered(12);

    const fn numbered(number: u8) -> Self {
        Self { number, is_thorough: true }
    }

    /// The level with this number.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] above 12.
    pub const fn new(number: u8) -> Result<Self> {
        if number <= Self::BEST.number {
            Ok(Self::numbered(number))
        } else {
            Err(Error::invalid_option("level", "0 to 12"))
        }
    }

    /// The level's number.
    pub const fn number(self) -> u8 {
        self.number
    }

    pub(super) fn effort(self) -> Effort {
        let effort = |depth, nice_length, lazy_below, segment_kib: usize, rounds| Effort {
            depth,
            nice_length,
            lazy_below,
            segment_len: segment_kib << 10,
            rounds,
        };
        match self.number {
            _ if self == Self::QUICK => effort(0, 0, 0, 32, 0),
            ..=1 => effort(0, 32, 0, 16, 0),
            2 => effort(1, 32, 0, 16, 0),
            3 => effort(4, 32, 0, 8, 0),
            4 => effort(2, 32, 16, 8, 0),
            5 => effort(5, 48, 24, 8, 0),
            6 => effort(12, 96, 48, 8, 0),
            7 => effort(32, 128, 64, 4, 0),
            8 => effort(96, 258, 258, 2, 0),
            9 => effort(400, 258, 258, 2, 0),
            10 => effort(12, 32, 16, 4, 2),
            11 => effort(12, 32, 16, 2, 3),
            _ => effort(12, 32, 16, 2, 8),
        }
    }
}

impl Default for Level {
    fn default() -> Self {
        Self::numbered(6)
    }
}
