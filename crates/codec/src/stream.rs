//! The driver that lets any resumable core take and give bytes in pieces of any size.

use alloc::vec::Vec;

use crate::{Error, Input, Output, Process, Progress, Result, Resumable, Status, Warning, memory};

/// The bytes taken in, or decoded, between steps: enough to spread a step's fixed cost, and
/// few enough to stay in cache.
const BATCH: usize = 1 << 16;

impl<R: Resumable> Process for Stream<R> {
    type Error = Error;

    fn process(&mut self, input: &[u8], kind: Input, output: &mut [u8]) -> Result<Progress> {
        self.process(input, kind, output)
    }

    fn flush(&mut self) {
        self.flush();
    }

    fn is_quick(&self, len: usize) -> bool {
        self.core.is_quick(self.unread.len() + len)
    }

    fn warning(&self) -> Option<Warning> {
        self.warning()
    }

    fn unused_input(&self) -> &[u8] {
        self.unused_input()
    }
}

/// Runs a [`Resumable`] core from slice to slice in bounded memory, with no I/O.
#[derive(Debug)]
pub struct Stream<R> {
    core: R,
    limit: u64,
    /// Input that the core has yet to consume.
    unread: Vec<u8>,
    /// Output: history up to `taken`, then bytes for the caller up to `filled`.
    buffer: Vec<u8>,
    taken: usize,
    filled: usize,
    drained: u64,
    consumed: u64,
    is_flushing: bool,
    /// The last step's outcome. An error waits here until the bytes before it are taken.
    state: Result<Status>,
}

impl<R: Resumable> Stream<R> {
    /// Drives a new or reset `core`, and fails once the output exceeds `limit` bytes.
    pub fn new(core: R, limit: u64) -> Self {
        Self {
            core,
            limit,
            unread: Vec::new(),
            buffer: Vec::new(),
            taken: 0,
            filled: 0,
            drained: 0,
            consumed: 0,
            is_flushing: false,
            state: Ok(Status::NeedsInput),
        }
    }

    /// Takes what it can of `input`, and writes what it can to `output`.
    ///
    /// Pass [`Input::Last`] once `input` is all that remains, and call again with what was not
    /// consumed until the status is [`Status::Finished`].
    ///
    /// # Errors
    /// Those of the core, and [`Error::OutputLimit`]. An error comes after the bytes that were
    /// coded before it, and repeats until [`reset`](Self::reset).
    pub fn process(&mut self, input: &[u8], kind: Input, output: &mut [u8]) -> Result<Progress> {
        let mut consumed = 0;
        let mut produced = 0;
        let status = loop {
            let count = self.ready().len().min(output.len() - produced);
            output[produced..][..count].copy_from_slice(&self.ready()[..count]);
            if count > 0 {
                self.take(count);
            }
            produced += count;
            match self.state {
                _ if !self.ready().is_empty() => break Status::NeedsOutput,
                Err(_) if produced > 0 => break Status::NeedsOutput,
                Err(error) => return Err(error),
                Ok(Status::Finished) => break Status::Finished,
                Ok(Status::NeedsInput) if consumed == input.len() && kind == Input::Partial => {
                    break Status::NeedsInput;
                }
                Ok(_) => consumed += self.advance(&input[consumed..], kind),
            }
        };
        Ok(Progress { consumed, produced, status })
    }

    /// Asks for a [flush](Resumable::flush) of the input taken so far, once the status is [`Status::NeedsInput`]. The
    /// next calls of [`process`](Self::process) give its bytes.
    pub fn flush(&mut self) {
        if self.state == Ok(Status::NeedsInput) {
            self.is_flushing = true;
            self.state = Ok(Status::NeedsOutput);
        }
    }

    /// The core, which may have more to tell, such as a header.
    pub fn core(&self) -> &R {
        &self.core
    }

    /// The core, for options that may change within a stream. They apply to the input that has yet to be passed in.
    pub fn core_mut(&mut self) -> &mut R {
        &mut self.core
    }

    /// Runs one step, once all output is taken, and returns how much of `input` it took in.
    pub(crate) fn advance(&mut self, input: &[u8], kind: Input) -> usize {
        let hungry = self.state == Ok(Status::NeedsInput);
        let accepted = if hungry { input.len().min(BATCH) } else { 0 };
        if let Err(error) = memory::extend(&mut self.unread, &input[..accepted]) {
            self.state = Err(error);
            return 0;
        }
        let kind = if accepted == input.len() { kind } else { Input::Partial };

        self.drop_old_output();
        let mut output =
            Output::growing(&mut self.buffer, usize::MAX).resumed(self.filled, self.drained, BATCH);
        let step = if self.is_flushing {
            self.core.flush(&self.unread, &mut output)
        } else {
            self.core.step(&self.unread, kind, &mut output)
        };
        self.is_flushing &= step.is_ok_and(|step| step.status == Status::NeedsOutput);
        self.filled = output.len();
        self.core.set_output_held(true);
        self.state = match step {
            Ok(step) => {
                self.unread.drain(..step.consumed);
                self.consumed += step.consumed as u64;
                Ok(step.status)
            }
            Err(error) => Err(error.shifted(self.consumed)),
        };
        if self.drained + self.filled as u64 > self.limit {
            self.filled = (self.limit - self.drained) as usize;
            self.state = Err(Error::OutputLimit { limit: self.limit });
        }
        accepted
    }

    /// Slides the history to the front, but only when that frees as much as it moves.
    fn drop_old_output(&mut self) {
        let kept = self.core.history().min(self.filled);
        let dropped = self.filled - kept;
        if dropped >= kept {
            self.buffer.copy_within(dropped..self.filled, 0);
            self.drained += dropped as u64;
            self.taken = kept;
            self.filled = kept;
        }
    }

    pub(crate) fn ready(&self) -> &[u8] {
        &self.buffer[self.taken..self.filled]
    }

    /// Hands out the ready bytes, and moves past `count` of them.
    pub(crate) fn take(&mut self, count: usize) {
        self.core.set_output_held(false);
        self.taken += count.min(self.filled - self.taken);
    }

    #[cfg(feature = "std")]
    pub(crate) fn state(&self) -> Result<Status> {
        self.state
    }

    /// Input that was taken in but not used. Once finished, these bytes follow the stream.
    pub fn unused_input(&self) -> &[u8] {
        &self.unread
    }

    /// The core's [`warning`](Resumable::warning).
    pub fn warning(&self) -> Option<Warning> {
        self.core.warning()
    }

    /// The number of input bytes used so far.
    pub fn total_in(&self) -> u64 {
        self.consumed
    }

    /// The number of output bytes handed out so far.
    pub fn total_out(&self) -> u64 {
        self.drained + self.taken as u64
    }

    /// Starts a new stream, and keeps the buffers.
    pub fn reset(&mut self) {
        self.core.reset();
        self.unread.clear();
        self.taken = 0;
        self.filled = 0;
        self.drained = 0;
        self.consumed = 0;
        self.is_flushing = false;
        self.state = Ok(Status::NeedsInput);
    }
}
