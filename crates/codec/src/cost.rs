//! Prices in bits, as integers, so that an encoder makes the same choices on every platform.

/// What one bit costs. Every price here is in this unit.
pub const BIT: u32 = 1 << FRACTION_BITS;

const FRACTION_BITS: u32 = 8;

/// log₂(1 + i/256). Squaring a number doubles its logarithm, which gives a digit at a time.
static MANTISSAS: [u8; 256] = {
    const POINT: u32 = 30;
    let mut table = [0; 256];
    let mut index = 0;
    while index < 256 {
        let mut power = (256 + index as u64) << (POINT - 8);
        let mut digits = 0;
        while digits < FRACTION_BITS {
            power = (power * power) >> POINT;
            let digit = power >> (POINT + 1);
            table[index] = table[index] << 1 | digit as u8;
            power >>= digit;
            digits += 1;
        }
        index += 1;
    }
    table
};

/// The binary logarithm of `number`, a little too low. Zero counts as one.
///
/// ```
/// use codec::cost::{BIT, log2};
///
/// assert_eq!(log2(1024), 10 * BIT);
/// assert_eq!(log2(3), 405);
/// ```
#[inline(always)]
pub const fn log2(number: u64) -> u32 {
    let zeros = (number | 1).leading_zeros();
    let mantissa = (number << zeros >> (u64::BITS - 1 - FRACTION_BITS)) as u8;
    (u64::BITS - 1 - zeros) * BIT + MANTISSAS[mantissa as usize] as u32
}

/// The price of an event that has happened `count` times in `total`.
#[inline(always)]
pub const fn of_share(count: u64, total: u64) -> u32 {
    log2(total).saturating_sub(log2(count))
}

/// The price of all the symbols that `counts` counts, under their own frequencies.
pub fn of_counts(counts: impl IntoIterator<Item = u64>) -> u64 {
    let (total, own) = counts.into_iter().fold((0u64, 0u64), |(total, own), count| {
        (total.saturating_add(count), own.saturating_add(count.saturating_mul(log2(count).into())))
    });
    total.saturating_mul(log2(total).into()).saturating_sub(own)
}

/// The bits of information in an event of this `probability`, which is at most 1, for a report. It is no part of the public
/// API: `infotheory::information` checks its argument, but brings big integers with it.
#[doc(hidden)]
pub fn information(probability: f64) -> f64 {
    /// Each term of the series is at most a ninth of the last, so these give all 53 bits.
    const TERMS: u32 = 18;
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;

    if !probability.is_normal() {
        return f64::INFINITY;
    }
    let halvings =
        (1f64.to_bits() >> FRACTION_BITS) as i64 - (probability.to_bits() >> FRACTION_BITS) as i64;
    let significand =
        f64::from_bits(1f64.to_bits() | (probability.to_bits() % (1 << FRACTION_BITS)));
    // ln x = 2 artanh ((x − 1) / (x + 1)).
    let ratio = (significand - 1.0) / (significand + 1.0);
    let series =
        (0..TERMS).rev().fold(0.0, |sum, term| sum * ratio * ratio + 1.0 / f64::from(2 * term + 1));
    halvings as f64 - 2.0 * ratio * series * core::f64::consts::LOG2_E
}
