//! The input buffer of the types in `read`. Unlike the standard one, it can use a given vector, and change its reader.

use std::fmt;
use std::io::{self, BufRead, Read};

const DEFAULT_LEN: usize = 32 << 10;

pub(crate) struct Buffered<R> {
    pub(crate) inner: R,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
}

impl<R> Buffered<R> {
    pub(crate) fn new(inner: R) -> Self {
        Self::with_buffer(inner, Vec::new())
    }

    /// It reads at most the length of `buffer` at once, unless that is empty.
    pub(crate) fn with_buffer(inner: R, buffer: Vec<u8>) -> Self {
        let buffer = if buffer.is_empty() { vec![0; DEFAULT_LEN] } else { buffer };
        Self { inner, buffer, start: 0, end: 0 }
    }

    /// Drops what was read from the old reader, and returns that.
    pub(crate) fn replace(&mut self, inner: R) -> R {
        self.start = self.end;
        std::mem::replace(&mut self.inner, inner)
    }
}

impl<R: Read> Read for Buffered<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(into).inspect(|&count| self.consume(count))
    }
}

impl<R: Read> BufRead for Buffered<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.start == self.end {
            self.end = self.inner.read(&mut self.buffer)?;
            self.start = 0;
        }
        Ok(&self.buffer[self.start..self.end])
    }

    fn consume(&mut self, count: usize) {
        self.start = self.end.min(self.start + count);
    }
}

impl<R: fmt::Debug> fmt::Debug for Buffered<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Buffered").field("inner", &self.inner).finish_non_exhaustive()
    }
}
