//! Move-to-front over bytes: each becomes its rank in a list, from 0, and moves to the front.
//!
//! The first sixteen entries are one 128-bit word, searched and shifted all at once with no
//! branch. After a BWT most ranks fall there.

use crate::{Codec, Output, Result};

/// The entries that fit in one 128-bit word.
const HEAD: usize = 16;
const ONES: u128 = u128::MAX / 255;

/// For each rank in the head, the entries that a move leaves in place.
static BEHIND: [u128; HEAD] = {
    let mut masks = [0; HEAD];
    let mut rank = 0;
    while rank < HEAD {
        masks[rank] = u128::MAX << 8 << (8 * rank);
        rank += 1;
    }
    masks
};

/// The list of all bytes, at first in order of value.
pub(crate) struct ByteList {
    head: u128,
    tail: [u8; 256 - HEAD],
}

impl ByteList {
    pub(crate) fn new() -> Self {
        Self {
            head: u128::from_le_bytes(core::array::from_fn(|at| at as u8)),
            tail: core::array::from_fn(|at| (HEAD + at) as u8),
        }
    }

    #[inline(always)]
    pub(crate) fn rank_of(&mut self, byte: u8) -> u8 {
        let place = |word: u128| {
            let differences = word ^ (ONES * u128::from(byte));
            (differences.wrapping_sub(ONES) & !differences & ONES << 7).trailing_zeros() as usize
                / 8
        };
        let mut rank = place(self.head);
        if rank == HEAD {
            for &word in self.tail.as_chunks().0 {
                let within = place(u128::from_le_bytes(word));
                rank += within;
                if within < HEAD {
                    break;
                }
            }
        }
        self.promote(rank, byte);
        rank as u8
    }

    #[inline(always)]
    pub(crate) fn byte_at(&mut self, rank: u8) -> u8 {
        let rank = usize::from(rank);
        let byte =
            if rank < HEAD { (self.head >> (8 * rank)) as u8 } else { self.tail[rank - HEAD] };
        self.promote(rank, byte);
        byte
    }

    #[inline(always)]
    fn promote(&mut self, rank: usize, byte: u8) {
        let moved = self.head << 8 | u128::from(byte);
        if let Some(behind) = BEHIND.get(rank) {
            self.head = self.head & behind | moved & !behind;
        } else {
            self.tail.copy_within(..rank - HEAD, 1);
            self.tail[0] = (self.head >> 120) as u8;
            self.head = moved;
        }
    }
}

#[inline(always)]
fn map(
    input: &[u8],
    output: &mut Output<'_>,
    step: impl Fn(&mut ByteList, u8) -> u8,
) -> Result<()> {
    let results = output.claim(input.len())?;
    let mut list = ByteList::new();
    results.iter_mut().zip(input).for_each(|(result, &byte)| *result = step(&mut list, byte));
    Ok(())
}

codec::one_liners!(Mtf);

/// Move-to-front ranks of bytes (Ryabko, 1980; Bentley and others, 1986). It has no options.
///
/// ```
/// use bwt_mtf::{Codec, mtf::Mtf};
///
/// let plain = [2, 2, 0, 2];
/// let mut codec = Mtf::default();
/// let coded = codec.compress(&plain)?;
/// assert_eq!(coded, [2, 0, 1, 1]);
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), bwt_mtf::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Mtf;

impl Codec for Mtf {
    fn compress_bound(&self, len: usize) -> usize {
        len
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        map(input, output, ByteList::rank_of)
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        map(input, output, ByteList::byte_at)
    }
}
