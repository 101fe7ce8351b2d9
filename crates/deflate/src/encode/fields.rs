//! A block's codes in the form that writes its tokens fastest.

use super::block::Writer;
use super::tokens::{DISTANCE_SLOTS, LITLENS, Packed};
use crate::Result;
use crate::codewords::{Codeword, Codewords};
use crate::format::{
    self, DISTANCE_SYMBOLS, END_OF_BLOCK, FIRST_LENGTH, FIXED_DISTANCE_LENGTHS,
    FIXED_LITLEN_LENGTHS, LITLEN_SYMBOLS,
};

pub(super) static FIXED_FIELDS: Fields =
    Fields::new(&FIXED_LITLEN_LENGTHS, &FIXED_DISTANCE_LENGTHS);

#[derive(Clone, Copy)]
struct Field {
    bits: u32,
    codeword_width: u16,
    /// With the extra bits.
    width: u16,
}

impl Field {
    const EMPTY: Self = Self::new(0, 0, 0);

    const fn new(bits: u32, codeword_width: u32, extra_bits: u32) -> Self {
        Self {
            bits,
            codeword_width: codeword_width as u16,
            width: (codeword_width + extra_bits) as u16,
        }
    }
}

/// What is written for each part of a [`Packed`] token. A length's field has its extra bits in it.
pub(super) struct Fields {
    litlen: [Field; LITLENS],
    distance: [Field; DISTANCE_SLOTS],
    end: Field,
}

impl Fields {
    pub(super) const fn new(litlen_widths: &[u32], distance_widths: &[u32]) -> Self {
        let mut fields =
            Self { litlen: [Field::EMPTY; _], distance: [Field::EMPTY; _], end: Field::EMPTY };
        let mut words = Codewords::new(litlen_widths);
        while let Some(word) = words.take() {
            let plain = Field::new(word.bits, word.length, 0);
            match word.symbol {
                ..END_OF_BLOCK => fields.litlen[word.symbol] = plain,
                END_OF_BLOCK => fields.end = plain,
                FIRST_LENGTH..LITLEN_SYMBOLS => fields.set_lengths(word),
                _ => {}
            }
        }
        let mut words = Codewords::new(distance_widths);
        while let Some(Codeword { symbol: symbol @ ..DISTANCE_SYMBOLS, bits, length }) =
            words.take()
        {
            fields.distance[symbol] =
                Field::new(bits, length, format::distance_span(symbol).extra_bits);
        }
        fields
    }

    /// The last two symbols can both stand for the longest copy. The later one wins, and is the one that was counted.
    const fn set_lengths(&mut self, word: Codeword) {
        let span = format::length_span(word.symbol - FIRST_LENGTH);
        let mut extra = 0;
        while extra < 1 << span.extra_bits {
            self.litlen[Packed::litlen_of(span.base + extra)] =
                Field::new((extra as u32) << word.length | word.bits, word.length, span.extra_bits);
            extra += 1;
        }
    }

    #[inline(always)]
    pub(super) fn bits_of_literal(&self, byte: u8) -> (u64, u32) {
        let field = self.litlen[usize::from(byte)];
        (field.bits.into(), field.width.into())
    }

    #[inline(always)]
    pub(super) fn bits_of(&self, token: Packed) -> (u64, u32) {
        let litlen = self.litlen[token.litlen()];
        let distance = self.distance[token.distance_symbol()];
        let distance_bits =
            token.distance_extra().wrapping_shl(distance.codeword_width.into()) | distance.bits;
        (
            u64::from(distance_bits).wrapping_shl(litlen.width.into()) | u64::from(litlen.bits),
            u32::from(litlen.width) + u32::from(distance.width),
        )
    }

    /// Two tokens nearly always fit in one store.
    #[inline(always)]
    pub(super) fn write<'a>(
        &self,
        mut writer: Writer<'a>,
        tokens: &[Packed],
    ) -> Result<Writer<'a>> {
        let (pairs, rest) = tokens.as_chunks();
        for &[first, second] in pairs {
            let (bits, width) = self.bits_of(first);
            writer.append(bits, width);
            let (next_bits, next_width) = self.bits_of(second);
            if width + next_width > bitio::WINDOW_BITS {
                core::hint::cold_path();
                writer.spill()?;
            }
            writer.append(next_bits, next_width);
            writer.spill()?;
        }
        for &token in rest {
            let (bits, width) = self.bits_of(token);
            writer.write(bits, width)?;
        }
        writer.write(self.end.bits.into(), self.end.width.into()).map(|()| writer)
    }
}
