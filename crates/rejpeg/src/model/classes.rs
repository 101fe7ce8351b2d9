//! Turning numbers into the small classes that contexts are made of.

/// A greater magnitude tells no more as a context.
pub(super) const MAX_MAGNITUDE: i16 = 1023;
/// Expected magnitudes and predicted values count in eighths.
pub(super) const ONE: usize = 8;

/// How many contexts of a list are used.
pub(super) const fn used(is_best: bool, normal: usize, all: usize) -> usize {
    if is_best { all } else { normal }
}

/// A logarithmic class of a number, with `1 << BITS` classes for each doubling.
#[inline(always)]
pub(super) fn class<const BITS: u32>(number: usize) -> usize {
    /// All greater numbers are in the last class.
    const MAX: usize = 1023;

    let classes = &const {
        let mut classes = [0u8; MAX + 1];
        let mut number = 0;
        while number <= MAX {
            let shift = (number | 1 << BITS).ilog2() - BITS;
            classes[number] = ((shift << BITS) as usize + (number >> shift)) as u8;
            number += 1;
        }
        classes
    };
    classes[number.min(MAX)].into()
}

/// The bits in a number.
#[inline(always)]
pub(super) fn width(number: usize) -> usize {
    (usize::BITS - number.leading_zeros()) as usize
}

/// A class of a signed number, with `reach` classes on each side of that of 0.
#[inline(always)]
pub(super) fn signed_class(number: i32, reach: usize) -> usize {
    let steps = width(number.unsigned_abs() as usize).min(reach);
    if number < 0 { reach - steps } else { reach + steps }
}

/// The low bits that go as they are, for an `expected` magnitude.
#[inline(always)]
pub(super) fn low_bits(expected: usize) -> usize {
    width(expected / (5 * ONE))
}
