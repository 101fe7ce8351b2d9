//! Floating-point numbers that were written as decimals.
//!
//! A measurement such as 21.7 fills a float's mantissa with the binary digits of 0.7, which look like noise.
//! As the integer 217 it is small, and close to its neighbours. The conversions use integers alone, so that
//! they are exact on every processor.

/// The most digits after the point. Ten to this power fits in 63 bits.
pub const MAX_PLACES: u8 = 18;

/// An IEEE 754 format. Its values are passed as their bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Float {
    /// `f32`.
    Single,
    /// `f64`.
    Double,
}

/// A normal float: `significand` × 2^`exponent`, where the significand has the format's full precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parts {
    /// The sign.
    pub is_negative: bool,
    /// The digits, with their leading one.
    pub significand: u64,
    /// The place of the last digit.
    pub exponent: i32,
}

impl Float {
    /// The bytes of a value.
    pub const fn width(self) -> usize {
        match self {
            Self::Single => size_of::<f32>(),
            Self::Double => size_of::<f64>(),
        }
    }

    /// The bits of a significand.
    pub const fn precision(self) -> u32 {
        match self {
            Self::Single => f32::MANTISSA_DIGITS,
            Self::Double => f64::MANTISSA_DIGITS,
        }
    }

    const fn sign_place(self) -> u32 {
        8 * self.width() as u32 - 1
    }

    /// The exponent's field of infinities and NaNs.
    const fn all_ones(self) -> i32 {
        (1 << (self.sign_place() + 1 - self.precision())) - 1
    }

    /// What the exponent's field exceeds [`Parts::exponent`] by.
    const fn bias(self) -> i32 {
        self.all_ones() / 2 + self.precision() as i32 - 1
    }

    /// The parts of a normal number; or `None` for zero, a subnormal number, an infinity or a NaN.
    #[inline]
    pub fn split(self, bits: u64) -> Option<Parts> {
        let leading_one = 1 << (self.precision() - 1);
        let field = (bits >> (self.precision() - 1)) as i32 & self.all_ones();
        (field != 0 && field != self.all_ones()).then(|| Parts {
            is_negative: bits >> self.sign_place() & 1 == 1,
            significand: (bits % leading_one) | leading_one,
            exponent: field - self.bias(),
        })
    }

    /// Undoes [`split`](Self::split). Fields that are out of range lose their high bits.
    #[inline]
    pub fn join(self, parts: Parts) -> u64 {
        let field = (parts.exponent.wrapping_add(self.bias()) & self.all_ones()) as u64;
        let fraction = parts.significand % (1 << (self.precision() - 1));
        u64::from(parts.is_negative) << self.sign_place()
            | field << (self.precision() - 1)
            | fraction
    }

    /// The float nearest to `digits` / 10^`places`, as a parser would give it. At most [`MAX_PLACES`] count.
    ///
    /// ```
    /// use byte_filters::floats::Float;
    ///
    /// assert_eq!(Float::Double.of_decimal(217, 1), 21.7f64.to_bits());
    /// assert_eq!(Float::Single.to_decimal(21.7f32.to_bits().into(), 2), Some(2170));
    /// ```
    #[inline]
    pub fn of_decimal(self, digits: i64, places: u8) -> u64 {
        let Some(top) = digits.unsigned_abs().checked_ilog2() else { return 0 };
        let divisor = 10u64.pow(places.min(MAX_PLACES).into());
        // The quotient gets two or more bits beyond the precision, and the last says if anything is left.
        let scale = (self.precision() + 2 + divisor.ilog2()).saturating_sub(top);
        let scaled = u128::from(digits.unsigned_abs()) << scale;
        let quotient = (scaled / u128::from(divisor)) as u64;
        let quotient = quotient | u64::from(u128::from(quotient) * u128::from(divisor) != scaled);
        let extra = quotient.ilog2() + 1 - self.precision();
        // To nearest, and a tie to even.
        let rounded = (quotient + (1 << (extra - 1)) - 1 + (quotient >> extra & 1)) >> extra;
        let carry = (rounded >> self.precision()) as u32;
        let exponent = (extra + carry) as i32 - scale as i32;
        self.join(Parts { is_negative: digits < 0, significand: rounded >> carry, exponent })
    }

    /// The digits from which [`of_decimal`](Self::of_decimal) gives exactly these `bits`, if there are any.
    #[inline]
    pub fn to_decimal(self, bits: u64, places: u8) -> Option<i64> {
        if bits == 0 {
            return Some(0);
        }
        let parts = self.split(bits)?;
        let scaled =
            u128::from(parts.significand) * u128::from(10u64.pow(places.min(MAX_PLACES).into()));
        let magnitude = match u32::try_from(-parts.exponent) {
            Ok(shift) => ((scaled << 1).checked_shr(shift)? + 1) >> 1,
            Err(_) => scaled.checked_mul(1u128.checked_shl(parts.exponent as u32)?)?,
        };
        let magnitude = i64::try_from(magnitude).ok()?;
        let digits = if parts.is_negative { -magnitude } else { magnitude };
        (self.of_decimal(digits, places) == bits).then_some(digits)
    }

    /// The fewest places with which nearly all of `values` are short decimals, if that is so of any.
    ///
    /// A decimal is short if it has clearly fewer bits than the format's precision. Every float is a long one.
    pub fn common_places(self, values: impl Iterator<Item = u64> + Clone) -> Option<u8> {
        /// One value in this many may be an exception.
        const TOLERANCE: usize = 32;
        const MIN_SAVING: u32 = 3;

        let normal = values.filter(|&bits| self.split(bits).is_some());
        let allowed = normal.clone().count() / TOLERANCE;
        (0..=MAX_PLACES).find(|&places| {
            let is_short =
                |digits: i64| digits.unsigned_abs() >> (self.precision() - MIN_SAVING) == 0;
            let mut exceptions =
                normal.clone().filter(|&bits| !self.to_decimal(bits, places).is_some_and(is_short));
            exceptions.nth(allowed).is_none()
        })
    }
}
