//! Coding as bytes are read.

use core::pin::Pin;
use core::task::{Context, Poll, ready};
use std::{io, vec::Vec};

use tokio::io::{AsyncBufRead, AsyncRead, ReadBuf};

use super::worker::Worker;
use crate::io::idling::Idling;
use crate::{Input, OnePass, Process, Resumable, Status, Stream, Warning};

/// Reads from an inner reader through an encoder or a decoder.
#[derive(Debug)]
pub struct Reader<R, P> {
    inner: R,
    worker: Worker<P>,
    /// An error of the inner reader, which waits for the data before it.
    deferred: Option<io::Error>,
    idling: Idling,
}

impl<R: AsyncRead + Unpin, C: Resumable + Send + 'static> Reader<R, Stream<C>> {
    /// Yields the compressed form of what `inner` holds.
    pub fn encoder(inner: R, codec: &impl OnePass<Encoder = C>) -> Self {
        Self::new(inner, Stream::new(codec.encoder(), u64::MAX))
    }

    /// Yields what `inner` decompresses to, and fails beyond `limit` bytes.
    pub fn decoder(inner: R, codec: &impl OnePass<Decoder = C>, limit: u64) -> Self {
        Self::new(inner, Stream::new(codec.decoder(), limit))
    }
}

impl<R: AsyncRead + Unpin, P: Process<Error: Into<io::Error>> + Send + 'static> Reader<R, P> {
    /// Yields what `coder` makes of `inner`.
    pub fn new(inner: R, coder: P) -> Self {
        Self { inner, worker: Worker::new(coder), deferred: None, idling: Idling::default() }
    }

    /// Makes an encoder [flush](Process::flush) when the inner reader has nothing for now, so that a streamed response is
    /// not held back until more of it comes. The coded bytes then depend on when the input arrives.
    #[must_use]
    pub fn flush_when_idle(mut self) -> Self {
        self.idling.flushes = true;
        self
    }

    /// The inner reader.
    pub fn get_ref(&self) -> &R {
        &self.inner
    }

    /// The inner reader. Reading from it takes bytes out of the stream.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.inner
    }

    /// The coder's [`warning`](Process::warning). Ask once the stream has ended or failed.
    pub fn warning(&self) -> Option<Warning> {
        self.worker.warning()
    }

    /// Gives back the inner reader, and the bytes after a finished stream that were read from it.
    ///
    /// # Errors
    /// That of a step which was under way.
    pub async fn into_parts(mut self) -> io::Result<(R, Vec<u8>)> {
        let ahead = self.worker.unused_input().await?;
        Ok((self.inner, ahead))
    }

    /// Works until there is output, or the stream has ended.
    fn poll_output(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        loop {
            let work = ready!(self.worker.poll_idle(context))?;
            if !work.output.held().is_empty() || work.status == Status::Finished {
                return Poll::Ready(Ok(()));
            } else if work.status == Status::NeedsInput {
                self.deferred.take().map_or(Ok(()), Err)?;
                let mut room = ReadBuf::new(work.input.room());
                match Pin::new(&mut self.inner)
                    .poll_read(context, &mut room)
                    .map_ok(|()| room.filled().len())
                {
                    Poll::Ready(Ok(0)) => work.kind = Input::Last,
                    Poll::Ready(Ok(count)) => {
                        work.input.add(count);
                        self.idling.has_new_input = true;
                    }
                    Poll::Pending if self.idling.take_flush() => work.coder.flush(),
                    stall if !work.coder.input_stalled() => return stall.map_ok(drop),
                    Poll::Ready(Err(error)) => self.deferred = Some(error),
                    Poll::Pending => {}
                }
            }
            self.worker.start()?;
        }
    }
}

impl<R: AsyncRead + Unpin, P: Process<Error: Into<io::Error>> + Send + 'static> AsyncBufRead
    for Reader<R, P>
{
    fn poll_fill_buf(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        let this = self.get_mut();
        ready!(this.poll_output(context))?;
        this.worker.poll_idle(context).map_ok(|work| work.output.held())
    }

    fn consume(self: Pin<&mut Self>, count: usize) {
        if let Worker::Idle(work) = &mut self.get_mut().worker {
            work.output.take(count);
        }
    }
}

impl<R: AsyncRead + Unpin, P: Process<Error: Into<io::Error>> + Send + 'static> AsyncRead
    for Reader<R, P>
{
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        if buffer.remaining() == 0 {
            return Poll::Ready(Ok(()));
        }
        let bytes = ready!(self.as_mut().poll_fill_buf(context))?;
        let count = bytes.len().min(buffer.remaining());
        buffer.put_slice(&bytes[..count]);
        self.consume(count);
        Poll::Ready(Ok(()))
    }
}
