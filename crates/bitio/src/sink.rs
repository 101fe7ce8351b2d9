//! Where a writer's bytes go.

use crate::{Error, Output};

/// A destination for a [`BitWriter`](crate::BitWriter).
pub trait Sink {
    /// What writing can fail with.
    type Error: From<Error>;

    /// Appends the first `count` bytes of `word`, where `count` is below 8.
    ///
    /// A sink with room stores the whole word and then advances by `count`, which takes no
    /// branch that depends on the data.
    ///
    /// # Errors
    /// If the bytes do not fit, or the underlying output fails.
    fn put(&mut self, word: [u8; 8], count: usize) -> Result<(), Self::Error>;

    /// Passes on any bytes held back.
    ///
    /// # Errors
    /// As for [`put`](Self::put).
    fn flush(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }
}

/// Writes into a slice. Up to eight bytes after those written may be overwritten.
#[derive(Debug)]
pub struct SliceSink<'a> {
    buffer: &'a mut [u8],
    len: usize,
}

impl<'a> SliceSink<'a> {
    /// Writes from the start of `buffer`.
    #[inline]
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, len: 0 }
    }

    /// The bytes written so far.
    #[inline]
    pub fn into_written(self) -> &'a mut [u8] {
        &mut self.buffer[..self.len]
    }

    pub(crate) fn extend(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let full = Error::OutputLimit { limit: self.buffer.len() as u64 };
        self.buffer[self.len..].get_mut(..bytes.len()).ok_or(full)?.copy_from_slice(bytes);
        self.len += bytes.len();
        Ok(())
    }
}

/// Stores `count` bytes of `word` at `at`, and returns the position after them.
#[inline(always)]
fn store(buffer: &mut [u8], at: usize, word: [u8; 8], count: usize) -> Option<usize> {
    let count = count & 7;
    // In this form the bound is computed outside the caller's loop, which leaves one comparison.
    if buffer.len() >= 8 && at <= buffer.len() - 8 {
        buffer[at..][..8].copy_from_slice(&word);
    } else {
        store_last(buffer.get_mut(at..at + count)?, u64::from_le_bytes(word));
    }
    Some(at + count)
}

#[cold]
fn store_last(slots: &mut [u8], word: u64) {
    slots.copy_from_slice(&word.to_le_bytes()[..slots.len()]);
}

impl Sink for SliceSink<'_> {
    type Error = Error;

    #[inline(always)]
    fn put(&mut self, word: [u8; 8], count: usize) -> Result<(), Error> {
        let full = Error::OutputLimit { limit: self.buffer.len() as u64 };
        self.len = store(self.buffer, self.len, word, count).ok_or(full)?;
        Ok(())
    }
}

impl Sink for Output<'_> {
    type Error = Error;

    #[inline(always)]
    fn put(&mut self, word: [u8; 8], count: usize) -> Result<(), Error> {
        let at = self.len();
        let end = store(self.window(8)?, at, word, count).ok_or(self.limit_error())?;
        self.set_len(end);
        Ok(())
    }
}

#[cfg(feature = "alloc")]
impl Sink for alloc::vec::Vec<u8> {
    type Error = Error;

    #[inline(always)]
    fn put(&mut self, word: [u8; 8], count: usize) -> Result<(), Error> {
        let len = self.len();
        if self.capacity() - len < 8 {
            codec::memory::reserve(self, len.max(64))?;
        }
        self.extend_from_slice(&word);
        self.truncate(len + (count & 7));
        Ok(())
    }
}

impl<S: Sink + ?Sized> Sink for &mut S {
    type Error = S::Error;

    #[inline(always)]
    fn put(&mut self, word: [u8; 8], count: usize) -> Result<(), S::Error> {
        (**self).put(word, count)
    }

    fn flush(&mut self) -> Result<(), S::Error> {
        (**self).flush()
    }
}
