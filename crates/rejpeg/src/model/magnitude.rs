//! A magnitude, as in a Rice code whose unary part is modelled.
//!
//! First comes whether it is zero. The rest is shifted down by some low bits, and goes in unary. From [`ESCAPE`] on, that goes on in an
//! exponential Golomb code. A second table models the start of that code, and in the best effort the first of the low bits.

use mixing::BitCoder;

use super::table::{Context, DECISIONS, Layout, Prediction, Rates, Table};
use crate::Result;
use crate::record::MISFIT;

const ESCAPE: u32 = DECISIONS as u32 - 1;
/// The contexts of the second table: one of the caller's classes, the unary part, and the low bits.
const TAIL_CONTEXTS: Layout<2> = Layout { sizes: [[16, DECISIONS, 4]; 2], normal: 2, exact: 0 };
/// Its decision for the first low bit. Then come so many for the length of an escape, and as many for the first bit of one.
const LOW_LANE: usize = 0;
const MODELLED_LENGTHS: usize = 3;

/// What is expected of a magnitude.
pub(super) struct Outlook<const N: usize> {
    pub(super) contexts: [Context; N],
    /// The number of low bits.
    pub(super) shift: usize,
    /// Two classes, below 16, for the second table.
    pub(super) tail: [usize; 2],
}

#[derive(Clone, Debug)]
pub(super) struct Magnitudes {
    head: Table,
    tail: Table,
}

impl Magnitudes {
    pub(super) fn new<const N: usize>(layout: &Layout<N>, is_best: bool) -> Result<Self> {
        Ok(Self { head: Table::new(layout, is_best)?, tail: Table::new(&TAIL_CONTEXTS, is_best)? })
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self { head: self.head.try_clone()?, tail: self.tail.try_clone()? })
    }

    #[inline(always)]
    pub(super) fn code<const IS_BEST: bool, const N: usize>(
        &mut self,
        coder: &mut impl BitCoder,
        rates: &Rates,
        layout: &Layout<N>,
        outlook: Outlook<N>,
        magnitude: u32,
    ) -> Result<u32> {
        let mut head = self.head.predict(layout, IS_BEST, outlook.contexts);
        if !head.goes_on(coder, 0, magnitude != 0)? {
            head.learn(rates);
            return Ok(0);
        }
        let shift = outlook.shift as u32;
        let rest = magnitude.saturating_sub(1);
        let mut high = 0;
        while high < ESCAPE && head.goes_on(coder, 1 + high as usize, rest >> shift > high)? {
            high += 1;
        }
        head.learn(rates);
        let mut raw_bits = shift;
        let has_low_bit = IS_BEST && shift > 0;
        if high == ESCAPE || has_low_bit {
            let contexts = [0, 1].map(
                #[inline(always)]
                |index| [outlook.tail[index], high as usize, outlook.shift],
            );
            let mut tail = self.tail.predict(&TAIL_CONTEXTS, IS_BEST, contexts);
            if high == ESCAPE {
                high += escaped(coder, &mut tail, (rest >> shift).saturating_sub(ESCAPE))?;
            }
            if has_low_bit {
                raw_bits -= 1;
                high = 2 * high
                    + u32::from(tail.decide(coder, LOW_LANE, rest >> raw_bits & 1 == 1)?);
            }
            tail.learn(rates);
        }
        let low = if raw_bits > 0 { coder.code_raw(rest.into(), raw_bits)? as u32 } else { 0 };
        Ok((high << raw_bits | low) + 1)
    }
}

/// Codes `number` in an exponential Golomb code whose first bucket has two numbers.
#[inline(always)]
fn escaped(coder: &mut impl BitCoder, tail: &mut Prediction<'_, 2>, number: u32) -> Result<u32> {
    const FIRST_BUCKET: u32 = 2;
    /// The probability, out of 2¹⁶, of each bucket after those that are modelled.
    const GOES_ON: u16 = 23_000;

    let value = number + FIRST_BUCKET;
    let mut bits = 1;
    loop {
        let is_longer = value.ilog2() as usize > bits;
        let is_longer = if bits <= MODELLED_LENGTHS {
            tail.goes_on(coder, LOW_LANE + bits, is_longer)?
        } else {
            coder.code(GOES_ON, is_longer)?
        };
        if !is_longer {
            break;
        }
        bits += 1;
        if bits > u16::BITS as usize {
            return Err(MISFIT);
        }
    }
    let lane = LOW_LANE + MODELLED_LENGTHS + bits.min(MODELLED_LENGTHS);
    let raw_bits = bits as u32 - 1;
    let top = 2 + u32::from(tail.decide(coder, lane, value >> raw_bits & 1 == 1)?);
    Ok((top << raw_bits | coder.code_raw(value.into(), raw_bits)? as u32) - FIRST_BUCKET)
}
