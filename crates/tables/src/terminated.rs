//! Strings that end at a reserved byte. A compressor predicts that better than a length.

use alloc::vec::Vec;

use codec::memory::{extend, push};

use crate::{Error, Output, Result};

/// Three bytes that no string may hold as they are. The first is followed by any of them with [`FLIP`] inverted.
#[derive(Clone, Copy)]
pub(crate) struct Reserved {
    pub(crate) escape: u8,
    pub(crate) ends: [u8; 2],
}

const FLIP: u8 = 0x40;

impl Reserved {
    /// The text before the first reserved byte, and the rest.
    #[inline(always)]
    fn split(self, text: &[u8]) -> (&[u8], &[u8]) {
        let is_reserved =
            |&byte: &u8| (byte == self.escape) | (byte == self.ends[0]) | (byte == self.ends[1]);
        text.split_at(text.iter().position(is_reserved).unwrap_or(text.len()))
    }

    /// Appends `text`, with no end.
    pub(crate) fn write(self, mut text: &[u8], sink: &mut Vec<u8>) -> Result<()> {
        loop {
            let (plain, rest) = self.split(text);
            extend(sink, plain)?;
            let Some((&byte, after)) = rest.split_first() else { return Ok(()) };
            push(sink, self.escape)?;
            push(sink, byte ^ FLIP)?;
            text = after;
        }
    }

    /// Copies the string that `source` starts with, moves `source` past its end, and returns that byte.
    pub(crate) fn read(self, source: &mut &[u8], output: &mut Output<'_>) -> Result<u8> {
        loop {
            let (plain, rest) = self.split(source);
            output.extend(plain)?;
            match *rest {
                [end, ref after @ ..] if end != self.escape => {
                    *source = after;
                    return Ok(end);
                }
                [_, flipped, ref after @ ..] => {
                    output.push(flipped ^ FLIP)?;
                    *source = after;
                }
                _ => return Err(Error::corrupt(0, "a string has no end")),
            }
        }
    }
}
