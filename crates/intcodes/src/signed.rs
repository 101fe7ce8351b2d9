//! Bringing zero and negative numbers into a code's range.

use bitio::{BitOrder, BitReader, BitWriter, Sink, Source};

use crate::code::{Parts, check_range};
use crate::word::{Found, Word};
use crate::{Code, Result};

/// The code `C`, counting from zero: n is sent as n + 1, so `u64::MAX` has no codeword.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ZeroBased<C>(pub C);

impl<C: Code> Parts for ZeroBased<C> {
    #[inline]
    fn measure(&self, value: u64) -> Result<u64> {
        check_range(value.max(1), u64::MAX - 1)?;
        self.0.measure(value + 1)
    }

    #[inline]
    fn put<O: BitOrder, S: Sink>(
        &self,
        writer: &mut BitWriter<O, S>,
        value: u64,
    ) -> Result<(), S::Error> {
        self.0.put(writer, value + 1)
    }

    #[inline]
    fn get<O: BitOrder, S: Source>(&self, reader: &mut BitReader<O, S>) -> Result<u64, S::Error> {
        Ok(self.0.get(reader)?.checked_sub(1).ok_or(reader.corrupt("the value is below zero"))?)
    }

    #[inline(always)]
    fn word<O: BitOrder>(&self, value: u64) -> Word {
        value.checked_add(1).map_or(Word::LONG, |value| self.0.word::<O>(value))
    }

    #[inline(always)]
    fn reads_ahead(&self) -> bool {
        self.0.reads_ahead()
    }

    #[inline(always)]
    fn find<O: BitOrder>(&self, window: u64) -> Found {
        let found = self.0.find::<O>(window);
        found.value.checked_sub(1).map_or(Found::LONG, |value| Found { value, ..found })
    }
}
