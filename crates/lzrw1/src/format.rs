//! The stream's layout, from Williams, "An Extremely Fast Ziv-Lempel Data Compression
//! Algorithm" (1991).
//!
//! After a four-byte prefix come groups: a little-endian control word, then up to 16 items. Bit
//! 0 of the word describes the first item: 0 for a literal byte, 1 for a two-byte copy.

use crate::{Error, Result};

pub(crate) const PREFIX_LEN: usize = 4;
pub(crate) const CODED_PREFIX: [u8; PREFIX_LEN] = [0; 4];
pub(crate) const STORED_PREFIX: [u8; PREFIX_LEN] = [1, 0, 0, 0];

pub(crate) const CONTROL_LEN: usize = 2;
pub(crate) const GROUP_ITEMS: usize = 16;
pub(crate) const MAX_GROUP_LEN: usize = CONTROL_LEN + 2 * GROUP_ITEMS;

pub(crate) const MAX_DISTANCE: usize = 4095;
pub(crate) const MIN_MATCH: usize = 3;
/// The most plain bytes that one group stands for.
pub(crate) const MAX_GROUP_SPAN: usize = GROUP_ITEMS * Variant::A.max_length();

/// The two versions of the format. Nothing in a stream tells them apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Variant {
    /// LZRW1 as in the paper, with copies of up to 16 bytes.
    #[default]
    Original,
    /// LZRW1-A, with copies of up to 18 bytes.
    A,
}

impl Variant {
    pub(crate) const fn max_length(self) -> usize {
        match self {
            Self::Original => 16,
            Self::A => 18,
        }
    }

    /// The length that a nibble of zero stands for.
    const fn base_length(self) -> usize {
        self.max_length() - 15
    }

    /// A copy's two bytes, as a little-endian word.
    #[inline(always)]
    pub(crate) const fn pack(self, distance: usize, length: usize) -> u16 {
        ((distance as u16) << 8 | (distance as u16 >> 8) << 4)
            | length.wrapping_sub(self.base_length()) as u16
    }

    /// The distance and length in a copy's two bytes.
    #[inline(always)]
    pub(crate) const fn unpack(self, [first, second]: [u8; 2]) -> (usize, usize) {
        ((first as usize >> 4) << 8 | second as usize, (first as usize & 15) + self.base_length())
    }
}

/// Whether the stream holds its data as it is. Only the first byte tells: the original encoder
/// leaves junk in the other three.
pub(crate) fn is_stored(stream: &[u8]) -> Result<bool> {
    match stream.first_chunk::<PREFIX_LEN>() {
        Some([flag @ (0 | 1), ..]) => Ok(*flag == 1),
        Some(_) => Err(Error::corrupt(0, "the first byte is neither 0 nor 1")),
        None => Err(Error::truncated(stream.len())),
    }
}
