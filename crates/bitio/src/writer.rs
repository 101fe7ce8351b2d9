//! Writing bits.
//!
//! Each write stores a whole word and advances by the bytes that are complete, so its cost does
//! not depend on the widths, and nothing is mispredicted.

use core::marker::PhantomData;

use crate::order::low_bits;
use crate::{BitOrder, Sink, SliceSink, TOO_WIDE, WINDOW_BITS};

/// Writes fields of 0 to 64 bits in the order `O`.
///
/// Call [`finish`](Self::finish) at the end: dropping the writer drops the bits it holds. After
/// an error from the sink, what the sink holds is incomplete.
#[derive(Clone, Debug)]
pub struct BitWriter<O, S> {
    sink: S,
    /// The unwritten bits are the low `pending` ones. For `Msb`, those above are stale.
    bits: u64,
    pending: u32,
    bytes: u64,
    order: PhantomData<O>,
}

/// The last, incomplete byte of a suspended [`BitWriter`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PartialByte {
    bits: u8,
    len: u8,
}

impl<'a, O: BitOrder> BitWriter<O, SliceSink<'a>> {
    /// Writes into a slice, with no allocator.
    #[inline]
    pub fn from_slice(buffer: &'a mut [u8]) -> Self {
        Self::new(SliceSink::new(buffer))
    }
}

impl<O: BitOrder, S: Sink> BitWriter<O, S> {
    /// Appends to `sink`.
    #[inline]
    pub fn new(sink: S) -> Self {
        Self::resume(sink, PartialByte::default())
    }

    /// Goes on into `sink` from where [`suspend`](Self::suspend) stopped.
    #[inline]
    pub fn resume(sink: S, PartialByte { bits, len }: PartialByte) -> Self {
        Self { sink, bits: bits.into(), pending: len.into(), bytes: 0, order: PhantomData }
    }

    /// Writes the low `width` bits of `value`.
    ///
    /// # Errors
    /// Those of the sink, and [`InvalidOption`](crate::Error::InvalidOption) for a width over 64.
    #[inline(always)]
    pub fn write(&mut self, value: u64, width: u32) -> Result<(), S::Error> {
        if width > WINDOW_BITS {
            core::hint::cold_path();
            if width > u64::BITS {
                return Err(TOO_WIDE.into());
            }
            let low = (low_bits(value, 32), 32);
            let high = (low_bits(value >> 32, width - 32), width - 32);
            let (first, second) = if O::MSB_FIRST { (high, low) } else { (low, high) };
            self.append(first.0, first.1);
            self.spill()?;
            self.append(second.0, second.1);
        } else {
            self.append(low_bits(value, width), width);
        }
        self.spill()
    }

    /// Writes one bit.
    ///
    /// # Errors
    /// Those of the sink.
    #[inline(always)]
    pub fn write_bit(&mut self, bit: bool) -> Result<(), S::Error> {
        self.write(bit.into(), 1)
    }

    /// Writes `bit` `count` times.
    ///
    /// # Errors
    /// Those of the sink.
    #[inline]
    pub fn write_run(&mut self, bit: bool, mut count: u64) -> Result<(), S::Error> {
        let pattern = if bit { u64::MAX } else { 0 };
        while count > u64::from(WINDOW_BITS) {
            self.write(pattern, WINDOW_BITS)?;
            count -= u64::from(WINDOW_BITS);
        }
        self.write(pattern, count as u32)
    }

    /// Completes the current byte with zeros.
    ///
    /// # Errors
    /// Those of the sink.
    #[inline]
    pub fn align(&mut self) -> Result<(), S::Error> {
        self.write(0, self.pending.wrapping_neg() % 8)
    }

    /// The number of bits written to this sink, and held for it.
    #[inline]
    pub fn position(&self) -> u64 {
        self.bytes * 8 + u64::from(self.pending)
    }

    /// Completes the last byte with zeros, and gives back the sink.
    ///
    /// # Errors
    /// Those of the sink.
    #[inline]
    pub fn finish(mut self) -> Result<S, S::Error> {
        self.align()?;
        self.suspend().map(|(sink, _)| sink)
    }

    /// Gives back the sink with every whole byte in it, and the bits left over.
    ///
    /// # Errors
    /// Those of the sink.
    #[inline]
    pub fn suspend(mut self) -> Result<(S, PartialByte), S::Error> {
        self.spill()?;
        self.sink.flush()?;
        let bits = low_bits(self.bits, self.pending) as u8;
        Ok((self.sink, PartialByte { bits, len: self.pending as u8 }))
    }
}

/// The parts of [`write`](Self::write), for loops that put several fields in one store.
impl<O: BitOrder, S: Sink> BitWriter<O, S> {
    /// Adds a field without storing it.
    ///
    /// `value` must fit in `width` bits, and at most [`WINDOW_BITS`] may be appended before the
    /// next [`spill`](Self::spill). Otherwise the bits written are unspecified.
    #[inline(always)]
    pub fn append(&mut self, value: u64, width: u32) {
        self.bits = O::join(self.bits, self.pending, value, width);
        self.pending = self.pending.wrapping_add(width);
    }

    /// Stores the whole bytes appended so far.
    ///
    /// # Errors
    /// Those of the sink.
    #[inline(always)]
    pub fn spill(&mut self) -> Result<(), S::Error> {
        let count = (self.pending >> 3) & 7;
        let word = if O::MSB_FIRST {
            self.bits.wrapping_shl(self.pending.wrapping_neg()).to_be_bytes()
        } else {
            let word = self.bits.to_le_bytes();
            self.bits >>= count * 8;
            word
        };
        self.pending &= 7;
        self.bytes += u64::from(count);
        self.sink.put(word, count as usize)
    }
}

impl<O: BitOrder> BitWriter<O, SliceSink<'_>> {
    /// Pads to a whole byte, and writes `bytes` as they are.
    ///
    /// # Errors
    /// [`Error::OutputLimit`](crate::Error::OutputLimit) if they do not fit.
    pub fn write_bytes(&mut self, bytes: &[u8]) -> crate::Result<()> {
        self.align()?;
        self.sink.extend(bytes)?;
        self.bytes += bytes.len() as u64;
        Ok(())
    }
}
