//! The blocks of a stream. A header or a token is read whole or not at all, so reading can stop at any byte.
//!
//! This careful loop takes the ends of the buffers and the rare tokens, and leaves the rest to [`fast`].

use core::ops::ControlFlow;

use codec::cpu::accelerated;

use super::codes::Codes;
use super::fast;
use super::reader::Reader;
use super::table::Entry;
use crate::format::{DYNAMIC, FIXED, STORED};
use crate::{Dialect, Error, Output, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Header,
    Stored { left: usize },
    Tokens,
    Finished,
}

/// A header, or a token.
enum Item {
    Start(State),
    Literal(u8),
    Copy { length: usize, distance: usize },
    EndOfBlock,
}

#[derive(Debug)]
pub(super) struct Blocks {
    dialect: Dialect,
    state: State,
    is_last: bool,
    /// How many bits of the next byte are read.
    skip: u32,
    /// Where this stream starts in all the output. No copy reaches into a gzip member before it.
    origin: u64,
    codes: Codes,
}

impl Blocks {
    pub(super) fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            state: State::Header,
            is_last: false,
            skip: 0,
            origin: 0,
            codes: Codes::default(),
        }
    }

    /// Starts a stream at the end of `output`.
    pub(super) fn restart(&mut self, output: &Output<'_>) {
        self.state = State::Header;
        self.skip = 0;
        self.origin = output.drained() + output.len() as u64;
    }

    pub(super) fn are_finished(&self) -> bool {
        self.state == State::Finished
    }

    /// Reads on from `input[*at]`, to the end of the stream or until `output` holds `pause_at`. After
    /// [`Error::Truncated`], it can go on with more input.
    ///
    /// At exactly `pause_at` it still reads what gives no bytes, and beyond it nothing. So, as with zlib, a buffer of the
    /// data's size suffices to reach the end, and some input is left for as long as there are bytes that did not fit.
    pub(super) fn read(
        &mut self,
        input: &[u8],
        at: &mut usize,
        dictionary: &[u8],
        output: &mut Output<'_>,
        pause_at: usize,
    ) -> Result<()> {
        let mut position = 8 * *at as u64 + u64::from(self.skip);
        let mut outcome = Ok(ControlFlow::Continue(()));
        while outcome == Ok(ControlFlow::Continue(())) && !self.are_finished() {
            outcome = match self.state {
                State::Stored { left } => {
                    self.copy_stored(left, input, &mut position, output, pause_at)
                }
                _ => self.read_coded(input, &mut position, dictionary, output, pause_at),
            };
        }
        if self.are_finished() {
            position = position.next_multiple_of(8);
        }
        *at = (position / 8) as usize;
        self.skip = (position % 8) as u32;
        outcome.map(drop)
    }

    fn end_block(&mut self) {
        self.state = if self.is_last { State::Finished } else { State::Header };
    }

    fn copy_stored(
        &mut self,
        left: usize,
        input: &[u8],
        position: &mut u64,
        output: &mut Output<'_>,
        pause_at: usize,
    ) -> Result<ControlFlow<()>> {
        let rest = &input[(*position / 8) as usize..];
        let len = left.min(rest.len()).min(pause_at.saturating_sub(output.len()));
        output.extend_to_limit(&rest[..len])?;
        *position += 8 * len as u64;
        if len < left {
            self.state = State::Stored { left: left - len };
            let is_paused = len < rest.len();
            return is_paused
                .then_some(ControlFlow::Break(()))
                .ok_or(Error::truncated(input.len()));
        }
        self.end_block();
        Ok(ControlFlow::Continue(()))
    }

    /// Takes as many tokens as the fast loop can, and then one item.
    fn read_coded(
        &mut self,
        input: &[u8],
        position: &mut u64,
        dictionary: &[u8],
        output: &mut Output<'_>,
        pause_at: usize,
    ) -> Result<ControlFlow<()>> {
        let floor = self.origin.saturating_sub(output.drained()) as usize;
        if self.state == State::Tokens
            && output.len() < pause_at
            && fast::has_input(input, *position)
        {
            /// A short stream should not pay for clearing a long buffer, and few expand more than this.
            const USUAL_RATIO: usize = 8;

            let len = output.len();
            let wanted =
                (pause_at - len).min(input.len().saturating_mul(USUAL_RATIO)) + fast::OUTPUT_MARGIN;
            let window = output.window(wanted)?;
            let end = window.len().min(len + wanted);
            let mut filled = len - floor;
            accelerated(
                #[inline(always)]
                || {
                    fast::read_tokens(
                        self.codes.tables(self.dialect),
                        input,
                        position,
                        &mut window[floor..end],
                        &mut filled,
                    );
                },
            );
            output.set_len(floor + filled);
        }
        if output.len() > pause_at {
            return Ok(ControlFlow::Break(()));
        }

        let mut reader = Reader::new(input).zero_padded();
        reader.seek(*position)?;
        let item = if self.state == State::Header {
            self.read_header(&mut reader)
        } else {
            self.read_token(&mut reader)
        };
        if reader.overrun() > 0 {
            return Err(Error::truncated(input.len()));
        }
        match item? {
            Item::Literal(_) | Item::Copy { .. } if output.len() == pause_at => {
                return Ok(ControlFlow::Break(()));
            }
            Item::Start(state) => self.state = state,
            Item::Literal(byte) => output.push(byte)?,
            Item::EndOfBlock => self.end_block(),
            Item::Copy { length, distance } => {
                let beyond = distance.saturating_sub(output.len() - floor);
                let start = dictionary.len().checked_sub(beyond);
                let start =
                    start.ok_or_else(|| reader.corrupt("a copy reaches back beyond the start"))?;
                output.extend_to_limit(&dictionary[start..][..beyond.min(length)])?;
                output.repeat_to_limit(distance, length.saturating_sub(beyond))?;
            }
        }
        *position = reader.position();
        Ok(ControlFlow::Continue(()))
    }

    fn read_header(&mut self, reader: &mut Reader<'_>) -> Result<Item> {
        self.is_last = reader.read_bit()?;
        match reader.read(2)? {
            STORED => {
                reader.align();
                let len = reader.read(u16::BITS)? as u16;
                if reader.read(u16::BITS)? as u16 != !len {
                    return Err(reader.corrupt("a stored block's length and its complement differ"));
                }
                return Ok(Item::Start(State::Stored { left: len.into() }));
            }
            FIXED => self.codes.set_fixed(self.dialect)?,
            DYNAMIC => self.codes.read(reader, self.dialect)?,
            _ => return Err(reader.corrupt("a block has the reserved type")),
        }
        Ok(Item::Start(State::Tokens))
    }

    fn read_token(&self, reader: &mut Reader<'_>) -> Result<Item> {
        let tables = self.codes.tables(self.dialect);
        let (entry, value) = tables.litlen.read(reader)?;
        if entry.has(Entry::LITERAL) {
            Ok(Item::Literal(value as u8))
        } else if entry.is(Entry::END) {
            Ok(Item::EndOfBlock)
        } else {
            let length = if entry.is_rare_length() { value } else { entry.length() };
            Ok(Item::Copy { length, distance: tables.distance.read(reader)?.1 })
        }
    }
}
