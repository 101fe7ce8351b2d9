//! Differences: each number less the one a frame before. They are small wherever data is smooth.

use crate::{ByteOrder, Codec, Error, Output, Result};

codec::one_liners!(Delta);

/// The longest frame, in bytes.
pub const MAX_STRIDE: usize = 1 << 16;

/// Differences as a stage, with no header. The default is of bytes, at a stride of one.
///
/// ```
/// use byte_filters::{ByteOrder, Codec, delta::Delta};
///
/// let mut stereo = Delta::new(4, 2, ByteOrder::Little)?;
/// assert_eq!(stereo.compress(&[255, 0, 9, 9, 1, 1, 9, 9])?, [255, 0, 9, 9, 2, 0, 0, 0]);
/// # Ok::<(), byte_filters::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Delta {
    stride: usize,
    width: usize,
    order: ByteOrder,
}

impl Delta {
    /// For numbers of `width` bytes, in frames of `stride` bytes.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless the width is 1 to 8, and the stride a multiple of it up to 65,536.
    pub const fn new(stride: usize, width: usize, order: ByteOrder) -> Result<Self> {
        if !matches!(width, 1..=8) {
            Err(Error::invalid_option("width", "1 to 8"))
        } else if !matches!(stride, 1..=MAX_STRIDE) || !stride.is_multiple_of(width) {
            Err(Error::invalid_option("stride", "a multiple of the width, up to 65536"))
        } else {
            Ok(Self { stride, width, order })
        }
    }

    /// Replaces the number at `at` by what `combine` makes of it and the one a frame before.
    #[inline(always)]
    fn update<const WIDTH: usize>(
        &self,
        bytes: &mut [u8],
        at: usize,
        combine: fn(u64, u64) -> u64,
    ) {
        let earlier = self.order.read(&bytes[at - self.stride..][..WIDTH]);
        let number = &mut bytes[at..][..WIDTH];
        self.order.write(combine(self.order.read(number), earlier), number);
    }

    fn run<const WIDTH: usize>(&self, bytes: &mut [u8], direction: Direction) {
        let starts = (self.stride / WIDTH..bytes.len() / WIDTH).map(|index| index * WIDTH);
        match direction {
            Direction::Encode => {
                starts.rev().for_each(|at| self.update::<WIDTH>(bytes, at, u64::wrapping_sub));
            }
            Direction::Decode => {
                starts.for_each(|at| self.update::<WIDTH>(bytes, at, u64::wrapping_add));
            }
        }
    }

    fn code(&self, input: &[u8], output: &mut Output<'_>, direction: Direction) -> Result<()> {
        let by_width = [
            Self::run::<1>,
            Self::run::<2>,
            Self::run::<3>,
            Self::run::<4>,
            Self::run::<5>,
            Self::run::<6>,
            Self::run::<7>,
            Self::run::<8>,
        ];
        output.append(input).map(|bytes| by_width[self.width - 1](self, bytes, direction))
    }
}

#[derive(Clone, Copy)]
enum Direction {
    Encode,
    Decode,
}

impl Default for Delta {
    fn default() -> Self {
        Self { stride: 1, width: 1, order: ByteOrder::Little }
    }
}

impl Codec for Delta {
    fn compress_bound(&self, len: usize) -> usize {
        len
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        self.code(input, output, Direction::Encode)
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        self.code(input, output, Direction::Decode)
    }
}
