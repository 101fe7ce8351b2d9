//! Reading bits.
//!
//! A refill ORs eight bytes into the window and consumes only those that fit whole. The rest are
//! loaded again next time, in the same place, so the refill needs no loop and no branch on how
//! full the window is.

use core::marker::PhantomData;

use crate::order::delay;
use crate::{BitOrder, Error, SliceSource, Source, TOO_WIDE, WINDOW_BITS};

/// Reads fields of 0 to 64 bits in the order `O`.
///
/// Reading past the end is [`Error::Truncated`], unless the reader is
/// [`zero_padded`](Self::zero_padded). Every method that reads can also fail as its source does.
#[derive(Clone, Debug)]
pub struct BitReader<O, S> {
    source: S,
    window: u64,
    /// How many bits of the window are counted as read from the source. At most 63.
    buffered: u32,
    /// In zero-padded mode, how many zeros have been supplied.
    padding: Option<u64>,
    order: PhantomData<O>,
}

impl<'a, O: BitOrder> BitReader<O, SliceSource<'a>> {
    /// Reads from a slice.
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self::from_source(SliceSource { whole: bytes, rest: bytes })
    }

    /// Moves to `position`, in bits from the start of the slice.
    ///
    /// # Errors
    /// [`Error::Truncated`] if that is beyond the end; the reader does not move.
    #[inline]
    pub fn seek(&mut self, position: u64) -> Result<(), Error> {
        let whole = self.source.whole;
        if position.div_ceil(8) > whole.len() as u64 {
            return Err(Error::truncated(whole.len()));
        }
        self.source.rest = &whole[(position / 8) as usize..];
        self.window = 0;
        self.buffered = 0;
        self.padding = self.padding.and(Some(0));
        self.read((position % 8) as u32).map(drop)
    }

    /// The number of bytes that have been read, wholly or in part.
    #[inline]
    pub fn bytes_read(&self) -> usize {
        self.position().div_ceil(8).min(self.source.whole.len() as u64) as usize
    }

    /// The number of bits left in the slice.
    #[inline]
    pub fn remaining(&self) -> u64 {
        (self.source.whole.len() as u64 * 8).saturating_sub(self.position())
    }
}

impl<O: BitOrder, S: Source> BitReader<O, S> {
    /// Reads from any source.
    #[inline]
    pub fn from_source(source: S) -> Self {
        Self { source, window: 0, buffered: 0, padding: None, order: PhantomData }
    }

    /// Makes the input go on with zeros for ever, for coders that look ahead. Check
    /// [`overrun`](Self::overrun) to find a truncated stream.
    #[inline]
    #[must_use]
    pub fn zero_padded(mut self) -> Self {
        self.padding.get_or_insert(0);
        self
    }

    /// Reads a field of `width` bits.
    ///
    /// # Errors
    /// [`Error::Truncated`], or [`Error::InvalidOption`] for a width over 64. Nothing is consumed.
    #[inline(always)]
    pub fn read(&mut self, width: u32) -> Result<u64, S::Error> {
        self.refill_for(width)?;
        if width > self.buffered {
            return self.read_beyond_window(width);
        }
        let value = O::front(self.window, width);
        self.consume(width);
        Ok(value)
    }

    /// Reads a field that is wider than a full window, and so takes in one more byte.
    #[inline(always)]
    fn read_beyond_window(&mut self, width: u32) -> Result<u64, S::Error> {
        core::hint::cold_path();
        if width > u64::BITS {
            return Err(TOO_WIDE.into());
        }
        let byte = match (self.source.next_byte()?, &mut self.padding) {
            (Some(byte), _) => byte,
            (None, Some(padding)) => {
                *padding += 8;
                0
            }
            (None, None) => return Err(self.truncated().into()),
        };
        let held = self.buffered;
        let missing = width - self.buffered;
        let tail = O::load([byte, 0, 0, 0, 0, 0, 0, 0]);
        let value = O::join(O::front(self.window, held), held, O::front(tail, missing), missing);
        self.window = O::advance(tail, missing);
        self.buffered = 8u32.saturating_sub(missing);
        Ok(value)
    }

    /// Reads one bit.
    ///
    /// # Errors
    /// [`Error::Truncated`].
    #[inline(always)]
    pub fn read_bit(&mut self) -> Result<bool, S::Error> {
        if self.buffered == 0 {
            return self.read(1).map(|bit| bit == 1);
        }
        let bit = O::front(self.window, 1);
        self.consume(1);
        Ok(bit == 1)
    }

    /// The next `width` bits, which stay unread.
    ///
    /// # Errors
    /// [`Error::Truncated`], or [`Error::InvalidOption`] for a width over [`WINDOW_BITS`].
    #[inline(always)]
    pub fn peek(&mut self, width: u32) -> Result<u64, S::Error> {
        if width > WINDOW_BITS {
            return Err(Error::invalid_option("peek width", "0 to 56").into());
        }
        self.refill_for(width)?;
        if width > self.buffered {
            return Err(self.truncated().into());
        }
        Ok(O::front(self.window, width))
    }

    /// Passes over `count` bits. In a slice, [`seek`](Self::seek) does so in constant time.
    ///
    /// # Errors
    /// [`Error::Truncated`], with the reader left at the end.
    #[inline]
    pub fn skip(&mut self, mut count: u64) -> Result<(), S::Error> {
        while count > u64::from(self.buffered) {
            count -= u64::from(self.buffered);
            self.consume(self.buffered);
            if let Some(padding @ 1..) = &mut self.padding {
                // The rest is all padding, however much: count whole bytes of it at once.
                *padding = padding.saturating_add(count & !7).min(1 << 62);
                count &= 7;
            }
            self.refill_for(u32::from(count > 0))?;
            if self.buffered == 0 && count > 0 {
                return Err(self.truncated().into());
            }
        }
        self.consume(count as u32);
        Ok(())
    }

    /// Passes over the rest of the current byte.
    #[inline]
    pub fn align(&mut self) {
        self.consume(self.buffered % 8);
    }

    /// Consumes zeros up to the next one bit, which stays unread, or until there are `max`.
    /// Returns their number.
    ///
    /// # Errors
    /// [`Error::Truncated`] if the input ends first.
    #[inline(always)]
    pub fn count_zeros(&mut self, max: u64) -> Result<u64, S::Error> {
        self.count_run(0, max)
    }

    /// Like [`count_zeros`](Self::count_zeros), for ones.
    ///
    /// # Errors
    /// [`Error::Truncated`] if the input ends first.
    #[inline(always)]
    pub fn count_ones(&mut self, max: u64) -> Result<u64, S::Error> {
        self.count_run(u64::MAX, max)
    }

    #[inline(always)]
    fn count_run(&mut self, pattern: u64, max: u64) -> Result<u64, S::Error> {
        let mut total = 0;
        loop {
            self.refill_for(u32::from(total < max))?;
            let run = u64::from(O::zeros(self.window ^ pattern)).min(max - total);
            let held = u64::from(self.buffered);
            if run < held || (run == held && total + run == max) {
                self.consume(run as u32);
                return Ok(total + run);
            }
            if held == 0 {
                return Err(self.truncated().into());
            }
            if pattern == 0 && self.overrun() > 0 {
                return self.skip(max - total).map(|()| max);
            }
            total += held;
            self.consume(self.buffered);
        }
    }

    /// The number of bits read, padding included.
    #[inline]
    pub fn position(&self) -> u64 {
        self.source.position() * 8 + self.padding.unwrap_or(0) - u64::from(self.buffered)
    }

    /// The number of padding bits read.
    #[inline]
    pub fn overrun(&self) -> u64 {
        self.padding.unwrap_or(0).saturating_sub(self.buffered.into())
    }

    /// An [`Error::Corrupt`] at the current byte.
    #[inline]
    pub fn corrupt(&self, reason: &'static str) -> Error {
        Error::Corrupt { offset: self.position() / 8, reason }
    }

    /// The [`Error::Truncated`] for a source that has run out.
    #[inline]
    pub fn truncated(&self) -> Error {
        Error::Truncated { offset: self.source.position() }
    }

    /// Gives back the source, which has been read up to eight bytes ahead.
    pub fn into_source(self) -> S {
        self.source
    }

    /// Passes over the rest of the current byte, and gives back all that follows: the bytes that were read ahead, and
    /// then the source.
    pub fn into_remainder(mut self) -> (impl ExactSizeIterator<Item = u8>, S) {
        self.align();
        let count = u64::from(self.buffered).saturating_sub(self.padding.unwrap_or(0)) / 8;
        let bytes =
            if O::MSB_FIRST { self.window.to_be_bytes() } else { self.window.to_le_bytes() };
        (bytes.into_iter().take(count as usize), self.source)
    }
}

/// The parts of [`read`](Self::read), for loops that take several fields from one refill.
impl<O: BitOrder, S: Source> BitReader<O, S> {
    /// Fills the window to at least [`WINDOW_BITS`] bits, or with all that remain.
    ///
    /// # Errors
    /// Only those of the source: the end of the input is not one.
    #[inline(always)]
    pub fn refill(&mut self) -> Result<(), S::Error> {
        self.refill_for(WINDOW_BITS)
    }

    /// Like [`refill`](Self::refill), but waits for input only until the window has `width` bits.
    ///
    /// # Errors
    /// As for [`refill`](Self::refill).
    #[inline(always)]
    pub fn refill_for(&mut self, width: u32) -> Result<(), S::Error> {
        if let Some(word) = self.source.peek_word() {
            self.window |= delay::<O>(O::load(word), self.buffered);
            self.source.advance((!self.buffered as usize >> 3) & 7);
            self.buffered |= WINDOW_BITS;
            return Ok(());
        }
        // Inlined although cold: a call would force the reader's fields out of registers.
        core::hint::cold_path();
        while self.buffered < WINDOW_BITS && (self.buffered < width || !self.source.may_wait()) {
            match (self.source.next_byte()?, &mut self.padding) {
                (Some(byte), _) => {
                    self.window |= delay::<O>(O::load([byte, 0, 0, 0, 0, 0, 0, 0]), self.buffered);
                }
                (None, Some(padding)) => *padding += 8,
                (None, None) => break,
            }
            self.buffered += 8;
        }
        Ok(())
    }

    /// The coming bits, to be taken apart with [`BitOrder`]'s functions. The first
    /// [`buffered`](Self::buffered) are valid; past the end of the input they are zeros.
    #[inline(always)]
    pub fn window(&self) -> u64 {
        self.window
    }

    /// The number of valid bits in the window.
    #[inline(always)]
    pub fn buffered(&self) -> u32 {
        self.buffered
    }

    /// Drops `width` bits from the window, or all if it holds fewer.
    #[inline(always)]
    pub fn consume(&mut self, width: u32) {
        // A branch, not a `min`: it is never taken, and stays off the critical path.
        if width > self.buffered {
            core::hint::cold_path();
            self.window = 0;
            self.buffered = 0;
            return;
        }
        self.window = O::advance(self.window, width);
        self.buffered -= width;
    }
}
