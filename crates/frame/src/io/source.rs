//! Looking at any place of a damaged file, through one small buffer.

use std::io::{self, Read, Seek, SeekFrom};
use std::vec::Vec;

use codec::memory;

use crate::container::MAX_HEADER_LEN;

const BUFFER_LEN: usize = 4 * MAX_HEADER_LEN;

pub(super) struct Source<R> {
    inner: R,
    /// Where the file starts in the inner reader, and how many bytes it has from there on.
    origin: u64,
    pub(super) len: u64,
    buffer: Vec<u8>,
    buffer_offset: u64,
}

impl<R: Read + Seek> Source<R> {
    pub(super) fn new(mut inner: R) -> io::Result<Self> {
        let origin = inner.stream_position()?;
        let len = inner.seek(SeekFrom::End(0))?.saturating_sub(origin);
        Ok(Self { inner, origin, len, buffer: Vec::new(), buffer_offset: 0 })
    }

    /// Some of the bytes from `offset` on: enough for any header, or else all.
    pub(super) fn peek(&mut self, offset: u64) -> io::Result<&[u8]> {
        if self.buffered(offset, MAX_HEADER_LEN).is_none() {
            self.buffer = self.read(offset, BUFFER_LEN)?;
            self.buffer_offset = offset;
        }
        Ok(&self.buffer[(offset - self.buffer_offset) as usize..])
    }

    /// The `len` bytes from `offset` on, or as many as there are. It leaves the buffer where it is.
    pub(super) fn read(&mut self, offset: u64, len: usize) -> io::Result<Vec<u8>> {
        let len = self.present(offset, len);
        let mut bytes = memory::with_capacity(len)?;
        if let Some(buffered) = self.buffered(offset, len) {
            bytes.extend_from_slice(buffered);
        } else if len > 0 {
            self.inner.seek(SeekFrom::Start(self.origin + offset))?;
            if !super::append(&mut self.inner, &mut bytes, len)? {
                return Err(io::Error::new(
                    io::ErrorKind::UnexpectedEof,
                    "the file shrank while it was read",
                ));
            }
        }
        Ok(bytes)
    }

    /// How many of the `len` bytes from `offset` on the file has.
    pub(super) fn present(&self, offset: u64, len: usize) -> usize {
        self.len.saturating_sub(offset).min(len as u64) as usize
    }

    fn buffered(&self, offset: u64, len: usize) -> Option<&[u8]> {
        let start = usize::try_from(offset.checked_sub(self.buffer_offset)?).ok()?;
        self.buffer.get(start..)?.get(..self.present(offset, len))
    }
}
