//! Reading frames.

use std::io::{self, BufRead, Read};
use std::{fmt, mem, vec::Vec};

use bytes::Bytes;

use super::pool::{Pool, Position};
use super::source::Source;
use crate::container::{Block, BlockKind};
use crate::{DecodeOptions, Result, Threads};

/// Decompresses one frame, or several in a row, decoding blocks in parallel.
///
/// It yields only data that has passed its checksum, and all such data before an error. The
/// error wraps an [`Error`](crate::Error) unless it is the inner reader's, and repeats on every later call.
/// With several threads it reads some blocks ahead, so use one for an interactive stream.
pub struct Decoder<R> {
    source: Source<R>,
    options: DecodeOptions,
    pool: Pool<Finished>,
    /// What follows the blocks in the pool, if that has been read.
    upcoming: Option<io::Result<Option<Block>>>,
    memory_in_use: u64,
    plain: Vec<u8>,
    taken: usize,
    spare_payload: Vec<u8>,
    total_out: u64,
    failure: Option<io::Error>,
}

/// A worker's result, with its other buffer for reuse.
struct Finished {
    plain: Result<Vec<u8>>,
    spare: Vec<u8>,
    memory: u64,
}

static_assertions::assert_impl_all!(Decoder<&[u8]>: Send);

impl<R: Read> Decoder<R> {
    /// Reads frames from `inner` until it ends.
    pub fn new(inner: R, options: DecodeOptions) -> Self {
        Self {
            source: Source::new(inner, options.max_output),
            pool: Pool::new(options.threads),
            options,
            upcoming: None,
            memory_in_use: 0,
            plain: Vec::new(),
            taken: 0,
            spare_payload: Vec::new(),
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

    /// Starts blocks while there is room. Whatever stops it is left in `upcoming`.
    fn fill_pool(&mut self) {
        while !self.pool.is_full() {
            let block = match self.upcoming.take().unwrap_or_else(|| self.source.next_block()) {
                Ok(Some(block)) => block,
                end => return self.upcoming = Some(end),
            };
            let memory = match block.memory_within(self.options.max_memory) {
                Ok(memory) => memory,
                Err(error) => return self.upcoming = Some(Err(error.into())),
            };
            if memory > self.options.max_memory - self.memory_in_use {
                return self.upcoming = Some(Ok(Some(block)));
            } else if let Err(error) = self.start(block, memory) {
                return self.upcoming = Some(Err(error));
            }
        }
    }

    fn start(&mut self, block: Block, memory: u64) -> io::Result<()> {
        let mut payload = mem::take(&mut self.spare_payload);
        self.source.read_payload(&block, &mut payload)?;
        let mut position = Position::NotLast;
        if self.options.threads > Threads::ONE
            && !matches!(self.upcoming.insert(self.source.next_block()), Ok(Some(_)))
        {
            position = Position::Last;
        }
        self.memory_in_use += memory;
        let (payload, mut buffer) = (Bytes::from(payload), mem::take(&mut self.plain));
        self.pool.submit(position, move |coder, threads| {
            let checked = coder.decode(&block, threads, &payload, &mut buffer).map(drop);
            let (plain, spare) = match block.header.data.kind {
                BlockKind::Coded => (buffer, payload.into()),
                BlockKind::Stored => (payload.into(), buffer),
            };
            Finished { plain: checked.map(|()| plain), spare, memory }
        });
        Ok(())
    }

    /// Replaces the spent block by the next one, or by nothing at the end.
    fn next_plain(&mut self) -> io::Result<Vec<u8>> {
        self.fill_pool();
        match self.pool.take()? {
            Some(Finished { plain, spare, memory }) => {
                self.memory_in_use -= memory;
                self.spare_payload = spare;
                Ok(plain?)
            }
            None => self.upcoming.take().transpose().map(|_| Vec::new()),
        }
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if let Some(failure) = &self.failure {
            return Err(super::repeat(failure));
        }
        if self.taken == self.plain.len() {
            let plain = self.next_plain();
            (self.plain, self.taken) = (Vec::new(), 0);
            self.plain = plain.inspect_err(|error| self.failure = Some(super::repeat(error)))?;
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
