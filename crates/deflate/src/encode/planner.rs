//! Choosing the parser for each run of a chunk's text, and planning its blocks.

use alloc::vec::Vec;
use core::ops::Range;

use codec::memory;

use super::block::Block;
use super::lazy::LazyParser;
use super::messages::MessageParser;
use super::optimal::OptimalParser;
use super::quick::{Keys, QuickParser};
use super::split;
use super::text::Text;
use super::tokens::{Parse, Stretch};
use crate::format::WINDOW;
use crate::{Level, Result};

/// Which parser knows a chunk's text so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Started {
    #[default]
    None,
    Messages,
    /// The level's parser of long text. It keeps the rest of the chunk, since its memory is spent by then.
    Long,
}

#[derive(Debug, Default)]
pub(super) struct Planner {
    pub(super) level: Level,
    started: Started,
    messages: MessageParser,
    quick: QuickParser,
    lazy: LazyParser,
    pub(super) parse: Parse,
}

impl Planner {
    pub(super) fn restart(&mut self, level: Level) {
        self.level = level;
        self.started = Started::None;
    }

    pub(super) fn may_slide(&self) -> bool {
        self.started != Started::Long
    }

    /// Follows a text that has slid by `distance`, and frees what an earlier chunk needed for long text.
    pub(super) fn slide(&mut self, distance: usize) {
        match self.started {
            Started::Messages if self.level == Level::QUICK => self.quick.slide(distance),
            Started::Messages => self.messages.slide(distance),
            Started::None | Started::Long => {}
        }
        self.lazy = LazyParser::default();
        if self.parse.tokens.len() > 2 * MessageParser::MAX_LEN {
            self.parse = Parse::default();
        }
    }

    /// Parses `range`, which is not empty, and returns a block for each of the parse's stretches.
    pub(super) fn plan(
        &mut self,
        text: &Text,
        range: Range<usize>,
        optimal: &mut OptimalParser,
    ) -> Result<Vec<Block>> {
        if self.level == Level::QUICK {
            return self.plan_quickly(text, range);
        }
        let effort = self.level.effort();
        if effort.rounds == 0 && self.is_message(text, &range) {
            if self.start(Started::Messages) {
                self.messages.restart(text);
            }
            self.messages.parse(text, range, effort, &mut self.parse)?;
            return self.plan_blocks(Block::plan);
        }
        if self.start(Started::Long) {
            self.lazy.restart(text, effort)?;
        }
        self.lazy.parse(text, range.clone(), effort, &mut self.parse)?;
        split::join(&mut self.parse.stretches)?;
        if effort.rounds > 0 {
            let follows_flush = range.start > WINDOW;
            if follows_flush && range.len() <= LazyParser::MAX_REVISITED {
                optimal.find_in_chains(text, range.clone(), effort, &self.lazy)?;
            } else {
                optimal.find_in_trees(text, range.clone(), effort)?;
            }
            optimal.improve(text, range, effort, &mut self.parse)?;
        }
        self.plan_blocks(Block::plan)
    }

    fn plan_quickly(&mut self, text: &Text, range: Range<usize>) -> Result<Vec<Block>> {
        let is_fixed = self.takes_fixed_code(text, &range);
        self.start_quick_parser(text, &range)?;
        self.quick.parse(text, range, self.level.effort(), &mut self.parse)?;
        split::join(&mut self.parse.stretches)?;
        self.plan_blocks(if is_fixed {
            |stretch| Ok(Block::stored_or_fixed(stretch))
        } else {
            Block::plan
        })
    }

    /// Whether `range` gets no codes of its own. At the quick level, building them for little text would take longer than
    /// all the rest.
    pub(super) fn takes_fixed_code(&self, text: &Text, range: &Range<usize>) -> bool {
        /// For text that is no message.
        const MAX_FIXED_LEN: usize = 2 << 10;

        self.level == Level::QUICK && (range.len() <= MAX_FIXED_LEN || self.is_message(text, range))
    }

    pub(super) fn start_quick_parser(
        &mut self,
        text: &Text,
        range: &Range<usize>,
    ) -> Result<&mut QuickParser> {
        let (parser, keys) = if self.takes_fixed_code(text, range) && self.started != Started::Long
        {
            (Started::Messages, Keys::OF_MESSAGES)
        } else {
            (Started::Long, Keys::OF_LONG_TEXT)
        };
        if self.start(parser) {
            self.quick.restart(text, range.start, keys)?;
        }
        Ok(&mut self.quick)
    }

    /// Whether `range` is short, has a history or will be one, and follows no long text in its chunk.
    fn is_message(&self, text: &Text, range: &Range<usize>) -> bool {
        let has_history = text.start() < range.start;
        range.len() <= MessageParser::MAX_LEN
            && (has_history || text.is_open())
            && self.started != Started::Long
    }

    /// Gives the text to `parser`, and says whether it is new to it.
    fn start(&mut self, parser: Started) -> bool {
        core::mem::replace(&mut self.started, parser) != parser
    }

    fn plan_blocks(&self, plan: fn(&Stretch) -> Result<Block>) -> Result<Vec<Block>> {
        let mut blocks = memory::with_capacity(self.parse.stretches.len())?;
        for stretch in &self.parse.stretches {
            blocks.push(plan(stretch)?);
        }
        Ok(blocks)
    }
}
