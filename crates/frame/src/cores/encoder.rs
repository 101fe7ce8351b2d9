//! Writing a frame, from pieces of any size.

use alloc::{boxed::Box, vec::Vec};
use core::{fmt, mem};

use codec::pool::{Job, Pool, Position};
use methods::cutting::{Cut, Cutter};

use super::Core;
use crate::container::{BlockCoder, BlockKind, Coded, Composer};
use crate::{EncodeOptions, Error, Input, Pipeline, Process, Progress, Result, Status, Threads};

/// Compresses its input into one frame, coding blocks in parallel. A [`flush`](Process::flush) ends the current block early.
pub struct Encoder {
    options: EncodeOptions,
    pool: Pool<Encoding>,
    composer: Composer,
    cutter: Box<dyn Cutter>,
    /// The input that is in no block yet. A block's worth waits for more, which shows that it is not the last.
    block: Vec<u8>,
    spare_buffer: Vec<u8>,
    outgoing: Outgoing,
    is_flushing: bool,
    has_ended: bool,
    total_in: u64,
    total_out: u64,
    failure: Option<Error>,
}

struct Encoding {
    pipeline: Pipeline,
    cut: Cut,
    plain: Vec<u8>,
    buffer: Vec<u8>,
    coded: Option<codec::Result<Coded>>,
}

impl Job for Encoding {
    type Tools = BlockCoder;

    fn run(&mut self, coder: &mut BlockCoder, threads: Threads) {
        self.coded = Some(coder.encode(
            &self.pipeline,
            threads,
            &mut self.cut,
            &self.plain,
            &mut self.buffer,
        ));
    }

    fn ran_out_of_memory(&self) -> bool {
        matches!(self.coded, Some(Err(codec::Error::OutOfMemory { .. })))
    }

    fn undo(&mut self) {
        self.buffer = Vec::new();
    }
}

/// What the caller has yet to take: headers or marks, and then a block's payload.
struct Outgoing {
    framing: Vec<u8>,
    block: Option<Encoding>,
    sent: usize,
}

impl Outgoing {
    fn unsent(&self) -> &[u8] {
        let payload = match &self.block {
            Some(Encoding { coded: Some(Ok(coded)), buffer, plain, .. }) => match coded.kind {
                BlockKind::Coded => &buffer[..coded.payload_len],
                BlockKind::Stored => plain,
            },
            _ => &[],
        };
        match self.sent.checked_sub(self.framing.len()) {
            None => &self.framing[self.sent..],
            Some(sent) => &payload[sent..],
        }
    }
}

impl Encoder {
    /// An encoder at the start of a frame.
    pub fn new(options: EncodeOptions) -> Self {
        Self {
            pool: Pool::new(options.threads()),
            cutter: options.pipeline.cutter(options.block_size),
            options,
            composer: Composer::default(),
            block: Vec::new(),
            spare_buffer: Vec::new(),
            outgoing: Outgoing { framing: Vec::new(), block: None, sent: 0 },
            is_flushing: false,
            has_ended: false,
            total_in: 0,
            total_out: 0,
            failure: None,
        }
    }

    /// The number of plain bytes taken so far.
    pub fn total_in(&self) -> u64 {
        self.total_in
    }

    /// The number of bytes given so far.
    pub fn total_out(&self) -> u64 {
        self.total_out
    }

    /// Once it needs input, has `append` put up to so many bytes straight into the block, which has room for them. Returns
    /// `None` if there is no room, and the input must go through [`Core::advance`].
    #[cfg(feature = "std")]
    pub(crate) fn fill<T>(&mut self, append: impl FnOnce(&mut Vec<u8>, usize) -> T) -> Option<T> {
        let before = self.block.len();
        let room = self.block.capacity().min(self.options.block_size) - before;
        let outcome = (room > 0).then(|| append(&mut self.block, room));
        self.total_in += (self.block.len() - before) as u64;
        outcome
    }

    /// Does one thing, and returns a status if there is nothing more to do.
    fn step(&mut self, input: &mut &[u8], kind: Input) -> Result<Option<Status>> {
        if !self.output().is_empty() {
            return Ok(Some(Status::NeedsOutput));
        } else if self.has_ended {
            return Ok(Some(Status::Finished));
        }
        self.reuse_buffers();
        let is_draining = self.is_flushing || (input.is_empty() && kind == Input::Last);
        if self.pool.is_full() {
            self.take_oldest()?;
        } else if is_draining && !self.block.is_empty() {
            self.submit(Position::Last)?;
        } else if is_draining && !self.pool.is_empty() {
            self.take_oldest()?;
        } else if self.is_flushing {
            self.is_flushing = false;
        } else if is_draining {
            self.has_ended = true;
            self.queue(&self.composer.end_mark(), None);
        } else if input.is_empty() {
            return Ok(Some(Status::NeedsInput));
        } else if self.block.len() == self.options.block_size {
            self.submit(Position::NotLast)?;
        } else {
            self.append(input)?;
        }
        Ok(None)
    }

    fn append(&mut self, input: &mut &[u8]) -> Result<()> {
        let (piece, rest) =
            input.split_at(input.len().min(self.options.block_size - self.block.len()));
        let needed = self.block.len() + piece.len();
        if needed > self.block.capacity() {
            let extra = needed.next_power_of_two().min(self.options.block_size) - self.block.len();
            let mut reserve = || codec::memory::reserve(&mut self.block, extra);
            reserve()
                .or_else(|error| if self.pool.go_on_alone() { reserve() } else { Err(error) })?;
        }
        self.block.extend_from_slice(piece);
        self.total_in += piece.len() as u64;
        *input = rest;
        Ok(())
    }

    /// Submits the first block of the input in hand, whose `position` is that of all of it.
    fn submit(&mut self, position: Position) -> Result<()> {
        let mut cut = || self.cutter.cut(&self.block);
        let cut =
            cut().or_else(|error| if self.pool.go_on_alone() { cut() } else { Err(error) })?;
        let mut rest = Vec::new();
        codec::memory::reserve(&mut rest, self.block.len() - cut.len)?;
        rest.extend_from_slice(&self.block[cut.len..]);
        let position = if rest.is_empty() { position } else { Position::NotLast };
        let mut plain = mem::replace(&mut self.block, rest);
        plain.truncate(cut.len);
        let buffer = mem::take(&mut self.spare_buffer);
        self.pool.submit(
            position,
            Encoding { pipeline: self.options.pipeline.clone(), cut, plain, buffer, coded: None },
        );
        Ok(())
    }

    fn take_oldest(&mut self) -> Result<()> {
        let job = self.pool.take()?.expect("the pool is not empty");
        let coded = job.coded.expect("the job has run");
        let coded = coded.map_err(|error| error.shifted(self.composer.plain_len()))?;
        let header = self.composer.block_header(coded);
        self.queue(&header, Some(job));
        Ok(())
    }

    /// Sets what goes out next, once all before it has been taken.
    fn queue(&mut self, framing: &[u8], block: Option<Encoding>) {
        let first = (self.total_out == 0).then(|| Composer::frame_header(&self.options.pipeline));
        let framing = [first.as_deref().unwrap_or_default(), framing].concat();
        self.outgoing = Outgoing { framing, block, sent: 0 };
    }

    /// Keeps the buffers of a block that has gone out, whose pages are already mapped.
    fn reuse_buffers(&mut self) {
        let Some(Encoding { mut plain, buffer, .. }) = self.outgoing.block.take() else { return };
        self.outgoing.sent = self.outgoing.framing.len();
        self.spare_buffer = buffer;
        if plain.capacity() > self.block.capacity() {
            plain.clear();
            plain.extend_from_slice(&self.block);
            self.block = plain;
        }
    }
}

impl Core for Encoder {
    fn advance(&mut self, input: &mut &[u8], kind: Input) -> Result<Status> {
        loop {
            if let Some(failure) = &self.failure {
                return Err(failure.clone());
            }
            match self.step(input, kind) {
                Ok(Some(status)) => return Ok(status),
                outcome => self.failure = outcome.err(),
            }
        }
    }

    fn output(&self) -> &[u8] {
        self.outgoing.unsent()
    }

    fn consume(&mut self, count: usize) {
        let count = count.min(self.output().len());
        self.outgoing.sent += count;
        self.total_out += count as u64;
    }
}

impl Process for Encoder {
    type Error = Error;

    fn process(&mut self, input: &[u8], kind: Input, output: &mut [u8]) -> Result<Progress> {
        super::process(self, input, kind, output)
    }

    fn flush(&mut self) {
        self.is_flushing = true;
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("options", &self.options).finish_non_exhaustive()
    }
}
