//! Coding as bytes are written.

use std::io::{self, ErrorKind, Write};

use super::{AutoFinish, Finish};
use crate::{Input, OnePass, Resumable, Status, Stream};

/// Writes to an inner writer through an encoder or a decoder.
///
/// Call [`finish`](Self::finish) at the end. Dropping the writer does not end the stream, so an
/// abandoned stream stays incomplete and no error is swallowed. `flush` passes on the bytes
/// coded so far. Only where the format has a [way to flush](Resumable::flush) do they hold all the input.
#[derive(Debug)]
pub struct Writer<W, C> {
    inner: W,
    stream: Stream<C>,
    is_finishing: bool,
}

impl<W: Write, C: Resumable> Writer<W, C> {
    /// Compresses into `inner`.
    pub fn encoder(inner: W, codec: &impl OnePass<Encoder = C>) -> Self {
        Self::new(inner, Stream::new(codec.encoder(), u64::MAX))
    }

    /// Decompresses into `inner`, and fails beyond `limit` bytes. Once the stream has ended,
    /// writes take no more bytes.
    pub fn decoder(inner: W, codec: &impl OnePass<Decoder = C>, limit: u64) -> Self {
        Self::new(inner, Stream::new(codec.decoder(), limit))
    }

    /// Writes what `stream` makes into `inner`.
    pub fn new(inner: W, stream: Stream<C>) -> Self {
        Self { inner, stream, is_finishing: false }
    }

    /// Ends the stream, and keeps the writer. Any later write fails.
    ///
    /// # Errors
    /// Those of the method and of the inner writer. After the latter, the call may be repeated.
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.is_finishing = true;
        while self.drain(Input::Last)? != Status::Finished {
            self.stream.advance(&[], Input::Last);
        }
        Ok(())
    }

    /// Ends the stream, and gives back the inner writer.
    ///
    /// # Errors
    /// As for [`try_finish`](Self::try_finish).
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish().map(|()| self.inner)
    }

    /// A writer that ends the stream when it is dropped.
    pub fn auto_finish(self) -> AutoFinish<Self> {
        AutoFinish::new(self)
    }

    /// What a decoder took beyond the end of its stream, once that has ended.
    pub fn unused_input(&self) -> &[u8] {
        self.stream.unused_input()
    }

    /// Ends the stream, starts a new one into `inner`, and returns the old writer.
    ///
    /// # Errors
    /// As for [`try_finish`](Self::try_finish). The new stream is started all the same.
    pub fn reset(&mut self, inner: W) -> io::Result<W> {
        let finished = self.try_finish();
        self.stream.reset();
        self.is_finishing = false;
        let old = core::mem::replace(&mut self.inner, inner);
        finished.map(|()| old)
    }

    /// The inner writer.
    pub fn get_ref(&self) -> &W {
        &self.inner
    }

    /// The inner writer. Writing to it puts bytes into the stream.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.inner
    }

    /// The core, which may have more to tell, such as a header.
    pub fn core(&self) -> &C {
        self.stream.core()
    }

    /// The core, for options that may change within a stream. They apply to later writes.
    pub fn core_mut(&mut self) -> &mut C {
        self.stream.core_mut()
    }

    /// The number of input bytes used so far.
    pub fn total_in(&self) -> u64 {
        self.stream.total_in()
    }

    /// The number of bytes passed on so far.
    pub fn total_out(&self) -> u64 {
        self.stream.total_out()
    }

    /// Passes on all output, until the core needs input or has finished.
    fn drain(&mut self, kind: Input) -> io::Result<Status> {
        loop {
            while !self.stream.ready().is_empty() {
                match self.inner.write(self.stream.ready()) {
                    Ok(0) => return Err(ErrorKind::WriteZero.into()),
                    Ok(count) => self.stream.take(count),
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    Err(error) => return Err(error),
                }
            }
            match self.stream.state()? {
                Status::NeedsOutput => _ = self.stream.advance(&[], kind),
                status => return Ok(status),
            }
        }
    }
}

impl<W: Write, C: Resumable> Write for Writer<W, C> {
    fn write(&mut self, input: &[u8]) -> io::Result<usize> {
        if self.is_finishing {
            return Err(super::stream_has_ended());
        }
        // Draining comes first: a write that fails must not have taken any input.
        Ok(match self.drain(Input::Partial)? {
            Status::Finished => 0,
            _ => self.stream.advance(input, Input::Partial),
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.is_finishing {
            self.try_finish()?;
        } else {
            self.drain(Input::Partial)?;
            self.stream.flush();
            self.drain(Input::Partial)?;
        }
        self.inner.flush()
    }
}

impl<W: Write, C: Resumable> Finish for Writer<W, C> {
    fn try_finish(&mut self) -> io::Result<()> {
        self.try_finish()
    }
}
