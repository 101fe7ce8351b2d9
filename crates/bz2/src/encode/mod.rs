//! Encoding. The caller's thread cuts the input into blocks and joins their bits, and workers do the rest.

mod block;
mod symbols;
mod tables;

use alloc::vec::Vec;
use core::mem;

use bitio::{BitWriter, Msb, PartialByte};
use codec::pool::{Pool, Position};

use crate::checksum::{self, BlockChecksum};
use crate::format::{CHECKSUM_BITS, END_MARK, MARK_BITS};
use crate::{Input, Level, Output, Result, Resumable, Status, Step, Threads, runs};
use block::Block;
pub use block::{Steps, steps};

/// The resumable encoder. It holds one block for each thread, and two more.
#[derive(Debug)]
pub struct Encoder {
    level: Level,
    /// The block that is being filled, and the checksum of its plain bytes.
    text: Vec<u8>,
    block_checksum: BlockChecksum,
    pool: Pool<Block>,
    has_header: bool,
    partial: PartialByte,
    stream_checksum: u32,
}

impl Encoder {
    pub(crate) fn new(level: Level, threads: Threads) -> Self {
        Self {
            level,
            text: Vec::new(),
            block_checksum: BlockChecksum::default(),
            pool: Pool::new(threads),
            has_header: false,
            partial: PartialByte::default(),
            stream_checksum: 0,
        }
    }

    fn submit(&mut self, position: Position) {
        let checksum = mem::take(&mut self.block_checksum).finish();
        self.stream_checksum = checksum::fold(self.stream_checksum, checksum);
        self.pool.submit(position, Block::new(mem::take(&mut self.text), checksum));
    }

    fn write_oldest(&mut self, output: &mut Output<'_>) -> Result<()> {
        let Some(block) = self.pool.take().expect("coding a block does not panic") else {
            return Ok(());
        };
        let mut writer = BitWriter::<Msb, _>::resume(output, self.partial);
        self.text = block.append_to(&mut writer)?;
        self.partial = writer.suspend()?.1;
        Ok(())
    }
}

impl Resumable for Encoder {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        if !mem::replace(&mut self.has_header, true) {
            output.extend(&self.level.header())?;
        }
        let mut consumed = 0;
        loop {
            let rest = &input[consumed..];
            let shortened = runs::shorten(rest, kind, &mut self.text, self.level.block_size())?;
            self.block_checksum.update(&rest[..shortened.consumed]);
            consumed += shortened.consumed;
            if !shortened.is_full {
                break;
            }
            self.submit(Position::NotLast);
            while self.pool.is_full() {
                self.write_oldest(output)?;
            }
        }
        if kind == Input::Partial {
            return Ok(Step { consumed, status: Status::NeedsInput });
        }
        if !self.text.is_empty() {
            self.submit(Position::Last);
        }
        while !self.pool.is_empty() {
            self.write_oldest(output)?;
        }
        let mut writer = BitWriter::<Msb, _>::resume(output, self.partial);
        writer.write(END_MARK, MARK_BITS)?;
        writer.write(self.stream_checksum.into(), CHECKSUM_BITS)?;
        writer.finish()?;
        Ok(Step { consumed, status: Status::Finished })
    }

    fn reset(&mut self) {
        *self = Self::new(self.level, self.pool.threads());
    }

    fn set_threads(&mut self, threads: Threads) {
        self.pool.set_threads(threads);
    }
}
