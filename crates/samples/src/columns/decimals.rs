//! Floats that are whole multiples of a step, such as a hundredth, or nearly so.
//!
//! A parser divides by a power of ten, and a program may multiply by its inverse. Those differ in the last bit, so a stream says
//! which it is. IEEE 754 fixes the result of either, so every processor that follows it gets the same bits.

use byte_filters::floats::Float;
use codec::varint;

use super::keys;
use crate::{Error, Output, Result};

/// The x87 rounds twice, so there no such column is written or read.
const FOLLOWS_IEEE: bool = !cfg!(all(target_arch = "x86", not(target_feature = "sse2")));

/// An integer below this converts to an `f64` by one addition, which unlike the instruction for it runs on vectors.
const MAX_DOUBLE_COUNT: i64 = 1 << 51;
const MAX_SINGLE_COUNT: i64 = 1 << f32::MANTISSA_DIGITS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operation {
    Divide = 0,
    Multiply = 1,
}

/// How a count of steps becomes a float.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    float: Float,
    operation: Operation,
    /// It is a normal number of that format, so no result is a NaN, whose bits would be up to the processor.
    operand: f64,
}

impl Step {
    /// The steps that are worth pricing for a sample of keys.
    pub(super) fn candidates(float: Float, sample: &[i64]) -> impl Iterator<Item = Self> {
        /// Powers of ten are exact up to these.
        const MAX_PLACES: [usize; 2] = [10, 22];
        /// A value is on a step if its key is so near to one's.
        const TOLERANCE: u64 = 2;
        /// A finer step must have one more in so many values on it.
        const MIN_GAIN_SHARE: usize = 256;

        let step = move |operation, operand: f64| {
            let operand = if float == Float::Single { f64::from(operand as f32) } else { operand };
            Self { float, operation, operand }
        };
        let mut most = sample.len() / 2;
        let powers = core::iter::successors(Some(1.0), |power| Some(power * 10.0));
        let gaining = powers.take(MAX_PLACES[usize::from(float == Float::Double)] + 1).filter(
            move |&power| {
                let step = step(Operation::Divide, power);
                let is_on = |&&key: &&i64| {
                    step.count(key).is_some_and(|count| step.key(count).abs_diff(key) <= TOLERANCE)
                };
                let hits = sample.iter().filter(is_on).count();
                let gains = hits > most + sample.len() / MIN_GAIN_SHARE;
                most = if gains { hits } else { most };
                gains
            },
        );
        let decimal = gaining.flat_map(move |power| {
            [step(Operation::Divide, power), step(Operation::Multiply, 1.0 / power)]
        });
        let binary = lowest_bit(float, sample).map(|bit| step(Operation::Multiply, bit));
        decimal.chain(binary).filter(|step| step.is_usable())
    }

    /// Whether it is a power of ten. The predictor has a grid of its own for powers of two.
    pub(super) fn is_decimal(self) -> bool {
        let is_power_of_two = self.operand.to_bits().trailing_zeros() >= f64::MANTISSA_DIGITS - 1;
        !is_power_of_two || self.operation == Operation::Divide
    }

    fn is_usable(self) -> bool {
        FOLLOWS_IEEE
            && self.operand.is_normal()
            && (self.float == Float::Double || (self.operand as f32).is_normal())
    }

    /// The nearest count of steps to the float with this key, unless it is too large, or no number.
    pub(super) fn count(self, key: i64) -> Option<i64> {
        let value = keys::value(self.float, key);
        let steps = if self.operation == Operation::Divide {
            value * self.operand
        } else {
            value / self.operand
        };
        let most = if self.float == Float::Single { MAX_SINGLE_COUNT } else { MAX_DOUBLE_COUNT };
        (steps.abs() < (most - 1) as f64).then(|| (steps + 0.5f64.copysign(steps)) as i64)
    }

    /// The key of the float that is `count` steps.
    pub(super) fn key(self, count: i64) -> i64 {
        let mut key = [count];
        self.turn_into_keys(&mut key);
        key[0]
    }

    #[inline(always)]
    pub(super) fn turn_into_keys(self, counts: &mut [i64]) {
        /// Its last bit has the value 1, and stays so if a count is added or subtracted.
        const ANCHOR: f64 = (3 * MAX_DOUBLE_COUNT) as f64;

        let double =
            |count: i64| f64::from_bits(ANCHOR.to_bits().wrapping_add(count as u64)) - ANCHOR;
        let of_double = |value: f64| keys::of_double(value.to_bits() as i64);
        let single = |count: i64| count as i32 as f32;
        let of_single = |value: f32| keys::of_single(value.to_bits() as i32).into();
        let operand = self.operand;
        let counts = counts.iter_mut();
        match (self.float, self.operation) {
            (Float::Double, Operation::Divide) => {
                counts.for_each(|count| *count = of_double(double(*count) / operand));
            }
            (Float::Double, Operation::Multiply) => {
                counts.for_each(|count| *count = of_double(double(*count) * operand));
            }
            (Float::Single, Operation::Divide) => {
                counts.for_each(|count| *count = of_single(single(*count) / operand as f32));
            }
            (Float::Single, Operation::Multiply) => {
                counts.for_each(|count| *count = of_single(single(*count) * operand as f32));
            }
        }
    }

    pub(super) fn write(self, output: &mut Output<'_>) -> Result<()> {
        output.push(self.operation as u8)?;
        // A round operand ends in zero bytes, which a varint then leaves out.
        varint::write(output, self.operand.to_bits().swap_bytes())
    }

    pub(super) fn read(float: Option<Float>, input: &[u8], at: &mut usize) -> Result<Self> {
        let wrong = Error::corrupt(*at, "no such step of floats on this processor");
        let operation = *[Operation::Divide, Operation::Multiply]
            .get(usize::from(varint::take(input, at, 1)?[0]))
            .ok_or(wrong)?;
        let operand = f64::from_bits(varint::read(input, at)?.swap_bytes());
        Some(Self { float: float.ok_or(wrong)?, operation, operand })
            .filter(|step| step.is_usable())
            .ok_or(wrong)
    }
}

/// The greatest power of two below 1 that divides all the floats of `sample`, as in sound that was scaled from integers.
fn lowest_bit(float: Float, sample: &[i64]) -> Option<f64> {
    const BIAS: i32 = f64::MAX_EXP - 1;

    let parts = sample.iter().filter_map(|key| float.split(key.unsigned_abs()));
    let place =
        parts.map(|parts| parts.exponent + parts.significand.trailing_zeros() as i32).min()?;
    (-BIAS < place && place < 0)
        .then(|| f64::from_bits(((place + BIAS) as u64) << (f64::MANTISSA_DIGITS - 1)))
}

#[test]
fn a_division_agrees_with_the_conversion_in_integers() {
    for (float, places, bits) in
        [(Float::Double, 2, 51), (Float::Double, 18, 40), (Float::Single, 7, 24)]
    {
        let step = Step { float, operation: Operation::Divide, operand: 10u64.pow(places) as f64 };
        for count in codec::contract::samples::random(1)
            .take(10_000)
            .map(|word| (word >> (64 - bits)) as i64)
        {
            let expected = float.of_decimal(count, places as u8) as i64;
            assert_eq!(step.key(count), expected);
            assert_eq!(step.key(-count), -expected);
        }
    }
}
