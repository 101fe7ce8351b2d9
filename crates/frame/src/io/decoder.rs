//! Reading frames.

use std::io::{self, BufRead, BufReader, Read};
use std::{fmt, vec::Vec};

use crate::cores::{self, Core};
use crate::{DecodeOptions, Input, Process, Status};

/// Decompresses one frame, or several in a row, decoding blocks in parallel.
///
/// It yields only data that has passed its checksum, and all such data before an error. The error
/// wraps an [`Error`](crate::Error) unless it is the inner reader's. After `WouldBlock`, `TimedOut` or
/// `Interrupted` a read can be tried again, and any other error repeats on every later call.
/// With several threads it reads some blocks ahead, so use one for an interactive stream that blocks.
pub struct Decoder<R> {
    inner: BufReader<R>,
    core: cores::Decoder,
    kind: Input,
    /// An error of the inner reader, which waits for the blocks before it.
    failure: Option<io::Error>,
}

static_assertions::assert_impl_all!(Decoder<&[u8]>: Send);

impl<R: Read> Decoder<R> {
    /// Reads frames from `inner` until it ends, or as far as `options` say.
    pub fn new(inner: R, options: DecodeOptions) -> Self {
        Self {
            inner: super::buffered(inner),
            core: cores::Decoder::new(options),
            kind: Input::Partial,
            failure: None,
        }
    }

    /// Gives it the dictionary that its frames may need.
    #[must_use]
    pub fn with_dictionary(mut self, dictionary: &crate::Dictionary) -> Self {
        self.core = self.core.with_dictionary(dictionary);
        self
    }

    /// The inner reader.
    pub fn get_ref(&self) -> &R {
        self.inner.get_ref()
    }

    /// The inner reader. Reading from it damages the frame.
    pub fn get_mut(&mut self) -> &mut R {
        self.inner.get_mut()
    }

    /// Gives back the inner reader, which may have been read ahead.
    pub fn into_inner(self) -> R {
        self.inner.into_inner()
    }

    /// Gives back the inner reader, and the bytes that were read ahead. Once a read has given 0 under
    /// [`Streams::First`](crate::Streams::First), they are what follows the frame.
    pub fn into_parts(self) -> (R, Vec<u8>) {
        let ahead = self.inner.buffer().to_vec();
        (self.inner.into_inner(), ahead)
    }

    /// The same as one reader: the bytes read ahead, and then the inner reader's.
    pub fn into_remainder(self) -> impl BufRead {
        self.inner
    }

    /// The number of coded bytes parsed so far.
    pub fn total_in(&self) -> u64 {
        self.core.total_in()
    }

    /// The number of bytes yielded so far.
    pub fn total_out(&self) -> u64 {
        self.core.total_out()
    }

    /// Reads more input: straight into a payload if one is due, or else into the buffer, which is empty.
    fn read_more(&mut self) -> io::Result<()> {
        let has_more = match self.core.payload_room() {
            Some((payload, room)) => super::append(&mut self.inner, payload, room)?,
            None => !super::fill(&mut self.inner)?.is_empty(),
        };
        self.kind = if has_more { Input::Partial } else { Input::Last };
        Ok(())
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        loop {
            let mut input = self.inner.buffer();
            let status = self.core.advance(&mut input, self.kind);
            self.inner.consume(self.inner.buffer().len() - input.len());
            if status? != Status::NeedsInput {
                return Ok(self.core.output());
            } else if let Some(failure) = &self.failure {
                return Err(super::repeat(failure));
            } else if let Err(error) = self.read_more() {
                self.failure = super::lasting(&error);
                if !self.core.input_stalled() {
                    return Err(error);
                }
            }
        }
    }

    fn consume(&mut self, count: usize) {
        self.core.consume(count);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if buffer.is_empty() {
            return Ok(0);
        }
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.core.fmt(f)
    }
}
