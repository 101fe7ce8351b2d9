//! A stream's items as data.

use crate::format::{self, PREFIX_LEN, Variant};
use crate::{Error, Result};

/// One item of a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// A byte as it is.
    Literal(u8),
    /// A repeat of earlier output, which may overlap itself.
    Copy {
        /// How far back it starts: 1 to 4095.
        distance: usize,
        /// How many bytes it gives.
        length: usize,
    },
}

/// The items of `stream`, as the decoder reads them. A stored stream is all literals.
///
/// # Errors
/// [`Error::Truncated`] or [`Error::Corrupt`] for a bad prefix. Later faults end the iteration
/// with an error.
pub fn tokens(variant: Variant, stream: &[u8]) -> Result<Tokens<'_>> {
    Ok(Tokens {
        variant,
        stream,
        stored: format::is_stored(stream)?,
        read: PREFIX_LEN,
        produced: 0,
        control: GROUP_END,
    })
}

/// The control word is kept under a sentinel bit, and is used up when only that remains.
const GROUP_END: u32 = 1;

/// The iterator of [`tokens`].
#[derive(Clone, Debug)]
pub struct Tokens<'a> {
    variant: Variant,
    stream: &'a [u8],
    pub(crate) stored: bool,
    pub(crate) read: usize,
    pub(crate) produced: usize,
    control: u32,
}

impl Tokens<'_> {
    pub(crate) fn between_groups(&self) -> bool {
        self.control == GROUP_END
    }

    #[inline]
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let bytes = self.stream[self.read..].first_chunk();
        self.read += N;
        bytes.copied().ok_or(Error::truncated(self.stream.len()))
    }

    #[inline]
    fn read_token(&mut self) -> Result<Token> {
        if self.between_groups() {
            let word = if self.stored { 0 } else { u16::from_le_bytes(self.take()?) };
            self.control = GROUP_END << 16 | u32::from(word);
        }
        let is_copy = self.control & 1 == 1;
        self.control >>= 1;
        if !is_copy {
            self.produced += 1;
            return self.take().map(|[byte]| Token::Literal(byte));
        }
        let (distance, length) = self.variant.unpack(self.take()?);
        if distance == 0 || distance > self.produced {
            return Err(Error::corrupt(self.read - 2, "a copy starts outside the data so far"));
        }
        self.produced += length;
        Ok(Token::Copy { distance, length })
    }
}

impl Iterator for Tokens<'_> {
    type Item = Result<Token>;

    #[inline]
    fn next(&mut self) -> Option<Result<Token>> {
        (self.read < self.stream.len())
            .then(|| self.read_token().inspect_err(|_| self.read = self.stream.len()))
    }
}
