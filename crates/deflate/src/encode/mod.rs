//! Encoding. The input is cut into chunks of one size, and each is coded alone, with the end of the one before it as
//! its history. A chunk ends on a byte, so their bits join as they are, and any number of threads gives the same stream.

mod block;
mod chunk;
mod cuts;
mod fields;
mod header;
mod lazy;
mod level;
mod messages;
mod optimal;
mod planner;
mod quick;
mod search;
mod split;
mod steps;
mod text;
mod tokens;

use alloc::boxed::Box;

use codec::pool::{Pool, Position};

use crate::checksum::Checksum;
use crate::member::bgzf;
use crate::settings::Settings;
use crate::wrapper::Wrapper;
use crate::{Input, Output, Result, Resumable, Status, Step, Threads, zlib};
use chunk::{Boundary, Chunk};
use cuts::Cutter;
pub use level::Level;
pub use steps::{BlockKind, BlockSteps, Token, steps};

/// Whether copies in a chunk may reach into the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum History {
    Kept,
    Forgotten,
}

/// The resumable encoder of all three formats. It holds a chunk of 512 KiB, or with several threads one for each and two
/// more. While it is flushed at least every 16 KiB, below level 10, it takes under 256 KiB in all.
///
/// A flush ends the block with an empty stored one, as zlib's `Z_SYNC_FLUSH` does, and keeps the history.
#[derive(Debug)]
pub struct Encoder {
    settings: Settings,
    /// The chunk that is being filled, once the header is written.
    chunk: Option<Box<Chunk>>,
    /// One that is written, for its buffers.
    spare: Option<Box<Chunk>>,
    pool: Pool<Box<Chunk>>,
    checksum: Checksum,
    is_flushed: bool,
    /// Set if the next input must start a new chunk.
    next_chunk: Option<History>,
    cutter: Cutter,
}

impl Encoder {
    pub(crate) fn new(settings: Settings) -> Self {
        let checksum = Checksum::new(&settings.wrapper);
        Self {
            chunk: None,
            spare: None,
            pool: Pool::new(settings.threads),
            checksum,
            is_flushed: false,
            next_chunk: None,
            cutter: Cutter::default(),
            settings,
        }
    }

    /// Codes the input from here on at `level`, as zlib's `deflateParams` does. The level stays after a reset.
    pub fn set_level(&mut self, level: Level) {
        if core::mem::replace(&mut self.settings.level, level) != level && self.chunk.is_some() {
            self.next_chunk.get_or_insert(History::Kept);
        }
    }

    /// Codes the input from here on with no copy from the input before it, or from a dictionary.
    ///
    /// After a flush, this makes it a full flush, zlib's `Z_FULL_FLUSH`: a new decoder of raw DEFLATE can start at the next
    /// byte that is written.
    pub fn forget_history(&mut self) {
        self.next_chunk = Some(History::Forgotten);
    }

    fn new_chunk(
        spare: &mut Option<Box<Chunk>>,
        settings: &Settings,
        history: &[u8],
    ) -> Result<Box<Chunk>> {
        let mut chunk = spare.take().unwrap_or_default();
        chunk.restart(settings, history).map(|()| chunk)
    }

    fn start(&mut self, output: &mut Output<'_>) -> Result<Box<Chunk>> {
        match &self.settings.wrapper {
            Wrapper::None => {}
            Wrapper::Zlib => zlib::write_header(&self.settings, output)?,
            // Each member has a header and a checksum of its own.
            Wrapper::Gzip { .. } if self.settings.is_bgzf => self.checksum = Checksum::None,
            Wrapper::Gzip { header, .. } => header.write(self.settings.level, output)?,
        }
        Self::new_chunk(&mut self.spare, &self.settings, self.settings.history())
    }

    /// Takes all of `input`, and returns the chunk that it ends in.
    fn take_in(&mut self, mut input: &[u8], output: &mut Output<'_>) -> Result<Box<Chunk>> {
        self.is_flushed &= input.is_empty();
        let mut chunk = self.chunk.take().map_or_else(|| self.start(output), Ok)?;
        if let Some(history) = self.next_chunk.take_if(|_| !input.is_empty()) {
            self.end_chunk(&mut chunk, history, output)?;
        }
        while self.settings.is_rsyncable
            && let Some(cut) = self.cutter.find(input)
        {
            self.append(&mut chunk, input.split_off(..cut).unwrap_or_default(), output)?;
            self.end_chunk(&mut chunk, History::Kept, output)?;
        }
        self.append(&mut chunk, input, output).map(|()| chunk)
    }

    /// Adds `input` to `chunk`, which becomes a new one each time that it overflows.
    fn append(
        &mut self,
        chunk: &mut Box<Chunk>,
        mut input: &[u8],
        output: &mut Output<'_>,
    ) -> Result<()> {
        loop {
            let taken = chunk.text.append(input)?;
            self.checksum.update(taken);
            input = &input[taken.len()..];
            if input.is_empty() {
                return Ok(());
            }
            self.end_chunk(chunk, History::Kept, output)?;
        }
    }

    /// Sends `chunk` to be coded, and puts the next in its place.
    fn end_chunk(
        &mut self,
        chunk: &mut Box<Chunk>,
        history: History,
        output: &mut Output<'_>,
    ) -> Result<()> {
        let is_bgzf = self.settings.is_bgzf;
        let keeps_history = history == History::Kept && !is_bgzf;
        let boundary = if is_bgzf { Boundary::End } else { Boundary::Chunk };
        if self.pool.threads() == Threads::ONE {
            *chunk = self.drain(core::mem::take(chunk), boundary, output)?;
            if !keeps_history {
                return chunk.restart(&self.settings, &[]);
            }
            chunk.follow_itself(self.settings.level);
            return Ok(());
        }
        let history = if keeps_history { chunk.text.known() } else { &[] };
        let next = Self::new_chunk(&mut self.spare, &self.settings, history)?;
        chunk.boundary = boundary;
        self.pool.submit(Position::NotLast, core::mem::replace(chunk, next));
        while self.pool.is_full() {
            self.spare = Some(self.write_oldest(output)?);
        }
        Ok(())
    }

    fn write_oldest(&mut self, output: &mut Output<'_>) -> Result<Box<Chunk>> {
        let oldest = self.pool.take().expect("coding a chunk does not panic");
        let mut chunk = oldest.expect("the pool is not empty");
        match chunk.take_coded()? {
            (_, coded) if !self.settings.is_bgzf => output.extend(coded)?,
            // A reader would take an empty member for the end.
            ([], _) => {}
            (plain, coded) => bgzf::write_member(plain, coded, output)?,
        }
        Ok(chunk)
    }

    /// Writes everything as far as the end of `chunk`, and gives that back.
    fn drain(
        &mut self,
        mut chunk: Box<Chunk>,
        boundary: Boundary,
        output: &mut Output<'_>,
    ) -> Result<Box<Chunk>> {
        chunk.boundary = boundary;
        self.pool.submit(Position::Last, chunk);
        loop {
            let chunk = self.write_oldest(output)?;
            if self.pool.is_empty() {
                return Ok(chunk);
            }
        }
    }
}

impl Resumable for Encoder {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        let chunk = self.take_in(input, output)?;
        if kind == Input::Partial {
            self.chunk = Some(chunk);
            return Ok(Step { consumed: input.len(), status: Status::NeedsInput });
        }
        self.spare = Some(self.drain(chunk, Boundary::End, output)?);
        if self.settings.is_bgzf {
            bgzf::write_end(output)?;
        }
        self.checksum.trailer().try_for_each(|(field, _)| output.extend(&field))?;
        Ok(Step { consumed: input.len(), status: Status::Finished })
    }

    fn flush(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<Step> {
        let mut chunk = self.take_in(input, output)?;
        if self.settings.is_bgzf {
            chunk = self.drain(chunk, Boundary::End, output)?;
            chunk.restart(&self.settings, &[])?;
        } else if !core::mem::replace(&mut self.is_flushed, true) {
            chunk = self.drain(chunk, Boundary::Flush, output)?;
            chunk.go_on();
        }
        self.chunk = Some(chunk);
        Ok(Step { consumed: input.len(), status: Status::NeedsInput })
    }

    fn reset(&mut self) {
        if !self.pool.is_empty() {
            self.pool = Pool::new(self.pool.threads());
        }
        self.spare = self.chunk.take().or(self.spare.take());
        self.next_chunk = None;
        self.checksum = Checksum::new(&self.settings.wrapper);
        self.is_flushed = false;
        self.cutter = Cutter::default();
    }

    fn is_quick(&self, len: usize) -> bool {
        /// What the lazy levels code in about a quarter of a millisecond.
        const MAX_QUICK_LEN: usize = 16 << 10;

        let uncoded = self.chunk.as_deref().map_or(0, Chunk::uncoded_len);
        self.pool.is_empty()
            && self.settings.level.effort().rounds == 0
            && uncoded + len <= MAX_QUICK_LEN
    }

    fn set_threads(&mut self, threads: Threads) {
        self.pool.set_threads(threads);
    }
}
