//! The codes of Fraenkel and Klein, "Robust Universal Complete Codes for Transmission and
//! Compression" (1996). A value is a sum of Fibonacci numbers with no two neighbours, so two ones
//! in a row can only mark a border. Both cover 1 to `u64::MAX`, and imply p(n) ∝ n^−1.44.
//!
//! *Digits* here have the first bit sent, which weighs 1, in bit 0.

use core::hint::select_unpredictable;

use bitio::{BitOrder, BitReader, BitWriter, Sink, Source};

use crate::Result;
use crate::code::{OVERFLOW, Parts, check_range};
use crate::word::{Found, Word};

/// The Fibonacci numbers from 1, 2 on that fit in 64 bits.
const MAX_DIGITS: usize = 92;

/// 1, 2, 3, 5, 8, …
const WEIGHTS: [u64; MAX_DIGITS] = {
    let mut weights = [1; MAX_DIGITS];
    let mut at = 2;
    weights[1] = 2;
    while at < MAX_DIGITS {
        weights[at] = weights[at - 1] + weights[at - 2];
        at += 1;
    }
    weights
};

/// The value of each byte of digits, in the first place and in the second.
static BYTE_VALUES: [[u32; 256]; 2] = {
    let mut values = [[0; 256]; 2];
    let mut cell = 0;
    while cell < 512 {
        let place = cell / 256;
        let byte = cell % 256usize;
        if byte > 0 {
            values[place][byte] = values[place][byte & (byte - 1)]
                + WEIGHTS[8 * place + byte.trailing_zeros() as usize] as u32;
        }
        cell += 1;
    }
    values
};

fn digit_count(value: u64) -> u32 {
    WEIGHTS.partition_point(|&weight| weight <= value) as u32
}

/// The digits that one look-up gives.
const GROUP: usize = 16;

/// The digits of every value that has at most [`GROUP`].
static GROUP_DIGITS: [u16; WEIGHTS[GROUP] as usize] = {
    let mut table = [0; _];
    let mut top = 0;
    let mut value = 1;
    while value < table.len() {
        top += (value as u64 == WEIGHTS[top + 1]) as usize;
        table[value] = 1 << top | table[value - WEIGHTS[top] as usize];
        value += 1;
    }
    table
};

/// Takes the digits from `PLACE` on out of `value`, which has at most [`GROUP`] more, and returns them.
///
/// Moving digits up by one place multiplies their value by nearly φ, the golden ratio. So a division by a power of φ
/// gives the value that those digits would have at the bottom, or one more.
#[inline(always)]
fn take_group<const PLACE: usize>(value: &mut u64) -> u16 {
    /// 1 / φ, with 32 bits after the point.
    const INVERSE_PHI: u64 = 0x9E37_79B9;

    let last = WEIGHTS[PLACE - 1];
    let earlier = WEIGHTS[PLACE - 2];
    let point = last.ilog2() + 32;
    let power = (u128::from(last) << 32) + u128::from(earlier) * u128::from(INVERSE_PHI);
    let reciprocal = (1 << (point + 32)) / power;
    // The digits of h, moved up, are worth between h − 0.18 and h + 0.28 times that power; a quarter makes up for it.
    let estimate = ((u128::from(*value) * reciprocal + (1 << (point - 2))) >> point) as u64;
    // The digits of h, moved down by one, are worth ⌊(h + 1) / φ⌋.
    let moved_down = ((estimate + 1) * INVERSE_PHI) >> 32;
    let rest = value.wrapping_sub(estimate.wrapping_mul(last)).wrapping_sub(moved_down * earlier);
    let is_over = (rest as i64) < 0;
    let digits = GROUP_DIGITS[(estimate - u64::from(is_over)) as usize];
    // After a one, the digit below must be a zero, so fewer values share these digits.
    let span = select_unpredictable(digits & 1 == 1, last, WEIGHTS[PLACE]);
    *value = select_unpredictable(is_over, rest.wrapping_add(span), rest);
    digits
}

fn to_digits(mut value: u64) -> u128 {
    let groups = [
        take_group::<{ 5 * GROUP }>(&mut value),
        take_group::<{ 4 * GROUP }>(&mut value),
        take_group::<{ 3 * GROUP }>(&mut value),
        take_group::<{ 2 * GROUP }>(&mut value),
        take_group::<GROUP>(&mut value),
        GROUP_DIGITS[value as usize],
    ];
    groups.into_iter().fold(0, |digits, group| digits << GROUP | u128::from(group))
}

/// The digits of a value that has at most two groups.
#[inline(always)]
fn few_digits(mut value: u64) -> Option<u64> {
    if value >= WEIGHTS[2 * GROUP] {
        return None;
    }
    let high = take_group::<GROUP>(&mut value);
    Some(u64::from(high) << GROUP | u64::from(GROUP_DIGITS[value as usize]))
}

/// Digits, which end in a one, as a field.
#[inline(always)]
fn word_of<O: BitOrder>(digits: u64) -> Word {
    let len = u64::BITS - digits.leading_zeros();
    Word {
        bits: if O::MSB_FIRST {
            digits.reverse_bits().wrapping_shr(len.wrapping_neg())
        } else {
            digits
        },
        len,
    }
}

#[inline(always)]
fn from_digits(digits: u128) -> Option<u64> {
    let low = BYTE_VALUES[0][digits as usize & 255] + BYTE_VALUES[1][digits as usize >> 8 & 255];
    let mut value = u64::from(low);
    let mut rest = digits >> 16 << 16;
    while rest != 0 {
        value = value.checked_add(*WEIGHTS.get(rest.trailing_zeros() as usize)?)?;
        rest &= rest - 1;
    }
    Some(value)
}

/// The first `len` bits of a window, as digits.
#[inline(always)]
fn leading_digits<O: BitOrder>(window: u64, len: u32) -> u64 {
    (if O::MSB_FIRST { window.reverse_bits() } else { window }) & !u64::MAX.wrapping_shl(len)
}

/// The number of bits up to and including the first of two ones in a row; over 63 if none.
#[inline(always)]
fn border<O: BitOrder>(window: u64) -> u32 {
    O::zeros(window & O::advance(window, 1)) + 1
}

fn write_digits<O: BitOrder, S: Sink>(
    writer: &mut BitWriter<O, S>,
    digits: u128,
) -> Result<(), S::Error> {
    let len = digits.ilog2() + 1;
    for (half, width) in
        [(digits as u64, len.min(64)), ((digits >> 64) as u64, len.saturating_sub(64))]
    {
        writer.write(
            if O::MSB_FIRST { half.reverse_bits().wrapping_shr(64 - width) } else { half },
            width,
        )?;
    }
    Ok(())
}

/// Reads, a window at a time, through the first of two ones, or through the input's last one.
fn read_digits<O: BitOrder, S: Source>(reader: &mut BitReader<O, S>) -> Result<u128, S::Error> {
    /// What is taken from a full window that has no border. The rest may hold the start of one.
    const STRIDE: u32 = 32;

    let mut digits = 0;
    let mut count = 0;
    while count < u128::BITS && reader.overrun() == 0 {
        // A live source is asked for no more than the word needs.
        let mut held = None;
        while border::<O>(reader.window()) >= reader.buffered() && held != Some(reader.buffered()) {
            held = Some(reader.buffered());
            reader.refill_for(reader.buffered() + 1)?;
        }
        let border = border::<O>(reader.window());
        let held = reader.buffered();
        let is_last = border < held || held < bitio::WINDOW_BITS;
        let part =
            leading_digits::<O>(reader.window(), if is_last { border.min(held) } else { STRIDE });
        if u128::from(part).leading_zeros() < count {
            break;
        }
        digits |= u128::from(part) << count;
        // Zeros after the input's last word are padding.
        let len = if is_last { u64::BITS - part.leading_zeros() } else { STRIDE };
        reader.consume(len);
        count += len;
        if is_last || reader.overrun() > 0 {
            return Ok(digits);
        }
    }
    Err(if reader.overrun() > 0 { reader.truncated() } else { reader.corrupt(OVERFLOW) }.into())
}

/// The first Fibonacci code: the digits, and then a one. Every word ends in `11`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fibonacci1;

impl Parts for Fibonacci1 {
    #[inline]
    fn measure(&self, value: u64) -> Result<u64> {
        check_range(value, u64::MAX).map(|()| u64::from(digit_count(value)) + 1)
    }

    #[inline]
    fn put<O: BitOrder, S: Sink>(
        &self,
        writer: &mut BitWriter<O, S>,
        value: u64,
    ) -> Result<(), S::Error> {
        write_digits(writer, to_digits(value) | 1 << digit_count(value))
    }

    #[inline]
    fn get<O: BitOrder, S: Source>(&self, reader: &mut BitReader<O, S>) -> Result<u64, S::Error> {
        let digits = read_digits(reader)?;
        if !reader.read_bit()? {
            return Err(reader.truncated().into());
        }
        Ok(from_digits(digits).ok_or(reader.corrupt(OVERFLOW))?)
    }

    #[inline(always)]
    fn word<O: BitOrder>(&self, value: u64) -> Word {
        match few_digits(value) {
            Some(digits @ 1..) => word_of::<O>(digits | 2 << digits.ilog2()),
            _ => Word::LONG,
        }
    }

    #[inline(always)]
    fn find<O: BitOrder>(&self, window: u64) -> Found {
        let len = border::<O>(window);
        from_digits(leading_digits::<O>(window, len).into())
            .map_or(Found::LONG, |value| Found { value, len: len + 1 })
    }
}

/// The second Fibonacci code: `1`, or `10` and the digits of n − 1.
///
/// It is not prefix-free. A word ends where the next one's first bit makes two ones meet, so
/// only another such word, or the end of the input, may follow it; and a cut may go unnoticed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fibonacci2;

#[inline(always)]
fn second_value(digits: u128) -> Option<u64> {
    if digits & 1 == 1 { from_digits(digits >> 2)?.checked_add(1) } else { None }
}

impl Parts for Fibonacci2 {
    #[inline]
    fn measure(&self, value: u64) -> Result<u64> {
        check_range(value, u64::MAX)?;
        Ok(if value == 1 { 1 } else { u64::from(digit_count(value - 1)) + 2 })
    }

    #[inline]
    fn put<O: BitOrder, S: Sink>(
        &self,
        writer: &mut BitWriter<O, S>,
        value: u64,
    ) -> Result<(), S::Error> {
        write_digits(writer, to_digits(value - 1) << 2 | 1)
    }

    #[inline]
    fn get<O: BitOrder, S: Source>(&self, reader: &mut BitReader<O, S>) -> Result<u64, S::Error> {
        match read_digits(reader)? {
            0 => Err(reader.truncated().into()),
            digits => Ok(second_value(digits).ok_or(reader.corrupt("not a Fibonacci codeword"))?),
        }
    }

    #[inline(always)]
    fn word<O: BitOrder>(&self, value: u64) -> Word {
        few_digits(value.wrapping_sub(1)).map_or(Word::LONG, |digits| word_of::<O>(digits << 2 | 1))
    }

    #[inline(always)]
    fn reads_ahead(&self) -> bool {
        true
    }

    #[inline(always)]
    fn find<O: BitOrder>(&self, window: u64) -> Found {
        let len = border::<O>(window);
        second_value(leading_digits::<O>(window, len).into())
            .map_or(Found::LONG, |value| Found { value, len })
    }
}

#[test]
fn the_digits_are_the_greedy_ones() {
    let greedy = |mut value: u64| {
        WEIGHTS.iter().rev().fold(0, |digits, &weight| {
            let fits = weight <= value;
            value -= if fits { weight } else { 0 };
            digits << 1 | u128::from(fits)
        })
    };
    // An estimate can be wrong only next to a value whose lower groups are all zeros.
    let borders = (0..MAX_DIGITS).step_by(GROUP).flat_map(|place| {
        GROUP_DIGITS.iter().filter_map(move |&group| from_digits(u128::from(group) << place))
    });
    for value in borders.flat_map(|border| [border, border.wrapping_sub(1)]) {
        assert_eq!(to_digits(value), greedy(value), "{value}");
        assert!(
            few_digits(value).is_none_or(|digits| u128::from(digits) == greedy(value)),
            "{value}"
        );
    }
}
