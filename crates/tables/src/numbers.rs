//! Numbers cut out of running text, such as a log.
//!
//! What is left, the *skeleton*, has a `0` in each number's place, and repeats almost word for word. The text
//! before a number says what it is, so it can be predicted from the last of its kind. A number is a run of decimal
//! digits with any fraction, or a word of hexadecimal ones, such as a part of a UUID.

use alloc::vec::Vec;

use codec::memory::{extend, filled};
use codec::varint::{self, unzigzag, zigzag};

use crate::digits::{self, Digits, MAX_DIGITS};
use crate::{Codec, Error, Output, Result};

codec::one_liners!(Numbers);

/// Stands for a number in a skeleton. Every digit is cut out, so it can mean nothing else.
pub const PLACEHOLDER: u8 = b'0';

/// The digits that fit in 64 bits. A longer run is several numbers.
const MAX_DECIMAL_LEN: usize = 19;
const MAX_HEX_LEN: usize = 16;
/// A shorter word of these letters and digits is likely to be a name.
const MIN_HEX_LEN: usize = 4;

/// How a number is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Notation(u8);

impl Notation {
    /// The number of notations.
    pub const COUNT: u8 = Self::UPPER_HEX.0 + 1;
    const LOWER_HEX: Self = Self(MAX_DECIMAL_LEN as u8);
    const UPPER_HEX: Self = Self(Self::LOWER_HEX.0 + 1);

    /// The one with this [`index`](Self::index).
    pub const fn from_index(index: u8) -> Option<Self> {
        if index < Self::COUNT { Some(Self(index)) } else { None }
    }

    /// For a decimal number, its digits after the point, up to 18. Then come hexadecimal in small letters, and in
    /// capitals.
    pub const fn index(self) -> u8 {
        self.0
    }

    /// Whether it is hexadecimal.
    pub const fn is_hex(self) -> bool {
        self.0 >= Self::LOWER_HEX.0
    }
}

/// A number as it stood in the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Number {
    /// Its digits, without any point.
    pub value: u64,
    /// How many there are, with leading zeros.
    pub len: u8,
    /// How it is written.
    pub notation: Notation,
}

impl Number {
    /// The digits that it needs.
    #[inline]
    pub fn min_len(self) -> u8 {
        match self.notation.is_hex() {
            true => (self.value | 1).ilog2() as u8 / 4 + 1,
            false => (self.value | 1).ilog10().max(self.notation.0.into()) as u8 + 1,
        }
    }

    /// Appends it as text.
    ///
    /// # Errors
    /// Those of `output`.
    #[inline]
    pub fn write(self, output: &mut Output<'_>) -> Result<()> {
        let len = usize::from(self.len.max(self.min_len())).min(MAX_DIGITS);
        if self.notation.is_hex() {
            let letters = if self.notation == Notation::LOWER_HEX {
                b"0123456789abcdef"
            } else {
                b"0123456789ABCDEF"
            };
            for (place, digit) in (0..).zip(output.claim(len)?.iter_mut().rev()) {
                *digit = letters[self.value.unbounded_shr(4 * place) as usize % 16];
            }
            return Ok(());
        }
        let digits = Digits::new(self.value, len);
        let (whole, fraction) = digits.as_bytes().split_at(len - usize::from(self.notation.0));
        output.extend(whole)?;
        if fraction.is_empty() {
            Ok(())
        } else {
            output.push(b'.').and_then(|()| output.extend(fraction))
        }
    }
}

/// Each number of a text, after the skeleton that precedes it.
///
/// ```
/// let mut pieces = tables::numbers::Pieces::new(b"took 0.25 s for job 3fa9.");
/// let found: Vec<_> = pieces.by_ref().map(|(before, number)| (before, number.value)).collect();
/// assert_eq!(found, [(&b"took "[..], 25), (b" s for job ", 0x3FA9)]);
/// assert_eq!(pieces.rest(), b".");
/// ```
#[derive(Clone, Debug)]
pub struct Pieces<'a> {
    text: &'a [u8],
    at: usize,
    /// Where the hexadecimal word that is being cut ends, and its notation.
    hex: (usize, Notation),
    /// Where the last word ends that was tested for being one.
    tested: usize,
}

impl<'a> Pieces<'a> {
    /// Starts on `text`.
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, at: 0, hex: (0, Notation::LOWER_HEX), tested: 0 }
    }

    /// The text after the last number that was given.
    pub fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    /// If the word with the digit at `digit` is hexadecimal, notes that and returns its start.
    fn test_word(&mut self, digit: usize) -> Option<usize> {
        let text = self.text;
        let start = digit
            - text[self.at..digit].iter().rev().take_while(|byte| byte.is_ascii_hexdigit()).count();
        let word = &text[start..];
        let word = &word[..word.iter().take_while(|byte| byte.is_ascii_hexdigit()).count()];
        self.tested = start + word.len();
        let joins = |byte: Option<&u8>| {
            byte.is_some_and(|byte| byte.is_ascii_alphanumeric() && *byte != b'x')
        };
        if word.len() < MIN_HEX_LEN || joins(text[..start].last()) || joins(text.get(self.tested)) {
            return None;
        }
        let notation = match (
            word.iter().any(u8::is_ascii_lowercase),
            word.iter().any(u8::is_ascii_uppercase),
        ) {
            (true, false) => Notation::LOWER_HEX,
            (false, true) => Notation::UPPER_HEX,
            _ => return None,
        };
        self.hex = (self.tested, notation);
        Some(start)
    }

    fn hex_number(&mut self, start: usize) -> Number {
        self.at = self.hex.0.min(start + MAX_HEX_LEN);
        let digit = |byte: u8| u64::from(char::from(byte).to_digit(16).unwrap_or(0));
        let value =
            self.text[start..self.at].iter().fold(0, |value, &byte| value << 4 | digit(byte));
        Number { value, len: (self.at - start) as u8, notation: self.hex.1 }
    }

    fn decimal_number(&mut self, start: usize) -> Number {
        let text = self.text;
        let run = |at: usize| {
            &text[at..][..digits::run_len(&text[at..text.len().min(at + MAX_DECIMAL_LEN)])]
        };
        let has_point = |at: usize| matches!(text[at..], [b'.', b'0'..=b'9', ..]);
        let whole = run(start);
        self.at = start + whole.len();
        let mut fraction: &[u8] = &[];
        // In an address, a version or a date, the points only separate.
        if has_point(self.at) && text[..start].last() != Some(&b'.') {
            let after = run(self.at + 1);
            if whole.len() + after.len() <= MAX_DECIMAL_LEN && !has_point(self.at + 1 + after.len())
            {
                fraction = after;
                self.at += 1 + after.len();
            }
        }
        let value =
            digits::parse(0, whole).and_then(|value| digits::parse(value, fraction)).unwrap_or(0);
        Number {
            value,
            len: (whole.len() + fraction.len()) as u8,
            notation: Notation(fraction.len() as u8),
        }
    }
}

impl<'a> Iterator for Pieces<'a> {
    type Item = (&'a [u8], Number);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let from = self.at;
        if from < self.hex.0 {
            return Some((&[], self.hex_number(from)));
        }
        let digit = from + self.rest().iter().position(u8::is_ascii_digit)?;
        let word = if digit >= self.tested { self.test_word(digit) } else { None };
        Some(match word {
            Some(start) => (&self.text[from..start], self.hex_number(start)),
            None => (&self.text[from..digit], self.decimal_number(digit)),
        })
    }
}

/// Appends the skeleton of `text`.
///
/// # Errors
/// [`Error::OutOfMemory`].
pub fn skeleton(text: &[u8], skeleton: &mut Vec<u8>) -> Result<()> {
    let mut pieces = Pieces::new(text);
    for (before, _) in pieces.by_ref() {
        extend(skeleton, before)?;
        extend(skeleton, &[PLACEHOLDER])?;
    }
    extend(skeleton, pieces.rest())
}

/// The numbers are sorted into this many groups, by the text before them.
const GROUPS: usize = 64;
/// Set in a number's first byte if a difference follows, and if its length does.
const IS_DIFFERENCE: u8 = 0x80;
const IS_PADDED: u8 = 0x40;

/// Follows the skeleton, to name each number's group: by its place in the line, and the bytes just before it.
#[derive(Default)]
struct Grouping {
    in_line: u32,
}

impl Grouping {
    fn next(&mut self, before: &[u8]) -> usize {
        const CONTEXT_LEN: usize = 3;
        self.in_line =
            if before.contains(&b'\n') { 0 } else { (self.in_line + 1).min(GROUPS as u32) };
        let context = before
            .iter()
            .rev()
            .take(CONTEXT_LEN)
            .fold(self.in_line, |context, &byte| context << 8 | u32::from(byte));
        (context.wrapping_mul(codec::hashing::MULTIPLIER_32) >> (u32::BITS - GROUPS.ilog2()))
            as usize
    }
}

/// Cutting out numbers as a stage: the skeleton, and then the groups, each behind its size. In a group, a number is
/// a byte for its notation, its length if it has leading zeros, and a varint of itself or of its difference from the
/// last.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Numbers {}

impl Codec for Numbers {
    fn compress_bound(&self, len: usize) -> usize {
        // A lone digit becomes three bytes, and needs a byte between it and the next.
        len.saturating_mul(2).saturating_add(1 + (1 + GROUPS) * varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let mut groups = filled((0u64, Vec::new()), GROUPS)?;
        let mut grouping = Grouping::default();
        for (before, number) in Pieces::new(input) {
            let (last, bytes) = &mut groups[grouping.next(before)];
            let difference =
                zigzag(number.value.wrapping_sub(core::mem::replace(last, number.value)) as i64);
            // A small number repeats as it is, so a difference must be clearly smaller.
            let is_difference = difference < number.value / 64;
            let is_padded = number.len > number.min_len();
            let first = number.notation.0
                | (u8::from(is_difference) * IS_DIFFERENCE)
                | (u8::from(is_padded) * IS_PADDED);
            extend(bytes, &[first, number.len][..1 + usize::from(is_padded)])?;
            varint::bytes(if is_difference { difference } else { number.value })
                .try_for_each(|byte| extend(bytes, &[byte]))?;
        }
        let mut text = Vec::new();
        skeleton(input, &mut text)?;
        varint::write_sized(output, &text)?;
        groups.iter().try_for_each(|(_, bytes)| varint::write_sized(output, bytes))
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut end = 0;
        let mut pieces = varint::read_sized(input, &mut end)?.split(|&byte| byte == PLACEHOLDER);
        // For each, its last value, where it goes on, and the input up to its end.
        let mut groups = [(0u64, 0, input); GROUPS];
        for (_, at, group) in &mut groups {
            let len = varint::read_sized(input, &mut end)?.len();
            *at = end - len;
            *group = &input[..end];
        }
        let mut grouping = Grouping::default();
        let rest = pieces.next_back().unwrap_or_default();
        for before in pieces {
            let (value, at, input) = &mut groups[grouping.next(before)];
            let first = varint::take(input, at, 1)?[0];
            let notation = Notation::from_index(first & !(IS_DIFFERENCE | IS_PADDED));
            let notation = notation.ok_or(Error::corrupt(*at - 1, "no such notation"))?;
            let len = if first & IS_PADDED == 0 { 0 } else { varint::take(input, at, 1)?[0] };
            let field = varint::read(input, at)?;
            *value = if first & IS_DIFFERENCE == 0 {
                field
            } else {
                value.wrapping_add_signed(unzigzag(field))
            };
            output.extend(before)?;
            Number { value: *value, len, notation }.write(output)?;
        }
        if let Some(&(_, at, _)) = groups.iter().find(|(_, at, group)| *at < group.len()) {
            return Err(Error::corrupt(at, "a number has no place in the text"));
        }
        output.extend(rest).map(|()| end)
    }
}
