//! Blocks on their way through the threads, within the limit on memory.

use alloc::vec::Vec;
use core::mem;

use codec::pool::{Job, Pool, Position};

use crate::container::{Block, BlockCoder, BlockKind};
use crate::far::{CopyList, History};
use crate::{DecodeOptions, Dictionary, Error, Result, Threads};

struct Decoding {
    block: Block,
    dictionary: Option<Dictionary>,
    payload: Vec<u8>,
    /// The kept bytes of a coded block.
    buffer: Vec<u8>,
    outcome: Result<CopyList>,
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
        if let Err(Error::MemoryLimit { .. }) = self.outcome {
            return;
        }
        let threads = self.budget.map_or(threads, |budget| budget.threads.min(threads));
        let outcome = coder
            .decode(&self.block, self.dictionary.as_ref(), threads, &self.payload, &mut self.buffer)
            .map(drop);
        if self.budget.is_some() {
            // No budget covers the tables of an idle thread.
            *coder = BlockCoder::default();
        }
        self.outcome = outcome.and_then(|()| CopyList::read(&self.block, &self.payload));
    }

    fn ran_out_of_memory(&self) -> bool {
        matches!(self.outcome, Err(Error::Codec(codec::Error::OutOfMemory { .. })))
    }

    fn undo(&mut self) {
        self.buffer = Vec::new();
    }
}

/// A block whose payload has passed its checks.
pub(crate) struct Decoded {
    pub(crate) block: Block,
    pub(crate) kept: Vec<u8>,
    pub(crate) copies: CopyList,
}

/// Decodes whole payloads, and gives them back in order.
pub(crate) struct Queue {
    options: DecodeOptions,
    pub(crate) dictionary: Option<Dictionary>,
    pool: Pool<Decoding>,
    /// A block that waits to learn whether it is the last, in which case it may have all the threads.
    held: Option<Decoding>,
    memory_in_use: u64,
    /// The memory that the caller needs for itself.
    reserved: u64,
    /// Spent buffers, whose pages are already mapped.
    spare_payload: Vec<u8>,
    spare_plain: Vec<u8>,
}

impl Queue {
    pub(crate) fn new(options: DecodeOptions) -> Self {
        Self {
            options,
            dictionary: None,
            pool: Pool::new(options.threads),
            held: None,
            memory_in_use: 0,
            reserved: 0,
            spare_payload: Vec::new(),
            spare_plain: Vec::new(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.pool.is_empty() && self.held.is_none()
    }

    pub(crate) fn is_full(&self) -> bool {
        self.pool.is_full()
    }

    fn memory_for(&self, block: &Block, payload: &[u8]) -> Result<u64> {
        if self.options.limits_memory() {
            block.memory_within(payload, self.options.max_memory)
        } else {
            Ok(0)
        }
    }

    /// Leaves room for `history` beside `block`, of which `payload` has been read or is empty.
    pub(crate) fn reserve(
        &mut self,
        history: &mut History,
        block: &Block,
        payload: &[u8],
    ) -> Result<()> {
        if self.options.limits_memory() {
            self.reserved = history.reserve(block, self.memory_for(block, payload)?)?;
        }
        Ok(())
    }

    /// Takes back what was [reserved](Self::reserve).
    #[cfg(feature = "std")]
    pub(crate) fn end_reservation(&mut self) {
        self.reserved = 0;
    }

    /// It is `None` while a block is held back because its payload asked for more memory than is free.
    fn spare_memory(&self) -> Option<u64> {
        self.options.max_memory.checked_sub(self.memory_in_use + self.reserved)
    }

    /// An empty buffer for the payload of `block`, unless another block must be taken first.
    pub(crate) fn admit(&mut self, block: &Block) -> Result<Option<Vec<u8>>> {
        let fits = Some(self.memory_for(block, &[])?) <= self.spare_memory();
        if fits {
            self.release(Position::NotLast);
        }
        Ok((fits && !self.is_full()).then(|| mem::take(&mut self.spare_payload)))
    }

    /// Adds a block that was admitted.
    pub(crate) fn push(&mut self, block: Block, payload: Vec<u8>) {
        let needed = self.memory_for(&block, &payload);
        let memory = *needed.as_ref().unwrap_or(&0);
        self.memory_in_use += memory;
        let budget = self.options.limits_memory().then(|| {
            let spare = self.spare_memory().unwrap_or(0);
            Budget { memory, threads: block.pipeline.threads_within(self.options.threads, spare) }
        });
        let buffer = mem::take(&mut self.spare_plain);
        self.held = Some(Decoding {
            block,
            dictionary: self.dictionary.clone(),
            payload,
            buffer,
            outcome: needed.map(|_| CopyList::default()),
            budget,
        });
        if !self.pool.is_empty() || self.pool.threads() == Threads::ONE {
            self.release(Position::NotLast);
        }
    }

    fn release(&mut self, position: Position) {
        // A block fitted alone when it came, although more may have been reserved for a later one since.
        if (self.spare_memory().is_some() || self.pool.is_empty())
            && let Some(job) = self.held.take()
        {
            self.pool.submit(position, job);
        }
    }

    /// Waits for the oldest block, of which there must be one.
    pub(crate) fn pop(&mut self) -> Result<Decoded> {
        self.release(Position::Last);
        let mut job = self.pool.take()?.expect("the queue is not empty");
        self.memory_in_use -= job.budget.map_or(0, |budget| budget.memory);
        let copies = job.outcome?;
        let (kept, mut spare) = match job.block.header.data.kind {
            BlockKind::Coded => (job.buffer, job.payload),
            BlockKind::Stored => {
                job.payload.drain(..job.block.header.data.list_len());
                (job.payload, job.buffer)
            }
        };
        if !self.options.limits_memory() {
            spare.clear();
            self.spare_payload = spare;
        }
        Ok(Decoded { block: job.block, kept, copies })
    }

    /// Takes back a block's data, once that is spent.
    pub(crate) fn recycle(&mut self, plain: Vec<u8>) {
        // Under a limit, it may be larger than the next block's budget.
        if !self.options.limits_memory() && plain.capacity() > 0 {
            self.spare_plain = plain;
        }
    }

    /// Runs `allocate`, and if it runs out of memory, gives up the threads and runs it again.
    pub(crate) fn or_alone(
        &mut self,
        mut allocate: impl FnMut() -> codec::Result<()>,
    ) -> Result<()> {
        Ok(allocate()
            .or_else(|error| if self.pool.go_on_alone() { allocate() } else { Err(error) })?)
    }
}
