//! Coding from slice to slice, in pieces of any size.

use crate::{Input, Result, Status, Warning};

/// The outcome of [`Process::process`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Input bytes taken.
    pub consumed: usize,
    /// Output bytes written.
    pub produced: usize,
    /// What the stream waits for.
    pub status: Status,
}

impl Progress {
    /// The outcome of a [`Process`] of your own.
    pub const fn new(consumed: usize, produced: usize, status: Status) -> Self {
        Self { consumed, produced, status }
    }
}

/// A coder that goes from slice to slice, and does no I/O: a `Stream`, or a core of the `.pw` container. An adapter
/// for some kind of I/O is written once, against this.
pub trait Process {
    /// What it can fail with.
    type Error;

    /// Takes what it can of `input`, and writes what it can to `output`. Pass [`Input::Last`] once `input` is all that
    /// remains, and call again with what was not consumed until the status is [`Status::Finished`].
    ///
    /// # Errors
    /// An error comes after the bytes that were coded before it, and then repeats.
    fn process(
        &mut self,
        input: &[u8],
        kind: Input,
        output: &mut [u8],
    ) -> Result<Progress, Self::Error>;

    /// Asks for all that the input so far can give, once the status is [`Status::NeedsInput`]. The next calls of
    /// [`process`](Self::process) give it, if the format has a way.
    fn flush(&mut self);

    /// Says that no input will come for a while. A coder that works ahead then gives out what it has in hand, which
    /// changes no byte. Returns whether [`process`](Self::process) has something to give.
    fn input_stalled(&mut self) -> bool {
        false
    }

    /// Whether a call of [`process`](Self::process) with `len` bytes of input would as a rule take well under a millisecond, so that
    /// an asynchronous task may make it in place.
    fn is_quick(&self, len: usize) -> bool {
        let _ = len;
        false
    }

    /// A flaw in the stream so far, which may hide damage.
    fn warning(&self) -> Option<Warning> {
        None
    }

    /// Input that was taken and not used. Once finished, these bytes follow the stream.
    fn unused_input(&self) -> &[u8] {
        &[]
    }
}
