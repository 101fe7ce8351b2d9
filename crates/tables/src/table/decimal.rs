//! Decimal numbers, and the ways in which a column writes them.

use crate::digits::{self, Digits, MAX_DIGITS};
use crate::{Output, Result};

/// The most digits on either side of the point.
const MAX_RUN: usize = MAX_DIGITS / 2;

/// A number as it stands in a cell.
#[derive(Clone, Copy)]
pub(super) struct Written<'a> {
    /// Where it starts, with its sign, and where it ends.
    pub(super) start: usize,
    pub(super) end: usize,
    /// The spaces before it.
    pub(super) spaces: usize,
    sign: Option<u8>,
    whole: &'a [u8],
    point: u8,
    fraction: &'a [u8],
}

impl<'a> Written<'a> {
    /// The first number in `cell` from `from` on.
    #[inline(always)]
    pub(super) fn find(cell: &'a [u8], from: usize) -> Option<Self> {
        let mut start = from + cell[from..].iter().position(u8::is_ascii_digit)?;
        let whole_len = if cell[from..start].ends_with(b".") {
            start -= 1;
            0
        } else {
            digits::run_len(&cell[start..])
        };
        let (whole, after) = cell[start..].split_at(whole_len);
        let (point, fraction) = match after {
            [point @ (b'.' | b','), rest @ ..] => (*point, &rest[..digits::run_len(rest)]),
            _ => (b'.', &after[..0]),
        };
        let end = start + whole.len() + if fraction.is_empty() { 0 } else { 1 + fraction.len() };
        let sign = cell[from..start].last().copied().filter(|byte| matches!(byte, b'-' | b'+'));
        start -= usize::from(sign.is_some());
        let spaces = cell[..start].iter().rev().take_while(|&&byte| byte == b' ').count();
        (whole.len().max(fraction.len()) <= MAX_RUN).then_some(Self {
            start,
            end,
            spaces,
            sign,
            whole,
            point,
            fraction,
        })
    }

    /// Whether nothing that looks like more of a value follows, but for an exponent.
    #[inline(always)]
    pub(super) fn is_alone(self, cell: &[u8]) -> bool {
        let rest = match &cell[self.end..] {
            [b'e' | b'E', b'-' | b'+', rest @ ..] => &rest[digits::run_len(rest).min(3)..],
            rest => rest,
        };
        // The rest of an XML element names its tag.
        !rest.iter().take_while(|&&byte| byte != b'<').any(u8::is_ascii_digit)
    }

    /// Its value with `places` digits after the point, at least as many as it has. Minus zero has none.
    #[inline(always)]
    fn value(self, places: u8) -> Option<i64> {
        let digits = digits::parse(digits::parse(0, self.whole)?, self.fraction)?;
        let scale = 10u64.checked_pow(u32::from(places) - self.fraction.len() as u32)?;
        let magnitude = i64::try_from(digits.checked_mul(scale)?).ok()?;
        if self.sign == Some(b'-') {
            (magnitude != 0).then_some(-magnitude)
        } else {
            Some(magnitude)
        }
    }

    fn is_padded(self) -> bool {
        self.whole.first().is_none_or(|&digit| digit == b'0')
    }
}

/// How numbers are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Style {
    /// The value's digits after the point, and how many of them are kept when they end in zeros.
    pub(super) places: u8,
    min_places: u8,
    /// The least digits before the point: 0 for `.5`, and 3 for `007`.
    min_whole: u8,
    point: u8,
    has_plus: bool,
    /// The length that spaces in front make up, or 0.
    pub(super) width: u8,
}

impl Style {
    pub(super) const LEN: usize = 6;

    /// The style that suits most of `sample`.
    pub(super) fn common(sample: &[Written<'_>]) -> Self {
        let share = |test: &dyn Fn(&Written<'_>) -> bool| {
            sample.iter().filter(|written| test(written)).count()
        };
        let with_places = |places: usize| share(&|written| written.fraction.len() == places);
        let places =
            (0..=MAX_RUN).rev().find(|&places| 3 * with_places(places) > sample.len()).unwrap_or(0);
        let ends_in_zero = sample
            .iter()
            .filter(|written| written.fraction.last().is_none_or(|&digit| digit == b'0'));
        let min_places =
            ends_in_zero.map(|written| written.fraction.len()).max().unwrap_or(0).min(places);
        let padded =
            sample.iter().filter(|written| written.is_padded()).map(|written| written.whole.len());
        Self {
            places: places as u8,
            min_places: min_places as u8,
            min_whole: padded.max().unwrap_or(1) as u8,
            point: sample
                .iter()
                .find(|written| !written.fraction.is_empty())
                .map_or(b'.', |written| written.point),
            has_plus: share(&|written| written.sign == Some(b'+'))
                > share(&|written| written.sign.is_none()),
            width: 0,
        }
    }

    /// The value of `written`, and a style that gives it back and differs from this one only where it must.
    #[inline(always)]
    pub(super) fn fit(mut self, written: Written<'_>) -> Option<(Self, i64)> {
        let places = written.fraction.len() as u8;
        let is_trimmed = places > self.min_places && written.fraction.last() != Some(&b'0');
        let fits = (places == self.min_places || is_trimmed) && places <= self.places;
        let value = match fits.then(|| written.value(self.places)).flatten() {
            Some(value) => value,
            None => {
                self.places = places;
                self.min_places = places;
                written.value(places)?
            }
        };
        let whole = written.whole.len() as u8;
        if written.is_padded() || whole < self.min_whole {
            self.min_whole = if written.is_padded() { whole } else { 1 };
        }
        if places > 0 {
            self.point = written.point;
        }
        if value >= 0 {
            self.has_plus = written.sign.is_some();
        }
        Some((self, value))
    }

    #[inline(always)]
    pub(super) fn write(self, value: i64, output: &mut Output<'_>) -> Result<()> {
        let digits = Digits::new(value.unsigned_abs(), usize::from(self.min_whole + self.places));
        let (whole, mut fraction) =
            digits.as_bytes().split_at(digits.as_bytes().len() - usize::from(self.places));
        while let [kept @ .., b'0'] = fraction
            && kept.len() >= self.min_places.into()
        {
            fraction = kept;
        }
        let sign = if value < 0 { Some(b'-') } else { self.has_plus.then_some(b'+') };
        let point = (!fraction.is_empty()).then_some(self.point);
        let pieces = [sign.as_slice(), whole, point.as_slice(), fraction];
        let len: usize = pieces.iter().map(|piece| piece.len()).sum();
        let spaces = usize::from(self.width).saturating_sub(len);
        let mut slots = output.claim(spaces + len)?.iter_mut();
        slots.by_ref().take(spaces).for_each(|slot| *slot = b' ');
        for piece in pieces {
            piece.iter().zip(&mut slots).for_each(|(&byte, slot)| *slot = byte);
        }
        Ok(())
    }

    pub(super) fn to_bytes(self) -> [u8; Self::LEN] {
        [self.min_whole, self.point, self.has_plus.into(), self.width, self.places, self.min_places]
    }

    pub(super) fn from_bytes(
        [min_whole, point, has_plus, width, places, min_places]: [u8; Self::LEN],
    ) -> Option<Self> {
        let style = Self { places, min_places, min_whole, point, has_plus: has_plus != 0, width };
        (usize::from(places.max(min_whole)) <= MAX_RUN).then_some(style)
    }
}
