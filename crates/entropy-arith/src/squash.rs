//! The logistic function, as the tables that three of our models use. Each gives a probability out of 2¹⁶.
//!
//! They differ in their unit, their range and their rounding. Every entry is part of a released stream's format, so none
//! can stand in for another. A new model should use [`of_nats`]. Each is a function, so that only its user builds it.

use core::num::NonZeroU16;

/// For `mixing`: the middles of steps of 1/128 nat, from −16 to 16.
pub const fn of_nats() -> [u16; 4096] {
    const POINT: u32 = 40;
    /// e^(1/256), which is half a step, with `POINT` binary places.
    const HALF_STEP: u128 = 1_103_814_994_613;
    /// No outcome gets less than this, so that a surprise costs at most 14 bits.
    const FLOOR: u16 = 4;

    let mut table = [0; _];
    let middle = 2048;
    let mut odds = HALF_STEP;
    let mut step = 0;
    while step < middle {
        let against = ((1 << (POINT + u16::BITS)) / (odds + (1 << POINT))) as u16;
        let against = if against < FLOOR { FLOOR } else { against };
        table[middle - 1 - step] = against;
        table[middle + step] = against.wrapping_neg();
        odds = (((odds * HALF_STEP) >> POINT) * HALF_STEP) >> POINT;
        step += 1;
    }
    table
}

/// 2^(1/256), with 30 binary places.
pub const STEP: u128 = 1_076_653_033;

/// For `ppm`: the middles of steps of 1/64 bit, from −16 to 16.
pub const fn of_bits() -> [u16; 2048] {
    const POINT: u32 = 30;
    /// The multiplications by [`STEP`] from one entry to the next.
    const STRIDE: usize = 4;

    let mut table = [0; _];
    let middle = 1024;
    let mut odds = 1u128 << POINT;
    let mut log = 0;
    while log < STRIDE * middle {
        if log % STRIDE == STRIDE / 2 {
            let against = ((1 << (POINT + u16::BITS)) / (odds + (1 << POINT))) as u16;
            table[middle - 1 - log / STRIDE] = against;
            table[middle + log / STRIDE] = against.wrapping_neg();
        }
        odds = (odds * STEP) >> POINT;
        log += 1;
    }
    table
}

/// For `weighted`: the starts of steps of 1/160 bit, from −12.8 to 12.8.
pub const fn of_fine_bits() -> [NonZeroU16; 4096] {
    const LOGITS: usize = 4096;
    const LOGITS_PER_BIT: usize = 160;
    /// Added to each logarithm, so that none is negative.
    const MAX_BITS: usize = LOGITS.div_ceil(2 * LOGITS_PER_BIT);

    let mut table = [NonZeroU16::MIN; LOGITS];
    let mut at = 0;
    while at < LOGITS {
        let log = (at + MAX_BITS * LOGITS_PER_BIT - LOGITS / 2) as u128 * (1 << 62)
            / LOGITS_PER_BIT as u128;
        // The odds, times 2⁴⁵.
        let odds = (exp2(log as u64 % (1 << 62)) as u128) << (log >> 62) >> 30;
        table[at] = NonZeroU16::new(((odds << 16) / (odds + (1 << 45))) as u16).unwrap();
        at += 1;
    }
    table
}

/// 2^`fraction`, where both have 62 bits after the point and `fraction` is below one.
#[inline]
pub const fn exp2(fraction: u64) -> u64 {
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
