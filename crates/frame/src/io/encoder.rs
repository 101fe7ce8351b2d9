//! Writing a frame.

use std::io::{self, ErrorKind, Read, Write};
use std::{fmt, mem, vec::Vec};

use bytes::Bytes;

use codec::pool::{Job, Pool, Position};

use crate::container::{BlockCoder, BlockKind, Coded, Composer};
use crate::{EncodeOptions, Error, Pipeline, Threads};

/// Compresses what is written to it into one frame, coding blocks in parallel.
///
/// Call [`finish`](Self::finish) at the end. Dropping the encoder writes no end mark, so an
/// abandoned frame reads as truncated and never passes for whole. `flush` ends the current block
/// early. After `WouldBlock`, `TimedOut` or `Interrupted` a call can be tried again, and nothing is
/// lost. After any other error, every later call fails too.
pub struct Encoder<W> {
    inner: W,
    options: EncodeOptions,
    pool: Pool<Encoding>,
    composer: Composer,
    /// The block being filled. A full one waits for more input, which shows it is not the last.
    block: Vec<u8>,
    spare_buffer: Vec<u8>,
    outgoing: Outgoing,
    has_ended: bool,
    total_in: u64,
    total_out: u64,
    failure: Option<io::Error>,
}

struct Encoding {
    pipeline: Pipeline,
    plain: Bytes,
    buffer: Vec<u8>,
    coded: Option<codec::Result<Coded>>,
}

impl Job for Encoding {
    type Tools = BlockCoder;

    fn run(&mut self, coder: &mut BlockCoder, threads: Threads) {
        self.coded = Some(coder.encode(&self.pipeline, threads, &self.plain, &mut self.buffer));
    }

    fn ran_out_of_memory(&self) -> bool {
        matches!(self.coded, Some(Err(codec::Error::OutOfMemory { .. })))
    }

    fn undo(&mut self) {
        self.buffer = Vec::new();
    }
}

/// What the inner writer has yet to take: headers or marks, and then a block's payload.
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

static_assertions::assert_impl_all!(Encoder<Vec<u8>>: Send);

impl<W: Write> Encoder<W> {
    /// Starts a frame in `inner`.
    pub fn new(inner: W, options: EncodeOptions) -> Self {
        Self {
            inner,
            pool: Pool::new(options.threads()),
            options,
            composer: Composer::default(),
            block: Vec::new(),
            spare_buffer: Vec::new(),
            outgoing: Outgoing { framing: Vec::new(), block: None, sent: 0 },
            has_ended: false,
            total_in: 0,
            total_out: 0,
            failure: None,
        }
    }

    /// Compresses all that `reader` holds, reading straight into the blocks, and returns the
    /// number of bytes. After an error, [`total_in`](Self::total_in) counts those that were read.
    ///
    /// # Errors
    /// Those of `reader`, and as for [`finish`](Self::finish).
    pub fn copy_from(&mut self, mut reader: impl Read) -> io::Result<u64> {
        self.check_open()?;
        let before = self.total_in;
        while self.guarded(|this| this.read_block(&mut reader))? == Position::NotLast {}
        Ok(self.total_in - before)
    }

    /// Writes the last block and the end mark, and gives back the inner writer.
    ///
    /// # Errors
    /// Those of the inner writer, and an [`Error`] if memory runs out or a method cannot
    /// represent the input.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish().map(|()| self.inner)
    }

    /// Like [`finish`](Self::finish), but keeps the encoder, so that the call can be tried again.
    ///
    /// # Errors
    /// As for [`finish`](Self::finish).
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.guarded(|this| {
            this.drain()?;
            if !mem::replace(&mut this.has_ended, true) {
                this.queue(&this.composer.end_mark(), None);
            }
            this.send()
        })
    }

    /// The inner writer.
    pub fn get_ref(&self) -> &W {
        &self.inner
    }

    /// The inner writer. Writing to it damages the frame.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.inner
    }

    /// The number of plain bytes taken so far.
    pub fn total_in(&self) -> u64 {
        self.total_in
    }

    /// The number of bytes written so far.
    pub fn total_out(&self) -> u64 {
        self.total_out
    }

    fn check_open(&self) -> io::Result<()> {
        if self.has_ended {
            return Err(io::Error::new(ErrorKind::InvalidInput, "the frame has ended"));
        }
        Ok(())
    }

    /// Runs `work`, which must leave the encoder ready for another try if it fails.
    fn guarded<T>(&mut self, mut work: impl FnMut(&mut Self) -> io::Result<T>) -> io::Result<T> {
        if let Some(failure) = &self.failure {
            return Err(super::repeat(failure));
        }
        let mut outcome = work(self);
        if outcome.as_ref().is_err_and(super::is_out_of_memory) && self.pool.go_on_alone() {
            outcome = work(self);
        }
        outcome.inspect_err(|error| {
            self.failure = (!super::is_transient(error)).then(|| super::repeat(error));
        })
    }

    /// Fills the block from `reader`, and submits it if more input follows.
    fn read_block(&mut self, reader: &mut impl Read) -> io::Result<Position> {
        self.make_room()?;
        let before = self.block.len();
        let outcome = super::fill(reader, &mut self.block, self.options.block_size);
        self.total_in += (self.block.len() - before) as u64;
        outcome?;
        let mut next = Vec::new();
        if self.block.len() < self.options.block_size || reader.take(1).read_to_end(&mut next)? == 0
        {
            return Ok(Position::Last);
        }
        self.submit(Position::NotLast);
        self.block = next;
        self.total_in += 1;
        Ok(Position::NotLast)
    }

    fn append(&mut self, input: &[u8]) -> io::Result<usize> {
        if self.block.len() == self.options.block_size && !input.is_empty() {
            self.submit(Position::NotLast);
        }
        // This comes first, because a write that fails must not have taken any input.
        self.make_room()?;
        let count = input.len().min(self.options.block_size - self.block.len());
        let needed = self.block.len() + count;
        if needed > self.block.capacity() {
            let extra = needed.next_power_of_two().min(self.options.block_size) - self.block.len();
            codec::memory::reserve(&mut self.block, extra).map_err(Error::from)?;
        }
        self.block.extend_from_slice(&input[..count]);
        self.total_in += count as u64;
        Ok(count)
    }

    fn submit(&mut self, position: Position) {
        let job = Encoding {
            pipeline: self.options.pipeline.clone(),
            plain: mem::take(&mut self.block).into(),
            buffer: mem::take(&mut self.spare_buffer),
            coded: None,
        };
        self.pool.submit(position, job);
    }

    /// Writes blocks until the pool can take another.
    fn make_room(&mut self) -> io::Result<()> {
        self.send()?;
        while self.pool.is_full() {
            self.write_oldest()?;
        }
        Ok(())
    }

    /// Writes all the input so far.
    fn drain(&mut self) -> io::Result<()> {
        self.make_room()?;
        if !self.block.is_empty() {
            self.submit(Position::Last);
        }
        while !self.pool.is_empty() {
            self.write_oldest()?;
        }
        Ok(())
    }

    fn write_oldest(&mut self) -> io::Result<()> {
        let Some(job) = self.pool.take().map_err(io::Error::other)? else { return Ok(()) };
        let coded = job.coded.expect("the job has run");
        let coded = coded.map_err(|error| Error::from(error.shifted(self.composer.plain_len())))?;
        let header = self.composer.block_header(coded);
        self.queue(&header, Some(job));
        self.send()
    }

    /// Sets what goes out next, once all before it has been sent.
    fn queue(&mut self, framing: &[u8], block: Option<Encoding>) {
        let first = (self.total_out == 0).then(|| Composer::frame_header(&self.options.pipeline));
        let framing = [first.as_deref().unwrap_or_default(), framing].concat();
        self.outgoing = Outgoing { framing, block, sent: 0 };
    }

    fn send(&mut self) -> io::Result<()> {
        while let unsent @ [_, ..] = self.outgoing.unsent() {
            match self.inner.write(unsent) {
                Ok(0) => return Err(ErrorKind::WriteZero.into()),
                Ok(count) => {
                    self.outgoing.sent += count;
                    self.total_out += count as u64;
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.outgoing.sent = self.outgoing.framing.len();
        if let Some(Encoding { plain, buffer, .. }) = self.outgoing.block.take() {
            self.reuse(plain.into(), buffer);
        }
        Ok(())
    }

    /// Keeps a sent block's buffers, whose pages are already mapped.
    fn reuse(&mut self, mut plain: Vec<u8>, buffer: Vec<u8>) {
        self.spare_buffer = buffer;
        if plain.capacity() > self.block.capacity() {
            plain.clear();
            plain.extend_from_slice(&self.block);
            self.block = plain;
        }
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, input: &[u8]) -> io::Result<usize> {
        self.check_open()?;
        self.guarded(|this| this.append(input))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.guarded(Self::drain)?;
        self.inner.flush()
    }
}

impl<W> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("options", &self.options).finish_non_exhaustive()
    }
}
