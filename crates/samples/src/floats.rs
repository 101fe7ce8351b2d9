//! Floats as integers that can be predicted, and what that leaves over.
//!
//! A float's bits are not linear in its value, so a part's floats are put on one fixed-point *grid*. If they
//! were written as decimals the grid is decimal, and nothing is left over. Otherwise it is binary, as fine as
//! the largest values are, and smaller ones keep their further bits apart. A value that is off the grid, such as
//! a NaN or a mark for missing data, is an *exception*.

use byte_filters::floats::{Float, MAX_PLACES, Parts};
use codec::varint;

use crate::residuals::{Residuals, Streams};
use crate::{Error, Output, Result};

/// The bits of the largest integer on a grid. Two more are room for a sign and a residual.
const GRID_BITS: u32 = 30;
/// The values that a grid is chosen from.
const SAMPLE_LEN: usize = 512;
/// A binary grid is put where it holds the most values within this many doublings of its top.
const USEFUL_RANGE: i32 = 20;
/// The bound on a grid's exponent, a little beyond that of an `f64`.
const MAX_EXPONENT: i32 = 1100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grid {
    Decimal {
        places: u8,
    },
    /// Steps of 2^`exponent`, for significands whose last `zeros` bits are zero, as in an `f32` that was widened.
    Binary {
        exponent: i32,
        zeros: u32,
    },
}

/// The tokens that say what a value is.
const ON_GRID: usize = 0;
const SAME_EXCEPTION: usize = 1;
const NEW_EXCEPTION: usize = 2;

impl Grid {
    pub(crate) fn choose(float: Float, values: impl ExactSizeIterator<Item = u64> + Clone) -> Self {
        // An odd step is unlikely to keep to one channel.
        let sample = values.clone().step_by((values.len() / SAMPLE_LEN) | 1);
        if let Some(places) = float.common_places(sample.clone()) {
            let grid = Self::Decimal { places };
            if sample.clone().filter(|&bits| grid.place(float, bits).is_some()).count() * 2
                >= sample.len()
            {
                return grid;
            }
        }
        let mut parts: alloc::vec::Vec<_> = sample.filter_map(|bits| float.split(bits)).collect();
        // A mark for missing data is one value, however often it comes.
        parts.sort_unstable_by_key(|parts| (parts.exponent, parts.significand));
        parts.dedup_by_key(|parts| (parts.exponent, parts.significand));
        let held = |top: i32| {
            parts.partition_point(|parts| parts.exponent <= top)
                - parts.partition_point(|parts| parts.exponent <= top - USEFUL_RANGE)
        };
        let top =
            parts.iter().map(|parts| parts.exponent).max_by_key(|&top| held(top)).unwrap_or(0);
        // The sample may have missed the very largest.
        let near_top = values
            .filter_map(|bits| float.split(bits))
            .filter(|parts| (top - USEFUL_RANGE..top + 4).contains(&parts.exponent));
        let mut top = top;
        let mut zeros = float.precision() - 1;
        let mut finest = i32::MAX;
        for parts in near_top {
            top = top.max(parts.exponent);
            zeros = zeros.min(parts.significand.trailing_zeros());
            finest = finest.min(parts.exponent + parts.significand.trailing_zeros() as i32);
        }
        // Fixed-point numbers, such as 16-bit sound divided by 32,768, have no further bits at all.
        if (top..i32::MAX).contains(&finest)
            && top + float.precision() as i32 - finest <= GRID_BITS as i32
        {
            return Self::Binary { exponent: finest, zeros: float.precision() - 1 };
        }
        Self::Binary {
            exponent: top + zeros.max(float.precision().saturating_sub(GRID_BITS)) as i32,
            zeros,
        }
    }

    /// The integer of a value that is on the grid.
    #[inline(always)]
    pub(crate) fn place(self, float: Float, bits: u64) -> Option<i32> {
        match self {
            Self::Decimal { places } => float
                .to_decimal(bits, places)
                .filter(|digits| digits.unsigned_abs() >> GRID_BITS == 0)
                .map(|digits| digits as i32),
            Self::Binary { .. } if bits == 0 => Some(0),
            Self::Binary { exponent, zeros } => {
                let parts = float.split(bits)?;
                let loses_nothing =
                    |&dropped: &u32| parts.significand.trailing_zeros() >= zeros.min(dropped);
                let dropped =
                    u32::try_from(exponent - parts.exponent).ok().filter(loses_nothing)?;
                let magnitude = parts
                    .significand
                    .checked_shr(dropped)
                    .filter(|magnitude| (1..1 << GRID_BITS).contains(magnitude))?
                    as i32;
                Some(if parts.is_negative { -magnitude } else { magnitude })
            }
        }
    }

    /// Codes what `integer` leaves out of the value `bits`, and returns the value.
    #[inline(always)]
    fn code_rest(
        self,
        float: Float,
        streams: &mut impl Streams,
        integer: i32,
        bits: u64,
    ) -> Result<u64> {
        match self {
            Self::Decimal { places } => Ok(float.of_decimal(integer.into(), places)),
            Self::Binary { .. } if integer == 0 => Ok(0),
            Self::Binary { exponent, zeros } => {
                let dropped = float.precision().saturating_sub(integer.unsigned_abs().ilog2() + 1);
                let rest = streams.raw(bits >> zeros, dropped.saturating_sub(zeros))? << zeros;
                let significand = u64::from(integer.unsigned_abs()) << dropped | rest;
                Ok(float.join(Parts {
                    is_negative: integer < 0,
                    significand,
                    exponent: exponent - dropped as i32,
                }))
            }
        }
    }

    pub(crate) fn write(self, output: &mut Output<'_>) -> Result<()> {
        match self {
            Self::Decimal { places } => output.push(places),
            Self::Binary { exponent, zeros } => {
                output.push(MAX_PLACES + 1 + zeros as u8)?;
                varint::write(output, (exponent + MAX_EXPONENT) as u64)
            }
        }
    }

    pub(crate) fn read(float: Float, input: &[u8], at: &mut usize) -> Result<Self> {
        let wrong = Error::corrupt(*at, "no such grid of floats");
        let kind = varint::read(input, at)?;
        let Some(zeros) = kind.checked_sub(u64::from(MAX_PLACES) + 1) else {
            return Ok(Self::Decimal { places: kind as u8 });
        };
        let exponent = varint::read(input, at)?;
        if zeros >= float.precision().into() || exponent > 2 * MAX_EXPONENT as u64 {
            return Err(wrong);
        }
        Ok(Self::Binary { exponent: exponent as i32 - MAX_EXPONENT, zeros: zeros as u32 })
    }
}

/// Codes what the integers leave out, a value at a time.
pub(crate) struct Remainders {
    float: Float,
    grid: Grid,
    kinds: Residuals,
    last_kind: usize,
    last_exception: u64,
}

impl Remainders {
    pub(crate) fn new(float: Float, grid: Grid) -> Self {
        Self { float, grid, kinds: Residuals::new(), last_kind: ON_GRID, last_exception: 0 }
    }

    /// Returns the value whose integer is given. Only an encoder has its `bits`.
    #[inline(always)]
    pub(crate) fn code(
        &mut self,
        streams: &mut impl Streams,
        integer: i32,
        bits: Option<u64>,
    ) -> Result<u64> {
        let kind = match bits {
            Some(bits) if self.grid.place(self.float, bits).is_none() => {
                if bits == self.last_exception { SAME_EXCEPTION } else { NEW_EXCEPTION }
            }
            _ => ON_GRID,
        };
        let bits = bits.unwrap_or(0);
        self.last_kind = self.kinds.code_token(streams, self.last_kind, kind)?;
        match self.last_kind {
            ON_GRID => return self.grid.code_rest(self.float, streams, integer, bits),
            SAME_EXCEPTION => {}
            _ => self.last_exception = streams.raw(bits, 8 * self.float.width() as u32)?,
        }
        Ok(self.last_exception)
    }
}
