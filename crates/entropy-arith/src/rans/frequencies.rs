//! A static model of bytes, at the precision of the vector coder.

use super::BITS;
use crate::models::{read_counts, scale_counts, spans, write_counts};
use crate::{Error, Output, Result};

/// A frequency for each byte, out of [`TOTAL`](Self::TOTAL). A byte with none cannot be coded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frequencies([u32; 256]);

impl Frequencies {
    /// What the frequencies add up to.
    pub const TOTAL: u32 = 1 << BITS;

    /// Exactly these frequencies.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless they add up to [`TOTAL`](Self::TOTAL).
    pub fn new(frequencies: [u32; 256]) -> Result<Self> {
        if frequencies.iter().map(|&frequency| u64::from(frequency)).sum::<u64>()
            != Self::TOTAL.into()
        {
            return Err(Error::invalid_option("frequencies", "a sum of 4096"));
        }
        Ok(Self(frequencies))
    }

    /// Frequencies in proportion to `counts`, with at least one for each that is positive. If none is, the byte zero has all.
    pub fn from_counts(counts: &[u64; 256]) -> Self {
        let mut counts = codec::narrowed_histogram(counts, u32::BITS);
        if counts == [0; 256] {
            counts[0] = 1;
        }
        scale_counts(&mut counts, Self::TOTAL);
        Self(counts)
    }

    /// The same from probabilities, for the bytes from zero on. They need not add up to one.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless there are at most 256, all finite, none negative and one positive.
    pub fn from_probabilities(probabilities: &[f64]) -> Result<Self> {
        codec::proportional_histogram(probabilities).map(|counts| Self::from_counts(&counts))
    }

    /// The frequency of each byte.
    pub fn as_array(&self) -> &[u32; 256] {
        &self.0
    }

    /// Appends the table, in about a byte for each frequency that is not zero.
    ///
    /// # Errors
    /// Those of `output`.
    pub fn write(&self, output: &mut Output<'_>) -> Result<()> {
        write_counts(&self.0, output)
    }

    /// Reads the table at `position`, and moves `position` past it.
    ///
    /// # Errors
    /// [`Error::Truncated`] or [`Error::Corrupt`].
    pub fn read(input: &[u8], position: &mut usize) -> Result<Self> {
        read_counts(input, position, Self::TOTAL).map(Self)
    }

    /// Each byte that can be coded, with its first slot and its frequency.
    pub(super) fn spans(&self) -> impl Iterator<Item = (usize, u32, u32)> {
        spans(&self.0)
    }
}
