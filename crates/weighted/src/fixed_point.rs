//! Powers and logarithms in integers, so that every platform selects and weighs alike.

pub(crate) use entropy_arith::squash::exp2;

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
