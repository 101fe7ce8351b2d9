//! The codes of Elias, "Universal Codeword Sets and Representations of the Integers" (1975).
//! Each covers 1 to `u64::MAX`.

use bitio::{BitOrder, BitReader, BitWriter, Sink, Source};

use crate::code::{OVERFLOW, Parts, check_range};
use crate::word::{Found, Word};
use crate::{Code, Polarity, Result, Unary};

/// A value's number of bits in the code `L`, and then those bits without the leading one.
///
/// Make one with `default`, as in `Gamma::<Zeros>::default()`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Elias<L>(L);

/// γ: the length in unary. It implies p(n) ≈ 1 / 2n².
pub type Gamma<P> = Elias<Unary<P>>;
/// δ: the length in γ. It implies p(n) ≈ 1 / 2n(log₂ n)².
pub type Delta<P> = Elias<Gamma<P>>;
/// The level after δ: the length in δ. It suits only very large values.
pub type Epsilon<P> = Elias<Delta<P>>;

/// The `width` bits that follow an implied leading one.
#[inline]
fn read_tail<O: BitOrder, S: Source>(
    reader: &mut BitReader<O, S>,
    width: u64,
) -> Result<u64, S::Error> {
    if width >= 64 {
        return Err(reader.corrupt(OVERFLOW).into());
    }
    Ok(1 << width | reader.read(width as u32)?)
}

/// The codes that can send a length. A *width* is a length less one.
pub trait LengthCode: Code {
    /// The codeword for a width below 64.
    #[inline(always)]
    fn width_word<O: BitOrder>(&self, width: u32) -> Word {
        self.word::<O>(u64::from(width) + 1)
    }

    /// The width that `window` starts with, or 64 for any larger.
    #[inline(always)]
    fn find_width<O: BitOrder>(&self, window: u64) -> Found {
        let found = self.find::<O>(window);
        Found { value: found.value.wrapping_sub(1).min(64), ..found }
    }
}

impl<P: Polarity> LengthCode for Unary<P> {}
impl<P: Polarity> LengthCode for Delta<P> {}

/// δ looks its lengths up, which is quicker than working out a second code for each value.
impl<P: Polarity> LengthCode for Gamma<P> {
    #[inline(always)]
    fn width_word<O: BitOrder>(&self, width: u32) -> Word {
        (const { &width_words(O::MSB_FIRST, P::RUN_BIT) })[width as usize % 64]
    }

    #[inline(always)]
    fn find_width<O: BitOrder>(&self, window: u64) -> Found {
        let [width, len] = (const { &width_table(O::MSB_FIRST, P::RUN_BIT) })
            [O::front(window, LOOKUP_BITS) as usize];
        Found { value: width.into(), len: len.into() }
    }
}

/// Enough for the γ codeword of every length but 64.
const LOOKUP_BITS: u32 = 11;

const fn width_words(msb_first: bool, run_bit: bool) -> [Word; 64] {
    let mut words = [Word::LONG; 64];
    let mut length = 1u64;
    while length <= 64 {
        let run = length.ilog2();
        let tail = length - (1 << run);
        let ones = if run_bit { (1 << run) - 1 } else { 0 };
        let stop = !run_bit as u64;
        let bits = if msb_first {
            (ones << 1 | stop) << run | tail
        } else {
            (tail << 1 | stop) << run | ones
        };
        words[length as usize - 1] = Word { bits, len: 2 * run + 1 };
        length += 1;
    }
    words
}

/// The width and the codeword's length, for each way that a window can start.
const fn width_table(msb_first: bool, run_bit: bool) -> [[u8; 2]; 1 << LOOKUP_BITS] {
    let words = width_words(msb_first, run_bit);
    let mut table = [[64, 64]; _];
    let mut width = 0;
    while width < 63 {
        let Word { bits, len } = words[width];
        let mut rest = 0;
        while rest < 1 << (LOOKUP_BITS - len) {
            let index =
                if msb_first { bits << (LOOKUP_BITS - len) | rest } else { rest << len | bits };
            table[index as usize] = [width as u8, len as u8];
            rest += 1;
        }
        width += 1;
    }
    table
}

impl<L: LengthCode> Parts for Elias<L> {
    #[inline]
    fn measure(&self, value: u64) -> Result<u64> {
        check_range(value, u64::MAX)?;
        let width = u64::from(value.ilog2());
        Ok(self.0.measure(width + 1)? + width)
    }

    #[inline]
    fn put<O: BitOrder, S: Sink>(
        &self,
        writer: &mut BitWriter<O, S>,
        value: u64,
    ) -> Result<(), S::Error> {
        self.0.put(writer, u64::from(value.ilog2()) + 1)?;
        writer.write(value, value.ilog2())
    }

    #[inline]
    fn get<O: BitOrder, S: Source>(&self, reader: &mut BitReader<O, S>) -> Result<u64, S::Error> {
        let width = self.0.get(reader)? - 1;
        read_tail(reader, width)
    }

    #[inline(always)]
    fn word<O: BitOrder>(&self, value: u64) -> Word {
        let Some(width) = value.checked_ilog2() else { return Word::LONG };
        self.0.width_word::<O>(width).then::<O>(value, width)
    }

    #[inline(always)]
    fn find<O: BitOrder>(&self, window: u64) -> Found {
        let length = self.0.find_width::<O>(window);
        let width = length.value as u32;
        let tail = length.then::<O>(window, width);
        Found { value: 1u64.wrapping_shl(width) | tail.value, ..tail }
    }
}

/// ω: each group of bits gives the length of the next, and a zero ends them. It implies
/// p(n) ≈ 1 / (n · log n · log log n ⋯). In either bit order, a group's leading one comes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Omega;

/// The groups of `value`, last first. There are at most four.
fn groups(value: u64) -> impl Iterator<Item = u64> {
    core::iter::successors(Some(value), |group| group.checked_ilog2().map(u64::from))
        .take_while(|&group| group > 1)
}

impl Parts for Omega {
    #[inline]
    fn measure(&self, value: u64) -> Result<u64> {
        check_range(value, u64::MAX)?;
        Ok(groups(value).map(|group| u64::from(group.ilog2()) + 1).sum::<u64>() + 1)
    }

    #[inline]
    fn put<O: BitOrder, S: Sink>(
        &self,
        writer: &mut BitWriter<O, S>,
        value: u64,
    ) -> Result<(), S::Error> {
        for group in (0..4).rev().filter_map(|depth| groups(value).nth(depth)) {
            writer.write_bit(true)?;
            writer.write(group, group.ilog2())?;
        }
        writer.write_bit(false)
    }

    #[inline]
    fn get<O: BitOrder, S: Source>(&self, reader: &mut BitReader<O, S>) -> Result<u64, S::Error> {
        let mut value = 1;
        while reader.read_bit()? {
            value = read_tail(reader, value)?;
        }
        Ok(value)
    }
}
