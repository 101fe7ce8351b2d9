//! Kraft's inequality (1949): a prefix code with given lengths exists exactly when the sum of
//! radix^−length is at most one.

use alloc::{vec, vec::Vec};

use num_bigint::BigUint;
use num_rational::Ratio;

use crate::{Error, Fraction, Result};

/// The longest codeword, in digits.
pub const MAX_LENGTH: u32 = 4096;

/// The exact sum of `radix` to the power of minus each length.
///
/// # Errors
/// [`Error::InvalidOption`] for a radix below 2, and [`Error::TooLarge`] for a length over
/// [`MAX_LENGTH`].
pub fn kraft_sum(lengths: &[u32], radix: u32) -> Result<Fraction> {
    let longest = lengths.iter().copied().max().unwrap_or(0);
    if radix < 2 {
        return Err(Error::invalid_option("radix", "2 or more"));
    } else if longest > MAX_LENGTH {
        return Err(Error::TooLarge { what: "a codeword's length", limit: MAX_LENGTH.into() });
    }
    let mut counts = vec![0u64; longest as usize + 1];
    lengths.iter().for_each(|&length| counts[length as usize] += 1);
    let leaves = counts.iter().fold(BigUint::ZERO, |above, &count| above * radix + count);
    Ok(Fraction(Ratio::new(leaves, BigUint::from(radix).pow(longest))))
}

/// Whether the Kraft sum is exactly one, so that a uniquely decipherable code with these lengths
/// has no room for another word.
///
/// # Errors
/// As for [`kraft_sum`].
pub fn is_complete(lengths: &[u32], radix: u32) -> Result<bool> {
    Ok(kraft_sum(lengths, radix)? == Fraction::from(1))
}

/// A prefix code with these lengths, as strings of digits. Shorter words come first in counting
/// order, and equal lengths keep their order.
///
/// # Errors
/// As for [`kraft_sum`], and [`Error::InvalidOption`] if the sum exceeds one.
pub fn prefix_code(lengths: &[u32], radix: u32) -> Result<Vec<Vec<u32>>> {
    if kraft_sum(lengths, radix)? > Fraction::from(1) {
        return Err(Error::invalid_option("lengths", "a Kraft sum of at most 1"));
    }
    let mut order: Vec<usize> = (0..lengths.len()).collect();
    order.sort_by_key(|&symbol| lengths[symbol]);
    let mut words = vec![Vec::new(); lengths.len()];
    let mut next = Vec::new();
    for symbol in order {
        next.resize(lengths[symbol] as usize, 0);
        words[symbol].clone_from(&next);
        for digit in next.iter_mut().rev() {
            *digit = (*digit + 1) % radix;
            if *digit != 0 {
                break;
            }
        }
    }
    Ok(words)
}
