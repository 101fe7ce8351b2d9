//! A coder with its buffers, which goes to another thread for each long step and comes back.

use core::pin::Pin;
use core::task::{Context, Poll, ready};
use std::{boxed::Box, fmt, io, vec, vec::Vec};

use tokio::sync::oneshot;

use super::threads;
use crate::{Input, Process, Status, Warning};

/// Enough that a trip to another thread costs little beside the coding, and little enough for many connections.
const BUFFER_LEN: usize = 128 << 10;

/// After steps in place have taken and made so many bytes, the task lets others run.
const TURN_LEN: usize = 64 << 10;

/// Bytes that come in at one end, and are taken at the other.
pub(super) struct Buffer {
    bytes: Vec<u8>,
    start: usize,
    end: usize,
}

impl Buffer {
    fn new() -> Self {
        Self { bytes: vec![0; BUFFER_LEN], start: 0, end: 0 }
    }

    pub(super) fn held(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    pub(super) fn take(&mut self, count: usize) {
        self.start += count.min(self.end - self.start);
        if self.start == self.end {
            self.start = 0;
            self.end = 0;
        }
    }

    pub(super) fn room(&mut self) -> &mut [u8] {
        &mut self.bytes[self.end..]
    }

    pub(super) fn add(&mut self, count: usize) {
        self.end += count;
    }
}

pub(super) struct Work<P> {
    pub(super) coder: P,
    pub(super) input: Buffer,
    pub(super) kind: Input,
    pub(super) output: Buffer,
    /// The last step's. After an error it asks for another step, which fails in the same way.
    pub(super) status: Status,
    error: Option<io::Error>,
    /// The bytes taken and made since the task last let others run.
    turn_len: usize,
}

impl<P: Process<Error: Into<io::Error>>> Work<P> {
    fn step(&mut self) {
        match self.coder.process(self.input.held(), self.kind, self.output.room()) {
            Ok(progress) => {
                self.input.take(progress.consumed);
                self.output.add(progress.produced);
                self.status = progress.status;
                self.turn_len += progress.consumed + progress.produced;
            }
            Err(error) => {
                self.status = Status::NeedsOutput;
                self.error = Some(error.into());
            }
        }
    }

    /// The input that came after a finished stream.
    pub(super) fn unused_input(&self) -> Vec<u8> {
        [self.coder.unused_input(), self.input.held()].concat()
    }
}

pub(super) enum Worker<P> {
    Idle(Box<Work<P>>),
    Busy(oneshot::Receiver<Box<Work<P>>>),
    /// The coder panicked, or no thread could be started.
    Lost,
}

impl<P: Process<Error: Into<io::Error>> + Send + 'static> Worker<P> {
    pub(super) fn new(coder: P) -> Self {
        Self::Idle(Box::new(Work {
            coder,
            input: Buffer::new(),
            kind: Input::Partial,
            output: Buffer::new(),
            status: Status::NeedsInput,
            error: None,
            turn_len: 0,
        }))
    }

    /// Waits for the step that is under way, if any, and fails if that did.
    pub(super) fn poll_idle(
        &mut self,
        context: &mut Context<'_>,
    ) -> Poll<io::Result<&mut Work<P>>> {
        if let Self::Busy(step) = self {
            *self = ready!(Pin::new(step).poll(context)).map_or(Self::Lost, Self::Idle);
        }
        Poll::Ready(match self {
            Self::Idle(work) if work.turn_len >= TURN_LEN => {
                work.turn_len = 0;
                context.waker().wake_by_ref();
                return Poll::Pending;
            }
            Self::Idle(work) => work.error.take().map_or(Ok(work), Err),
            _ => Err(io::Error::other("the coder's thread stopped")),
        })
    }

    /// The coder's warning, unless a step is under way.
    pub(super) fn warning(&self) -> Option<Warning> {
        if let Self::Idle(work) = self { work.coder.warning() } else { None }
    }

    /// Starts a step of an idle coder. A quick one is done at once.
    pub(super) fn start(&mut self) -> io::Result<()> {
        *self = match core::mem::replace(self, Self::Lost) {
            Self::Idle(mut work) if work.coder.is_quick(work.input.held().len()) => {
                work.step();
                Self::Idle(work)
            }
            Self::Idle(mut work) => Self::Busy(threads::spawn(move || {
                work.step();
                work.turn_len = 0;
                work
            })?),
            other => other,
        };
        Ok(())
    }

    /// The input that came after a finished stream.
    pub(super) async fn unused_input(&mut self) -> io::Result<Vec<u8>> {
        core::future::poll_fn(|context| self.poll_idle(context).map_ok(|work| work.unused_input()))
            .await
    }
}

impl<P> fmt::Debug for Worker<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Worker").finish_non_exhaustive()
    }
}
