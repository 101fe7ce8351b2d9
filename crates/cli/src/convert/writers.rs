//! Writers that limit or hold back what a decoder gives.

use std::io::{self, Write};

use codec::Error;

/// A stream on trial is taken for real once it has given this much.
const TRIAL_LEN: usize = 256 << 10;

/// A writer that takes a limited number of bytes.
pub(super) struct Capped<W> {
    inner: W,
    limit: u64,
    pub(super) written: u64,
}

impl<W> Capped<W> {
    pub(super) fn new(inner: W, limit: u64) -> Self {
        Self { inner, limit, written: 0 }
    }
}

impl<W: Write> Write for Capped<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let room = usize::try_from(self.limit - self.written).unwrap_or(usize::MAX);
        if room == 0 && !bytes.is_empty() {
            return Err(Error::OutputLimit { limit: self.limit }.into());
        }
        self.inner.write(&bytes[..bytes.len().min(room)]).inspect(|&len| self.written += len as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

/// A writer that holds back the start of its data, until it is flushed or has had [`TRIAL_LEN`].
pub(super) struct Trial<W> {
    pub(super) inner: W,
    pub(super) held: Option<Vec<u8>>,
}

impl<W: Write> Write for Trial<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.held {
            Some(held) if held.len() + bytes.len() <= TRIAL_LEN => held.write(bytes),
            _ => self.flush().and_then(|()| self.inner.write(bytes)),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.write_all(&self.held.take().unwrap_or_default())
    }
}
