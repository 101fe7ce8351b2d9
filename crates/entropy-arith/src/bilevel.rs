//! Black-and-white images, after Langdon and Rissanen, "Compression of Black-White Images with
//! Arithmetic Coding" (1981). Each pixel is coded under one of 1024 adaptive models, chosen by
//! ten neighbours:
//!
//! ```text
//!   . x x x .
//!   x x x x x
//!   x x ?
//! ```
//!
//! The top bit of a byte comes first, pixels outside the image are zeros, and each row starts on
//! a byte, as in PBM. A row's padding bits count as pixels, so any bytes round-trip.

use codec::{cpu::accelerated, varint};

use crate::models::BitModel;
use crate::{Codec, Error, Output, RangeDecoder, RangeEncoder, Result};

codec::one_liners!(Bilevel);

/// The codec's settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    row_bytes: usize,
}

impl Default for Options {
    /// The width of a fax page, 1728 pixels.
    fn default() -> Self {
        Self { row_bytes: 1728 / 8 }
    }
}

impl Options {
    /// Sets the image's width.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless `pixels` is 1 to 2²⁴.
    pub const fn with_width(self, pixels: usize) -> Result<Self> {
        if pixels == 0 || pixels > 1 << 24 {
            return Err(Error::invalid_option("width", "1 to 2^24 pixels"));
        }
        Ok(Self { row_bytes: pixels.div_ceil(8) })
    }
}

/// The neighbours of one byte's pixels.
struct Template {
    /// The three bytes around this one, two rows up and one row up.
    above: [u32; 2],
    /// This row so far, with the last pixel lowest.
    left: u32,
}

impl Template {
    /// For the byte that follows `before`.
    #[inline(always)]
    fn new(before: &[u8], Options { row_bytes }: Options) -> Self {
        let column = before.len() % row_bytes;
        let byte = |back: usize, inside: bool| match before.len().checked_sub(back) {
            Some(at) if inside => u32::from(before[at]),
            _ => 0,
        };
        let row = |back| {
            byte(back + 1, column > 0) << 16
                | byte(back, true) << 8
                | byte(back - 1, column + 1 < row_bytes)
        };
        Self { above: [row(2 * row_bytes), row(row_bytes)], left: byte(1, column > 0) }
    }

    #[inline(always)]
    fn context(&self) -> usize {
        ((self.above[0] >> 14 & 7) << 7 | (self.above[1] >> 13 & 31) << 2 | self.left & 3) as usize
    }

    #[inline(always)]
    fn push(&mut self, pixel: bool) {
        self.above = self.above.map(|row| row << 1);
        self.left = self.left << 1 | u32::from(pixel);
    }
}

/// Each pixel of `image` after its context, whose ten bits are in reading order.
#[inline]
pub fn steps(image: &[u8], options: Options) -> impl Iterator<Item = (usize, bool)> {
    image.iter().enumerate().flat_map(move |(at, byte)| {
        let mut template = Template::new(&image[..at], options);
        (0..8).rev().map(move |bit| {
            let context = template.context();
            let pixel = byte >> bit & 1 == 1;
            template.push(pixel);
            (context, pixel)
        })
    })
}

/// Black-and-white images under a ten-pixel context (Langdon and Rissanen, 1981).
///
/// ```
/// use entropy_arith::{Codec, bilevel::Bilevel};
///
/// let plain = [0xF0; 2160];
/// let mut codec = Bilevel::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), entropy_arith::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Bilevel {
    options: Options,
}

impl Bilevel {
    /// A codec with the given options.
    pub const fn new(options: Options) -> Self {
        Self { options }
    }
}

impl Codec for Bilevel {
    fn compress_bound(&self, len: usize) -> usize {
        // No pixel costs more than 16 bits and a rounding error.
        len.saturating_mul(17).saturating_add(varint::MAX_LEN + RangeEncoder::END_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        varint::write(output, input.len() as u64)?;
        let mut coder = RangeEncoder::default();
        let mut models = [BitModel::default(); 1024];
        steps(input, self.options).try_for_each(|(context, pixel)| {
            coder.encode_bit(&mut models[context], pixel, output)
        })?;
        coder.finish(output)
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut position = 0;
        let len = output.check_room(varint::read(input, &mut position)?)?;
        accelerated(
            #[inline(always)]
            || {
                let mut coder = RangeDecoder::new(input, position)?;
                let mut models = [BitModel::default(); 1024];
                for _ in 0..len {
                    let mut template = Template::new(output.written(), self.options);
                    for _ in 0..8 {
                        template.push(coder.decode_bit(&mut models[template.context()])?);
                    }
                    output.push(template.left as u8)?;
                }
                Ok(coder.position())
            },
        )
    }
}
