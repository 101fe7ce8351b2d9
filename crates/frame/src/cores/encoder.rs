//! Writing a frame, from pieces of any size.

use alloc::{boxed::Box, vec::Vec};
use core::{fmt, mem};

use codec::pool::{Job, Pool, Position};
use methods::cutting::{Cut, Cutter};

use super::Core;
use crate::container::{BlockCoder, BlockKind, Coded, Composer, Format};
use crate::far::{Copies, Planner};
use crate::{
    Dictionary, EncodeOptions, Error, Input, Pipeline, Process, Progress, Result, Status, Threads,
};

/// Compresses its input into one frame, coding blocks in parallel. A [`flush`](Process::flush) ends the current block early.
pub struct Encoder {
    options: EncodeOptions,
    pool: Pool<Encoding>,
    composer: Composer,
    cutter: Box<dyn Cutter>,
    /// The input that is in no block yet. A block's worth waits for more, which shows that it is not the last.
    block: Vec<u8>,
    /// Once a frame has a window, this takes the input in place of `block`.
    planner: Option<Planner>,
    /// The first block settles it, by showing whether it is all of the frame.
    format: Option<Format>,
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
    dictionary: Option<Dictionary>,
    cut: Cut,
    /// The bytes that the block keeps.
    plain: Vec<u8>,
    copies: Option<Copies>,
    buffer: Vec<u8>,
    coded: Option<codec::Result<Coded>>,
}

impl Job for Encoding {
    type Tools = BlockCoder;

    fn run(&mut self, coder: &mut BlockCoder, threads: Threads) {
        self.coded = Some(coder.encode(
            &self.pipeline,
            self.dictionary.as_ref(),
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

/// What the caller has yet to take: headers, marks or a list of copies, and then a block's kept bytes.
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
            planner: None,
            format: None,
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
        let outcome = (room > 0 && self.planner.is_none()).then(|| append(&mut self.block, room));
        self.total_in += (self.block.len() - before) as u64;
        outcome
    }

    /// Whether its input goes to a window, so that [`fill`](Self::fill) has no room.
    #[cfg(feature = "std")]
    pub(crate) fn has_window(&self) -> bool {
        self.planner.is_some()
    }

    /// Adds a block of metadata, once all the input and output before it have been flushed.
    #[cfg(feature = "std")]
    pub(crate) fn add_metadata(&mut self, tag: u64, bytes: &[u8]) -> Result<()> {
        use crate::container::Role;

        if !self.options.allows_metadata || bytes.len() > crate::limits::MAX_BLOCK_SIZE {
            let expected = "at most 1 GiB, in a frame whose options allow it";
            return Err(codec::Error::invalid_option("metadata", expected).into());
        }
        let mut plain = Vec::new();
        codec::memory::extend(&mut plain, bytes)?;
        if self.format.is_none() {
            self.start_second_format()?;
        }
        let coded = Coded {
            kind: BlockKind::Stored,
            role: Role::Metadata { tag },
            plain_len: 0,
            payload_len: bytes.len(),
            checksum: crc32fast::hash(bytes),
        };
        let header = self.composer.block_header(coded);
        let job = self.job(Cut { len: 0, has_contents: false, codec: None }, plain, None);
        self.queue(header, Some(Encoding { coded: Some(Ok(coded)), ..job }));
        Ok(())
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
        let is_due =
            |planner: &Planner| planner.is_ready() || (is_draining && planner.has_pending());
        if self.pool.is_full() {
            self.take_oldest()?;
        } else if self.planner.as_ref().is_some_and(is_due) {
            self.submit_planned(is_draining)?;
        } else if is_draining && !self.block.is_empty() {
            self.submit(Position::Last)?;
        } else if is_draining && !self.pool.is_empty() {
            self.take_oldest()?;
        } else if self.is_flushing {
            self.is_flushing = false;
        } else if is_draining {
            self.has_ended = true;
            self.queue(self.composer.end_mark().into(), None);
        } else if input.is_empty() {
            return Ok(Some(Status::NeedsInput));
        } else if let Some(planner) = &mut self.planner {
            let before = input.len();
            or_alone(&mut self.pool, || planner.take(input))?;
            self.total_in += (before - input.len()) as u64;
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
            or_alone(&mut self.pool, || codec::memory::reserve(&mut self.block, extra))?;
        }
        self.block.extend_from_slice(piece);
        self.total_in += piece.len() as u64;
        *input = rest;
        Ok(())
    }

    /// Submits the first block of the input in hand, whose `position` is that of all of it.
    fn submit(&mut self, position: Position) -> Result<()> {
        let is_whole_frame = position == Position::Last && !self.is_flushing;
        let may_need_more = self.options.allows_metadata || self.options.window() > 0;
        if self.format.is_none() && may_need_more && !is_whole_frame {
            return self.start_second_format();
        }
        let cut = or_alone(&mut self.pool, || self.cutter.cut(&self.block))?;
        if self.format.is_none()
            && cut.has_contents
            && let Some(mut planner) = self.new_planner()?
            && planner.repeats_compressed_data()?
        {
            self.cutter = self.options.pipeline.cutter(self.options.block_size);
            return self.start_second_format();
        }
        self.format.get_or_insert(Format::First);
        let mut rest = Vec::new();
        codec::memory::reserve(&mut rest, self.block.len() - cut.len)?;
        rest.extend_from_slice(&self.block[cut.len..]);
        let position = if rest.is_empty() { position } else { Position::NotLast };
        let mut plain = mem::replace(&mut self.block, rest);
        plain.truncate(cut.len);
        let job = self.job(cut, plain, None);
        self.pool.submit(position, job);
        Ok(())
    }

    /// A planner that has taken the input in hand, if there is a window.
    fn new_planner(&self) -> Result<Option<Planner>> {
        let window @ 1.. = self.options.window() else { return Ok(None) };
        let minds_holes = self.options.pipeline.minds_holes();
        let mut planner = Planner::new(window, self.options.block_size, minds_holes);
        let mut rest = &self.block[..];
        while !rest.is_empty() {
            planner.take(&mut rest)?;
        }
        Ok(Some(planner))
    }

    fn start_second_format(&mut self) -> Result<()> {
        self.format = Some(Format::Second { window: self.options.window() });
        self.planner = self.new_planner()?;
        if self.planner.is_some() {
            self.block.clear();
        }
        Ok(())
    }

    fn submit_planned(&mut self, is_draining: bool) -> Result<()> {
        let Some(planner) = &mut self.planner else { return Ok(()) };
        let mut kept = mem::take(&mut self.block);
        let (cut, copies) =
            or_alone(&mut self.pool, || planner.next_block(&mut *self.cutter, &mut kept))?;
        let is_last = is_draining && !planner.has_pending();
        let job = self.job(cut, kept, copies);
        self.pool.submit(if is_last { Position::Last } else { Position::NotLast }, job);
        Ok(())
    }

    fn job(&mut self, cut: Cut, plain: Vec<u8>, copies: Option<Copies>) -> Encoding {
        let buffer = mem::take(&mut self.spare_buffer);
        Encoding {
            pipeline: self.options.pipeline.clone(),
            dictionary: self.options.dictionary.clone(),
            cut,
            plain,
            copies,
            buffer,
            coded: None,
        }
    }

    fn take_oldest(&mut self) -> Result<()> {
        let job = self.pool.take()?.expect("the pool is not empty");
        let coded = job.coded.expect("the job has run");
        let coded = coded.map_err(|error| error.shifted(self.composer.plain_len()))?;
        let whole = job.copies.as_ref().map_or(coded, |copies| copies.around(coded));
        let mut framing = self.composer.block_header(whole);
        if let Some(copies) = &job.copies {
            codec::memory::extend(&mut framing, &copies.list)?;
        }
        self.queue(framing, Some(job));
        Ok(())
    }

    /// Sets what goes out next, once all before it has been taken.
    fn queue(&mut self, mut framing: Vec<u8>, block: Option<Encoding>) {
        if self.total_out == 0 {
            let format = self.format.unwrap_or(Format::First);
            framing.splice(
                ..0,
                Composer::frame_header(
                    &self.options.pipeline,
                    format,
                    self.options.dictionary.as_ref(),
                ),
            );
        }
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

/// Runs `work`, and if that runs out of memory, gives up the threads and runs it again.
fn or_alone<T>(pool: &mut Pool<Encoding>, mut work: impl FnMut() -> codec::Result<T>) -> Result<T> {
    Ok(work().or_else(|error| if pool.go_on_alone() { work() } else { Err(error) })?)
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
