//! Records turned on their side: the first byte of each, then the second of each, and so on. HDF5 and Blosc call
//! this a shuffle. Bytes that play one part then stand together.

use crate::{Codec, Error, Output, Result};

codec::one_liners!(Transpose);

/// The longest record, in bytes.
pub const MAX_STRIDE: usize = 1 << 16;
/// The records that are moved together, so that both sides stay in cache.
const TILE: usize = 256;

/// Transposition as a stage, with no header. What is left of a last record stays at the end. The default is for
/// records of four bytes.
///
/// ```
/// use byte_filters::{Codec, transpose::Transpose};
///
/// assert_eq!(Transpose::new(2)?.compress(b"a1b2c3d")?, b"abc123d");
/// # Ok::<(), byte_filters::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Transpose {
    stride: usize,
}

impl Transpose {
    /// For records of `stride` bytes.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] outside 1 to 65,536.
    pub const fn new(stride: usize) -> Result<Self> {
        match stride {
            1..=MAX_STRIDE => Ok(Self { stride }),
            _ => Err(Error::invalid_option("stride", "1 to 65536")),
        }
    }

    /// Calls `visit` with each byte's place among the records, and among the columns.
    #[inline(always)]
    fn for_each_byte(&self, len: usize, mut visit: impl FnMut(usize, usize)) {
        let records = len / self.stride;
        for first in (0..records).step_by(TILE) {
            for column in 0..self.stride {
                (first..records.min(first + TILE)).for_each(|record| {
                    visit(record * self.stride + column, column * records + record);
                });
            }
        }
    }
}

impl Default for Transpose {
    fn default() -> Self {
        Self { stride: size_of::<u32>() }
    }
}

impl Codec for Transpose {
    fn compress_bound(&self, len: usize) -> usize {
        len
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let columns = output.append(input)?;
        self.for_each_byte(input.len(), |in_records, in_columns| {
            columns[in_columns] = input[in_records];
        });
        Ok(())
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let records = output.append(input)?;
        self.for_each_byte(input.len(), |in_records, in_columns| {
            records[in_records] = input[in_columns];
        });
        Ok(())
    }
}
