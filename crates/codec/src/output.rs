//! Where a codec writes: a caller's buffer, or a vector that grows up to a limit.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use crate::{Error, Result};

/// A byte sink with a limit.
///
/// A codec written against `Output` serves fixed buffers, growing vectors and streams alike.
/// Storage grows only on request, so a decoder can check a header's claim with
/// [`check_room`](Self::check_room) and still allocate only as it decodes.
///
/// Bytes beyond [`len`](Self::len) are scratch space: fast loops may overwrite them, and must
/// never let their old contents reach the result.
#[derive(Debug)]
pub struct Output<'a> {
    storage: Storage<'a>,
    len: usize,
    limit: usize,
    pause_at: usize,
    drained: u64,
}

#[derive(Debug)]
enum Storage<'a> {
    Fixed(&'a mut [u8]),
    #[cfg(feature = "alloc")]
    Growing(&'a mut Vec<u8>),
}

impl Storage<'_> {
    #[inline]
    fn bytes(&self) -> &[u8] {
        match self {
            Self::Fixed(buffer) => buffer,
            #[cfg(feature = "alloc")]
            Self::Growing(buffer) => buffer,
        }
    }

    #[inline]
    fn bytes_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Fixed(buffer) => buffer,
            #[cfg(feature = "alloc")]
            Self::Growing(buffer) => buffer,
        }
    }
}

impl<'a> Output<'a> {
    /// Writes into `buffer`, whose length is the limit.
    #[inline]
    pub fn fixed(buffer: &'a mut [u8]) -> Self {
        let limit = buffer.len();
        Self { storage: Storage::Fixed(buffer), len: 0, limit, pause_at: usize::MAX, drained: 0 }
    }

    /// Writes into `buffer` from its start, and lengthens it as needed up to `limit`.
    ///
    /// The vector is left at least [`len`](Self::len) long. It is not cut to fit, so a reused
    /// one is never zeroed twice.
    #[cfg(feature = "alloc")]
    #[inline]
    pub fn growing(buffer: &'a mut Vec<u8>, limit: usize) -> Self {
        buffer.truncate(limit);
        Self { storage: Storage::Growing(buffer), len: 0, limit, pause_at: usize::MAX, drained: 0 }
    }

    /// Runs `write` on a new vector of at most `limit` bytes, and returns what it wrote.
    ///
    /// # Errors
    /// Those of `write`.
    #[cfg(feature = "alloc")]
    pub fn collect<E>(
        limit: usize,
        write: impl FnOnce(&mut Output<'_>) -> Result<(), E>,
    ) -> Result<Vec<u8>, E> {
        let mut buffer = Vec::new();
        let mut output = Output::growing(&mut buffer, limit);
        write(&mut output)?;
        let len = output.len();
        buffer.truncate(len);
        Ok(buffer)
    }

    /// Like [`collect`](Self::collect), for an attempt that is given up if it outgrows `limit`.
    ///
    /// # Errors
    /// Those of `write`, other than [`Error::OutputLimit`].
    #[cfg(feature = "alloc")]
    pub fn collect_if_fits(
        limit: usize,
        write: impl FnOnce(&mut Output<'_>) -> Result<()>,
    ) -> Result<Option<Vec<u8>>> {
        match Self::collect(limit, write) {
            Err(Error::OutputLimit { .. }) => Ok(None),
            written => written.map(Some),
        }
    }

    /// Runs `write` on `buffer`, for a part of a stream whose length a header gave.
    ///
    /// # Errors
    /// Those of `write`, but [`Error::Corrupt`] if it writes too much or too little.
    pub fn fill_exactly(
        buffer: &mut [u8],
        write: impl FnOnce(&mut Output<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut output = Output::fixed(buffer);
        match write(&mut output) {
            Ok(()) if output.room() == 0 => Ok(()),
            Ok(()) | Err(Error::OutputLimit { .. }) => {
                Err(Error::corrupt(0, "a part decodes to the wrong size"))
            }
            failure => failure,
        }
    }

    /// For the driver of a stream: continues after `kept` bytes that are still in the buffer and `drained` bytes before
    /// them, and asks for a pause after `batch` more.
    #[doc(hidden)]
    #[must_use]
    pub fn resumed(mut self, kept: usize, drained: u64, batch: usize) -> Self {
        self.set_len(kept);
        Self { pause_at: self.len.saturating_add(batch), drained, ..self }
    }

    /// The number of bytes held.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether no byte is held.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The most bytes that may be held.
    #[inline]
    pub fn limit(&self) -> usize {
        self.limit
    }

    /// How many more bytes the limit allows.
    #[inline]
    pub fn room(&self) -> usize {
        self.limit - self.len
    }

    /// How many bytes of a stream came before those held. Zero outside a stream.
    #[inline]
    pub fn drained(&self) -> u64 {
        self.drained
    }

    /// The length at which a [`Resumable`](crate::Resumable) decoder should pause, so that a
    /// stream runs in bounded memory. It may overshoot by a bounded amount.
    #[inline]
    pub fn pause_at(&self) -> usize {
        self.pause_at
    }

    /// The bytes held.
    #[inline]
    pub fn written(&self) -> &[u8] {
        &self.storage.bytes()[..self.len]
    }

    /// The bytes held, for patching.
    #[inline]
    pub fn written_mut(&mut self) -> &mut [u8] {
        &mut self.storage.bytes_mut()[..self.len]
    }

    /// The error for output that does not fit.
    #[inline]
    pub fn limit_error(&self) -> Error {
        Error::OutputLimit { limit: self.limit as u64 }
    }

    /// Checks a declared size against the limit, and allocates nothing.
    ///
    /// # Errors
    /// [`Error::OutputLimit`] if `count` more bytes would not fit.
    #[inline]
    pub fn check_room(&self, count: u64) -> Result<usize> {
        if count <= self.room() as u64 { Ok(count as usize) } else { Err(self.limit_error()) }
    }

    /// Lends the whole buffer to a fast loop: the bytes held, then at least `wanted` bytes of
    /// scratch space, or as many as the limit allows. Report back with
    /// [`set_len`](Self::set_len).
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    #[inline]
    pub fn window(&mut self, wanted: usize) -> Result<&mut [u8]> {
        match &mut self.storage {
            Storage::Fixed(buffer) => {
                let _ = wanted;
                Ok(buffer)
            }
            #[cfg(feature = "alloc")]
            Storage::Growing(buffer) => {
                if buffer.len() - self.len < wanted {
                    grow(buffer, self.len.saturating_add(wanted), self.limit)?;
                }
                Ok(buffer)
            }
        }
    }

    /// Sets the number of bytes held, to at most the length of the last
    /// [`window`](Self::window).
    #[inline]
    pub fn set_len(&mut self, len: usize) {
        self.len = len.min(self.storage.bytes().len());
    }

    /// Appends `count` bytes of unspecified value, for the caller to fill.
    ///
    /// # Errors
    /// [`Error::OutputLimit`] or [`Error::OutOfMemory`]; nothing is appended.
    #[inline]
    pub fn claim(&mut self, count: usize) -> Result<&mut [u8]> {
        self.check_room(count as u64)?;
        self.window(count)?;
        let start = self.len;
        self.len += count;
        Ok(&mut self.storage.bytes_mut()[start..start + count])
    }

    /// Appends a byte.
    ///
    /// # Errors
    /// As for [`claim`](Self::claim).
    #[inline]
    pub fn push(&mut self, byte: u8) -> Result<()> {
        self.claim(1).map(|slot| slot[0] = byte)
    }

    /// Appends `bytes`, or as many as fit, for a decoder whose caller may want just those.
    ///
    /// # Errors
    /// [`Error::OutputLimit`] if not all fit, and [`Error::OutOfMemory`].
    #[inline]
    pub fn extend_to_limit(&mut self, bytes: &[u8]) -> Result<()> {
        let room = self.room();
        self.extend(&bytes[..bytes.len().min(room)])?;
        if bytes.len() <= room { Ok(()) } else { Err(self.limit_error()) }
    }

    /// Appends `len` bytes from `distance` back, as [`repeat`](crate::matching::repeat) does, or
    /// as many as fit.
    ///
    /// # Errors
    /// As for [`extend_to_limit`](Self::extend_to_limit).
    #[inline]
    pub fn repeat_to_limit(&mut self, distance: usize, len: usize) -> Result<()> {
        let start = self.len;
        let count = len.min(self.room());
        self.claim(count)?;
        crate::matching::repeat(self.written_mut(), start, distance, count);
        if count == len { Ok(()) } else { Err(self.limit_error()) }
    }

    /// The result of [`Codec::decode_exact`](crate::Codec::decode_exact) for a format that a known
    /// size ends: once this output is full, a fault beyond that point is none.
    ///
    /// # Errors
    /// That of `outcome` if the output is not full, or else [`Error::Truncated`] at `input_len`.
    pub fn ended_by_size<T>(&self, outcome: Result<T>, input_len: usize) -> Result<()> {
        if self.room() == 0 { Ok(()) } else { outcome.and(Err(Error::truncated(input_len))) }
    }

    /// Appends `bytes`, and returns the copy, for a filter that works in place.
    ///
    /// # Errors
    /// As for [`claim`](Self::claim).
    #[inline]
    pub fn append(&mut self, bytes: &[u8]) -> Result<&mut [u8]> {
        let copy = self.claim(bytes.len())?;
        copy.copy_from_slice(bytes);
        Ok(copy)
    }

    /// Appends `bytes`.
    ///
    /// # Errors
    /// As for [`claim`](Self::claim).
    #[inline]
    pub fn extend(&mut self, bytes: &[u8]) -> Result<()> {
        self.claim(bytes.len()).map(|slots| slots.copy_from_slice(bytes))
    }
}

/// Lengthens `buffer` to `needed` bytes or a little more, but not beyond `limit`.
#[cfg(feature = "alloc")]
#[cold]
fn grow(buffer: &mut Vec<u8>, needed: usize, limit: usize) -> Result<()> {
    // Capacity doubles, but zeroing makes pages resident, so the length runs only a little ahead.
    let len = needed.max(buffer.len() + buffer.len().clamp(64, 1 << 16)).min(limit);
    if len > buffer.capacity() {
        let capacity = len.max(buffer.capacity().saturating_mul(2)).min(limit);
        crate::memory::reserve(buffer, capacity - buffer.len())?;
    }
    buffer.resize(len, 0);
    Ok(())
}
