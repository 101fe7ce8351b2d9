//! One job of the encoder: a chunk of text, and everything that codes it.

use alloc::vec::Vec;

use codec::{memory, pool::Job};

use super::block::{self, Block, Finality, STORED_OVERHEAD, Writer};
use super::lazy::LazyParser;
use super::optimal::OptimalParser;
use super::split;
use super::text::Text;
use super::tokens::{Counts, Parse, Stretch};
use crate::format::WINDOW;
use crate::{Dialect, Error, Level, Result, Threads};

/// What follows the text that a run of the job codes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Boundary {
    /// Another chunk, which starts on a byte.
    #[default]
    Chunk,
    /// More of this chunk, after an empty stored block.
    Flush,
    End,
}

#[derive(Debug, Default)]
pub(super) struct Chunk {
    level: Level,
    pub(super) text: Text,
    /// Where the text that is yet to be coded starts.
    uncoded: usize,
    pub(super) boundary: Boundary,
    lazy: LazyParser,
    pub(super) parse: Parse,
    coded: Vec<u8>,
    coded_len: Option<Result<usize>>,
}

impl Chunk {
    pub(super) fn restart(&mut self, level: Level, dialect: Dialect, history: &[u8]) -> Result<()> {
        self.level = level;
        self.uncoded = WINDOW;
        self.text.restart(history, dialect)
    }

    /// The bytes from the last run, after which more text may be added.
    pub(super) fn take_coded(&mut self) -> Result<&[u8]> {
        let len = self.coded_len.take().expect("the chunk has run")?;
        self.uncoded = self.text.end();
        Ok(&self.coded[..len])
    }

    /// Parses the uncoded text, and returns a block for each of the parse's stretches.
    pub(super) fn plan(&mut self, optimal: &mut OptimalParser) -> Result<Vec<Block>> {
        let range = self.uncoded..self.text.end();
        self.text.seal(self.boundary == Boundary::Flush)?;
        self.parse.stretches.clear();
        if self.level == Level::STORE || range.is_empty() {
            let counts = Counts { litlen: [0; _], distance: [0; _] };
            let whole = Stretch { text: range.clone(), tokens: 0..0, counts };
            let block = if self.level == Level::STORE {
                Block::stored(range.len())
            } else {
                Block::plan(&whole)?
            };
            let is_needed = !range.is_empty() || self.boundary == Boundary::End;
            self.parse.stretches.extend(is_needed.then_some(whole));
            return Ok(Vec::from_iter(is_needed.then_some(block)));
        }
        let effort = self.level.effort();
        if range.start == WINDOW {
            self.lazy.restart(&self.text, effort)?;
        }
        self.lazy.parse(&self.text, range.clone(), effort, &mut self.parse)?;
        split::join(&mut self.parse.stretches)?;
        if effort.rounds > 0 {
            let follows_flush = range.start > WINDOW;
            if follows_flush && range.len() <= LazyParser::MAX_REVISITED {
                optimal.find_in_chains(&self.text, range.clone(), effort, &self.lazy)?;
            } else {
                optimal.find_in_trees(&self.text, range.clone(), effort)?;
            }
            optimal.improve(&self.text, range, effort, &mut self.parse)?;
        }
        memory::try_collect(self.parse.stretches.iter().map(Block::plan))
    }

    fn encode(&mut self, optimal: &mut OptimalParser) -> Result<usize> {
        let blocks = self.plan(optimal)?;
        let most =
            blocks.iter().map(|block| block.bits.div_ceil(8)).sum::<usize>() + 2 * STORED_OVERHEAD;
        memory::lengthen(&mut self.coded, 0, most)?;
        let mut writer = Writer::from_slice(&mut self.coded);
        for (block, stretch) in blocks.iter().zip(&self.parse.stretches) {
            let is_last = self.boundary == Boundary::End && stretch.text.end == self.text.end();
            let finality = if is_last { Finality::Last } else { Finality::More };
            writer = block.write(
                writer,
                &self.text.bytes()[stretch.text.clone()],
                &self.parse.tokens[stretch.tokens.clone()],
                finality,
            )?;
        }
        if self.boundary == Boundary::Flush
            || (self.boundary == Boundary::Chunk && !writer.position().is_multiple_of(8))
        {
            block::write_stored(&mut writer, &[], Finality::More)?;
        }
        Ok(writer.finish()?.into_written().len())
    }
}

impl Job for Chunk {
    type Tools = OptimalParser;

    fn run(&mut self, optimal: &mut OptimalParser, _: Threads) {
        if !matches!(self.coded_len, Some(Ok(_))) {
            self.coded_len = Some(self.encode(optimal));
        }
    }

    /// After a flush, the links have moved on, and a second try could give other bytes.
    fn ran_out_of_memory(&self) -> bool {
        self.uncoded == WINDOW && matches!(self.coded_len, Some(Err(Error::OutOfMemory { .. })))
    }

    fn undo(&mut self) {
        self.parse = Parse::default();
    }
}
