//! Coding as bytes are written.

use core::pin::Pin;
use core::task::{Context, Poll, ready};
use std::io::{self, ErrorKind};
use std::vec::Vec;

use tokio::io::AsyncWrite;

use super::worker::Worker;
use crate::{Input, OnePass, Process, Resumable, Status, Stream, Warning};

/// Writes to an inner writer through an encoder or a decoder.
///
/// `shutdown` ends the stream and shuts the inner writer down, and [`try_finish`](Self::try_finish) only ends the stream.
/// After either, a write fails. Dropping the writer does neither. `flush` is as in [`io::Writer`](crate::io::Writer).
#[derive(Debug)]
pub struct Writer<W, P> {
    inner: W,
    worker: Worker<P>,
    /// Whether the coder has been asked to flush all the input so far.
    is_flushed: bool,
    phase: Phase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    Open,
    /// The stream is being ended, or has been.
    Finishing,
    /// The inner writer's shutdown has begun. It may refuse any other call from here on.
    ShuttingDown,
    Shut,
}

impl<W: AsyncWrite + Unpin, C: Resumable + Send + 'static> Writer<W, Stream<C>> {
    /// Compresses into `inner`.
    pub fn encoder(inner: W, codec: &impl OnePass<Encoder = C>) -> Self {
        Self::new(inner, Stream::new(codec.encoder(), u64::MAX))
    }

    /// Decompresses into `inner`, and fails beyond `limit` bytes.
    pub fn decoder(inner: W, codec: &impl OnePass<Decoder = C>, limit: u64) -> Self {
        Self::new(inner, Stream::new(codec.decoder(), limit))
    }
}

impl<W: AsyncWrite + Unpin, P: Process<Error: Into<io::Error>> + Send + 'static> Writer<W, P> {
    /// Writes what `coder` makes into `inner`.
    pub fn new(inner: W, coder: P) -> Self {
        Self { inner, worker: Worker::new(coder), is_flushed: true, phase: Phase::Open }
    }

    /// The inner writer.
    pub fn get_ref(&self) -> &W {
        &self.inner
    }

    /// The inner writer. Writing to it puts bytes into the stream.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.inner
    }

    /// The coder's [`warning`](Process::warning). Ask once the stream has ended or failed.
    pub fn warning(&self) -> Option<Warning> {
        self.worker.warning()
    }

    /// Ends the stream, and flushes the inner writer, which stays open.
    ///
    /// # Errors
    /// Those of the coder and of the inner writer. After the latter, the call may be repeated.
    pub async fn try_finish(&mut self) -> io::Result<()> {
        core::future::poll_fn(|context| self.poll_finish(context)).await
    }

    /// Ends the stream, and gives back the inner writer, and what a decoder took beyond the stream's end.
    ///
    /// # Errors
    /// As for [`try_finish`](Self::try_finish).
    pub async fn into_parts(mut self) -> io::Result<(W, Vec<u8>)> {
        self.try_finish().await?;
        let unused = self.worker.unused_input().await?;
        Ok((self.inner, unused))
    }

    fn poll_finish(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        if self.phase >= Phase::ShuttingDown {
            return self.poll_inner_shutdown(context);
        }
        self.phase = Phase::Finishing;
        ready!(self.worker.poll_idle(context))?.kind = Input::Last;
        ready!(self.poll_drain(context))?;
        Pin::new(&mut self.inner).poll_flush(context)
    }

    fn poll_inner_shutdown(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        if self.phase != Phase::Shut {
            self.phase = Phase::ShuttingDown;
            ready!(Pin::new(&mut self.inner).poll_shutdown(context))?;
            self.phase = Phase::Shut;
        }
        Poll::Ready(Ok(()))
    }

    /// Codes all the input, and passes on all the output.
    fn poll_drain(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        loop {
            let work = ready!(self.worker.poll_idle(context))?;
            while !work.output.held().is_empty() {
                match ready!(Pin::new(&mut self.inner).poll_write(context, work.output.held()))? {
                    0 => return Poll::Ready(Err(ErrorKind::WriteZero.into())),
                    count => work.output.take(count),
                }
            }
            let is_spent = work.input.held().is_empty() && work.kind == Input::Partial;
            if work.status == Status::Finished || (work.status == Status::NeedsInput && is_spent) {
                return Poll::Ready(Ok(()));
            }
            self.worker.start()?;
        }
    }
}

impl<W: AsyncWrite + Unpin, P: Process<Error: Into<io::Error>> + Send + 'static> AsyncWrite
    for Writer<W, P>
{
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        input: &[u8],
    ) -> Poll<io::Result<usize>> {
        let this = self.get_mut();
        if this.phase != Phase::Open {
            return Poll::Ready(Err(crate::io::stream_has_ended()));
        } else if input.is_empty() {
            return Poll::Ready(Ok(0));
        }
        // Small writes gather until the buffer is full. Draining comes first: a write that waits has taken no input.
        let work = ready!(this.worker.poll_idle(context))?;
        if work.input.room().is_empty() || work.status != Status::NeedsInput {
            ready!(this.poll_drain(context))?;
        }
        let work = ready!(this.worker.poll_idle(context))?;
        if work.status == Status::Finished {
            return Poll::Ready(Ok(0));
        }
        let count = input.len().min(work.input.room().len());
        work.input.room()[..count].copy_from_slice(&input[..count]);
        work.input.add(count);
        this.is_flushed = false;
        Poll::Ready(Ok(count))
    }

    fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        let this = self.get_mut();
        if this.phase != Phase::Open {
            return this.poll_finish(context);
        }
        ready!(this.poll_drain(context))?;
        let work = ready!(this.worker.poll_idle(context))?;
        if !core::mem::replace(&mut this.is_flushed, true) && work.status == Status::NeedsInput {
            work.coder.flush();
            work.status = Status::NeedsOutput;
            ready!(this.poll_drain(context))?;
        }
        Pin::new(&mut this.inner).poll_flush(context)
    }

    fn poll_shutdown(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        let this = self.get_mut();
        ready!(this.poll_finish(context))?;
        this.poll_inner_shutdown(context)
    }
}
