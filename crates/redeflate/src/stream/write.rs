//! Writing a segment's bits.

use super::alphabets::{
    DISTANCES, END_OF_BLOCK, FIXED_LENGTHS, LONG_SPELLING, Lengths, codewords, distance_symbol,
    length_bucket, length_symbol,
};
use super::header::Sink;
use super::{Block, Kind, Segment, Token};
use crate::{Error, Result};

/// A codeword and its extra bits.
#[derive(Clone, Copy)]
struct Bits {
    value: u64,
    width: u32,
}

impl Bits {
    #[inline(always)]
    fn then(self, value: usize, width: u8) -> Self {
        Self {
            value: self.value | (value as u64) << self.width,
            width: self.width + u32::from(width),
        }
    }
}

fn write_padding(padding: u8, sink: &mut Sink<'_, '_>) -> Result<()> {
    sink.write(padding.into(), (sink.position().wrapping_neg() % 8) as u32)
}

pub(super) fn start_block(block: &Block, sink: &mut Sink<'_, '_>) -> Result<()> {
    sink.write_bit(block.is_last)?;
    match &block.kind {
        &Kind::Stored { padding, len } => {
            sink.write(0, 2)?;
            write_padding(padding, sink)?;
            sink.write(len as u64, u16::BITS)?;
            sink.write(!len as u64, u16::BITS)
        }
        Kind::Fixed => sink.write(1, 2),
        Kind::Dynamic(header) => sink.write(2, 2).and_then(|()| header.write(sink)),
    }
}

/// The segment's ranges are of `text` and `tokens`.
pub(crate) fn segment(
    segment: &Segment,
    text: &[u8],
    tokens: &[Token],
    sink: &mut Sink<'_, '_>,
) -> Result<()> {
    if !segment.is_resumed {
        start_block(&segment.block, sink)?;
    }
    let text = &text[segment.text.clone()];
    match &segment.block.kind {
        Kind::Stored { .. } => write_bytes(text, sink)?,
        Kind::Fixed => write_tokens(segment, &FIXED_LENGTHS, text, tokens, sink)?,
        Kind::Dynamic(header) => write_tokens(segment, &header.lengths, text, tokens, sink)?,
    }
    if segment.ends_stream() { write_padding(segment.padding, sink) } else { Ok(()) }
}

pub(super) fn write_bytes(bytes: &[u8], sink: &mut Sink<'_, '_>) -> Result<()> {
    let (words, rest) = bytes.as_chunks();
    words.iter().try_for_each(|&word| sink.write(u32::from_le_bytes(word).into(), u32::BITS))?;
    rest.iter().try_for_each(|&byte| sink.write(byte.into(), u8::BITS))
}

fn write_tokens(
    segment: &Segment,
    lengths: &Lengths,
    text: &[u8],
    tokens: &[Token],
    sink: &mut Sink<'_, '_>,
) -> Result<()> {
    let litlen_words = codewords(&lengths.litlen);
    let distance_words = codewords(&lengths.distance);
    let litlen = |symbol: usize| Bits {
        value: litlen_words[symbol].into(),
        width: lengths.litlen[symbol].into(),
    };
    let mut long_spellings = segment.long_spellings.iter().copied().peekable();
    let mut lacks_codeword = false;
    let mut at = 0;
    for (index, &token) in segment.tokens.clone().zip(&tokens[segment.tokens.clone()]) {
        let bits = if token.is_copy() {
            let is_long = long_spellings.next_if_eq(&index).is_some();
            let symbol = if is_long { LONG_SPELLING } else { length_symbol(token.len()) };
            let length = length_bucket(symbol);
            let far_symbol = distance_symbol(token.distance());
            let far = DISTANCES[far_symbol];
            lacks_codeword |= (lengths.litlen[symbol] == 0) | (lengths.distance[far_symbol] == 0);
            litlen(symbol)
                .then(token.len() - usize::from(length.least), length.extra_bits)
                .then(distance_words[far_symbol].into(), lengths.distance[far_symbol])
                .then(token.distance() - usize::from(far.least), far.extra_bits)
        } else {
            lacks_codeword |= lengths.litlen[usize::from(text[at])] == 0;
            litlen(text[at].into())
        };
        sink.append(bits.value, bits.width);
        sink.spill()?;
        at += token.len();
    }
    if lacks_codeword || lengths.litlen[END_OF_BLOCK] == 0 {
        return Err(Error::corrupt(0, "a token has no codeword in its block"));
    }
    let end = litlen(END_OF_BLOCK);
    if segment.is_closed { sink.write(end.value, end.width) } else { Ok(()) }
}
