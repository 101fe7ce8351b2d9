//! Coding as bytes are read.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::vec::Vec;

use super::idling::Idling;
use crate::{Input, OnePass, Resumable, Status, Stream, Warning};

/// Reads from an inner reader through an encoder or a decoder.
#[derive(Debug)]
pub struct Reader<R, C> {
    inner: BufReader<R>,
    stream: Stream<C>,
    kind: Input,
    idling: Idling,
}

impl<R: Read, C: Resumable> Reader<R, C> {
    /// Yields the compressed form of what `inner` holds.
    pub fn encoder(inner: R, codec: &impl OnePass<Encoder = C>) -> Self {
        Self::new(inner, Stream::new(codec.encoder(), u64::MAX))
    }

    /// Yields what `inner` decompresses to, and fails beyond `limit` bytes.
    pub fn decoder(inner: R, codec: &impl OnePass<Decoder = C>, limit: u64) -> Self {
        Self::new(inner, Stream::new(codec.decoder(), limit))
    }

    /// Yields what `stream` makes of `inner`.
    pub fn new(inner: R, stream: Stream<C>) -> Self {
        Self {
            inner: BufReader::with_capacity(1 << 15, inner),
            stream,
            kind: Input::Partial,
            idling: Idling::default(),
        }
    }

    /// Makes an encoder [flush](Resumable::flush) when the inner reader would block or times out, so that a message is not
    /// held back until the next one comes. The coded bytes then depend on when the input arrives.
    #[must_use]
    pub fn flush_when_idle(mut self) -> Self {
        self.idling.flushes = true;
        self
    }

    /// The inner reader.
    pub fn get_ref(&self) -> &R {
        self.inner.get_ref()
    }

    /// The inner reader. Reading from it takes bytes out of the stream.
    pub fn get_mut(&mut self) -> &mut R {
        self.inner.get_mut()
    }

    /// Gives back the inner reader, which may have been read beyond the stream's end.
    pub fn into_inner(self) -> R {
        self.inner.into_inner()
    }

    /// Gives back everything after a finished stream: the bytes read ahead, then the inner reader.
    pub fn into_remainder(self) -> impl Read {
        io::Cursor::new(self.stream.unused_input().to_vec()).chain(self.inner)
    }

    /// Gives back the inner reader, and the bytes after a finished stream that were read from it.
    pub fn into_parts(self) -> (R, Vec<u8>) {
        let ahead = [self.stream.unused_input(), self.inner.buffer()].concat();
        (self.inner.into_inner(), ahead)
    }

    /// Starts a new stream from `inner`, and returns the old reader.
    pub fn reset(&mut self, inner: R) -> R {
        self.stream.reset();
        self.kind = Input::Partial;
        self.idling.has_new_input = false;
        self.inner.consume(self.inner.buffer().len());
        core::mem::replace(self.inner.get_mut(), inner)
    }

    /// The core's [`warning`](Resumable::warning).
    pub fn warning(&self) -> Option<Warning> {
        self.stream.warning()
    }

    /// The core, which may have more to tell, such as a header.
    pub fn core(&self) -> &C {
        self.stream.core()
    }

    /// The number of input bytes used so far.
    pub fn total_in(&self) -> u64 {
        self.stream.total_in()
    }

    /// The number of bytes yielded so far.
    pub fn total_out(&self) -> u64 {
        self.stream.total_out()
    }
}

impl<R: Read, C: Resumable> BufRead for Reader<R, C> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.stream.ready().is_empty() {
            match self.stream.state()? {
                Status::Finished => break,
                Status::NeedsInput if self.kind == Input::Partial => {
                    let input = match self.inner.fill_buf() {
                        Err(error)
                            if matches!(
                                error.kind(),
                                ErrorKind::WouldBlock | ErrorKind::TimedOut
                            ) && self.idling.take_flush() =>
                        {
                            self.stream.flush();
                            continue;
                        }
                        input => input?,
                    };
                    self.idling.has_new_input = true;
                    if input.is_empty() {
                        self.kind = Input::Last;
                    }
                    let accepted = self.stream.advance(input, self.kind);
                    self.inner.consume(accepted);
                }
                _ => _ = self.stream.advance(&[], self.kind),
            }
        }
        self.stream.take(0);
        Ok(self.stream.ready())
    }

    fn consume(&mut self, count: usize) {
        self.stream.take(count);
    }
}

impl<R: Read, C: Resumable> Read for Reader<R, C> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if buffer.is_empty() {
            return Ok(0);
        }
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
