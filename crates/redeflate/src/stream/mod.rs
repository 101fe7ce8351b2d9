//! DEFLATE as it is written, down to the last bit. A decoder forgets how a stream was spelt, and these parts keep it.

pub(crate) mod alphabets;
pub(crate) mod header;
mod reader;
mod scanner;
mod table;
pub(crate) mod write;

use alloc::vec::Vec;
use core::ops::Range;

use header::Header;
pub(crate) use reader::Reader;
pub use reader::Stop;
pub use scanner::{Scan, Scanner};

/// A copy, or `len` bytes that stand for themselves: one literal, or the bytes of a stored block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    len: u16,
    distance: u16,
}

impl Token {
    pub(crate) const LITERAL: Self = Self::plain(1);

    #[inline(always)]
    pub(crate) const fn plain(len: usize) -> Self {
        Self::copy(len, 0)
    }

    #[inline(always)]
    pub(crate) const fn copy(len: usize, distance: usize) -> Self {
        Self { len: len as u16, distance: distance as u16 }
    }

    #[inline(always)]
    pub(crate) const fn len(self) -> usize {
        self.len as usize
    }

    #[inline(always)]
    pub(crate) const fn distance(self) -> usize {
        self.distance as usize
    }

    #[inline(always)]
    pub(crate) const fn is_copy(self) -> bool {
        self.distance != 0
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(clippy::large_enum_variant, reason = "nearly every block is dynamic")]
pub(crate) enum Kind {
    /// The bits before the next byte's start, and how many bytes are still to come.
    Stored {
        padding: u8,
        len: usize,
    },
    Fixed,
    Dynamic(Header),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Block {
    pub(crate) is_last: bool,
    pub(crate) kind: Kind,
}

/// As much of a block as lies in one piece.
#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub(crate) block: Block,
    /// Whether its block began in an earlier piece.
    pub(crate) is_resumed: bool,
    /// Whether its block ends here.
    pub(crate) is_closed: bool,
    /// Its part of the history's tokens and text.
    pub(crate) tokens: Range<usize>,
    pub(crate) text: Range<usize>,
    /// The indices of the copies of 258 bytes that are spelt as 227 and 31 more, and not by their own symbol.
    pub(crate) long_spellings: Vec<usize>,
    /// The bits that fill the last byte of the stream, if that ends here.
    pub(crate) padding: u8,
}

impl Segment {
    pub(crate) fn ends_stream(&self) -> bool {
        self.is_closed && self.block.is_last
    }

    /// What is left of its block for the next piece.
    pub(crate) fn rest(&self) -> Option<Block> {
        let mut block = (!self.is_closed).then(|| self.block.clone())?;
        if let Kind::Stored { len, .. } = &mut block.kind {
            *len -= self.text.len();
        }
        Some(block)
    }
}
