//! The corrections of a piece: all that it takes to write a stream's bits again, given its text.
//!
//! One set of functions serves both directions, so the two cannot drift apart. An encoder passes each true value, a decoder
//! passes none, and both go on with what comes back.

mod builders;
mod extent;
mod marks;
mod model;
mod surprises;
mod tables;
mod tokens;

use alloc::vec::Vec;

use codec::memory::push;
use entropy_arith::binary::BitCoder;

use crate::history::{History, Text};
use crate::replay::Stretch;
use crate::stream::alphabets::{Counts, END_OF_BLOCK, LONG_SPELLING, MAX_LEN};
use crate::stream::header::Header;
use crate::stream::{Block, Kind, Segment, Token};
use crate::{Result, Writer};
use builders::Builder;
pub(crate) use extent::is_flush;
use extent::{Extent, Extents};
use model::{Channel, Decision, Model, OUT_OF_RANGE};
pub(crate) use tokens::Detect;
use tokens::Tokens;

/// The range coder's last bytes are left out if they are zeros, up to so many.
pub(crate) const MAX_OMITTED: usize = 16;

/// All that the two sides learn, from piece to piece and from stream to stream.
#[derive(Clone, Debug)]
pub(crate) struct Corrections {
    model: Model,
    tokens: Tokens,
    extents: Extents,
    builder: Builder,
    /// The block that the last piece left unfinished.
    open: Option<Block>,
    /// The last block's kind, as a context.
    last_kind: u8,
}

/// Where the next segment starts in the history.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    pub(crate) at: usize,
    pub(crate) index: usize,
}

impl Corrections {
    pub(crate) fn new() -> Result<Self> {
        Ok(Self {
            model: Model::new()?,
            tokens: Tokens::new()?,
            extents: Extents::default(),
            builder: Builder::default(),
            open: None,
            last_kind: 0,
        })
    }

    pub(crate) fn writer(&self) -> Writer {
        self.tokens.replay.writer()
    }

    /// Codes whether a piece starts a stream.
    pub(crate) fn start_piece(
        &mut self,
        coder: &mut impl BitCoder,
        starts_stream: bool,
    ) -> Result<bool> {
        let mut channel = Channel { model: &mut self.model, coder };
        let starts_stream = channel.plain_flag(Decision::StartsStream, 0, starts_stream)?;
        if starts_stream {
            self.open = None;
            self.last_kind = 0;
            self.extents.start_stream();
            self.tokens.start_stream()?;
        }
        Ok(starts_stream)
    }

    /// Follows the history when it loses its first `len` bytes.
    pub(crate) fn slide(&mut self, len: usize) {
        self.tokens.slide(len);
    }

    /// Codes the segment at `cursor`, if the piece has another. An encoder passes all those that are left.
    pub(crate) fn segment(
        &mut self,
        coder: &mut impl BitCoder,
        history: &mut History,
        cursor: Cursor,
        segments: &[Segment],
        detect: Detect<'_>,
    ) -> Result<Option<Segment>> {
        let channel = &mut Channel { model: &mut self.model, coder };
        let actual = segments.first();
        let left = history.text.len() - cursor.at;
        if left == 0
            && !channel.plain_flag(Decision::HasSegment, self.last_kind, actual.is_some())?
        {
            return Ok(None);
        }
        let is_resumed = self.open.is_some();
        let mut block = match self.open.take() {
            Some(block) => block,
            None => code_kind(channel, &mut self.last_kind, actual.map(|actual| &actual.block))?,
        };
        let extent = match &mut block.kind {
            &mut Kind::Stored { len, .. } if is_resumed => Extent::Bytes(len),
            Kind::Stored { len, .. } => {
                let declared = actual.map(|actual| {
                    actual.text.len() + actual.rest().map_or(0, |rest| stored_len(&rest))
                });
                let extent = self.extents.code(channel, true, left, declared.map(Extent::Bytes))?;
                let (Extent::Bytes(count) | Extent::Tokens(count)) = extent;
                *len = Some(count).filter(|&count| count <= u16::MAX.into()).ok_or(OUT_OF_RANGE)?;
                extent
            }
            Kind::Fixed | Kind::Dynamic(_) => {
                let described =
                    actual.map(|actual| self.extents.describe(actual, segments.get(1), left));
                self.extents.code(channel, false, left, described)?
            }
        };
        let (len, end) = match extent {
            Extent::Bytes(len) => (len.min(left), usize::MAX),
            Extent::Tokens(count) => (left, cursor.index + count),
        };
        let text = Text { bytes: &history.text, offset: history.offset, limit: cursor.at + len };
        let mut stretch = Stretch { text, at: cursor.at, index: cursor.index, end };
        self.tokens.replay.start_block(text, cursor.at);
        let is_closed = if let Kind::Stored { len: declared, .. } = block.kind {
            pass_stored(&mut self.tokens, &mut stretch, &mut history.tokens)?;
            declared == len
        } else {
            self.tokens.code(channel, &mut stretch, &mut history.tokens, detect)?;
            stretch.at < history.text.len()
                || channel.plain_flag(
                    Decision::IsClosed,
                    0,
                    actual.is_some_and(|actual| actual.is_closed),
                )?
        };
        let mut segment = Segment {
            block,
            is_resumed,
            is_closed,
            tokens: cursor.index..stretch.index,
            text: cursor.at..stretch.at,
            long_spellings: Vec::new(),
            padding: 0,
        };
        self.extents.record(&segment, extent);
        code_details(channel, &mut self.builder, history, &mut segment, actual)?;
        self.open = segment.rest();
        Ok(Some(segment))
    }
}

fn stored_len(block: &Block) -> usize {
    if let Kind::Stored { len, .. } = block.kind { len } else { 0 }
}

/// Takes the bytes of a stored block, up to the text's limit, as one token.
fn pass_stored(
    model: &mut Tokens,
    stretch: &mut Stretch<'_>,
    tokens: &mut Vec<Token>,
) -> Result<()> {
    let token = Token::plain(stretch.text.limit - stretch.at);
    if token.len() > 0 {
        if tokens.len() == stretch.index {
            push(tokens, token)?;
        }
        model.replay.accept(stretch.text, stretch.at, token, false);
        stretch.at += token.len();
        stretch.index += 1;
    }
    Ok(())
}

fn code_padding(channel: &mut Channel<'_, impl BitCoder>, padding: u8) -> Result<u8> {
    /// All of seven bits.
    const MAX: usize = 0x7F;

    let is_set = channel.choice(Decision::Padding, [[0; 4]], (padding != 0).into(), 1)? == 1;
    Ok(if is_set { channel.raw(padding.into(), MAX)? as u8 } else { 0 })
}

/// Codes a block's kind. The rest of its header depends on its tokens, and comes after them.
fn code_kind(
    channel: &mut Channel<'_, impl BitCoder>,
    last_kind: &mut u8,
    actual: Option<&Block>,
) -> Result<Block> {
    let actual = actual.map(|block| &block.kind);
    let padding =
        if let Some(&Kind::Stored { padding, .. }) = actual { Some(padding) } else { None };
    let (kind, context) =
        if channel.plain_flag(Decision::IsStored, *last_kind, padding.is_some())? {
            (Kind::Stored { padding: code_padding(channel, padding.unwrap_or(0))?, len: 0 }, 1)
        } else if channel.plain_flag(Decision::IsFixed, *last_kind, actual == Some(&Kind::Fixed))? {
            (Kind::Fixed, 2)
        } else {
            (Kind::Dynamic(Header::default()), 3)
        };
    *last_kind = context;
    Ok(Block { is_last: false, kind })
}

/// Codes what is left of a `segment` once its tokens are known.
fn code_details(
    channel: &mut Channel<'_, impl BitCoder>,
    builder: &mut Builder,
    history: &History,
    segment: &mut Segment,
    actual: Option<&Segment>,
) -> Result<()> {
    let tokens = &history.tokens[segment.tokens.clone()];
    let spelt_long = actual.map_or(&[][..], |actual| &actual.long_spellings);
    if !tokens.is_empty()
        && channel.plain_flag(Decision::LongSpelling, 0, !spelt_long.is_empty())?
    {
        for (index, token) in segment.tokens.clone().zip(tokens) {
            if token.is_copy()
                && token.len() == MAX_LEN
                && channel.plain_flag(
                    Decision::LongSpelling,
                    1,
                    spelt_long.binary_search(&index).is_ok(),
                )?
            {
                push(&mut segment.long_spellings, index)?;
            }
        }
    }
    if !segment.is_resumed {
        let contexts =
            [[(segment.text.end == history.text.len()).into(), tokens.is_empty().into(), 0, 0]];
        segment.block.is_last = channel.flag(
            Decision::IsLast,
            contexts,
            actual.is_some_and(|actual| actual.block.is_last),
        )?;
    }
    if let Kind::Dynamic(header) = &mut segment.block.kind
        && !segment.is_resumed
    {
        let mut counts = Counts::default();
        tokens.iter().fold(segment.text.start, |at, &token| {
            counts.add(token, history.text[at]);
            at + token.len()
        });
        counts.litlen[END_OF_BLOCK] = 1;
        counts.litlen[LONG_SPELLING] += segment.long_spellings.len() as u32;
        counts.litlen[LONG_SPELLING + 1] -= segment.long_spellings.len() as u32;
        let actual = actual.and_then(|actual| {
            if let Kind::Dynamic(header) = &actual.block.kind { Some(header) } else { None }
        });
        *header = tables::code(channel, builder, &counts, actual)?;
    }
    if segment.ends_stream() {
        segment.padding = code_padding(channel, actual.map_or(0, |actual| actual.padding))?;
    }
    Ok(())
}
