//! Slices of numbers, in place of their bytes.

use alloc::vec::Vec;

use codec::memory;

use crate::stream::Header;
use crate::{ByteOrder, Codec, Error, Layout, Output, Result, Sample, Samples};

const NATIVE: ByteOrder =
    if cfg!(target_endian = "big") { ByteOrder::Big } else { ByteOrder::Little };

mod sealed {
    pub trait Sealed: bytemuck::Pod {}
}

/// A type whose slices [`Samples`] takes and gives: the integers of 8 to 64 bits, `f32` and `f64`.
pub trait Number: sealed::Sealed {
    /// Its name in a layout.
    const SAMPLE: Sample;
}

macro_rules! numbers {
    ($($number:ty => $sample:ident),*) => {$(
        impl sealed::Sealed for $number {}

        impl Number for $number {
            const SAMPLE: Sample = Sample::$sample;
        }
    )*};
}

numbers!(u8 => U8, i8 => I8, u16 => U16, i16 => I16, u32 => U32, i32 => I32, u64 => U64, i64 => I64, f32 => F32, f64 => F64);

fn swap_bytes<T: Number>(numbers: &mut [T]) {
    numbers.iter_mut().for_each(|number| bytemuck::bytes_of_mut(number).reverse());
}

impl Samples {
    /// Compresses `numbers`. If this codec has a layout, only its channels and rows count. The stream is that of the numbers'
    /// little-endian bytes.
    ///
    /// ```
    /// let times: Vec<i64> = (0..10_000).map(|tick| 1_700_000_000_000 + 250 * tick).collect();
    /// let mut codec = samples::Samples::default();
    /// let coded = codec.compress_numbers(&times)?;
    /// assert!(coded.len() < 30);
    /// assert_eq!(codec.decompress_numbers::<i64>(&coded, times.len())?, times);
    /// # Ok::<(), samples::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn compress_numbers<T: Number>(&mut self, numbers: &[T]) -> Result<Vec<u8>> {
        let plain = Layout::new(T::SAMPLE, ByteOrder::Little);
        let layout = self.layout.map_or(plain, |shape| Layout {
            channels: shape.channels,
            row_len: shape.row_len,
            ..plain
        });
        let mut codec = Self { layout: Some(layout), ..self.clone() };
        if NATIVE == ByteOrder::Little {
            return codec.compress(bytemuck::cast_slice(numbers));
        }
        let mut swapped = memory::collect(numbers.iter().copied())?;
        swap_bytes(&mut swapped);
        codec.compress(bytemuck::cast_slice(&swapped))
    }

    /// Decompresses at most `limit` numbers.
    ///
    /// # Errors
    /// As for [`decompress_numbers_into`](Self::decompress_numbers_into).
    pub fn decompress_numbers<T: Number>(&mut self, input: &[u8], limit: usize) -> Result<Vec<T>> {
        let header = header_of::<T>(input, limit)?;
        header.check_parts(input)?;
        let mut numbers = memory::filled(T::zeroed(), header.len / size_of::<T>())?;
        self.decompress_numbers_into(input, &mut numbers).map(|_| numbers)
    }

    /// Decompresses into the start of `numbers`, and says how many there are.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if the stream holds another type, [`Error::OutputLimit`] if it holds too many, and those of
    /// [`Codec::decode`].
    pub fn decompress_numbers_into<T: Number>(
        &mut self,
        input: &[u8],
        numbers: &mut [T],
    ) -> Result<usize> {
        let header = header_of::<T>(input, numbers.len())?;
        let numbers = &mut numbers[..header.len / size_of::<T>()];
        self.decode(input, &mut Output::fixed(bytemuck::cast_slice_mut(numbers)))?;
        if header.layout.order != NATIVE {
            swap_bytes(numbers);
        }
        Ok(numbers.len())
    }
}

fn header_of<T: Number>(input: &[u8], limit: usize) -> Result<Header> {
    let header = Header::read(input, limit.saturating_mul(size_of::<T>()))?;
    let is_whole = header.len.is_multiple_of(size_of::<T>())
        && header.layout.lead.is_multiple_of(size_of::<T>());
    if header.layout.sample == T::SAMPLE && is_whole {
        Ok(header)
    } else {
        Err(Error::invalid_option("type", "that of the stream's numbers"))
    }
}
