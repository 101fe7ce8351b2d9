//! Unary, on which the Elias and Golomb codes are built.

use bitio::{BitOrder, BitReader, BitWriter, Sink, Source};

use crate::Result;
use crate::code::{Parts, check_range};
use crate::word::{Found, LONG, Word};

/// The longest unary run in any codeword. A longer one is an error, in writing and in reading.
pub const MAX_RUN: u64 = 1 << 20;

/// Which bit a unary run is made of.
pub trait Polarity: Copy + Default + sealed::Sealed {
    /// The bit that repeats. The other one closes the run.
    const RUN_BIT: bool;
}

/// Ones closed by a zero: 3 is `110`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ones;

/// Zeros closed by a one, as Elias wrote it: 3 is `001`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Zeros;

impl Polarity for Ones {
    const RUN_BIT: bool = true;
}

impl Polarity for Zeros {
    const RUN_BIT: bool = false;
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for super::Ones {}
    impl Sealed for super::Zeros {}
}

/// Unary: n takes n bits. It codes 1 to [`MAX_RUN`] + 1, and implies p(n) = 2⁻ⁿ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Unary<P>(pub P);

impl<P: Polarity> Parts for Unary<P> {
    #[inline]
    fn measure(&self, value: u64) -> Result<u64> {
        check_range(value, MAX_RUN + 1).map(|()| value)
    }

    #[inline]
    fn put<O: BitOrder, S: Sink>(
        &self,
        writer: &mut BitWriter<O, S>,
        value: u64,
    ) -> Result<(), S::Error> {
        writer.write_run(P::RUN_BIT, value - 1)?;
        writer.write_bit(!P::RUN_BIT)
    }

    #[inline]
    fn get<O: BitOrder, S: Source>(&self, reader: &mut BitReader<O, S>) -> Result<u64, S::Error> {
        let run =
            if P::RUN_BIT { reader.count_ones(MAX_RUN) } else { reader.count_zeros(MAX_RUN) }?;
        if reader.read_bit()? == P::RUN_BIT {
            return Err(reader.corrupt("a unary run is too long").into());
        }
        Ok(run + 1)
    }

    #[inline(always)]
    fn word<O: BitOrder>(&self, value: u64) -> Word {
        let run = value.wrapping_sub(1).min(LONG.into()) as u32;
        let ones = !u64::MAX.wrapping_shl(run);
        let bits = if P::RUN_BIT { O::join(ones, run, 0, 1) } else { O::join(0, run, 1, 1) };
        Word { bits, len: run + 1 }
    }

    #[inline(always)]
    fn find<O: BitOrder>(&self, window: u64) -> Found {
        let len = O::zeros(if P::RUN_BIT { !window } else { window }) + 1;
        Found { value: len.into(), len }
    }
}
