//! A range coder (Martin, 1979) with 64-bit state, which moves 32 bits at a time.
//!
//! The range stays at least 2³², so any total that fits in a `u32` can be coded. A carry out of
//! `low` is settled in the words held back: one that can absorb it, and a count of all-ones words.

use core::hint::select_unpredictable;

use crate::models::BitModel;
use crate::{Error, Model, Output, Result, Span};

const WORD: usize = 4;
const MIN_RANGE: u64 = 1 << 32;

/// The width of one count. A power-of-two total needs no division.
#[inline(always)]
fn unit(range: u64, total: u32) -> u64 {
    if total & total.wrapping_sub(1) == 0 {
        range >> total.trailing_zeros()
    } else {
        range / u64::from(total)
    }
}

#[inline(always)]
fn share(range: u64, one: u16) -> u64 {
    (range >> 16) * u64::from(one.max(1))
}

/// The start and the size of `bit`'s part of the range.
#[inline(always)]
fn split(range: u64, ones: u64, bit: bool) -> (u64, u64) {
    (select_unpredictable(bit, 0, ones), select_unpredictable(bit, ones, range - ones))
}

/// Codes symbols and bits into an [`Output`]. It holds no borrow, so it can rest between calls.
#[derive(Clone, Debug)]
pub struct RangeEncoder {
    low: u64,
    range: u64,
    carry: bool,
    held: Option<u32>,
    held_ones: u64,
    symbols: u64,
}

impl Default for RangeEncoder {
    fn default() -> Self {
        Self { low: 0, range: u64::MAX, carry: false, held: None, held_ones: 0, symbols: 0 }
    }
}

impl RangeEncoder {
    /// The most bytes that one symbol or bit adds to a stream.
    pub const MAX_SYMBOL_LEN: usize = WORD;
    /// The bytes that [`finish`](Self::finish) adds.
    pub const END_LEN: usize = 2 * WORD;

    /// Codes `symbol` under `model`, and updates the model.
    ///
    /// # Errors
    /// As for [`encode_span`](Self::encode_span) and [`Model::try_update`].
    #[inline(always)]
    pub fn encode(
        &mut self,
        model: &mut impl Model,
        symbol: usize,
        output: &mut Output<'_>,
    ) -> Result<()> {
        self.encode_span(model.span(symbol), model.total(), output)?;
        model.try_update(symbol)
    }

    /// Codes the symbol that owns `span` out of `total`.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if the span is empty or passes the total, and those of `output`.
    #[inline(always)]
    pub fn encode_span(&mut self, span: Span, total: u32, output: &mut Output<'_>) -> Result<()> {
        if !span.fits(total) {
            return Err(Span::ZERO_PROBABILITY.shifted(self.symbols));
        }
        let unit = unit(self.range, total);
        self.narrow(unit * u64::from(span.start), unit * u64::from(span.size), output)
    }

    /// Codes `bit` under `model`, and updates the model.
    ///
    /// # Errors
    /// Those of `output`.
    #[inline(always)]
    pub fn encode_bit(
        &mut self,
        model: &mut BitModel,
        bit: bool,
        output: &mut Output<'_>,
    ) -> Result<()> {
        let one = model.one();
        model.learn(bit);
        self.encode_bit_with(one, bit, output)
    }

    /// Codes `bit`, where `one` is the probability of a one out of 2¹⁶. Zero counts as one.
    ///
    /// # Errors
    /// Those of `output`.
    #[inline(always)]
    pub fn encode_bit_with(&mut self, one: u16, bit: bool, output: &mut Output<'_>) -> Result<()> {
        let ones = share(self.range, one);
        let (start, size) = split(self.range, ones, bit);
        self.narrow(start, size, output)
    }

    #[inline(always)]
    fn narrow(&mut self, start: u64, size: u64, output: &mut Output<'_>) -> Result<()> {
        let (low, carry) = self.low.overflowing_add(start);
        self.low = low;
        self.range = size;
        self.carry |= carry;
        self.symbols += 1;
        if self.range < MIN_RANGE {
            self.range <<= 32;
            self.shift(output)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn shift(&mut self, output: &mut Output<'_>) -> Result<()> {
        let word = (self.low >> 32) as u32;
        self.low <<= 32;
        if word == u32::MAX && !self.carry {
            self.held_ones += 1;
            return Ok(());
        }
        self.release(output).map(|()| self.held = Some(word))
    }

    #[inline(always)]
    fn release(&mut self, output: &mut Output<'_>) -> Result<()> {
        let carry = u32::from(core::mem::take(&mut self.carry));
        if let Some(word) = self.held {
            output.extend(&word.wrapping_add(carry).to_be_bytes())?;
        }
        for _ in 0..core::mem::take(&mut self.held_ones) {
            output.extend(&u32::MAX.wrapping_add(carry).to_be_bytes())?;
        }
        Ok(())
    }

    /// Narrows the range to a number in it that ends in many zeros. Only [`finish`](Self::finish) may follow.
    #[doc(hidden)]
    pub fn round_up(&mut self) {
        let gap = self.low.wrapping_neg() % (1 << self.range.ilog2());
        let (low, carry) = self.low.overflowing_add(gap);
        self.low = low;
        self.carry |= carry;
    }

    /// Ends the stream. The decoder reads exactly the bytes written, so any cut is noticed.
    ///
    /// # Errors
    /// Those of `output`.
    #[inline]
    pub fn finish(mut self, output: &mut Output<'_>) -> Result<()> {
        self.shift(output)?;
        self.shift(output)?;
        self.release(output)
    }
}

/// Reads what a [`RangeEncoder`] wrote, given the same models in the same order.
#[derive(Clone, Debug)]
pub struct RangeDecoder<'a> {
    input: &'a [u8],
    position: usize,
    state: Suspended,
}

/// A [`RangeDecoder`] between two pieces of its input.
#[derive(Clone, Copy, Debug)]
pub struct Suspended {
    /// The coded number's distance from the bottom of the range.
    offset: u64,
    range: u64,
}

impl<'a> RangeDecoder<'a> {
    /// Starts on the stream at `position` in `input`.
    ///
    /// # Errors
    /// [`Error::Truncated`].
    #[inline]
    pub fn new(input: &'a [u8], position: usize) -> Result<Self> {
        let first = input.get(position..).and_then(<[u8]>::first_chunk);
        let offset = u64::from_be_bytes(*first.ok_or(Error::truncated(input.len()))?);
        Ok(Self {
            input,
            position: position + 2 * WORD,
            state: Suspended { offset, range: u64::MAX },
        })
    }

    /// Goes on with `input`, the bytes after the [`position`](Self::position) of the last piece.
    #[inline]
    pub fn resume(input: &'a [u8], state: Suspended) -> Self {
        Self { input, position: 0, state }
    }

    /// The state to [`resume`](Self::resume) from.
    #[inline]
    pub fn suspend(&self) -> Suspended {
        self.state
    }

    /// Where the unread input starts.
    #[inline]
    pub fn position(&self) -> usize {
        self.position
    }

    /// Decodes a symbol under `model`, and updates the model.
    ///
    /// # Errors
    /// As for [`decode_with`](Self::decode_with) and [`Model::try_update`].
    #[inline(always)]
    pub fn decode(&mut self, model: &mut impl Model) -> Result<usize> {
        let symbol = self.decode_with(
            model.total(),
            #[inline(always)]
            |count| model.find(count),
        )?;
        model.try_update(symbol).map(|()| symbol)
    }

    /// Decodes a symbol, which `find` names from a count below `total`, together with its span.
    ///
    /// # Errors
    /// [`Error::Truncated`], or [`Error::Corrupt`] if no symbol owns the coded number.
    #[inline(always)]
    pub fn decode_with<T>(&mut self, total: u32, find: impl FnOnce(u32) -> (T, Span)) -> Result<T> {
        let unit = unit(self.state.range, total);
        if let Some(count) =
            self.state.offset.checked_div(unit).filter(|&count| count < total.into())
            && let (symbol, span) = find(count as u32)
            && span.fits(total)
            && span.contains(count as u32)
        {
            self.narrow(unit * u64::from(span.start), unit * u64::from(span.size))?;
            return Ok(symbol);
        }
        Err(Error::corrupt(self.position, "no symbol owns the coded number"))
    }

    /// Decodes a bit under `model`, and updates the model.
    ///
    /// # Errors
    /// [`Error::Truncated`].
    #[inline(always)]
    pub fn decode_bit(&mut self, model: &mut BitModel) -> Result<bool> {
        self.decode_bit_with(model.one()).inspect(|&bit| model.learn(bit))
    }

    /// Decodes a bit, where `one` is the probability of a one out of 2¹⁶. Zero counts as one.
    ///
    /// # Errors
    /// [`Error::Truncated`].
    #[inline(always)]
    pub fn decode_bit_with(&mut self, one: u16) -> Result<bool> {
        let ones = share(self.state.range, one);
        let bit = self.state.offset < ones;
        let (start, size) = split(self.state.range, ones, bit);
        self.narrow(start, size).map(|()| bit)
    }

    /// As [`decode_bit_with`](Self::decode_bit_with), with a branch in place of two selections.
    #[inline(always)]
    pub(crate) fn decode_branch(&mut self, one: u16) -> Result<bool> {
        let ones = share(self.state.range, one);
        if self.state.offset < ones {
            self.narrow(0, ones).map(|()| true)
        } else {
            self.narrow(ones, self.state.range - ones).map(|()| false)
        }
    }

    #[inline(always)]
    fn narrow(&mut self, start: u64, size: u64) -> Result<()> {
        let offset = self.state.offset - start;
        self.state = if size < MIN_RANGE {
            let word = self.input[self.position..]
                .first_chunk()
                .ok_or(Error::truncated(self.input.len()))?;
            self.position += WORD;
            Suspended {
                offset: offset << 32 | u64::from(u32::from_be_bytes(*word)),
                range: size << 32,
            }
        } else {
            Suspended { offset, range: size }
        };
        Ok(())
    }
}
