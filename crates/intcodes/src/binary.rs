//! Codes for values that are uniform over 1 to n.

use bitio::{BitOrder, BitReader, BitWriter, Sink, Source};

use crate::code::{Parts, check_range};
use crate::word::{Found, Word};
use crate::{Error, Result};

/// Fixed-width binary: each of 1 to n takes ⌈log₂ n⌉ bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fixed {
    pub(crate) count: u64,
    width: u32,
}

impl Fixed {
    /// The code for 1 to `count`.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if `count` is zero.
    pub fn new(count: u64) -> Result<Self> {
        let last = count.checked_sub(1).ok_or(Error::invalid_option("count", "1 or more"))?;
        Ok(Self { count, width: u64::BITS - last.leading_zeros() })
    }
}

impl Parts for Fixed {
    #[inline]
    fn measure(&self, value: u64) -> Result<u64> {
        check_range(value, self.count).map(|()| self.width.into())
    }

    #[inline]
    fn put<O: BitOrder, S: Sink>(
        &self,
        writer: &mut BitWriter<O, S>,
        value: u64,
    ) -> Result<(), S::Error> {
        writer.write(value - 1, self.width)
    }

    #[inline]
    fn get<O: BitOrder, S: Source>(&self, reader: &mut BitReader<O, S>) -> Result<u64, S::Error> {
        match reader.read(self.width)? {
            field if field < self.count => Ok(field + 1),
            _ => Err(reader.corrupt("the value is beyond the code's range").into()),
        }
    }
}

/// Minimal (truncated) binary: of 1 to n, the first values take ⌊log₂ n⌋ bits and the rest one
/// more, so that no codeword is wasted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MinimalBinary {
    pub(crate) count: u64,
    width: u32,
    /// How many values take only `width` bits.
    short: u64,
}

impl MinimalBinary {
    /// The code for 1 to `count`.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if `count` is zero.
    pub fn new(count: u64) -> Result<Self> {
        let width = count.checked_ilog2().ok_or(Error::invalid_option("count", "1 or more"))?;
        Ok(Self { count, width, short: (2u64 << width).wrapping_sub(count) })
    }

    /// The first field, and the extra bit with its width of 0 or 1.
    #[inline(always)]
    fn fields(&self, value: u64) -> (u64, u64, u32) {
        let index = value.wrapping_sub(1);
        let extra = u32::from(index >= self.short);
        let number = index.wrapping_add(self.short * u64::from(extra));
        (number >> extra, number & u64::from(extra), extra)
    }
}

impl Parts for MinimalBinary {
    #[inline]
    fn measure(&self, value: u64) -> Result<u64> {
        check_range(value, self.count).map(|()| (self.width + self.fields(value).2).into())
    }

    #[inline]
    fn put<O: BitOrder, S: Sink>(
        &self,
        writer: &mut BitWriter<O, S>,
        value: u64,
    ) -> Result<(), S::Error> {
        let (first, bit, extra) = self.fields(value);
        writer.write(first, self.width)?;
        writer.write(bit, extra)
    }

    #[inline]
    fn get<O: BitOrder, S: Source>(&self, reader: &mut BitReader<O, S>) -> Result<u64, S::Error> {
        match reader.read(self.width)? {
            first if first < self.short => Ok(first + 1),
            first => Ok((first << 1 | reader.read(1)?) - self.short + 1),
        }
    }

    #[inline(always)]
    fn word<O: BitOrder>(&self, value: u64) -> Word {
        if value.wrapping_sub(1) >= self.count {
            return Word::LONG;
        }
        let (first, bit, extra) = self.fields(value);
        Word { bits: O::join(first, self.width, bit, extra), len: self.width + extra }
    }

    #[inline(always)]
    fn find<O: BitOrder>(&self, window: u64) -> Found {
        let first = O::front(window, self.width);
        let long =
            (first << 1 | O::front(O::advance(window, self.width), 1)).wrapping_sub(self.short);
        let index = core::hint::select_unpredictable(first < self.short, first, long);
        Found { value: index.wrapping_add(1), len: self.width + u32::from(first >= self.short) }
    }
}
