//! Method A1 of Fiala and Greene, "Data Compression with Finite Windows" (1989).
//!
//! Everything is whole bytes: a run of up to 16 literals after a one-byte header, or a two-byte copy.
//! There is no end mark.

use bitio::{BitOrder, Msb};

use crate::window::{Format, Item, Match, Piece, Writer, format_codec};
use crate::{Ending, Result, Search, Token};

const MAX_LENGTH: usize = 16;

format_codec!(
    /// Fiala and Greene's byte-aligned method A1 (1989). The default search follows the paper's
    /// policy.
    ///
    /// ```
    /// use lz_family::{Codec, a1::A1};
    ///
    /// let plain = b"abracadabra ".repeat(100);
    /// let mut codec = A1::default();
    /// let coded = codec.compress(&plain)?;
    /// assert!(coded.len() < plain.len());
    /// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
    /// # Ok::<(), lz_family::Error>(())
    /// ```
    A1,
    Runs
);

impl A1 {
    /// A codec with the given effort.
    pub fn new(search: Search) -> Self {
        Self::with_format(Runs { literals: [0; MAX_LENGTH], count: 0 }, search)
    }
}

impl Default for A1 {
    fn default() -> Self {
        Self::new(Search::default())
    }
}

#[derive(Clone, Copy, Debug)]
struct Runs {
    literals: [u8; MAX_LENGTH],
    /// The literals that the encoder holds, or that the decoder still expects.
    count: usize,
}

impl Format for Runs {
    type Order = Msb;

    const MAX_RUN: usize = MAX_LENGTH;

    fn window(&self) -> usize {
        4096
    }

    /// A copy of two saves nothing unless it also saves a run's header.
    fn min_length(&self, run: usize) -> usize {
        if run == 0 { 2 } else { 3 }
    }

    fn max_length(&self, _offset: usize) -> usize {
        MAX_LENGTH
    }

    fn literal_price(&self, count: usize) -> usize {
        8 + 8 * count
    }

    fn copy_price(&self, _copy: Match) -> usize {
        16
    }

    /// The optimal parser may end a block with a copy that a longer view would not make.
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add(len.div_ceil(MAX_LENGTH) + len / crate::window::BLOCK_LEN)
    }

    #[inline]
    fn write(
        &mut self,
        Piece { byte, distance, length }: Piece,
        writer: &mut Writer<'_, Msb>,
    ) -> Result<()> {
        if length > 1 {
            self.write_end(writer)?;
            return writer.write(((length - 1) << 12 | (distance - 1)) as u64, 16);
        }
        self.literals[self.count] = byte;
        self.count += 1;
        if self.count == MAX_LENGTH { self.write_end(writer) } else { Ok(()) }
    }

    #[inline]
    fn write_end(&mut self, writer: &mut Writer<'_, Msb>) -> Result<()> {
        let run = &self.literals[..core::mem::take(&mut self.count)];
        let header = run.len().checked_sub(1).map(|count| count as u8);
        header.iter().chain(run).try_for_each(|&byte| writer.write(byte.into(), 8))
    }

    #[inline(always)]
    fn read(&mut self, bits: u64, _valid: u32, _produced: u64) -> (Item, u32) {
        let word = Msb::front(bits, 16) as usize;
        if self.count > 0 {
            self.count -= 1;
            (Item::Token(Token::Literal((word >> 8) as u8)), 8)
        } else if word >> 12 == 0 {
            self.count = word >> 8;
            (Item::Token(Token::Literal(word as u8)), 16)
        } else {
            (
                Item::Token(Token::Copy { distance: (word & 0xFFF) + 1, length: (word >> 12) + 1 }),
                16,
            )
        }
    }

    fn may_end(&self, spare: u32, _produced: u64) -> bool {
        spare == 0 && self.count == 0
    }

    fn ending(&self) -> Ending {
        Ending::Appendable
    }
}
