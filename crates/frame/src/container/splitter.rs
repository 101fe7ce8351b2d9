//! Feeding the parser from pieces of any size.

use alloc::vec::Vec;

use codec::Input;

use super::{Item, Parser};
use crate::{DecodeOptions, Result};

/// The bytes offered to the parser at a time: enough for nearly every header, and few enough to copy for each.
const PIECE_LEN: usize = 256;

/// Takes items from the front of its input, and not a byte more. The caller takes each block's payload.
#[derive(Debug)]
pub(crate) struct Splitter {
    parser: Parser,
    /// The bytes of the last item, or as much of the next as has come.
    held: Vec<u8>,
    is_whole: bool,
}

impl Splitter {
    pub(crate) fn new(options: DecodeOptions) -> Self {
        Self { parser: Parser::new(options), held: Vec::new(), is_whole: false }
    }

    /// Goes on where `parser` stands.
    #[cfg(feature = "std")]
    pub(crate) fn resume(parser: Parser) -> Self {
        Self { parser, held: Vec::new(), is_whole: false }
    }

    #[cfg(feature = "std")]
    pub(crate) fn parser(&self) -> &Parser {
        &self.parser
    }

    /// The offset of the next item.
    pub(crate) fn offset(&self) -> u64 {
        self.parser.offset()
    }

    /// The offset of the next byte that it needs.
    #[cfg(feature = "std")]
    pub(crate) fn next_offset(&self) -> u64 {
        self.offset() + if self.is_whole { 0 } else { self.held.len() as u64 }
    }

    /// The bytes of the item just given.
    #[cfg(feature = "std")]
    pub(crate) fn item_bytes(&self) -> &[u8] {
        &self.held
    }

    /// The next item, or `None` once all of `input` is taken and more may follow. An error repeats.
    pub(crate) fn next(&mut self, input: &mut &[u8], kind: Input) -> Result<Option<Item>> {
        if core::mem::take(&mut self.is_whole) {
            self.held.clear();
        }
        loop {
            let before = self.held.len();
            let (piece, rest) = input.split_at(input.len().min(PIECE_LEN));
            self.held.extend_from_slice(piece);
            let outcome =
                self.parser.next(&self.held, if rest.is_empty() { kind } else { Input::Partial });
            if let Some((item, len)) = outcome.inspect_err(|_| self.held.truncate(before))? {
                self.held.truncate(len);
                self.is_whole = true;
                *input = &input[len - before..];
                return Ok(Some(item));
            }
            *input = rest;
            if rest.is_empty() {
                return Ok(None);
            }
        }
    }
}
