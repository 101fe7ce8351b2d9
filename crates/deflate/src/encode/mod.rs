//! Encoding. The input is cut into chunks of one size, and each is coded alone, with the end of the one before it as
//! its history. A chunk ends on a byte, so their bits join as they are, and any number of threads gives the same stream.

mod block;
mod chunk;
mod cuts;
mod header;
mod lazy;
mod level;
mod optimal;
mod split;
mod steps;
mod text;
mod tokens;

use codec::pool::{Pool, Position};

use crate::checksum::Checksum;
use crate::settings::Settings;
use crate::wrapper::Wrapper;
use crate::{Input, Output, Result, Resumable, Status, Step, Threads, zlib};
use chunk::{Boundary, Chunk};
use cuts::Cutter;
pub use level::Level;
pub use steps::{BlockKind, BlockSteps, Token, steps};

/// The resumable encoder of all three formats. It holds a chunk of 512 KiB for each thread, and two more.
///
/// A flush ends the block with an empty stored one, as zlib's `Z_SYNC_FLUSH` does, and keeps the history.
#[derive(Debug)]
pub struct Encoder {
    settings: Settings,
    /// The chunk that is being filled, once the header is written.
    chunk: Option<Chunk>,
    /// One that is written, for its buffers.
    spare: Option<Chunk>,
    pool: Pool<Chunk>,
    checksum: Checksum,
    is_flushed: bool,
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
            cutter: Cutter::default(),
            settings,
        }
    }

    fn new_chunk(spare: &mut Option<Chunk>, settings: &Settings, history: &[u8]) -> Result<Chunk> {
        let mut chunk = spare.take().unwrap_or_default();
        chunk.restart(settings.level, settings.dialect, history).map(|()| chunk)
    }

    fn start(&mut self, output: &mut Output<'_>) -> Result<Chunk> {
        let Settings { wrapper, level, dictionary, .. } = &self.settings;
        match wrapper {
            Wrapper::None => {}
            Wrapper::Zlib => zlib::write_header(*level, dictionary.as_ref(), output)?,
            Wrapper::Gzip { header, .. } => header.write(*level, output)?,
        }
        Self::new_chunk(&mut self.spare, &self.settings, self.settings.history())
    }

    /// Takes all of `input`, and returns the chunk that it ends in.
    fn take_in(&mut self, mut input: &[u8], output: &mut Output<'_>) -> Result<Chunk> {
        self.is_flushed &= input.is_empty();
        let mut chunk = self.chunk.take().map_or_else(|| self.start(output), Ok)?;
        while self.settings.is_rsyncable
            && let Some(cut) = self.cutter.find(input)
        {
            self.append(&mut chunk, input.split_off(..cut).unwrap_or_default(), output)?;
            self.end_chunk(&mut chunk, output)?;
        }
        self.append(&mut chunk, input, output).map(|()| chunk)
    }

    /// Adds `input` to `chunk`, which becomes a new one each time that it overflows.
    fn append(
        &mut self,
        chunk: &mut Chunk,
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
            self.end_chunk(chunk, output)?;
        }
    }

    /// Sends `chunk` to be coded, and puts the next in its place.
    fn end_chunk(&mut self, chunk: &mut Chunk, output: &mut Output<'_>) -> Result<()> {
        let next = Self::new_chunk(&mut self.spare, &self.settings, chunk.text.known())?;
        chunk.boundary = Boundary::Chunk;
        self.pool.submit(Position::NotLast, core::mem::replace(chunk, next));
        while self.pool.is_full() {
            self.write_oldest(output)?;
        }
        Ok(())
    }

    fn write_oldest(&mut self, output: &mut Output<'_>) -> Result<()> {
        self.spare = self.pool.take().expect("coding a chunk does not panic");
        self.spare.as_mut().map_or(Ok(()), |chunk| output.extend(chunk.take_coded()?))
    }

    /// Writes everything as far as the end of `chunk`, which is then the spare one.
    fn drain(
        &mut self,
        mut chunk: Chunk,
        boundary: Boundary,
        output: &mut Output<'_>,
    ) -> Result<()> {
        chunk.boundary = boundary;
        self.pool.submit(Position::Last, chunk);
        while !self.pool.is_empty() {
            self.write_oldest(output)?;
        }
        Ok(())
    }
}

impl Resumable for Encoder {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        let chunk = self.take_in(input, output)?;
        if kind == Input::Partial {
            self.chunk = Some(chunk);
            return Ok(Step { consumed: input.len(), status: Status::NeedsInput });
        }
        self.drain(chunk, Boundary::End, output)?;
        self.checksum.trailer().try_for_each(|(field, _)| output.extend(&field))?;
        Ok(Step { consumed: input.len(), status: Status::Finished })
    }

    fn flush(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<Step> {
        let chunk = self.take_in(input, output)?;
        self.chunk = if core::mem::replace(&mut self.is_flushed, true) {
            Some(chunk)
        } else {
            self.drain(chunk, Boundary::Flush, output)?;
            self.spare.take()
        };
        Ok(Step { consumed: input.len(), status: Status::NeedsInput })
    }

    fn reset(&mut self) {
        if !self.pool.is_empty() {
            self.pool = Pool::new(self.pool.threads());
        }
        self.chunk = None;
        self.checksum = Checksum::new(&self.settings.wrapper);
        self.is_flushed = false;
        self.cutter = Cutter::default();
    }

    fn set_threads(&mut self, threads: Threads) {
        self.pool.set_threads(threads);
    }
}
