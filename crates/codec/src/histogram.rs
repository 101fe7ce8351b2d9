//! The counts that every static model starts with: of bytes, or from probabilities.

use crate::{Error, Result};

/// How often each byte value occurs.
pub fn histogram(bytes: &[u8]) -> [u64; 256] {
    let mut totals = [0; 256];
    for part in bytes.chunks(1 << 30) {
        // Four tables, so that a run of one byte does not wait for its own last store.
        let mut tables = [[0u32; 256]; 4];
        let (words, rest) = part.as_chunks::<8>();
        for word in words {
            for (at, &byte) in word.iter().enumerate() {
                tables[at % 4][usize::from(byte)] += 1;
            }
        }
        rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
        for (byte, total) in totals.iter_mut().enumerate() {
            *total += u64::from(tables.iter().map(|table| table[byte]).sum::<u32>());
        }
    }
    totals
}

/// Counts in proportion to `probabilities`, which need not add up to one. Only a zero gives a count of zero.
///
/// Two machines agree on the counts only if they agree on the probabilities to the last bit, which the results of `exp`
/// and the like need not do. So store a model's integers for its decoder.
///
/// # Errors
/// [`Error::InvalidOption`] unless all are finite, none is negative, and one is positive.
pub fn proportional_counts(probabilities: &[f64]) -> Result<impl Iterator<Item = u32>> {
    /// The count of the likeliest symbol.
    const TOP: f64 = u32::MAX as f64;

    let max = probabilities.iter().copied().fold(0.0, f64::max);
    if max == 0.0 || !probabilities.iter().all(|p| (0.0..=f64::MAX).contains(p)) {
        return Err(Error::invalid_option(
            "probabilities",
            "finite, not negative, and not all zero",
        ));
    }
    Ok(probabilities.iter().map(move |&p| ((p / max * TOP) as u32).max(u32::from(p > 0.0))))
}

/// [`proportional_counts`] for the byte values from zero on. Those beyond the last get none.
///
/// # Errors
/// As for [`proportional_counts`], and if there are more than 256.
pub fn proportional_histogram(probabilities: &[f64]) -> Result<[u64; 256]> {
    if probabilities.len() > 256 {
        return Err(Error::invalid_option("probabilities", "at most one for each byte"));
    }
    let mut counts = proportional_counts(probabilities)?;
    Ok(core::array::from_fn(|_| counts.next().map_or(0, u64::from)))
}

/// `counts`, shifted down until each fits in `bits`, of which there is at least one. None that is positive becomes zero.
pub fn narrowed_histogram(counts: &[u64; 256], bits: u32) -> [u32; 256] {
    let all = counts.iter().fold(0, |all, count| all | count);
    let shift = (u64::BITS - all.leading_zeros()).saturating_sub(bits.clamp(1, u32::BITS));
    counts.map(|count| ((count >> shift) as u32).max(u32::from(count > 0)))
}
