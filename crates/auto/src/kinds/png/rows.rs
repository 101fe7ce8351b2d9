//! The filtered rows of a PNG image. The contents are its pixels, and then the number of each line's filter.
//!
//! The record has the bytes in a row, the bytes in a pixel, and for an interlaced image its number of rows, or else 0.

use alloc::vec::Vec;

use codec::cpu::accelerated;
use codec::memory::filled;
use codec::varint;

use super::interlace::{self, Line};
use crate::content::{Hint, Image};
use crate::framing::Link;
use crate::kinds::row::{Kind, Role, WRAPPER_MEMORY};
use crate::kinds::wrapper::{Ending, Found, Lead, Rebuild, Unwrapped, Wrapper};
use crate::{Effort, Error, Output, Result};

pub(in crate::kinds) static KIND: Kind = Kind {
    number: 13,
    name: "PNG filters",
    max_argument: Some(Link::MAX_ARGUMENT),
    memory: WRAPPER_MEMORY,
    golden: "packed",
    role: Role::Wrapper(Wrapper {
        find,
        max_percent: 100,
        unwrap,
        rebuild: Rebuild::Alone(wrap),
        packed_from: Some(Effort::Normal),
    }),
};

const NO_FILTER: u8 = 0;
const NO_SUCH_FILTER: Error = Error::corrupt(0, "no such filter of rows");

fn find(bytes: &[u8], hint: Hint, found: Found<'_>) -> Result<()> {
    if let Hint::PngRows(_) = hint {
        found(0..bytes.len(), hint)?;
    }
    Ok(())
}

/// Of the three neighbours, the one that is nearest to the plane through them.
#[inline(always)]
fn paeth(left: u8, above: u8, corner: u8) -> u8 {
    let to_left = above.abs_diff(corner);
    let to_above = left.abs_diff(corner);
    let to_corner = (u16::from(left) + u16::from(above)).abs_diff(2 * u16::from(corner));
    let nearer = if to_above < to_left { above } else { left };
    if to_corner < to_left.min(to_above).into() { corner } else { nearer }
}

/// Evaluates `$work` with `$predict` bound to a filter's prediction from the bytes to the left, above, and in the corner between.
/// Each filter gets a loop of its own.
macro_rules! with_filter {
    ($filter:expr, |$predict:ident| $work:expr) => {
        with_filter!($filter, $predict, $work;
            NO_FILTER => |_, _, _| 0,
            1 => |left, _, _| left,
            2 => |_, above, _| above,
            3 => |left: u8, above: u8, _| left.midpoint(above),
            4 => paeth)
    };
    ($filter:expr, $predict:ident, $work:expr; $($number:pat => $function:expr),*) => {
        match $filter {
            $($number => {
                let $predict = $function;
                $work;
                Ok(())
            })*
            _ => Err(NO_SUCH_FILTER),
        }
    };
}

/// A line and the one above it, each after a pixel of zeros.
struct Pair {
    line: Vec<u8>,
    above: Vec<u8>,
    pixel_len: usize,
}

impl Pair {
    fn new(image: Image) -> Result<Self> {
        let pixel_len = image.pixel_len();
        let zeros = || filled(0, pixel_len + image.row_len);
        Ok(Self { line: zeros()?, above: zeros()?, pixel_len })
    }

    fn advance(&mut self, line: Line) -> &mut [u8] {
        core::mem::swap(&mut self.line, &mut self.above);
        if line.is_first {
            self.above.fill(0);
        }
        &mut self.line[self.pixel_len..][..line.len]
    }

    #[inline(always)]
    fn unfilter(&mut self, filtered: &[u8], predict: impl Fn(u8, u8, u8) -> u8) {
        let Self { line, above, pixel_len } = self;
        for (at, &byte) in filtered.iter().enumerate() {
            line[at + *pixel_len] =
                byte.wrapping_add(predict(line[at], above[at + *pixel_len], above[at]));
        }
    }

    #[inline(always)]
    fn filter(&self, filtered: &mut [u8], predict: impl Fn(u8, u8, u8) -> u8) {
        let here = self.line[self.pixel_len..].iter().zip(&self.above[self.pixel_len..]);
        let before = self.line.iter().zip(&self.above);
        for (slot, ((&byte, &above), (&left, &corner))) in filtered.iter_mut().zip(here.zip(before))
        {
            *slot = byte.wrapping_sub(predict(left, above, corner));
        }
    }
}

fn unwrap(bytes: &[u8], hint: Hint, contents: &mut Output<'_>) -> Result<Option<Unwrapped>> {
    let Hint::PngRows(image) = hint else { return Ok(None) };
    let rows = if image.is_interlaced { image.rows } else { bytes.len() / (image.row_len + 1) };
    if rows == 0 {
        let ending = Ending::Cut(Lead { bytes: bytes.into(), repeated: 0 });
        return Ok((!image.is_interlaced).then(|| Unwrapped { ending, ..Unwrapped::default() }));
    }
    let pixels_len = rows.saturating_mul(image.row_len);
    if pixels_len > bytes.len() || (image.is_interlaced && image.bits < u8::BITS as u8) {
        return Ok(None);
    }
    let len = pixels_len + interlace::lines(image, rows).count();
    let Some(mut rest) = bytes.get(..len) else { return Ok(None) };
    let (pixels, filters) = contents.claim(len)?.split_at_mut(pixels_len);
    let mut pair = Pair::new(image)?;
    for (line, filter) in interlace::lines(image, rows).zip(filters) {
        let filtered = rest.split_off(..=line.len).unwrap_or_default();
        *filter = filtered[0];
        pair.advance(line);
        with_filter!(*filter, |predict| pair.unfilter(&filtered[1..], predict))?;
        line.scatter(image, &pair.line[pair.pixel_len..][..line.len], pixels);
    }
    // Whether or not more rows follow, the last whole one is what they would need.
    let lead = || Lead {
        bytes: [&[NO_FILTER], &pair.line[pair.pixel_len..], &bytes[len..]].concat(),
        repeated: 0,
    };
    let ending = if image.is_interlaced { Ending::Whole } else { Ending::Cut(lead()) };
    let fields = [image.row_len, image.pixel_len(), if image.is_interlaced { rows } else { 0 }];
    let record = fields.into_iter().flat_map(|field| varint::bytes(field as u64)).collect();
    Ok(Some(Unwrapped {
        len,
        overhang: 0,
        extent: 0,
        record,
        hint: Hint::Pixels(Image { rows, ..image }),
        ending,
    }))
}

fn wrap(contents: &[u8], record: &[u8], output: &mut Output<'_>) -> Result<()> {
    let misfit = Error::corrupt(0, "the rows do not fit their image");
    let mut at = 0;
    let row_len = varint::read_at_most(record, &mut at, contents.len())?;
    let pixel_len = varint::read_at_most(record, &mut at, Image::MAX_PIXEL_LEN)?;
    let interlaced_rows = varint::read_at_most(record, &mut at, contents.len())?;
    if row_len == 0 || row_len.checked_rem(pixel_len) != Some(0) {
        return Err(misfit);
    }
    let is_interlaced = interlaced_rows > 0;
    let rows = if is_interlaced { interlaced_rows } else { contents.len() / (row_len + 1) };
    let image = Image {
        row_len,
        rows,
        channels: pixel_len as u8,
        bits: u8::BITS as u8,
        is_interlaced,
        is_indexed: false,
    };
    let (pixels, filters) =
        contents.split_at_checked(rows.saturating_mul(row_len)).ok_or(misfit)?;
    let mut pair = Pair::new(image)?;
    for (line, &filter) in interlace::lines(image, rows).zip(filters) {
        line.gather(image, pixels, pair.advance(line));
        output.push(filter)?;
        let filtered = output.claim(line.len)?;
        accelerated(
            #[inline(always)]
            || with_filter!(filter, |predict| pair.filter(filtered, predict)),
        )?;
    }
    Ok(())
}

#[test]
fn paeth_is_the_predictor_of_the_standard() {
    for [left, above, corner] in (0..1 << 18)
        .map(|bits: u32| [0, 6, 12].map(|shift| ((bits >> shift) % 64 * 255 / 63) as u8))
    {
        let plane = i16::from(left) + i16::from(above) - i16::from(corner);
        let nearest =
            [left, above, corner].into_iter().min_by_key(|&byte| plane.abs_diff(byte.into()));
        assert_eq!(Some(paeth(left, above, corner)), nearest);
    }
}
