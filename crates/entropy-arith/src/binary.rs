//! One model for both directions. A model written against [`BitCoder`] passes each decision's
//! probability and, when encoding, its outcome, and learns from what comes back. So its encoder and its
//! decoder cannot drift apart.

use codec::cost;

use crate::{Output, RangeDecoder, RangeEncoder, Result, Span};

/// The total against which a decision's probability is given.
const ONE: u32 = 1 << u16::BITS;

/// Codes binary decisions. A decoder ignores the outcomes that it is given.
pub trait BitCoder {
    /// Codes `bit`, whose probability of being set is `one` out of 2¹⁶, and returns it.
    ///
    /// # Errors
    /// Those of the encoder's output, or of the decoder's input.
    fn code(&mut self, one: u16, bit: bool) -> Result<bool>;

    /// The same as [`code`](Self::code), and quicker for a caller that branches on the outcome at once.
    ///
    /// # Errors
    /// As for [`code`](Self::code).
    #[doc(hidden)]
    #[inline(always)]
    fn code_branch(&mut self, one: u16, bit: bool) -> Result<bool> {
        if bit { self.code(one, true) } else { self.code(one, false) }
    }

    /// Codes the low `count` bits of `bits` as they are, and returns them. At most 64 count.
    ///
    /// # Errors
    /// As for [`code`](Self::code).
    #[inline(always)]
    fn code_raw(&mut self, bits: u64, count: u32) -> Result<u64> {
        (0..count.min(u64::BITS)).rev().try_fold(0, |coded, place| {
            Ok(coded << 1 | u64::from(self.code((ONE / 2) as u16, bits >> place & 1 == 1)?))
        })
    }
}

/// Calls `code` with the width of each piece of at most 16 bits, and that piece, from the top down.
#[inline(always)]
fn in_pieces(bits: u64, count: u32, mut code: impl FnMut(u32, u32) -> Result<u32>) -> Result<u64> {
    let mut left = count.min(u64::BITS);
    let mut coded = 0;
    while left > 0 {
        let width = left.min(u16::BITS);
        left -= width;
        coded = coded << width | u64::from(code(width, (bits >> left) as u32 % (1 << width))?);
    }
    Ok(coded)
}

/// A [`RangeEncoder`] together with its output.
#[derive(Debug)]
pub struct BitEncoder<'a, 'b> {
    encoder: RangeEncoder,
    output: &'a mut Output<'b>,
}

impl<'a, 'b> BitEncoder<'a, 'b> {
    /// Appends to `output` what `encoder` codes from now on.
    #[inline(always)]
    pub fn new(encoder: RangeEncoder, output: &'a mut Output<'b>) -> Self {
        Self { encoder, output }
    }

    /// Ends the stream.
    ///
    /// # Errors
    /// Those of the output.
    #[inline(always)]
    pub fn finish(self) -> Result<()> {
        self.encoder.finish(self.output)
    }

    /// Ends the stream with at least four zero bytes, for a format that leaves them out.
    ///
    /// # Errors
    /// Those of the output.
    #[doc(hidden)]
    pub fn finish_with_zeros(mut self) -> Result<()> {
        self.encoder.round_up();
        self.finish()
    }
}

impl BitCoder for BitEncoder<'_, '_> {
    #[inline(always)]
    fn code(&mut self, one: u16, bit: bool) -> Result<bool> {
        self.encoder.encode_bit_with(one, bit, self.output).map(|()| bit)
    }

    #[inline(always)]
    fn code_raw(&mut self, bits: u64, count: u32) -> Result<u64> {
        in_pieces(
            bits,
            count,
            #[inline(always)]
            |width, start| {
                self.encoder
                    .encode_span(Span { start, size: 1 }, 1 << width, self.output)
                    .map(|()| start)
            },
        )
    }
}

impl BitCoder for RangeDecoder<'_> {
    #[inline(always)]
    fn code(&mut self, one: u16, _: bool) -> Result<bool> {
        self.decode_bit_with(one)
    }

    #[inline(always)]
    fn code_branch(&mut self, one: u16, _: bool) -> Result<bool> {
        self.decode_branch(one)
    }

    #[inline(always)]
    fn code_raw(&mut self, _: u64, count: u32) -> Result<u64> {
        in_pieces(
            0,
            count,
            #[inline(always)]
            |width, _| self.decode_with(1 << width, |start| (start, Span { start, size: 1 })),
        )
    }
}

/// Passes decisions on to a coder, and adds up their [prices](codec::cost).
#[derive(Debug)]
pub struct Metered<C> {
    /// The coder.
    pub inner: C,
    /// The sum so far, which wraps.
    pub price: u32,
}

impl<C: BitCoder> BitCoder for Metered<C> {
    #[inline(always)]
    fn code(&mut self, one: u16, bit: bool) -> Result<bool> {
        let bit = self.inner.code(one, bit)?;
        let share = core::hint::select_unpredictable(bit, one.into(), ONE - u32::from(one));
        self.price = self.price.wrapping_add(cost::of_share(share.into(), ONE.into()));
        Ok(bit)
    }

    #[inline(always)]
    fn code_raw(&mut self, bits: u64, count: u32) -> Result<u64> {
        self.price = self.price.wrapping_add(count.min(u64::BITS) * cost::BIT);
        self.inner.code_raw(bits, count)
    }
}
