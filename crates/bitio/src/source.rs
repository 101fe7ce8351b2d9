//! Where a reader's bytes come from.

use crate::Error;

/// A supply of bytes for a [`BitReader`](crate::BitReader).
pub trait Source {
    /// What reading can fail with.
    type Error: From<Error>;

    /// The next eight bytes, if they are at hand. They are not consumed.
    fn peek_word(&self) -> Option<[u8; 8]>;

    /// Consumes `count` of the bytes that [`peek_word`](Self::peek_word) just gave.
    fn advance(&mut self, count: usize);

    /// Consumes one byte, or gives `None` at the end.
    ///
    /// # Errors
    /// Those of the underlying input.
    fn next_byte(&mut self) -> Result<Option<u8>, Self::Error>;

    /// Whether [`next_byte`](Self::next_byte) may have to wait, as on a socket.
    #[inline(always)]
    fn may_wait(&self) -> bool {
        false
    }

    /// The number of bytes consumed.
    fn position(&self) -> u64;
}

/// Reads from a slice.
#[derive(Clone, Copy, Debug)]
pub struct SliceSource<'a> {
    pub(crate) whole: &'a [u8],
    pub(crate) rest: &'a [u8],
}

impl<'a> SliceSource<'a> {
    /// The bytes that have not been taken.
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }
}

impl Source for SliceSource<'_> {
    type Error = Error;

    #[inline(always)]
    fn peek_word(&self) -> Option<[u8; 8]> {
        self.rest.first_chunk().copied()
    }

    #[inline(always)]
    fn advance(&mut self, count: usize) {
        self.rest = self.rest.get(count..).unwrap_or_default();
    }

    #[inline(always)]
    fn next_byte(&mut self) -> Result<Option<u8>, Error> {
        Ok(self.rest.split_off_first().copied())
    }

    #[inline(always)]
    fn position(&self) -> u64 {
        (self.whole.len() - self.rest.len()) as u64
    }
}
