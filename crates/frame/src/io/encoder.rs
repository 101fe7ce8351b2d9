//! Writing a frame.

use std::io::{self, ErrorKind, Read, Write};
use std::{fmt, vec::Vec};

use super::{AutoFinish, Finish};
use crate::cores::{self, Core};
use crate::{EncodeOptions, Input, Process, Status};

/// Compresses what is written to it into one frame, coding blocks in parallel.
///
/// Call [`finish`](Self::finish) at the end. Dropping the encoder writes no end mark, so an
/// abandoned frame reads as truncated and never passes for whole. After a crash, call
/// [`close_unfinished`](super::close_unfinished) before appending to the file. `flush` ends the current block
/// early. After `WouldBlock`, `TimedOut` or `Interrupted` a call can be tried again, and nothing is
/// lost. After any other error, every later call fails too.
pub struct Encoder<W> {
    inner: W,
    core: cores::Encoder,
    is_finishing: bool,
    /// Bytes that [`copy_from`](Self::copy_from) has read, of which the core has `taken` some.
    held: Vec<u8>,
    taken: usize,
    failure: Option<io::Error>,
}

static_assertions::assert_impl_all!(Encoder<Vec<u8>>: Send);

impl<W: Write> Encoder<W> {
    /// Starts a frame in `inner`.
    pub fn new(inner: W, options: EncodeOptions) -> Self {
        Self {
            inner,
            core: cores::Encoder::new(options),
            is_finishing: false,
            held: Vec::new(),
            taken: 0,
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
        let before = self.total_in();
        while self.guarded(|this| this.read_some(&mut reader))? {}
        Ok(self.total_in() - before)
    }

    /// Ends the current block, and adds `bytes` that are no part of the data. A decoder checks them and passes over them, and
    /// [`SeekDecoder::metadata`](super::SeekDecoder::metadata) finds them by their `tag`. The tags below 128 are ours.
    ///
    /// # Errors
    /// As for [`finish`](Self::finish), and an invalid option unless the frame is [`with_metadata`](EncodeOptions::with_metadata)
    /// and there is at most 1 GiB.
    pub fn write_metadata(&mut self, tag: u64, bytes: &[u8]) -> io::Result<()> {
        self.check_open()?;
        self.guarded(|this| {
            this.end_block()?;
            Ok(this.core.add_metadata(tag, bytes)?)
        })
    }

    /// Writes the last block and the end mark, and gives back the inner writer.
    ///
    /// # Errors
    /// Those of the inner writer, and an [`Error`](crate::Error) if memory runs out or a method cannot
    /// represent the input.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish().map(|()| self.inner)
    }

    /// Like [`finish`](Self::finish), but keeps the encoder, so that the call can be tried again.
    ///
    /// # Errors
    /// As for [`finish`](Self::finish).
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.is_finishing = true;
        self.guarded(|this| this.drain(Input::Last))
    }

    /// An encoder that ends the frame when it is dropped.
    pub fn auto_finish(self) -> AutoFinish<Self> {
        AutoFinish::new(self)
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
        self.core.total_in() + (self.held.len() - self.taken) as u64
    }

    /// The number of bytes written so far.
    pub fn total_out(&self) -> u64 {
        self.core.total_out()
    }

    fn check_open(&self) -> io::Result<()> {
        if self.is_finishing {
            return Err(io::Error::new(ErrorKind::InvalidInput, "the frame has ended"));
        }
        Ok(())
    }

    /// Runs `work`, which must leave the encoder ready for another try if it fails.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> io::Result<T>) -> io::Result<T> {
        if let Some(failure) = &self.failure {
            return Err(super::repeat(failure));
        }
        work(self).inspect_err(|error| self.failure = super::lasting(error))
    }

    /// Reads into the block, or else a piece for the core to find room for. Returns whether there may be more.
    fn read_some(&mut self, reader: &mut impl Read) -> io::Result<bool> {
        /// It stays in a cache on its way.
        const PIECE_LEN: usize = 64 << 10;

        self.drain(Input::Partial)?;
        if let Some(outcome) = self.core.fill(|block, room| super::append(reader, block, room)) {
            return outcome;
        }
        self.held.clear();
        self.taken = 0;
        // A block needs only one byte to find more room, or to learn that it is not the last.
        let len = if self.core.has_window() { PIECE_LEN } else { 1 };
        self.held.reserve_exact(len);
        super::append(reader, &mut self.held, len)
    }

    fn end_block(&mut self) -> io::Result<()> {
        self.drain(Input::Partial)?;
        self.core.flush();
        self.drain(Input::Partial)
    }

    /// Passes on all output, until the core needs input or has finished.
    fn drain(&mut self, kind: Input) -> io::Result<()> {
        loop {
            let mut input = &self.held[self.taken..];
            let status = self.core.advance(&mut input, kind);
            self.taken = self.held.len() - input.len();
            if status? != Status::NeedsOutput {
                return Ok(());
            }
            self.send()?;
        }
    }

    fn send(&mut self) -> io::Result<()> {
        match self.inner.write(self.core.output()) {
            Ok(0) => return Err(ErrorKind::WriteZero.into()),
            Ok(count) => self.core.consume(count),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, input: &[u8]) -> io::Result<usize> {
        self.check_open()?;
        self.guarded(|this| {
            // Draining comes first: a write that fails must not have taken any input.
            loop {
                this.drain(Input::Partial)?;
                let mut rest = input;
                let status = this.core.advance(&mut rest, Input::Partial);
                if rest.len() < input.len() || status? == Status::NeedsInput {
                    return Ok(input.len() - rest.len());
                }
            }
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.guarded(Self::end_block)?;
        self.inner.flush()
    }
}

impl<W: Write> Finish for Encoder<W> {
    fn try_finish(&mut self) -> io::Result<()> {
        self.try_finish()
    }
}

impl<W> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.core.fmt(f)
    }
}
