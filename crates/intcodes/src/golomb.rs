//! The codes of Golomb, "Run-Length Encodings" (1966), and Rice's power-of-two case. They imply
//! geometric distributions: the quotient goes in unary, and the remainder in binary.

use bitio::{BitOrder, BitReader, BitWriter, Sink, Source};

use crate::code::{OVERFLOW, Parts, check_range};
use crate::word::{Found, Word};
use crate::{Error, MAX_RUN, MinimalBinary, Polarity, Result, Unary};

/// The Golomb code with divisor b, for values whose quotient is at most [`MAX_RUN`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Golomb<P> {
    unary: Unary<P>,
    remainder: MinimalBinary,
    /// ⌊2⁶³ / b⌋ + 1, by which a multiplication divides small numbers exactly.
    reciprocal: u64,
}

impl<P: Polarity> Golomb<P> {
    /// The code with this divisor.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if `divisor` is zero.
    pub fn new(divisor: u64, polarity: P) -> Result<Self> {
        let remainder = MinimalBinary::new(divisor)
            .map_err(|_| Error::invalid_option("divisor", "1 or more"))?;
        Ok(Self { unary: Unary(polarity), remainder, reciprocal: (1 << 63) / divisor + 1 })
    }

    /// The best code when P(n) = (1 − p)ⁿ⁻¹ p, by the rule of Gallager and Van Voorhis (1975).
    ///
    /// This uses floating point, so store the [`divisor`](Self::divisor) for the decoder.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless `p` is above 0 and at most 1.
    pub fn for_geometric(p: f64, polarity: P) -> Result<Self> {
        if !(p > 0.0 && p <= 1.0) {
            return Err(Error::invalid_option("probability", "above 0 and at most 1"));
        }
        Self::new((libm::ceil(libm::log(2.0 - p) / -libm::log1p(-p)) as u64).max(1), polarity)
    }

    /// The code for geometric values with the mean of `values`, with a divisor large enough for
    /// them all. It uses integers only.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] for a zero.
    pub fn for_data(values: &[u64], polarity: P) -> Result<Self> {
        let mut sum = 0u128;
        for (index, &value) in (0..).zip(values) {
            check_range(value, u64::MAX).map_err(|error| error.shifted(index))?;
            sum += u128::from(value);
        }
        // The same rule, as ln 2 · mean + 0.153 rounded down, in sixteen-bit fixed point.
        let mean = (sum << 8) / values.len().max(1) as u128;
        let least = values.iter().max().map_or(1, |max| max.div_ceil(MAX_RUN + 1));
        Self::new((((((mean * 45_426) >> 8) + 10_055) >> 16) as u64).max(least), polarity)
    }

    /// The divisor b.
    pub fn divisor(&self) -> u64 {
        self.remainder.count
    }

    /// The quotient and the remainder, each counted from one.
    #[inline(always)]
    fn split(&self, value: u64) -> (u64, u64) {
        let index = value - 1;
        let divisor = self.divisor();
        let quotient = if (index | divisor) >> 31 == 0 {
            ((u128::from(index << 1) * u128::from(self.reciprocal)) >> 64) as u64
        } else {
            index / divisor
        };
        (quotient + 1, index - quotient * divisor + 1)
    }
}

impl<P: Polarity> Parts for Golomb<P> {
    #[inline]
    fn measure(&self, value: u64) -> Result<u64> {
        check_range(value, u64::MAX)?;
        let (quotient, remainder) = self.split(value);
        Ok(self.unary.measure(quotient)? + self.remainder.measure(remainder)?)
    }

    #[inline]
    fn put<O: BitOrder, S: Sink>(
        &self,
        writer: &mut BitWriter<O, S>,
        value: u64,
    ) -> Result<(), S::Error> {
        let (quotient, remainder) = self.split(value);
        self.unary.put(writer, quotient)?;
        self.remainder.put(writer, remainder)
    }

    #[inline]
    fn get<O: BitOrder, S: Source>(&self, reader: &mut BitReader<O, S>) -> Result<u64, S::Error> {
        let quotient = self.unary.get(reader)? - 1;
        let remainder = self.remainder.get(reader)?;
        let value =
            quotient.checked_mul(self.divisor()).and_then(|base| base.checked_add(remainder));
        Ok(value.ok_or(reader.corrupt(OVERFLOW))?)
    }

    #[inline(always)]
    fn word<O: BitOrder>(&self, value: u64) -> Word {
        if value == 0 {
            return Word::LONG;
        }
        let (quotient, remainder) = self.split(value);
        self.unary.word::<O>(quotient).join::<O>(self.remainder.word::<O>(remainder))
    }

    #[inline(always)]
    fn find<O: BitOrder>(&self, window: u64) -> Found {
        let head = self.unary.find::<O>(window);
        let tail = self.remainder.find::<O>(O::advance(window, head.len));
        let value = (head.value - 1).wrapping_mul(self.divisor()).wrapping_add(tail.value);
        Found { value, len: head.len + tail.len }
    }
}

/// The Rice code: Golomb's with b = 2ᵏ, for values whose quotient is at most [`MAX_RUN`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rice<P> {
    unary: Unary<P>,
    shift: u32,
}

impl<P: Polarity> Rice<P> {
    /// The code with k = `shift`.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if `shift` is over 63.
    pub fn new(shift: u32, polarity: P) -> Result<Self> {
        if shift >= u64::BITS {
            return Err(Error::invalid_option("shift", "0 to 63"));
        }
        Ok(Self { unary: Unary(polarity), shift })
    }

    /// The parameter k.
    pub fn shift(&self) -> u32 {
        self.shift
    }
}

impl<P: Polarity> Parts for Rice<P> {
    #[inline]
    fn measure(&self, value: u64) -> Result<u64> {
        check_range(value, u64::MAX)?;
        Ok(self.unary.measure(((value - 1) >> self.shift) + 1)? + u64::from(self.shift))
    }

    #[inline]
    fn put<O: BitOrder, S: Sink>(
        &self,
        writer: &mut BitWriter<O, S>,
        value: u64,
    ) -> Result<(), S::Error> {
        self.unary.put(writer, ((value - 1) >> self.shift) + 1)?;
        writer.write(value - 1, self.shift)
    }

    #[inline]
    fn get<O: BitOrder, S: Source>(&self, reader: &mut BitReader<O, S>) -> Result<u64, S::Error> {
        let quotient = self.unary.get(reader)? - 1;
        let remainder = reader.read(self.shift)?;
        let value = (u128::from(quotient) << self.shift) + u128::from(remainder) + 1;
        Ok(u64::try_from(value).map_err(|_| reader.corrupt(OVERFLOW))?)
    }

    #[inline(always)]
    fn word<O: BitOrder>(&self, value: u64) -> Word {
        let Some(index) = value.checked_sub(1) else { return Word::LONG };
        self.unary.word::<O>((index >> self.shift) + 1).then::<O>(index, self.shift)
    }

    #[inline(always)]
    fn find<O: BitOrder>(&self, window: u64) -> Found {
        let head = self.unary.find::<O>(window);
        let tail = head.then::<O>(window, self.shift);
        Found { value: ((head.value - 1) << self.shift | tail.value).wrapping_add(1), ..tail }
    }
}
