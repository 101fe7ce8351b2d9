//! Ending a message whose length is not known when it starts, without an end symbol.

use crate::models::BitModel;
use crate::{Output, RangeDecoder, RangeEncoder, Result, Span};

/// Codes the lengths of a message's chunks. All have `FULL` symbols but the last, which is shorter, so
/// a full one soon costs almost nothing, and no model spends probability on an end symbol.
#[derive(Clone, Copy, Debug, Default)]
pub struct Chunks<const FULL: usize> {
    is_full: BitModel,
}

impl<const FULL: usize> Chunks<FULL> {
    /// Announces a chunk of `len` symbols, at most `FULL`.
    ///
    /// # Errors
    /// Those of `output`.
    #[inline]
    pub fn encode(
        &mut self,
        coder: &mut RangeEncoder,
        len: usize,
        output: &mut Output<'_>,
    ) -> Result<()> {
        coder.encode_bit(&mut self.is_full, len >= FULL, output)?;
        if len >= FULL {
            Ok(())
        } else {
            coder.encode_span(Span { start: len as u32, size: 1 }, FULL as u32, output)
        }
    }

    /// Reads the length of the next chunk.
    ///
    /// # Errors
    /// As for [`RangeDecoder::decode_with`].
    #[inline]
    pub fn decode(&mut self, coder: &mut RangeDecoder<'_>) -> Result<usize> {
        match coder.decode_bit(&mut self.is_full)? {
            true => Ok(FULL),
            false => {
                coder.decode_with(FULL as u32, |start| (start as usize, Span { start, size: 1 }))
            }
        }
    }
}
