//! What every code offers, for one value and for a slice.

use alloc::vec::Vec;

use bitio::{BitOrder, BitReader, BitWriter, Sink, Source, WINDOW_BITS};
use codec::cpu::accelerated;

use crate::word::{Found, Word};
use crate::{Error, Result};

pub(crate) const OVERFLOW: &str = "the codeword's value does not fit in 64 bits";

/// The error for a value outside `1..=max`.
#[inline(always)]
pub(crate) fn check_range(value: u64, max: u64) -> Result<()> {
    match value {
        0 => Err(Error::invalid_input(0, "the code starts at one")),
        _ if value > max => Err(Error::invalid_input(0, "the value is too large for the code")),
        _ => Ok(()),
    }
}

/// A code's own parts. It is public but cannot be named, which seals [`Code`].
pub trait Parts {
    /// The codeword's length, or the reason that there is none.
    fn measure(&self, value: u64) -> Result<u64>;

    /// Writes any value that `measure` accepts, a field at a time.
    fn put<O: BitOrder, S: Sink>(
        &self,
        writer: &mut BitWriter<O, S>,
        value: u64,
    ) -> Result<(), S::Error>;

    /// Reads any codeword, a field at a time.
    fn get<O: BitOrder, S: Source>(&self, reader: &mut BitReader<O, S>) -> Result<u64, S::Error>;

    /// The codeword in one piece. An invalid value gives a long one.
    #[inline(always)]
    fn word<O: BitOrder>(&self, _value: u64) -> Word {
        Word::LONG
    }

    /// Whether a word's end shows only in what follows, so that a reader may pass over padding.
    #[inline(always)]
    fn reads_ahead(&self) -> bool {
        false
    }

    /// The codeword that `window` starts with.
    #[inline(always)]
    fn find<O: BitOrder>(&self, _window: u64) -> Found {
        Found::LONG
    }
}

/// A code for integers, in either bit order. Every code counts from one, but see
/// [`ZeroBased`](crate::ZeroBased).
pub trait Code: Parts {
    /// The length of `value`'s codeword in bits.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if it has none.
    #[inline]
    fn length(&self, value: u64) -> Result<u64> {
        self.measure(value)
    }

    /// The length of all the codewords of `values`, in bits.
    ///
    /// # Errors
    /// [`Error::InvalidInput`], with the index of a value that has none.
    fn total_length(&self, values: &[u64]) -> Result<u64> {
        (0..).zip(values).map(|(at, &value)| self.measure(value).map_err(|e| e.shifted(at))).sum()
    }

    /// Writes `value`.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if it has no codeword, with nothing written; and those of the sink.
    #[inline(always)]
    fn write<O: BitOrder, S: Sink>(
        &self,
        writer: &mut BitWriter<O, S>,
        value: u64,
    ) -> Result<(), S::Error> {
        let word = self.word::<O>(value);
        if word.len > WINDOW_BITS {
            self.measure(value)?;
            return self.put(writer, value);
        }
        writer.append(word.bits, word.len);
        writer.spill()
    }

    /// Reads a value.
    ///
    /// # Errors
    /// [`Error::Truncated`]; [`Error::Corrupt`] for a codeword that overflows or has too long a
    /// run; and those of the source.
    #[inline(always)]
    fn read<O: BitOrder, S: Source>(&self, reader: &mut BitReader<O, S>) -> Result<u64, S::Error> {
        reader.refill_for(0)?;
        let Found { value, len } = self.find::<O>(reader.window());
        if len > reader.buffered() {
            return self.get(reader);
        }
        reader.consume(len);
        Ok(value)
    }

    /// Codes `values` into a new vector, whose last byte is completed with zeros.
    ///
    /// # Errors
    /// As for [`total_length`](Self::total_length), and [`Error::OutOfMemory`].
    fn encode<O: BitOrder>(&self, values: &[u64]) -> Result<Vec<u8>> {
        let len = self.total_length(values)?.div_ceil(8).try_into().unwrap_or(usize::MAX);
        let mut bytes = codec::memory::filled(0, len)?;
        self.encode_into::<O>(values, &mut bytes).map(|_| bytes)
    }

    /// Codes `values` into `output`, and returns the number of bytes.
    ///
    /// # Errors
    /// As for [`total_length`](Self::total_length), and [`Error::OutputLimit`].
    fn encode_into<O: BitOrder>(&self, values: &[u64], output: &mut [u8]) -> Result<usize> {
        accelerated(
            #[inline(always)]
            || {
                let mut writer = BitWriter::<O, _>::from_slice(output);
                let mut grouping = Grouping::Pairs;
                for (index, batch) in values.chunks(BATCH).enumerate() {
                    let start = writer.position();
                    let first = (index * BATCH) as u64;
                    writer = match grouping {
                        Grouping::Singles => write_groups::<1, _, _>(self, writer, batch, first),
                        Grouping::Pairs => write_groups::<2, _, _>(self, writer, batch, first),
                        Grouping::Quads => write_groups::<4, _, _>(self, writer, batch, first),
                    }?;
                    grouping = Grouping::after(writer.position() - start);
                }
                Ok(writer.finish()?.into_written().len())
            },
        )
    }

    /// Fills `values` from `input`, and returns the number of bits read.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    fn decode_into<O: BitOrder>(&self, input: &[u8], values: &mut [u64]) -> Result<u64> {
        accelerated(
            #[inline(always)]
            || {
                let mut reader = BitReader::<O, _>::new(input);
                let mut grouping = Grouping::Pairs;
                for batch in values.chunks_mut(BATCH) {
                    let start = reader.position();
                    reader = match grouping {
                        Grouping::Singles => read_groups::<1, _, _>(self, reader, batch),
                        Grouping::Pairs => read_groups::<2, _, _>(self, reader, batch),
                        Grouping::Quads => read_groups::<4, _, _>(self, reader, batch),
                    }?;
                    grouping = Grouping::after(reader.position() - start);
                }
                // Only the input's last word can be followed by padding.
                let is_last = self.reads_ahead() && reader.remaining() < u64::from(WINDOW_BITS);
                if is_last { self.total_length(values) } else { Ok(reader.position()) }
            },
        )
    }
}

impl<C: Parts> Code for C {}

/// The values between two choices of a [`Grouping`].
const BATCH: usize = 512;

/// How many codewords share one store or one refill.
#[derive(Clone, Copy)]
enum Grouping {
    Singles,
    Pairs,
    Quads,
}

impl Grouping {
    /// What suits values like the last batch, which took `bits`.
    fn after(bits: u64) -> Self {
        /// Four codewords of the first mean length seldom overflow a window, nor do two of the second.
        const SHORT: u64 = 10;
        const MEDIUM: u64 = 17;

        match bits.div_ceil(BATCH as u64) {
            ..=SHORT => Self::Quads,
            mean if mean <= MEDIUM => Self::Pairs,
            _ => Self::Singles,
        }
    }
}

#[inline(always)]
fn write_groups<const N: usize, O: BitOrder, S: Sink<Error = Error>>(
    code: &(impl Code + ?Sized),
    mut writer: BitWriter<O, S>,
    values: &[u64],
    first_index: u64,
) -> Result<BitWriter<O, S>> {
    let (groups, rest) = values.as_chunks::<N>();
    for (index, group) in groups.iter().enumerate() {
        let mut joined = code.word::<O>(group[0]);
        for &value in &group[1..] {
            joined = joined.join::<O>(code.word::<O>(value));
        }
        if joined.len <= WINDOW_BITS {
            writer.append(joined.bits, joined.len);
            writer.spill()?;
        } else {
            writer = write_each(code, writer, group, first_index + (N * index) as u64)?;
        }
    }
    if rest.is_empty() {
        Ok(writer)
    } else {
        write_each(code, writer, rest, first_index + (N * groups.len()) as u64)
    }
}

#[inline(always)]
fn read_groups<const N: usize, O: BitOrder, S: Source>(
    code: &(impl Code + ?Sized),
    mut reader: BitReader<O, S>,
    values: &mut [u64],
) -> Result<BitReader<O, S>, S::Error> {
    let (groups, rest) = values.as_chunks_mut::<N>();
    for group in groups {
        reader.refill()?;
        // One test serves the group: a codeword that runs over the window makes the sum do so too.
        let mut window = reader.window();
        let mut total = 0;
        for value in &mut *group {
            let found = code.find::<O>(window);
            *value = found.value;
            window = O::advance(window, found.len);
            total += found.len;
        }
        if total <= reader.buffered() {
            reader.consume(total);
        } else {
            reader = read_each(code, reader, group)?;
        }
    }
    if rest.is_empty() { Ok(reader) } else { read_each(code, reader, rest) }
}

// The slow paths take the reader and writer by value, so that the loops keep them in registers.

#[cold]
#[inline(never)]
fn read_each<O: BitOrder, S: Source>(
    code: &(impl Code + ?Sized),
    mut reader: BitReader<O, S>,
    values: &mut [u64],
) -> Result<BitReader<O, S>, S::Error> {
    for value in values {
        *value = code.read(&mut reader)?;
    }
    Ok(reader)
}

#[cold]
#[inline(never)]
fn write_each<O: BitOrder, S: Sink<Error = Error>>(
    code: &(impl Code + ?Sized),
    mut writer: BitWriter<O, S>,
    values: &[u64],
    first_index: u64,
) -> Result<BitWriter<O, S>> {
    for (index, &value) in (first_index..).zip(values) {
        code.write(&mut writer, value).map_err(|error| error.shifted(index))?;
    }
    Ok(writer)
}
