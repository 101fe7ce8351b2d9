//! What a format tells the shared cores: what its tokens cost, and how they become bits.

use bitio::{BitOrder, BitWriter, SliceSink};

use super::Match;
use crate::{Ending, Result};

/// One item of a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// A byte as it is.
    Literal(u8),
    /// A repeat of earlier output, which may overlap itself.
    Copy {
        /// How far back it starts.
        distance: usize,
        /// How many bytes it gives.
        length: usize,
    },
}

pub(crate) type Writer<'a, O> = BitWriter<O, SliceSink<'a>>;

/// The first half of a window whose highest bit comes first.
#[inline(always)]
pub(crate) fn top(bits: u64) -> u32 {
    (bits >> u32::BITS) as u32
}

/// The bytes that the encoder parses at a time. No match crosses the end of a block.
pub(crate) const BLOCK_LEN: usize = 1 << 16;

/// A token in a form that can be written without a branch on its kind.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    /// The first byte.
    pub(crate) byte: u8,
    /// Of no meaning in a literal.
    pub(crate) distance: usize,
    /// One for a literal.
    pub(crate) length: usize,
}

/// What a decoder finds next.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Item {
    Token(Token),
    /// More of the last copy.
    Extension {
        distance: usize,
        length: usize,
    },
    /// Flags, marks or padding.
    Framing,
    /// The end of a packet. The next starts at a byte.
    Border,
    End,
    Fault(&'static str),
}

/// A format's options, and its state between tokens in either direction.
pub(crate) trait Format: Copy {
    type Order: BitOrder;

    /// The most literals that share a header.
    const MAX_RUN: usize = 1;

    /// The greatest distance, at most 65,535.
    fn window(&self) -> usize;

    /// The shortest copy worth making after `run` literals in a row.
    fn min_length(&self, run: usize) -> usize;

    /// The longest copy that can start `offset` bytes into a block.
    fn max_length(&self, offset: usize) -> usize;

    /// The bits of `count` literals, up to [`MAX_RUN`](Self::MAX_RUN).
    fn literal_price(&self, count: usize) -> usize;

    fn copy_price(&self, copy: Match) -> usize;

    fn compress_bound(&self, len: usize) -> usize;

    /// The byte that is taken to precede the text, and how many of it an encoder may rely on.
    fn fill(&self) -> Option<(u8, usize)> {
        None
    }

    fn block_len(&self) -> usize {
        BLOCK_LEN
    }

    /// If the optimal parser must never lose to an exhaustive greedy one, the shortest copy that such a rival makes.
    fn rival_min_length(&self) -> Option<usize> {
        None
    }

    /// Whether copies may reach into the block before.
    fn keeps_history(&self) -> bool {
        true
    }

    fn write_header(&mut self, _writer: &mut Writer<'_, Self::Order>) -> Result<()> {
        Ok(())
    }

    fn write_between_blocks(&mut self, _writer: &mut Writer<'_, Self::Order>) -> Result<()> {
        Ok(())
    }

    fn write(&mut self, piece: Piece, writer: &mut Writer<'_, Self::Order>) -> Result<()>;

    fn write_end(&mut self, writer: &mut Writer<'_, Self::Order>) -> Result<()>;

    /// The item that `bits` start with after `produced` bytes, and its width of at most 56. Only
    /// `valid` of the bits are real; if the width is more, the call is undone.
    fn read(&mut self, bits: u64, valid: u32, produced: u64) -> (Item, u32);

    /// A format's own loop for the bulk of a stream. It decodes whole bytes of `input` into
    /// `buffer` from `at`, after `produced` bytes, and returns how many it read and wrote; or
    /// `None` if it has no such loop, and the shared one must do.
    fn read_bulk(
        &self,
        _input: &[u8],
        _buffer: &mut [u8],
        _at: usize,
        _produced: u64,
    ) -> Option<(usize, usize)> {
        None
    }

    /// Whether the input may run out here, with `spare` bits that make no item.
    fn may_end(&self, spare: u32, produced: u64) -> bool;

    /// Whether `spare` bits, at the top or bottom of `bits`, are an end mark that lacks only zeros.
    fn starts_end_mark(&self, _bits: u64, _spare: u32) -> bool {
        false
    }

    /// Whether a stream may stop here, once it has given its known size.
    fn may_stop(&self, _produced: u64) -> bool {
        true
    }

    fn ending(&self) -> Ending {
        Ending::Unmarked
    }
}
