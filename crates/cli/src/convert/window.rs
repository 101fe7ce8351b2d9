//! `--range`, for a format that has to be decoded from its start.

use std::io::{self, Write};
use std::ops::Range;

/// Passes on only the bytes in a range.
pub(super) struct Window<W> {
    inner: W,
    range: Range<u64>,
    position: u64,
}

impl<W: Write> Window<W> {
    pub(super) fn new(inner: W, range: Range<u64>) -> Self {
        Self { inner, range, position: 0 }
    }

    /// Checks that the data reached the range.
    pub(super) fn finish(self) -> frame::Result<()> {
        if self.position < self.range.start {
            return Err(frame::Error::RangeBeyondEnd {
                start: self.range.start,
                len: self.position,
            });
        }
        Ok(())
    }
}

impl<W: Write> Write for Window<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let within =
            |position: u64| position.saturating_sub(self.position).min(bytes.len() as u64) as usize;
        self.inner.write_all(&bytes[within(self.range.start)..within(self.range.end)])?;
        self.position += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
