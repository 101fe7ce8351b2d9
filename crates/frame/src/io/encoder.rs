//! Writing a frame.

use std::io::{self, Read, Write};
use std::{fmt, mem, vec::Vec};

use bytes::Bytes;

use super::pool::{Pool, Position};
use crate::container::{BlockKind, Coded, Composer};
use crate::{EncodeOptions, Error};

/// Compresses what is written to it into one frame, coding blocks in parallel.
///
/// Call [`finish`](Self::finish) at the end. Dropping the encoder writes no end mark, so an
/// abandoned frame reads as truncated and never passes for whole. `flush` ends the current block
/// early. After an error, every later call fails too.
pub struct Encoder<W> {
    inner: W,
    options: EncodeOptions,
    pool: Pool<Finished>,
    composer: Composer,
    /// The block being filled. A full one waits for more input, which shows it is not the last.
    block: Vec<u8>,
    spare_block: Vec<u8>,
    spare_buffer: Vec<u8>,
    total_in: u64,
    total_out: u64,
    failure: Option<io::Error>,
}

/// A worker's result, with both buffers for reuse.
struct Finished {
    plain: Bytes,
    buffer: Vec<u8>,
    coded: codec::Result<Coded>,
}

static_assertions::assert_impl_all!(Encoder<Vec<u8>>: Send);

impl<W: Write> Encoder<W> {
    /// Starts a frame in `inner`.
    pub fn new(inner: W, options: EncodeOptions) -> Self {
        Self {
            inner,
            pool: Pool::new(options.threads),
            options,
            composer: Composer::default(),
            block: Vec::new(),
            spare_block: Vec::new(),
            spare_buffer: Vec::new(),
            total_in: 0,
            total_out: 0,
            failure: None,
        }
    }

    /// Compresses all that `reader` holds, reading straight into the blocks, and returns the
    /// number of bytes.
    ///
    /// # Errors
    /// Those of `reader`, and as for [`finish`](Self::finish).
    pub fn copy_from(&mut self, mut reader: impl Read) -> io::Result<u64> {
        self.guarded(|this| {
            let before = this.total_in;
            loop {
                let room = this.options.block_size - this.block.len();
                let read = super::read_up_to(&mut reader, room, &mut this.block)?;
                this.total_in += read as u64;
                let mut next = Vec::new();
                if read < room || reader.by_ref().take(1).read_to_end(&mut next)? == 0 {
                    return Ok(this.total_in - before);
                }
                this.append(&next)?;
            }
        })
    }

    /// Writes the last block and the end mark, and gives back the inner writer.
    ///
    /// # Errors
    /// Those of the inner writer, and an [`Error`] if memory runs out or a method cannot
    /// represent the input.
    pub fn finish(mut self) -> io::Result<W> {
        self.guarded(|this| {
            this.drain()?;
            this.emit(&this.composer.end_mark(), &[])
        })?;
        Ok(self.inner)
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

    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> io::Result<T>) -> io::Result<T> {
        if let Some(failure) = &self.failure {
            return Err(super::repeat(failure));
        }
        work(self).inspect_err(|error| self.failure = Some(super::repeat(error)))
    }

    fn append(&mut self, input: &[u8]) -> io::Result<usize> {
        if self.block.len() == self.options.block_size && !input.is_empty() {
            self.submit(Position::NotLast)?;
        }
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

    fn submit(&mut self, position: Position) -> io::Result<()> {
        let plain = Bytes::from(mem::take(&mut self.block));
        let (pipeline, mut buffer) =
            (self.options.pipeline.clone(), mem::take(&mut self.spare_buffer));
        self.pool.submit(position, move |coder, threads| {
            let coded = coder.encode(&pipeline, threads, &plain, &mut buffer);
            Finished { plain, buffer, coded }
        });
        if self.pool.is_full() {
            self.write_oldest()?;
        }
        self.block = mem::take(&mut self.spare_block);
        Ok(())
    }

    fn drain(&mut self) -> io::Result<()> {
        if !self.block.is_empty() {
            self.submit(Position::Last)?;
        }
        while !self.pool.is_empty() {
            self.write_oldest()?;
        }
        Ok(())
    }

    fn write_oldest(&mut self) -> io::Result<()> {
        let Some(Finished { plain, buffer, coded }) = self.pool.take()? else { return Ok(()) };
        let coded = coded.map_err(|error| Error::from(error.shifted(self.composer.plain_len())))?;
        let header = self.composer.block_header(coded);
        match coded.kind {
            BlockKind::Coded => self.emit(&header, &buffer[..coded.payload_len])?,
            BlockKind::Stored => self.emit(&header, &plain)?,
        }
        (self.spare_block, self.spare_buffer) = (plain.into(), buffer);
        self.spare_block.clear();
        Ok(())
    }

    fn emit(&mut self, header: &[u8], payload: &[u8]) -> io::Result<()> {
        let first = (self.total_out == 0).then(|| Composer::frame_header(&self.options.pipeline));
        for part in [first.as_deref().unwrap_or_default(), header, payload] {
            self.inner.write_all(part)?;
            self.total_out += part.len() as u64;
        }
        Ok(())
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, input: &[u8]) -> io::Result<usize> {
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
