//! Integers of any distribution.

use super::BitModel;
use crate::{Error, Output, RangeDecoder, RangeEncoder, Result};

/// How many bits after a number's leading one are learnt with the bits before them as context.
const LEARNT_BITS: u32 = 4;
/// The probability of each bit after those, out of 2¹⁶.
const HALF: u16 = 1 << 15;

/// Learns any distribution of `u64` values. It codes a value's length, and then its bits, each
/// under a model of its own; the low bits of a long value are taken to be uniform.
#[derive(Clone, Debug)]
pub struct IntegerModel {
    lengths: [BitModel; 128],
    leading: [[BitModel; 1 << LEARNT_BITS]; 65],
}

impl Default for IntegerModel {
    fn default() -> Self {
        Self { lengths: [BitModel::default(); _], leading: [[BitModel::default(); _]; _] }
    }
}

impl IntegerModel {
    /// Codes `value`.
    ///
    /// # Errors
    /// Those of `output`.
    #[inline(always)]
    pub fn encode(
        &mut self,
        encoder: &mut RangeEncoder,
        value: u64,
        output: &mut Output<'_>,
    ) -> Result<()> {
        let length = u64::BITS - value.leading_zeros();
        let path = 128 | length as usize;
        for at in (0..7).rev() {
            encoder.encode_bit(&mut self.lengths[path >> (at + 1)], path >> at & 1 == 1, output)?;
        }
        let tail = length.saturating_sub(1);
        let uniform = tail.saturating_sub(LEARNT_BITS);
        let leading = &mut self.leading[length as usize];
        for at in (uniform..tail).rev() {
            encoder.encode_bit(
                &mut leading[(value >> (at + 1)) as usize % (1 << LEARNT_BITS)],
                value >> at & 1 == 1,
                output,
            )?;
        }
        for at in (0..uniform).rev() {
            encoder.encode_bit_with(HALF, value >> at & 1 == 1, output)?;
        }
        Ok(())
    }

    /// Decodes a value.
    ///
    /// # Errors
    /// [`Error::Truncated`], or [`Error::Corrupt`] for a length over 64.
    #[inline(always)]
    pub fn decode(&mut self, decoder: &mut RangeDecoder<'_>) -> Result<u64> {
        let mut path = 1;
        for _ in 0..7 {
            path = path << 1 | usize::from(decoder.decode_bit(&mut self.lengths[path % 128])?);
        }
        let length = path - 128;
        if length > 64 {
            return Err(Error::corrupt(decoder.position(), "an integer exceeds 64 bits"));
        }
        let tail = length.saturating_sub(1);
        let learnt = tail.min(LEARNT_BITS as usize);
        let leading = &mut self.leading[length];
        let mut value = u64::from(length > 0);
        for _ in 0..learnt {
            value = value << 1
                | u64::from(decoder.decode_bit(&mut leading[value as usize % (1 << LEARNT_BITS)])?);
        }
        for _ in learnt..tail {
            value = value << 1 | u64::from(decoder.decode_bit_with(HALF)?);
        }
        Ok(value)
    }
}
