//! Integers of any distribution.

use super::BitModel;
use crate::{Error, Output, RangeDecoder, RangeEncoder, Result};

/// How many bits after a number's leading one are learnt with the bits before them as context.
const LEARNT_BITS: u32 = 4;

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
        for at in (0..length.saturating_sub(1)).rev() {
            self.with_model(length as usize, value >> (at + 1), |model| {
                encoder.encode_bit(model, value >> at & 1 == 1, output)
            })?;
        }
        Ok(())
    }

    /// Decodes a value.
    ///
    /// # Errors
    /// [`Error::Truncated`], or [`Error::Corrupt`] for a length over 64.
    pub fn decode(&mut self, decoder: &mut RangeDecoder<'_>) -> Result<u64> {
        let mut path = 1;
        while path < 128 {
            path = path << 1 | usize::from(decoder.decode_bit(&mut self.lengths[path])?);
        }
        let length = path - 128;
        if length > 64 {
            return Err(Error::corrupt(decoder.position(), "an integer exceeds 64 bits"));
        }
        (1..length).try_fold(u64::from(length > 0), |value, _| {
            Ok(value << 1
                | u64::from(self.with_model(length, value, |model| decoder.decode_bit(model))?))
        })
    }

    fn with_model<T>(
        &mut self,
        length: usize,
        prefix: u64,
        code: impl FnOnce(&mut BitModel) -> T,
    ) -> T {
        match prefix >> LEARNT_BITS {
            0 => code(&mut self.leading[length][prefix as usize]),
            _ => code(&mut BitModel::default()),
        }
    }
}
