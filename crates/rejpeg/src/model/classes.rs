//! Turning numbers into the small classes that contexts are made of.

/// A greater magnitude tells no more as a context.
pub(super) const MAX_MAGNITUDE: i16 = 511;
/// Expected magnitudes and predicted values count in eighths.
pub(super) const ONE: usize = 8;
pub(super) const MAX_EIGHTHS: i32 = MAX_MAGNITUDE as i32 * ONE as i32;

/// Numbers are looked up modulo this. That takes one instruction, and all the magnitudes, in eighths, are below it.
const SPAN: usize = (MAX_MAGNITUDE as usize + 1) * ONE;
/// How many values [`class`] has, with one bit and with two.
pub(super) const COARSE: usize = 24;
pub(super) const FINE: usize = 44;

/// A logarithmic class of a number, with `1 << BITS` classes for each doubling.
#[inline(always)]
pub(super) fn class<const BITS: u32>(number: usize) -> usize {
    let classes = &const {
        let mut classes = [0u8; SPAN];
        let mut number = 0;
        while number < SPAN {
            let shift = (number | 1 << BITS).ilog2() - BITS;
            classes[number] = ((shift << BITS) as usize + (number >> shift)) as u8;
            number += 1;
        }
        classes
    };
    classes[number % SPAN].into()
}

/// The bits in a number.
#[inline(always)]
pub(super) const fn width(number: usize) -> usize {
    (usize::BITS - number.leading_zeros()) as usize
}

/// A class of a signed number, with `reach` classes on each side of that of 0.
#[inline(always)]
pub(super) fn signed_class(number: i32, reach: usize) -> usize {
    let steps = width(number.unsigned_abs() as usize).min(reach);
    if number < 0 { reach - steps } else { reach + steps }
}

/// One of 31 classes of a signed number, with two for each doubling.
#[inline(always)]
pub(super) fn signed_fine_class(number: i32) -> usize {
    const REACH: usize = 15;

    let steps = class::<1>(number.unsigned_abs() as usize).min(REACH);
    if number < 0 { REACH - steps } else { REACH + steps }
}

/// The low bits that go as they are, for an `expected` magnitude.
#[inline(always)]
pub(super) fn low_bits(expected: usize) -> usize {
    /// The first goes from this magnitude on. The decisions of a symbol then reach past nearly all values.
    const FIRST: usize = 5;

    let bits = &const {
        let mut bits = [0u8; SPAN];
        let mut expected = 0;
        while expected < SPAN {
            bits[expected] = width(expected / (FIRST * ONE)) as u8;
            expected += 1;
        }
        bits
    };
    usize::from(bits[expected % SPAN]) % u8::BITS as usize
}
