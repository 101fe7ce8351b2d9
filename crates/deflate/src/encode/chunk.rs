//! One job of the encoder: a chunk of text, and everything that codes it.

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

use codec::{memory, pool::Job};

use super::block::{self, Block, Finality, STORED_OVERHEAD, Writer};
use super::messages::MessageParser;
use super::optimal::OptimalParser;
use super::planner::Planner;
use super::text::Text;
use super::tokens::{Counts, Parse, Stretch};
use crate::format::{FIXED, WINDOW};
use crate::settings::Settings;
use crate::{Error, Level, Result, Threads};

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
    pub(super) text: Text,
    /// Where the text that is yet to be coded starts.
    uncoded: usize,
    pub(super) boundary: Boundary,
    is_flushed_before: bool,
    pub(super) planner: Planner,
    coded: Vec<u8>,
    coded_len: Option<Result<usize>>,
}

impl Chunk {
    pub(super) fn restart(&mut self, settings: &Settings, history: &[u8]) -> Result<()> {
        self.text.restart(history, settings)?;
        self.start_parsing(settings.level);
        Ok(())
    }

    /// Like [`restart`](Self::restart), with its own text as the history.
    pub(super) fn follow_itself(&mut self, level: Level) {
        self.text.slide();
        self.start_parsing(level);
    }

    fn start_parsing(&mut self, level: Level) {
        self.planner.restart(level);
        self.uncoded = WINDOW;
        self.is_flushed_before = false;
    }

    pub(super) fn uncoded_len(&self) -> usize {
        self.text.end() - self.uncoded
    }

    /// The text of the last run, and the bytes from it.
    pub(super) fn take_coded(&mut self) -> Result<(&[u8], &[u8])> {
        let len = self.coded_len.take().expect("the chunk has run")?;
        let start = core::mem::replace(&mut self.uncoded, self.text.end());
        Ok((&self.text.bytes()[start..self.uncoded], &self.coded[..len]))
    }

    /// Makes ready for more text after a flush. While it gets only messages, the chunk slides and stays small.
    pub(super) fn go_on(&mut self) {
        self.is_flushed_before = true;
        let len = self.text.end() - WINDOW;
        if !self.planner.may_slide() || len < MessageParser::MAX_LEN {
            return;
        }
        self.text.slide();
        self.uncoded = WINDOW;
        self.planner.slide(len);
        // A chunk before this one may have had long text. Storing never stops the sliding, so its text may be long too.
        if len < 2 * MessageParser::MAX_LEN {
            self.text.shrink_to(2 * MessageParser::MAX_LEN);
            self.coded.truncate(2 * MessageParser::MAX_LEN);
            self.coded.shrink_to_fit();
        }
    }

    /// Parses the uncoded text, and returns a block for each of the parse's stretches.
    pub(super) fn plan(&mut self, optimal: &mut OptimalParser) -> Result<Vec<Block>> {
        let range = self.uncoded..self.text.end();
        self.text.seal(self.boundary == Boundary::Flush)?;
        self.planner.parse.stretches.clear();
        let is_stored = self.planner.level == Level::STORE;
        if !is_stored && !range.is_empty() {
            return self.planner.plan(&self.text, range, optimal);
        }
        let whole = Stretch { text: range.clone(), tokens: 0..0, counts: Counts::NONE };
        let block =
            if is_stored { Block::stored(range.len()) } else { Block::stored_or_fixed(&whole) };
        let is_needed = !range.is_empty() || self.boundary == Boundary::End;
        self.planner.parse.stretches.extend(is_needed.then_some(whole));
        Ok(Vec::from_iter(is_needed.then_some(block)))
    }

    /// Codes a flushed message at the quick level, in one pass with no list of tokens.
    fn flush_quickly(&mut self, range: Range<usize>) -> Result<usize> {
        /// In the fixed code, a token takes at most an eighth more than its bytes.
        const EXPANSION_SHARE: usize = 8;

        let parser = self.planner.start_quick_parser(&self.text, &range)?;
        let most = range.len() + range.len() / EXPANSION_SHARE + 3 * STORED_OVERHEAD;
        memory::lengthen(&mut self.coded, 0, most)?;
        let mut writer = Writer::from_slice(&mut self.coded);
        block::start(&mut writer, FIXED, Finality::More)?;
        writer = parser.write(&self.text, range.clone(), writer)?;
        if writer.position() > Block::stored(range.len()).bits as u64 {
            writer = Writer::from_slice(&mut self.coded);
            block::write_stored(&mut writer, &self.text.bytes()[range], Finality::More)?;
        }
        block::write_stored(&mut writer, &[], Finality::More)?;
        Ok(writer.finish()?.into_written().len())
    }

    fn encode(&mut self, optimal: &mut OptimalParser) -> Result<usize> {
        let range = self.uncoded..self.text.end();
        if self.boundary == Boundary::Flush && !range.is_empty() {
            self.text.seal(true)?;
            if self.planner.takes_fixed_code(&self.text, &range) {
                return self.flush_quickly(range);
            }
        }
        let blocks = self.plan(optimal)?;
        let most =
            blocks.iter().map(|block| block.bits.div_ceil(8)).sum::<usize>() + block::MAX_PADDING;
        memory::lengthen(&mut self.coded, 0, most)?;
        let mut writer = Writer::from_slice(&mut self.coded);
        for (block, stretch) in blocks.iter().zip(&self.planner.parse.stretches) {
            let is_last = self.boundary == Boundary::End && stretch.text.end == self.text.end();
            let finality = if is_last { Finality::Last } else { Finality::More };
            writer = block.write(
                writer,
                &self.text.bytes()[stretch.text.clone()],
                &self.planner.parse.tokens[stretch.tokens.clone()],
                finality,
            )?;
        }
        match self.boundary {
            Boundary::Chunk => writer = block::pad_to_byte(writer)?,
            Boundary::Flush => block::write_stored(&mut writer, &[], Finality::More)?,
            Boundary::End => {}
        }
        Ok(writer.finish()?.into_written().len())
    }
}

/// It is boxed because each flush moves it several times.
impl Job for Box<Chunk> {
    type Tools = OptimalParser;

    fn run(&mut self, optimal: &mut OptimalParser, _: Threads) {
        if !matches!(self.coded_len, Some(Ok(_))) {
            self.coded_len = Some(self.encode(optimal));
        }
    }

    /// After a flush, the links have moved on, and a second try could give other bytes.
    fn ran_out_of_memory(&self) -> bool {
        !self.is_flushed_before && matches!(self.coded_len, Some(Err(Error::OutOfMemory { .. })))
    }

    fn undo(&mut self) {
        self.planner.restart(self.planner.level);
        self.planner.parse = Parse::default();
    }
}
