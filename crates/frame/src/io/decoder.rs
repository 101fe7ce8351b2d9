//! Reading frames.

use std::io::{self, BufRead, Read};
use std::{fmt, mem, vec::Vec};

use bytes::Bytes;

use codec::pool::{Job, Pool, Position};

use super::source::Source;
use crate::container::{Block, BlockCoder, BlockKind};
use crate::{DecodeOptions, Error, Result, Threads};

/// Decompresses one frame, or several in a row, decoding blocks in parallel.
///
/// It yields only data that has passed its checksum, and all such data before an error. The error
/// wraps an [`Error`] unless it is the inner reader's. After `WouldBlock`, `TimedOut` or
/// `Interrupted` a read can be tried again, and any other error repeats on every later call.
/// With several threads it reads some blocks ahead, so use one for an interactive stream.
pub struct Decoder<R> {
    source: Source<R>,
    options: DecodeOptions,
    pool: Pool<Decoding>,
    /// What follows the blocks in the pool, if that has been read.
    upcoming: Option<io::Result<Option<Block>>>,
    /// As much of the upcoming block's payload as has arrived.
    payload: Vec<u8>,
    memory_in_use: u64,
    plain: Vec<u8>,
    taken: usize,
    total_out: u64,
    failure: Option<io::Error>,
}

struct Decoding {
    block: Block,
    payload: Bytes,
    /// The data of a coded block.
    buffer: Vec<u8>,
    outcome: Result<()>,
    /// The block's share of the memory limit, if there is one.
    budget: Option<Budget>,
}

#[derive(Clone, Copy)]
struct Budget {
    memory: u64,
    threads: Threads,
}

impl Job for Decoding {
    type Tools = BlockCoder;

    fn run(&mut self, coder: &mut BlockCoder, threads: Threads) {
        let threads = self.budget.map_or(threads, |budget| budget.threads.min(threads));
        self.outcome =
            coder.decode(&self.block, threads, &self.payload, &mut self.buffer).map(drop);
        if self.budget.is_some() {
            // No budget covers the tables of an idle thread.
            *coder = BlockCoder::default();
        }
    }

    fn ran_out_of_memory(&self) -> bool {
        matches!(self.outcome, Err(Error::Codec(codec::Error::OutOfMemory { .. })))
    }

    fn undo(&mut self) {
        self.buffer = Vec::new();
    }
}

static_assertions::assert_impl_all!(Decoder<&[u8]>: Send);

impl<R: Read> Decoder<R> {
    /// Reads frames from `inner` until it ends.
    pub fn new(inner: R, options: DecodeOptions) -> Self {
        Self {
            source: Source::new(inner, options),
            pool: Pool::new(options.threads),
            options,
            upcoming: None,
            memory_in_use: 0,
            plain: Vec::new(),
            taken: 0,
            payload: Vec::new(),
            total_out: 0,
            failure: None,
        }
    }

    /// The inner reader.
    pub fn get_ref(&self) -> &R {
        &self.source.inner
    }

    /// The inner reader. Reading from it damages the frame.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.source.inner
    }

    /// Gives back the inner reader, which may have been read ahead.
    pub fn into_inner(self) -> R {
        self.source.inner
    }

    /// The number of coded bytes parsed so far.
    pub fn total_in(&self) -> u64 {
        self.source.parser.offset()
    }

    /// The number of bytes yielded so far.
    pub fn total_out(&self) -> u64 {
        self.total_out
    }

    /// Starts blocks while there is room. An error here leaves the work ready for another try.
    fn fill_pool(&mut self) -> io::Result<()> {
        while !self.pool.is_full() {
            let upcoming = self.upcoming.take().unwrap_or_else(|| self.source.next_block())?;
            self.upcoming = Some(Ok(upcoming.clone()));
            let Some(block) = upcoming else { break };
            let memory = match self.options.limits_memory() {
                true => block.memory_within(self.options.max_memory)?,
                false => 0,
            };
            if memory > self.options.max_memory - self.memory_in_use {
                break;
            }
            self.source.read_payload(&block, &mut self.payload)?;
            self.start(block, memory);
        }
        Ok(())
    }

    fn start(&mut self, block: Block, memory: u64) {
        // Only a look at the next header tells whether this block may have all the threads.
        self.upcoming = (self.pool.threads() > Threads::ONE).then(|| self.source.next_block());
        let is_followed = matches!(self.upcoming, Some(Ok(Some(_))));
        let position = if is_followed { Position::NotLast } else { Position::Last };
        self.memory_in_use += memory;
        let budget = self.options.limits_memory().then(|| {
            let spare = self.options.max_memory - self.memory_in_use;
            Budget { memory, threads: block.pipeline.threads_within(self.options.threads, spare) }
        });
        let payload = mem::take(&mut self.payload).into();
        let buffer = mem::take(&mut self.plain);
        self.pool.submit(position, Decoding { block, payload, buffer, outcome: Ok(()), budget });
    }

    /// Gives the next block's data, or nothing at the end.
    fn next_plain(&mut self) -> io::Result<Vec<u8>> {
        if self.options.limits_memory() {
            // A spent buffer may be larger than the next block's budget.
            self.plain = Vec::new();
        }
        let mut filled = self.fill_pool();
        if filled.as_ref().is_err_and(super::is_out_of_memory) && self.pool.go_on_alone() {
            filled = self.fill_pool();
        }
        let Some(job) = self.pool.take().map_err(io::Error::other)? else {
            return filled.map(|()| Vec::new());
        };
        // The blocks before a fault are good, so the fault waits for its turn.
        if let Err(error) = filled
            && !super::is_transient(&error)
        {
            self.upcoming = Some(Err(error));
        }
        job.outcome?;
        self.memory_in_use -= job.budget.map_or(0, |budget| budget.memory);
        let (plain, mut spare) = match job.block.header.data.kind {
            BlockKind::Coded => (job.buffer, job.payload.into()),
            BlockKind::Stored => (job.payload.into(), job.buffer),
        };
        if self.payload.is_empty() && !self.options.limits_memory() {
            spare.clear();
            self.payload = spare;
        }
        Ok(plain)
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if let Some(failure) = &self.failure {
            return Err(super::repeat(failure));
        }
        if self.taken == self.plain.len() {
            let plain = self.next_plain();
            self.plain = Vec::new();
            self.taken = 0;
            self.plain = plain.inspect_err(|error| {
                self.failure = (!super::is_transient(error)).then(|| super::repeat(error));
            })?;
        }
        Ok(&self.plain[self.taken..])
    }

    fn consume(&mut self, count: usize) {
        let count = count.min(self.plain.len() - self.taken);
        self.taken += count;
        self.total_out += count as u64;
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("options", &self.options).finish_non_exhaustive()
    }
}
