//! Reading a stream into its text and its tokens, a segment at a time. It can stop after any token.

use alloc::{boxed::Box, vec::Vec};

use codec::cpu::accelerated;
use codec::matching::{SLACK, repeat, repeat_with_slack};
use codec::memory::push;

use super::alphabets::{
    DISTANCE_SYMBOLS, DISTANCES, END_OF_BLOCK, FIXED_LENGTHS, LENGTHS, LITLEN_SYMBOLS,
    LONG_SPELLING, MAX_LEN,
};
use super::header::{Header, Source};
use super::table::Table;
use super::{Block, Kind, Segment, Token};
use crate::{Error, Output, Result};

/// Why reading came to an end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The stream is complete.
    End,
    /// The input ran out.
    Starved,
    /// The text has no more room.
    Full,
    /// What comes next is not DEFLATE.
    Fault(Error),
}

/// No token has more bits: two codewords, and their extra bits.
const MAX_TOKEN_BITS: u32 = 48;

#[derive(Clone, Debug)]
struct Tables {
    litlen: Table<{ 1 << 11 }, LITLEN_SYMBOLS>,
    distance: Table<{ 1 << 8 }, DISTANCE_SYMBOLS>,
    are_fixed: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Reader {
    /// The block that the last segment left unfinished.
    pub(crate) open: Option<Block>,
    /// How many bits of the input have been read.
    pub(crate) position: u64,
    tables: Box<Tables>,
}

impl Default for Reader {
    fn default() -> Self {
        let tables = Tables { litlen: Table::new(), distance: Table::new(), are_fixed: false };
        Self { open: None, position: 0, tables: Box::new(tables) }
    }
}

impl Reader {
    pub(crate) fn restart(&mut self) {
        self.open = None;
        self.position = 0;
    }

    /// Reads the next segment, unless even its block's header cannot be read. `text` holds the stream's earlier text from
    /// `floor` on. The reason to stop is `None` if another block follows.
    pub(crate) fn segment(
        &mut self,
        input: &[u8],
        text: &mut Output<'_>,
        floor: usize,
        mut tokens: Option<&mut Vec<Token>>,
    ) -> Result<(Option<Segment>, Option<Stop>)> {
        let mut source = Source::new(input);
        if source.seek(self.position).is_err() {
            return Ok((None, Some(Stop::Starved)));
        }
        let is_resumed = self.open.is_some();
        let block = match self.open.take().map_or_else(|| self.start_block(&mut source), Ok) {
            Ok(block) => block,
            Err(Error::Truncated { .. }) => return Ok((None, Some(Stop::Starved))),
            Err(fault) => return Ok((None, Some(Stop::Fault(fault)))),
        };
        let token_count =
            |tokens: &Option<&mut Vec<Token>>| tokens.as_ref().map_or(0, |all| all.len());
        let first_token = token_count(&tokens);
        let start = text.len();
        let mut long_spellings = Vec::new();
        let stop = match (&block.kind, tokens.as_deref_mut()) {
            (&Kind::Stored { len, .. }, tokens) => stored(input, &mut source, len, text, tokens)?,
            (_, None) => self.tables.read(&mut source, text, floor, |_, _| Ok(()))?,
            (_, Some(tokens)) => self.tables.read(
                &mut source,
                text,
                floor,
                #[inline(always)]
                |token, is_long_spelling| {
                    if is_long_spelling {
                        push(&mut long_spellings, tokens.len())?;
                    }
                    push(tokens, token)
                },
            )?,
        };
        let mut segment = Segment {
            block,
            is_resumed,
            is_closed: stop.is_none(),
            tokens: first_token..token_count(&tokens),
            text: start..text.len(),
            long_spellings,
            padding: 0,
        };
        if segment.ends_stream() {
            segment.padding = read_padding(&mut source)?;
        }
        self.open = segment.rest();
        self.position = source.position();
        let stop = stop.or(segment.ends_stream().then_some(Stop::End));
        Ok((Some(segment), stop))
    }

    fn start_block(&mut self, source: &mut Source<'_>) -> Result<Block> {
        let is_last = source.read_bit()?;
        let kind = match source.read(2)? {
            0 => {
                let padding = read_padding(source)?;
                let len = source.read(u16::BITS)? as u16;
                if source.read(u16::BITS)? as u16 != !len {
                    return Err(source.corrupt("a stored block's length fails its check"));
                }
                Kind::Stored { padding, len: len.into() }
            }
            1 => Kind::Fixed,
            2 => Kind::Dynamic(Header::read(source)?),
            _ => return Err(source.corrupt("a block is of no known type")),
        };
        let lengths = match &kind {
            Kind::Dynamic(header) => Some(&header.lengths),
            Kind::Fixed if !self.tables.are_fixed => Some(&FIXED_LENGTHS),
            Kind::Fixed | Kind::Stored { .. } => None,
        };
        if let Some(lengths) = lengths {
            self.tables.litlen.build(&lengths.litlen);
            self.tables.distance.build(&lengths.distance);
            self.tables.are_fixed = matches!(kind, Kind::Fixed);
        }
        Ok(Block { is_last, kind })
    }
}

fn read_padding(source: &mut Source<'_>) -> Result<u8> {
    source.read((source.position().wrapping_neg() % 8) as u32).map(|bits| bits as u8)
}

fn stored(
    input: &[u8],
    source: &mut Source<'_>,
    len: usize,
    text: &mut Output<'_>,
    tokens: Option<&mut Vec<Token>>,
) -> Result<Option<Stop>> {
    let start = source.bytes_read();
    let there = len.min(input.len() - start);
    let taken = there.min(text.room());
    text.extend(&input[start..][..taken])?;
    source.seek(8 * (start + taken) as u64)?;
    if let Some(tokens) = tokens.filter(|_| taken > 0) {
        push(tokens, Token::plain(taken))?;
    }
    Ok((taken < len).then_some(if taken < there { Stop::Full } else { Stop::Starved }))
}

impl Tables {
    /// Reads tokens up to the block's end, or else says why it stopped.
    fn read(
        &self,
        source: &mut Source<'_>,
        text: &mut Output<'_>,
        floor: usize,
        mut keep: impl FnMut(Token, bool) -> Result<()>,
    ) -> Result<Option<Stop>> {
        /// The text grows by this much at a time.
        const STEP: usize = 4 << 10;

        loop {
            let mut at = text.len();
            let limit = text.limit();
            let buffer = text.window(STEP)?;
            let can_grow = buffer.len() < limit;
            let stop = accelerated(
                #[inline(always)]
                || self.fill(source, &mut buffer[floor..], floor, &mut at, &mut keep),
            );
            text.set_len(at);
            if !(can_grow && stop == Ok(Some(Stop::Full))) {
                return stop;
            }
        }
    }

    /// The same, as far as `buffer` goes. It starts at `floor` in the text, of which `end` is the length.
    #[inline(always)]
    fn fill(
        &self,
        outer_source: &mut Source<'_>,
        buffer: &mut [u8],
        floor: usize,
        end: &mut usize,
        keep: &mut impl FnMut(Token, bool) -> Result<()>,
    ) -> Result<Option<Stop>> {
        // Local copies stay in registers.
        let mut source = outer_source.clone();
        let mut at = *end - floor;
        let fault = |source: &Source<'_>, reason| match source.buffered() {
            ..MAX_TOKEN_BITS => Some(Stop::Starved),
            _ => Some(Stop::Fault(source.corrupt(reason))),
        };
        let stop = loop {
            source.refill()?;
            let bits = source.window();
            let (symbol, mut width) = self.litlen.look_up(bits);
            if width.wrapping_sub(1) >= source.buffered() {
                break fault(&source, "a codeword stands for no symbol");
            } else if symbol < END_OF_BLOCK {
                let Some(slot) = buffer.get_mut(at) else { break Some(Stop::Full) };
                *slot = symbol as u8;
                at += 1;
                source.consume(width);
                keep(Token::LITERAL, false)?;
                continue;
            } else if symbol == END_OF_BLOCK {
                source.consume(width);
                break None;
            }
            let value = |least: u16, extra_bits: u8, width: &mut u32| {
                let extra = (bits >> *width) as usize & !(usize::MAX << extra_bits);
                *width += u32::from(extra_bits);
                usize::from(least) + extra
            };
            let Some(bucket) = LENGTHS.get(symbol - END_OF_BLOCK - 1) else {
                break fault(&source, "a length's symbol is out of range");
            };
            let len = value(bucket.least, bucket.extra_bits, &mut width);
            let (distance_symbol, distance_width) = self.distance.look_up(bits >> width);
            let Some(bucket) = DISTANCES.get(distance_symbol).filter(|_| distance_width > 0) else {
                break fault(&source, "a codeword stands for no distance");
            };
            width += distance_width;
            let distance = value(bucket.least, bucket.extra_bits, &mut width);
            if width > source.buffered() || distance > at {
                break fault(&source, "a copy starts before the stream");
            } else if at + len + SLACK <= buffer.len() {
                repeat_with_slack(buffer, at, distance, len as u32);
            } else if at + len <= buffer.len() {
                repeat(buffer, at, distance, len);
            } else {
                break Some(Stop::Full);
            }
            at += len;
            source.consume(width);
            keep(Token::copy(len, distance), len == MAX_LEN && symbol == LONG_SPELLING)?;
        };
        *outer_source = source;
        *end = floor + at;
        Ok(stop)
    }
}
