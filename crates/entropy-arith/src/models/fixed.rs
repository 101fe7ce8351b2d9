//! Models that never change, and sending their counts.

use alloc::vec::Vec;

use codec::varint;

use super::english;
use crate::{Error, Model, Output, Result, Span};

/// Probabilities in proportion to given counts. A symbol with a count of zero cannot be coded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fixed {
    /// Each symbol's start, and then the total.
    bounds: Vec<u32>,
}

impl Fixed {
    /// A model with exactly these counts.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless their sum is positive and fits in a `u32`.
    pub fn new(counts: &[u32]) -> Result<Self> {
        if !(1..=u32::MAX.into())
            .contains(&counts.iter().map(|&count| u64::from(count)).sum::<u64>())
        {
            return Err(Error::invalid_option("counts", "a sum from 1 to 2^32 - 1"));
        }
        Ok(Self::accumulate(counts.iter().copied()))
    }

    /// A model with these counts scaled to a total of 2^`bits`, so that encoding needs no division.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless `bits` is at most 31, and 1 to 2^`bits` counts are positive.
    pub fn scaled(counts: &[u32], bits: u32) -> Result<Self> {
        if bits > 31
            || !(1..=1usize << bits).contains(&counts.iter().filter(|&&count| count > 0).count())
        {
            return Err(Error::invalid_option(
                "counts",
                "1 to 2^bits positive ones, for bits up to 31",
            ));
        }
        let mut counts = counts.to_vec();
        scale_counts(&mut counts, 1 << bits);
        Self::new(&counts)
    }

    /// The same from probabilities, which need not add up to one. Store the model's spans for a decoder that could work
    /// them out otherwise in their last bits.
    ///
    /// # Errors
    /// As for [`scaled`](Self::scaled), and if one is negative or not finite.
    pub fn from_probabilities(probabilities: &[f64], bits: u32) -> Result<Self> {
        Self::scaled(&codec::memory::collect(codec::proportional_counts(probabilities)?)?, bits)
    }

    /// English prose, as counted in Hardy's "Far from the Madding Crowd". Every byte can be coded,
    /// and so can symbol 256, to end a message.
    pub fn english() -> Self {
        Self::accumulate(
            (0..=256).map(|symbol| english::COUNTS.get(symbol).map_or(1, |count| count + 1)),
        )
    }

    fn accumulate(counts: impl Iterator<Item = u32>) -> Self {
        let sums = counts.scan(0, |sum, count| {
            *sum += count;
            Some(*sum)
        });
        Self { bounds: [0].into_iter().chain(sums).collect() }
    }
}

impl Model for Fixed {
    #[inline]
    fn total(&self) -> u32 {
        self.bounds[self.bounds.len() - 1]
    }

    #[inline]
    fn span(&self, symbol: usize) -> Span {
        match self.bounds.get(symbol..) {
            Some(&[start, end, ..]) => Span::between(start, end),
            _ => Span::default(),
        }
    }

    #[inline]
    fn find(&self, count: u32) -> (usize, Span) {
        let symbol = self.bounds.partition_point(|&bound| bound <= count) - 1;
        (symbol, self.span(symbol))
    }
}

/// Makes `counts` sum to `total`, and keeps positive ones positive. 1 to `total` must be so.
pub(crate) fn scale_counts(counts: &mut [u32], total: u32) {
    let mut sum: u64 = counts.iter().map(|&count| u64::from(count)).sum();
    let mut order: Vec<usize> = (0..counts.len()).filter(|&symbol| counts[symbol] > 0).collect();
    order.sort_by_key(|&symbol| counts[symbol]);
    // The rarest go first, so that what they gain by rounding up is spread over all the others.
    let mut left = u64::from(total);
    for (later, &symbol) in (0..order.len() as u64).rev().zip(&order) {
        let count = u64::from(counts[symbol]);
        let share = ((count * left + sum / 2) / sum).clamp(1, left - later);
        counts[symbol] = share as u32;
        sum -= count;
        left -= share;
    }
}

/// Each byte that occurs, with its cumulative frequency and its frequency.
pub(crate) fn spans(counts: &[u32; 256]) -> impl Iterator<Item = (usize, u32, u32)> {
    let spans = counts.iter().enumerate().scan(0, |end, (byte, &size)| {
        *end += size;
        Some((byte, *end - size, size))
    });
    spans.filter(|&(_, _, size)| size > 0)
}

/// Sends counts as varints. A zero is followed by the number of further zeros.
pub(crate) fn write_counts(counts: &[u32; 256], output: &mut Output<'_>) -> Result<()> {
    counts.chunk_by(|a, b| a | b == 0).try_for_each(|run| match run[0] {
        0 => output.extend(&[0, (run.len() - 1) as u8]),
        count => varint::write(output, count.into()),
    })
}

/// Reads counts that must sum to `total`.
pub(crate) fn read_counts(input: &[u8], position: &mut usize, total: u32) -> Result<[u32; 256]> {
    let mut counts = [0; 256];
    let mut symbol = 0;
    let mut left = u64::from(total);
    let wrong = Error::corrupt(*position, "the counts do not add up");
    while symbol < counts.len() {
        let count = varint::read(input, position)?;
        left = left.checked_sub(count).ok_or(wrong)?;
        counts[symbol] = count as u32;
        symbol += 1;
        if count == 0 {
            symbol += usize::from(*input.get(*position).ok_or(Error::truncated(input.len()))?);
            *position += 1;
        }
    }
    if left == 0 && symbol == counts.len() { Ok(counts) } else { Err(wrong) }
}
