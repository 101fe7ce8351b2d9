//! JSON's `\u00e9` escapes as UTF-8. A letter then takes two or three bytes and not six, so a compressor has less to
//! read, and its contexts reach further.
//!
//! Only escapes with small hexadecimal letters are converted, as Python and JavaScript write them. A byte beyond
//! ASCII that was there before gets a `LITERAL` in front.

use crate::{Codec, Error, Output, Result};

codec::one_liners!(Escapes);

const ESCAPE_LEN: usize = 6;
/// A byte that UTF-8 never uses.
const LITERAL: u8 = 0xFF;
const HEX_DIGITS: &[u8; 16] = b"0123456789abcdef";

/// The code unit beyond ASCII whose escape `text` starts with.
#[inline(always)]
fn escaped(text: &[u8]) -> Option<u16> {
    let [b'\\', b'u', digits @ ..] = text.first_chunk::<ESCAPE_LEN>()? else { return None };
    let unit = digits.iter().try_fold(0, |unit, &digit| match digit {
        b'0'..=b'9' => Some(unit << 4 | u16::from(digit - b'0')),
        b'a'..=b'f' => Some(unit << 4 | u16::from(digit - b'a' + 10)),
        _ => None,
    });
    unit.filter(|&unit| unit >= 0x80)
}

/// Whether a good share of `text` is escapes, and little of it would need a mark.
pub fn pays(text: &[u8]) -> bool {
    /// At least one escape in so many bytes, and so many escapes for each byte beyond ASCII.
    const MAX_SPACING: usize = 100;
    const MIN_LEAD: usize = 8;

    let later = text.get(1..).unwrap_or_default();
    let escapes = text
        .iter()
        .zip(later)
        .filter(|&(&first, &second)| (first == b'\\') & (second == b'u'))
        .count();
    escapes > text.len() / MAX_SPACING
        && text.iter().filter(|byte| !byte.is_ascii()).count() < escapes / MIN_LEAD
}

/// The conversion as a stage, with no header.
///
/// ```
/// assert_eq!(byte_filters::escapes::compress(br"caf\u00e9")?, "café".as_bytes());
/// # Ok::<(), byte_filters::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Escapes {}

impl Codec for Escapes {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_mul(2)
    }

    fn encode(&mut self, mut input: &[u8], output: &mut Output<'_>) -> Result<()> {
        while let Some(at) = input.iter().position(|&byte| byte == b'\\' || !byte.is_ascii()) {
            output.extend(&input[..at])?;
            input = &input[at..];
            let unit = escaped(input);
            let tail = |shift: u32| 0x80 | (unit.unwrap_or(0) >> shift) as u8 & 0x3F;
            match unit {
                Some(unit @ ..0x800) => output.extend(&[0xC0 | (unit >> 6) as u8, tail(0)]),
                Some(unit) => output.extend(&[0xE0 | (unit >> 12) as u8, tail(6), tail(0)]),
                None if input[0].is_ascii() => output.push(input[0]),
                None => output.extend(&[LITERAL, input[0]]),
            }?;
            input = &input[if unit.is_some() { ESCAPE_LEN } else { 1 }..];
        }
        output.extend(input)
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let mut rest = input;
        while let Some(at) = rest.iter().position(|byte| !byte.is_ascii()) {
            output.extend(&rest[..at])?;
            let len = if rest[at] & 0xF0 == 0xE0 { 3 } else { 2 };
            let (sequence, after) =
                rest[at..].split_at_checked(len).ok_or(Error::truncated(input.len()))?;
            let wrong = Error::corrupt(input.len() - rest.len() + at, "the bytes are not UTF-8");
            rest = after;
            let bits = |tail: u8| usize::from(tail & 0x3F);
            let unit = match *sequence {
                [LITERAL, byte @ 0x80..=0xFF] => {
                    output.push(byte)?;
                    continue;
                }
                [lead @ 0xC2..0xE0, low @ 0x80..0xC0] => usize::from(lead & 0x1F) << 6 | bits(low),
                [0xE0, 0..0xA0, _] => return Err(wrong),
                [lead, high @ 0x80..0xC0, low @ 0x80..0xC0] => {
                    usize::from(lead & 0x0F) << 12 | bits(high) << 6 | bits(low)
                }
                _ => return Err(wrong),
            };
            let digit = |shift: u32| HEX_DIGITS[(unit >> shift) % 16];
            output.extend(&[b'\\', b'u', digit(12), digit(8), digit(4), digit(0)])?;
        }
        output.extend(rest)
    }
}
