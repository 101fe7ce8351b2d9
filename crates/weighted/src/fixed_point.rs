//! Powers and logarithms in integers, so that every platform selects and weighs alike.

/// 2^`fraction`, where both have 62 bits after the point and `fraction` is below one.
pub(crate) const fn exp2(fraction: u64) -> u64 {
    const LN_2: u128 = 0x2C5C_85FD_F473_DE6A;
    let x = (fraction as u128 * LN_2) >> 62;
    let mut sum = 0;
    let mut term = 1u64 << 62;
    let mut n = 1;
    while term > 0 {
        sum += term;
        term = ((term as u128 * x) >> 62) as u64 / n;
        n += 1;
    }
    sum
}

/// log₂ `value`, with 48 bits after the point. Each squaring yields a bit.
pub(crate) fn log2(value: u64) -> u64 {
    let mut log = u64::from(value.ilog2());
    let mut mantissa = u128::from(value << value.leading_zeros());
    for _ in 0..48 {
        let square = mantissa * mantissa;
        let bit = (square >> 127) as u64;
        log = log << 1 | bit;
        mantissa = square >> (63 + bit);
    }
    log
}
