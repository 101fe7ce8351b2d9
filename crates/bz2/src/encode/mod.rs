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

    fn take_block(&mut self) -> Block {
        let checksum = mem::take(&mut self.block_checksum).finish();
        self.stream_checksum = checksum::fold(self.stream_checksum, checksum);
        Block::new(mem::take(&mut self.text), checksum)
    }

    /// Cuts `input` into blocks, and returns how much it took. The last block stays open.
    fn gather(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<usize> {
        if !mem::replace(&mut self.has_header, true) {
            output.extend(&self.level.header())?;
        }
        let mut consumed = 0;
        loop {
            let rest = &input[consumed..];
            let shortened = runs::shorten(rest, kind, &mut self.text, self.level.block_size())?;
            self.block_checksum.update(&rest[..shortened.consumed]);
            consumed += shortened.consumed;
            if !shortened.is_full || consumed == input.len() {
                return Ok(consumed);
            }
            let block = self.take_block();
            self.pool.submit(Position::NotLast, block);
            while self.pool.is_full() {
                self.write_oldest(output)?;
            }
        }
    }

    fn write_all(&mut self, output: &mut Output<'_>) -> Result<()> {
        while !self.pool.is_empty() {
            self.write_oldest(output)?;
        }
        Ok(())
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
        let consumed = self.gather(input, kind, output)?;
        if kind == Input::Partial {
            return Ok(Step { consumed, status: Status::NeedsInput });
        }
        if !self.text.is_empty() {
            let block = self.take_block();
            self.pool.submit(Position::Last, block);
        }
        self.write_all(output)?;
        let mut writer = BitWriter::<Msb, _>::resume(output, self.partial);
        writer.write(END_MARK, MARK_BITS)?;
        writer.write(self.stream_checksum.into(), CHECKSUM_BITS)?;
        writer.finish()?;
        Ok(Step { consumed, status: Status::Finished })
    }

    /// Ends the block early, on a whole byte.
    fn flush(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<Step> {
        let consumed = self.gather(input, Input::Last, output)?;
        if !self.text.is_empty() {
            let mut block = self.take_block();
            self.write_all(output)?;
            block.aligned_from =
                Some(BitWriter::<Msb, _>::resume(&mut *output, self.partial).position());
            self.pool.submit(Position::Last, block);
            self.write_all(output)?;
        }
        Ok(Step { consumed, status: Status::NeedsInput })
    }

    fn reset(&mut self) {
        *self = Self::new(self.level, self.pool.threads());
    }

    fn set_threads(&mut self, threads: Threads) {
        self.pool.set_threads(threads);
    }
}
