//! From plain bytes and corrections back to the stream.

use alloc::vec::Vec;

use bitio::PartialByte;
use codec::memory::extend;
use codec::varint;
use entropy_arith::RangeDecoder;

use crate::corrections::{Corrections, Cursor, MAX_OMITTED};
use crate::history::{History, MAX_PIECE};
use crate::stream::header::Sink;
use crate::stream::write;
use crate::{Error, Output, Result};

/// Restores the stream that [`split`](crate::split) made `plain` and `corrections` of, if it has at most `limit` bytes.
///
/// # Errors
/// As for [`Joiner::join`].
pub fn join(plain: &[u8], corrections: &[u8], limit: usize) -> Result<Vec<u8>> {
    Output::collect(limit, |output| Joiner::new()?.join(plain, corrections, output))
}

/// Restores what one [`Splitter`](crate::Splitter) gave, in the same order.
///
/// Corrections have no checksum. If they or the plain bytes are damaged, the result is an error or another stream.
#[derive(Clone, Debug)]
pub struct Joiner {
    history: History,
    corrections: Corrections,
    /// The bits of the last piece that did not fill a byte.
    partial: PartialByte,
    /// A piece's corrections, with the zeros that were left out.
    padded: Vec<u8>,
}

impl Joiner {
    /// A joiner that has seen nothing.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn new() -> Result<Self> {
        Ok(Self {
            history: History::default(),
            corrections: Corrections::new()?,
            partial: PartialByte::default(),
            padded: Vec::new(),
        })
    }

    /// Appends the bytes that [`Splitter::split`](crate::Splitter::split) took.
    ///
    /// # Errors
    /// [`Error::Corrupt`] or [`Error::Truncated`] if the two parts do not belong together, [`Error::OutputLimit`] and
    /// [`Error::OutOfMemory`].
    pub fn join(
        &mut self,
        mut plain: &[u8],
        corrections: &[u8],
        output: &mut Output<'_>,
    ) -> Result<()> {
        let mut at = 0;
        while let Some(len) =
            varint::read_at_most(corrections, &mut at, plain.len() + 1)?.checked_sub(1)
        {
            let coded = varint::read_sized(corrections, &mut at)?;
            self.join_piece(plain.split_off(..len).unwrap_or_default(), coded, output)?;
        }
        self.join_piece(plain, &corrections[at..], output)
    }

    /// Appends the bytes that [`Splitter::split_piece`](crate::Splitter::split_piece) took.
    ///
    /// # Errors
    /// As for [`join`](Self::join).
    pub fn join_piece(
        &mut self,
        plain: &[u8],
        corrections: &[u8],
        output: &mut Output<'_>,
    ) -> Result<()> {
        let misfit = Error::corrupt(0, "a piece has more plain bytes than its corrections cover");
        if plain.len() > MAX_PIECE {
            return Err(misfit);
        }
        let Self { history, padded, .. } = self;
        padded.clear();
        extend(padded, corrections)?;
        extend(padded, &[0; MAX_OMITTED])?;
        let mut coder = RangeDecoder::new(padded, 0)?;
        if self.corrections.start_piece(&mut coder, false)? {
            history.clear();
            self.partial = PartialByte::default();
        } else {
            self.corrections.slide(history.slide());
        }
        let mut cursor = Cursor { at: history.text.len(), index: history.tokens.len() };
        extend(&mut history.text, plain)?;

        let mut sink = Sink::resume(output, self.partial);
        let mut restore = || {
            while let Some(segment) =
                self.corrections.segment(&mut coder, history, cursor, &[], &mut |_| Ok(None))?
            {
                write::segment(&segment, &history.text, &history.tokens, &mut sink)?;
                cursor = Cursor { at: segment.text.end, index: segment.tokens.end };
                if !segment.is_closed || segment.block.is_last {
                    break;
                }
            }
            if cursor.at == history.text.len() { Ok(()) } else { Err(misfit) }
        };
        if let Err(error) = restore() {
            // The history no longer agrees with what was learnt of it.
            *self = Self::new()?;
            return Err(error);
        }
        sink.suspend().map(|(_, partial)| self.partial = partial)
    }
}
