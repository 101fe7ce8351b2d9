//! How programs write a float in decimal. It is done in integers, since a stream must not depend on any library's printing.

/// The type of the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Float {
    Single,
    Double,
}

impl Float {
    /// The bits of its significand, with the hidden one.
    const fn precision(self) -> u32 {
        match self {
            Self::Single => f32::MANTISSA_DIGITS,
            Self::Double => f64::MANTISSA_DIGITS,
        }
    }

    /// The significand of a normal number, widened to 53 bits, and the power of two that it is multiplied by.
    fn decompose(self, bits: u64) -> (u64, i32) {
        let fraction_bits = self.precision() - 1;
        let bias = match self {
            Self::Single => f32::MAX_EXP - 1,
            Self::Double => f64::MAX_EXP - 1,
        };
        let exponent = (bits >> fraction_bits) as i32 & (2 * bias + 1);
        let significand = (bits % (1 << fraction_bits)) | (1 << fraction_bits);
        let widened = significand << (Self::Double.precision() - self.precision());
        (widened, exponent - bias - (Self::Double.precision() as i32 - 1))
    }

    fn is_negative(self, bits: u64) -> bool {
        bits >> if self == Self::Single { 31 } else { 63 } == 1
    }
}

/// How many digits a number gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Digits {
    /// The fewest that tell it from its neighbours of this type, as Python, JavaScript and Rust write.
    Shortest(Float),
    /// So many, less the zeros at the end, as `%g` writes.
    AtMost(u8),
    /// So many, as `%e` writes.
    Exactly(u8),
}

/// No more fit in 64 bits.
pub(super) const MAX_DIGITS: u8 = 19;

/// Where the decimal point goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    /// As in `0.00125`.
    Positional,
    /// As in `1.25e-03`, and `1.25e-3`.
    LongExponent,
    ShortExponent,
}

/// A number that has so many digits before its binary point.
struct Scaled {
    value: u128,
    fraction_bits: u32,
    /// It has been multiplied by ten to this power, of which this is the part that is a power of five.
    power: i32,
    fives: u128,
}

impl Scaled {
    /// It is `None` for a number so small or so large that this needs more than 128 bits, or a division.
    fn new(significand: u64, exponent: i32, digits: u8) -> Option<Self> {
        /// Five to this power has 72 bits, which leaves room for the significand and a carry.
        const MAX_POWER: u32 = 31;
        /// The logarithm of two to base ten, in units of 2⁻¹⁸.
        const LOG_OF_TWO: i32 = 78_913;

        let at_power = |power: i32| {
            let fives = 5u128.pow(u32::try_from(power).ok().filter(|&power| power <= MAX_POWER)?);
            let fraction_bits = u32::try_from(-exponent - power).ok().filter(|&bits| bits > 0)?;
            Some(Self { value: u128::from(significand) * fives, fraction_bits, power, fives })
        };
        // The place of the first digit is this, or one more.
        let place = ((exponent + Float::Double.precision() as i32 - 1) * LOG_OF_TWO) >> 18;
        let scaled = at_power(i32::from(digits) - 1 - place)?;
        let is_too_long = scaled.value >> scaled.fraction_bits >= 10u64.pow(digits.into()).into();
        if is_too_long { at_power(scaled.power - 1) } else { Some(scaled) }
    }

    /// The nearest whole number of `unit`s, and the even one at a tie.
    fn round(&self, unit: u64) -> u64 {
        let quotient = (self.value >> self.fraction_bits) as u64 / unit;
        let remainder = self.value - (u128::from(quotient * unit) << self.fraction_bits);
        let half = u128::from(unit) << (self.fraction_bits - 1);
        quotient + u64::from(remainder + u128::from(quotient % 2) > half)
    }

    /// The fewest digits that are nearer to it than to any other number of the type `float`, and their power of ten.
    fn shortest(&self, float: Float) -> (u64, i32) {
        let reach = self.fives << (Float::Double.precision() - float.precision()) >> 1;
        let mut low = ((self.value - reach) >> self.fraction_bits) as u64 + 1;
        let mut high = ((self.value + reach) >> self.fraction_bits) as u64;
        let mut dropped = 0;
        while low.div_ceil(10) <= high / 10 {
            low = low.div_ceil(10);
            high /= 10;
            dropped += 1;
        }
        (self.round(10u64.pow(dropped)).min(high).max(low), dropped as i32 - self.power)
    }
}

/// The text of one number.
pub(super) struct Spelling {
    /// The longest has a sign, a point and 31 places, or as many digits and an exponent.
    bytes: [u8; 40],
    len: usize,
}

impl Spelling {
    /// That of the `float` with these `bits`, unless it is out of range or would have no decimal point.
    pub(super) fn new(float: Float, bits: u64, digits: Digits, notation: Notation) -> Option<Self> {
        /// So many tell any two doubles apart.
        const ENOUGH: u8 = 17;

        let (significand, exponent) = float.decompose(bits);
        let (mut number, mut power) = match digits {
            Digits::Shortest(among) => Scaled::new(significand, exponent, ENOUGH)?.shortest(among),
            Digits::AtMost(count) | Digits::Exactly(count) => {
                let scaled = Scaled::new(significand, exponent, count)?;
                (scaled.round(1), -scaled.power)
            }
        };
        while number % 10 == 0 && !matches!(digits, Digits::Exactly(_)) {
            number /= 10;
            power += 1;
        }
        let mut spelling = Self { bytes: [0; _], len: 0 };
        if float.is_negative(bits) {
            spelling.push(b'-');
        }
        if notation == Notation::Positional {
            spelling.push_number(number, u32::try_from(-power).ok().filter(|&places| places > 0)?);
            return Some(spelling);
        }
        let places = Some(number.ilog10()).filter(|&places| places > 0)?;
        let exponent = power + places as i32;
        spelling.push_number(number, places);
        spelling.push(b'e');
        spelling.push(if exponent < 0 { b'-' } else { b'+' });
        if notation == Notation::LongExponent && exponent.abs() < 10 {
            spelling.push(b'0');
        }
        spelling.push_number(exponent.unsigned_abs().into(), 0);
        Some(spelling)
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    fn push(&mut self, byte: u8) {
        self.bytes[self.len] = byte;
        self.len += 1;
    }

    /// Appends `number`, with a point before its last so many `places` if there are any.
    fn push_number(&mut self, mut number: u64, places: u32) {
        let digits = 1 + number.checked_ilog10().unwrap_or(0).max(places);
        let text = &mut self.bytes[self.len..][..digits as usize + usize::from(places > 0)];
        self.len += text.len();
        for (from_end, byte) in (0..).zip(text.iter_mut().rev()) {
            if from_end == places && places > 0 {
                *byte = b'.';
            } else {
                *byte = b'0' + (number % 10) as u8;
                number /= 10;
            }
        }
    }
}

/// The standard library is the reference. It differs only at a tie, and next to a power of two.
#[test]
fn numbers_are_spelt_as_the_standard_library_spells_them() {
    use alloc::format;

    let mut differing = 0;
    for word in codec::contract::samples::random(1).take(5000) {
        let double = (word as i64) as f64 / 1e16 / 10f64.powi((word % 12) as i32);
        let single = double as f32;
        let singles = |digits, notation| {
            Spelling::new(Float::Single, single.to_bits().into(), digits, notation)
        };
        let cases = [
            (singles(Digits::Shortest(Float::Single), Notation::Positional), format!("{single}")),
            (
                singles(Digits::Shortest(Float::Double), Notation::Positional),
                format!("{}", f64::from(single)),
            ),
            (singles(Digits::Exactly(19), Notation::ShortExponent), format!("{single:.18e}")),
            (
                Spelling::new(
                    Float::Double,
                    double.to_bits(),
                    Digits::Shortest(Float::Double),
                    Notation::Positional,
                ),
                format!("{double}"),
            ),
        ];
        for (ours, theirs) in cases {
            let theirs = theirs.replace('e', "e+").replace("+-", "-");
            differing += usize::from(ours.is_none_or(|ours| ours.bytes() != theirs.as_bytes()));
        }
    }
    assert!(differing < 100, "{differing}");
}

#[test]
fn any_bits_are_spelt_or_refused() {
    let styles = [Digits::Shortest(Float::Single), Digits::AtMost(1), Digits::Exactly(MAX_DIGITS)];
    let mut spelt = 0;
    for bits in codec::contract::samples::random(2).take(100_000) {
        for (float, bits) in [(Float::Single, bits >> 32), (Float::Double, bits)] {
            let all = styles.iter().flat_map(|&digits| {
                [Notation::Positional, Notation::LongExponent]
                    .map(|notation| Spelling::new(float, bits, digits, notation))
            });
            for spelling in all.flatten() {
                assert!(str::from_utf8(spelling.bytes()).unwrap().parse::<f64>().is_ok());
                spelt += 1;
            }
        }
    }
    assert!(spelt > 100_000, "{spelt}");
}
