//! Messages under a dictionary that holds its own Huffman codes.
//!
//! A message is too short to pay for codes, or for the start of five arrays. So its fields go in one stream of bits, in the
//! order that they are used, under codes that were fitted to other messages.

mod bits;
mod codes;
mod parse;

pub(crate) use bits::{read, write};
pub(crate) use codes::{Codes, Counts};
pub(crate) use parse::{Index, Parser};

/// The longest message. A position in it fits 16 bits.
pub(crate) const MAX_LEN: usize = 1 << u16::BITS;
