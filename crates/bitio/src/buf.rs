//! Sources and sinks from the `bytes` crate.

use bytes::{Buf, BufMut};

use crate::{Error, Sink, Source, staging::Staging};

/// Reads from a [`Buf`], whose chunks may have any sizes.
#[derive(Clone, Debug)]
pub struct BufSource<B> {
    buffer: B,
    position: u64,
}

impl<B: Buf> BufSource<B> {
    /// Reads from the current position of `buffer`.
    pub fn new(buffer: B) -> Self {
        Self { buffer, position: 0 }
    }

    /// Gives back the buffer.
    pub fn into_inner(self) -> B {
        self.buffer
    }
}

impl<B: Buf> Source for BufSource<B> {
    type Error = Error;

    #[inline]
    fn peek_word(&self) -> Option<[u8; 8]> {
        self.buffer.chunk().first_chunk().copied()
    }

    #[inline]
    fn advance(&mut self, count: usize) {
        let count = count.min(self.buffer.remaining());
        self.buffer.advance(count);
        self.position += count as u64;
    }

    fn next_byte(&mut self) -> Result<Option<u8>, Error> {
        let byte = self.buffer.chunk().first().copied();
        self.advance(1);
        Ok(byte)
    }

    fn position(&self) -> u64 {
        self.position
    }
}

/// Writes to a [`BufMut`].
#[derive(Debug)]
pub struct BufSink<B> {
    buffer: B,
    staging: Staging,
    limit: u64,
}

impl<B: BufMut> BufSink<B> {
    /// Appends to `buffer`.
    pub fn new(buffer: B) -> Self {
        Self { limit: buffer.remaining_mut() as u64, buffer, staging: Staging::EMPTY }
    }

    /// Gives back the buffer, which is complete once the writer has finished.
    pub fn into_inner(self) -> B {
        self.buffer
    }
}

impl<B: BufMut> Sink for BufSink<B> {
    type Error = Error;

    #[inline]
    fn put(&mut self, word: [u8; 8], count: usize) -> Result<(), Error> {
        if self.staging.put(word, count) { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<(), Error> {
        let bytes = self.staging.take();
        if bytes.len() > self.buffer.remaining_mut() {
            return Err(Error::OutputLimit { limit: self.limit });
        }
        self.buffer.put_slice(bytes);
        Ok(())
    }
}
