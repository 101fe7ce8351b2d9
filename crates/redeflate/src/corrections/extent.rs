//! Where a block ends. Writers end one when their buffer of tokens is full, or when they are flushed.

use entropy_arith::binary::BitCoder;

use super::model::{Channel, Decision, OUT_OF_RANGE};
use crate::Result;
use crate::history::MAX_PIECE;
use crate::stream::Segment;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extent {
    Tokens(usize),
    /// The writer could not see beyond so many bytes.
    Bytes(usize),
}

/// What the last blocks were like.
#[derive(Clone, Debug, Default)]
pub(super) struct Extents {
    token_count: usize,
    len: usize,
    /// The bytes since the last flush, and those between it and the one before.
    since_flush: usize,
    flush_interval: usize,
    last_choice: u8,
}

/// Whether `next` is the empty block with which a writer flushes.
pub(crate) fn is_flush(next: Option<&Segment>) -> bool {
    next.is_some_and(|next| next.text.is_empty())
}

impl Extents {
    pub(super) fn start_stream(&mut self) {
        self.since_flush = 0;
    }

    /// How an encoder describes `segment`, when `left` bytes of the piece remain at its start.
    pub(super) fn describe(
        &self,
        segment: &Segment,
        next: Option<&Segment>,
        left: usize,
    ) -> Extent {
        let len = segment.text.len();
        if len == 0 || len == left || len == self.len || is_flush(next) {
            Extent::Bytes(len)
        } else {
            Extent::Tokens(segment.tokens.len())
        }
    }

    /// Codes the extent of a block, which `is_stored` or not.
    pub(super) fn code(
        &mut self,
        channel: &mut Channel<'_, impl BitCoder>,
        is_stored: bool,
        left: usize,
        actual: Option<Extent>,
    ) -> Result<Extent> {
        let likely = [
            Extent::Bytes(left),
            Extent::Bytes(0),
            Extent::Tokens(self.token_count),
            Extent::Bytes(self.len),
            Extent::Bytes(self.flush_interval.saturating_sub(self.since_flush)),
        ];
        let (count, is_in_bytes) = match actual {
            Some(Extent::Tokens(count)) => (count, false),
            Some(Extent::Bytes(count)) => (count, true),
            None => (0, false),
        };
        let choice = likely
            .iter()
            .position(|&extent| Some(extent) == actual)
            .unwrap_or(likely.len() + usize::from(is_in_bytes));
        let contexts = [
            [is_stored.into(), 0, 0, 0],
            [is_stored.into(), self.last_choice, super::model::magnitude(left), 0],
        ];
        let choice = channel.choice(Decision::Extent, contexts, choice, likely.len() + 1)?;
        self.last_choice = choice as u8;
        let extent = match likely.get(choice) {
            Some(&extent) => extent,
            None if choice == likely.len() => {
                Extent::Tokens(channel.number(Decision::TokenCount, [[0; 4]], count, MAX_PIECE)?)
            }
            None => {
                Extent::Bytes(channel.number(Decision::ByteCount, [[0; 4]], count, MAX_PIECE)?)
            }
        };
        if is_stored && matches!(extent, Extent::Tokens(_)) {
            Err(OUT_OF_RANGE)
        } else {
            Ok(extent)
        }
    }

    pub(super) fn record(&mut self, segment: &Segment, extent: Extent) {
        let len = segment.text.len();
        self.since_flush = (self.since_flush + len).min(i32::MAX as usize);
        if len > 0 {
            self.len = len;
        } else if self.since_flush > 0 {
            self.flush_interval = core::mem::take(&mut self.since_flush);
        }
        if let Extent::Tokens(count) = extent {
            self.token_count = count;
        }
    }
}
