//! Reading streams as far as their blocks' symbols.
//!
//! The reading goes in short units, each read whole or not at all, so it can stop at any byte and loses little.

use codec::{cpu::accelerated, memory};

use super::block::{Block, Place};
use super::reader::{Reader, settle};
use super::tables::Tables;
use crate::format::{
    BLOCK_MARK, CHECKSUM_BITS, END_MARK, GROUP_LEN, MAP_BITS, MARK_BITS, ROW_BITS, RUN_DIGITS,
    SIGNATURE,
};
use crate::{Error, Input, Level, Result, Streams, checksum};

const WRONG_STREAM_CHECKSUM: &str = "the stream's checksum does not match";

pub(super) enum Event {
    Block(Block),
    NeedsInput,
    Finished,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Unit {
    FirstHeader,
    NextHeader,
    Mark,
    Tables,
    Symbols,
}

#[derive(Debug)]
pub(super) struct Parser {
    streams: Streams,
    unit: Unit,
    /// The bits read so far, from the start of the first stream.
    position: u64,
    /// Where the last mark was expected.
    last_mark: u64,
    level: Level,
    /// Unknown in a stream that was joined part of the way through.
    stream_checksum: Option<u32>,
    blocks: u32,
    tables: Tables,
    block: Block,
    spare: Option<Block>,
}

impl Parser {
    pub(super) fn new(streams: Streams) -> Self {
        Self {
            streams,
            unit: Unit::FirstHeader,
            position: 0,
            last_mark: 0,
            level: Level::MAX,
            stream_checksum: None,
            blocks: 0,
            tables: Tables::default(),
            block: Block::default(),
            spare: None,
        }
    }

    pub(super) fn streams(&self) -> Streams {
        self.streams
    }

    pub(super) fn position(&self) -> u64 {
        self.position
    }

    pub(super) fn last_mark(&self) -> u64 {
        self.last_mark
    }

    /// Goes on from a block's mark at bit `position`, whatever came before it.
    pub(super) fn jump_to_block(&mut self, position: u64) {
        self.unit = Unit::Mark;
        self.position = position;
        self.level = Level::MAX;
        self.stream_checksum = None;
    }

    /// Takes back a block that is written, for its buffers.
    pub(super) fn recycle(&mut self, block: Option<Block>) {
        self.spare = block;
    }

    /// Reads on from `input[*consumed]`, which is the byte of the last bit read if that did not end one.
    pub(super) fn next(
        &mut self,
        input: &[u8],
        consumed: &mut usize,
        kind: Input,
    ) -> Result<Event> {
        loop {
            let rest = &input[*consumed..];
            if matches!(self.unit, Unit::FirstHeader | Unit::NextHeader) {
                match self.read_header(rest, kind)? {
                    Some(event) => return Ok(event),
                    None => *consumed += self.level.header().len(),
                }
                continue;
            }
            let mut reader = Reader::new(rest).zero_padded();
            reader.skip(self.position % 8)?;
            let mut settled = reader.position();
            let outcome = self.read_units(&mut reader, &mut settled);
            self.position += settled - self.position % 8;
            *consumed += (settled / 8) as usize;
            match outcome {
                _ if reader.overrun() > 0 && kind == Input::Partial => {
                    return Ok(Event::NeedsInput);
                }
                _ if reader.overrun() > 0 => return Err(Error::truncated(input.len())),
                // It belongs to no block. Like a header's, its offset counts from what has been consumed.
                Err(Error::Corrupt { reason: WRONG_STREAM_CHECKSUM, .. }) => {
                    let offset = (self.position % 8 + u64::from(MARK_BITS)) / 8;
                    return Err(Error::corrupt(offset as usize, WRONG_STREAM_CHECKSUM));
                }
                Err(Error::Corrupt { reason, .. }) => {
                    let offset = (self.position + reader.position() - settled) / 8;
                    self.blocks = self.blocks.saturating_add((self.unit == Unit::Mark).into());
                    return Err(Place { block: self.blocks, offset }.error(reason));
                }
                Err(error) => return Err(error),
                Ok(Some(block)) => return Ok(Event::Block(block)),
                Ok(None) if self.streams == Streams::First => return Ok(Event::Finished),
                Ok(None) => {}
            }
        }
    }

    /// Starts a stream, or says why not.
    fn read_header(&mut self, input: &[u8], kind: Input) -> Result<Option<Event>> {
        if let Some(level) = input.first_chunk().and_then(|&header| Level::from_header(header)) {
            self.level = level;
            self.stream_checksum = Some(0);
            self.position += 8 * level.header().len() as u64;
            self.unit = Unit::Mark;
            return Ok(None);
        }
        match (SIGNATURE.starts_with(input), kind, self.unit) {
            (true, Input::Partial, _) => Ok(Some(Event::NeedsInput)),
            (true, Input::Last, Unit::NextHeader) if input.is_empty() => Ok(Some(Event::Finished)),
            (true, Input::Last, _) => Err(Error::truncated(input.len())),
            (false, _, Unit::NextHeader) => Ok(Some(Event::Finished)),
            (false, ..) => Err(Error::corrupt(0, "not a bzip2 stream")),
        }
    }

    /// Reads to the end of a block or of the stream. `settled` follows the last unit that lay within the input.
    fn read_units(&mut self, reader: &mut Reader<'_>, settled: &mut u64) -> Result<Option<Block>> {
        if self.unit == Unit::Mark {
            self.last_mark = self.position;
            let mark = reader.read(MARK_BITS)?;
            if mark == END_MARK {
                return self.read_end(reader, settled).map(|()| None);
            } else if mark != BLOCK_MARK {
                return Err(reader.corrupt("neither a block nor the end of the stream starts here"));
            }
            self.read_block_header(reader)?;
            settle(reader, settled)?;
            self.blocks = self.blocks.saturating_add(1);
            self.block.place = Place { block: self.blocks, offset: self.position / 8 };
            self.stream_checksum =
                self.stream_checksum.map(|sum| checksum::fold(sum, self.block.checksum));
            self.unit = Unit::Tables;
        }
        if self.unit == Unit::Tables {
            self.tables.read(reader, settled)?;
            self.unit = Unit::Symbols;
        }
        accelerated(
            #[inline(always)]
            || self.read_symbols(reader, settled),
        )?;
        self.unit = Unit::Mark;
        Ok(Some(core::mem::replace(&mut self.block, self.spare.take().unwrap_or_default())))
    }

    fn read_end(&mut self, reader: &mut Reader<'_>, settled: &mut u64) -> Result<()> {
        let stored = reader.read(CHECKSUM_BITS)? as u32;
        if self.stream_checksum.is_some_and(|sum| sum != stored) {
            return Err(reader.corrupt(WRONG_STREAM_CHECKSUM));
        }
        reader.align();
        settle(reader, settled)?;
        self.unit = Unit::NextHeader;
        Ok(())
    }

    fn read_block_header(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        let block = &mut self.block;
        block.restart(self.level);
        block.checksum = reader.read(CHECKSUM_BITS)? as u32;
        if reader.read_bit()? {
            return Err(
                reader.corrupt("randomised blocks, which bzip2 0.9.0 wrote, are not supported")
            );
        }
        block.row = reader.read(ROW_BITS)? as usize;
        let members =
            |map: u64| (0..MAP_BITS as u8).filter(move |&at| map << at >> (MAP_BITS - 1) & 1 != 0);
        for range in members(reader.read(MAP_BITS)?) {
            block
                .used
                .extend(members(reader.read(MAP_BITS)?).map(|low| range * MAP_BITS as u8 + low));
        }
        if block.used.is_empty() {
            return Err(reader.corrupt("the block uses no byte"));
        }
        self.tables.start(reader, block.used.len() + usize::from(RUN_DIGITS))
    }

    #[inline(always)]
    fn read_symbols(&mut self, shared: &mut Reader<'_>, settled: &mut u64) -> Result<()> {
        let end_of_block = self.block.used.len() as u32 + 1;
        // No symbol stands for less than a byte.
        let most = self.level.block_size();
        let symbols = &mut self.block.symbols;
        let room = (most + GROUP_LEN).min(self.tables.selector_count() * GROUP_LEN);
        memory::reserve(symbols, room.saturating_sub(symbols.len()))?;
        // A copy stays in registers.
        let mut reader = shared.clone();
        let outcome = loop {
            let mut group = [0; GROUP_LEN];
            let len = match self.tables.read_group(
                symbols.len() / GROUP_LEN,
                end_of_block,
                &mut reader,
                &mut group,
            ) {
                Ok(len) if symbols.len() + len > most => break Err(reader.corrupt(Block::TOO_LONG)),
                Ok(len) => len,
                Err(error) => break Err(error),
            };
            if let Err(error) = settle(&reader, settled) {
                break Err(error);
            }
            symbols.extend_from_slice(&group);
            if len < GROUP_LEN {
                symbols.truncate(symbols.len() - GROUP_LEN + len);
                break Ok(());
            }
        };
        *shared = reader;
        outcome
    }
}
