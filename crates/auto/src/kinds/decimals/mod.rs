//! Text that spells floats with all their digits, such as embeddings in JSON. A single takes up to 17 digits and has 24 bits, so
//! each number is coded as the float that it spells, and leaves one byte in the text.

mod spelling;

use alloc::string::String;
use alloc::{boxed::Box, vec::Vec};
use core::any::Any;
use core::ops::Range;

use codec::memory::{extend, push};
use codec::varint;
use tables::models::Parts;

use super::row::{
    CLEAR_WIN, Coder, Kind, Leaf, MAX_TEXT_REGION, Model, Modelled, Proposal, Rank, Role,
    TEXT_MEMORY,
};
use crate::coders::check_spent;
use crate::coders::planes::{self, Width};
use crate::content::{Candidate, Class, middle};
use crate::{Error, Output, Result, Threads};
use spelling::{Digits, Float, MAX_DIGITS, Notation, Spelling};

pub(super) static KIND: Kind = Kind {
    number: 18,
    name: "floats in decimal",
    max_argument: None,
    memory: TEXT_MEMORY,
    golden: "embeddings",
    role: Role::Leaf(Leaf {
        propose,
        max_percent: 97,
        clear_win: CLEAR_WIN,
        coder: Coder::Modelled(Modelled {
            leaves_text: true,
            max_len: MAX_TEXT_REGION,
            part_len: Some(MAX_TEXT_REGION),
            decode,
        }),
    }),
};

/// The byte that stands for a number is one more than the index of its notation here.
const NOTATIONS: [Notation; 3] =
    [Notation::Positional, Notation::LongExponent, Notation::ShortExponent];
/// A shorter number takes less as text.
const MIN_LEN: usize = 8;

fn notation_of(mark: u8) -> Option<Notation> {
    NOTATIONS.get(usize::from(mark.wrapping_sub(1))).copied()
}

/// How all the numbers of a region are written.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Style {
    float: Float,
    digits: Digits,
}

/// The long numbers in `text` that have a decimal point.
fn numbers(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let digits_from =
        |at: usize| at + text[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut from = 0;
    let all = core::iter::from_fn(move || {
        let point = from + text[from..].iter().position(|&byte| byte == b'.')?;
        let before = &text[from..point];
        let whole = before.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
        let start = point - whole - usize::from(before[..before.len() - whole].ends_with(b"-"));
        from = digits_from(point + 1);
        if let [b'e', b'+' | b'-', ..] = text[from..] {
            from = digits_from(from + 2);
        }
        Some(start..from)
    });
    all.filter(|number| number.len() >= MIN_LEN)
}

impl Style {
    fn width(self) -> Width {
        if self.float == Float::Single { Width::Four } else { Width::Eight }
    }

    /// The bits and the mark of the float that is spelt just so, if there is one.
    fn read(self, number: &[u8]) -> Option<(u64, u8)> {
        let text = str::from_utf8(number).ok()?;
        let bits = match self.float {
            Float::Single => text.parse::<f32>().ok()?.to_bits().into(),
            Float::Double => text.parse::<f64>().ok()?.to_bits(),
        };
        let spells = |&mark: &u8| {
            let spelling = notation_of(mark)
                .and_then(|notation| Spelling::new(self.float, bits, self.digits, notation));
            spelling.is_some_and(|spelling| spelling.bytes() == number)
        };
        (1..=NOTATIONS.len() as u8).find(spells).map(|mark| (bits, mark))
    }

    /// The type, the rule for its digits, and their count.
    fn to_bytes(self) -> [u8; 3] {
        let (rule, count) = match self.digits {
            Digits::Shortest(among) => (among as u8, 0),
            Digits::AtMost(count) => (2, count),
            Digits::Exactly(count) => (3, count),
        };
        [self.float as u8, rule, count]
    }

    fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let float = |number: u8| [Float::Single, Float::Double].get(usize::from(number)).copied();
        let digits = match bytes[1..] {
            [2, count @ 1..=MAX_DIGITS] => Digits::AtMost(count),
            [3, count @ 1..=MAX_DIGITS] => Digits::Exactly(count),
            [among, 0] => Digits::Shortest(float(among)?),
            _ => return None,
        };
        Some(Self { float: float(bytes[0])?, digits })
    }
}

fn propose(candidate: &Candidate<'_>) -> Result<Option<Proposal>> {
    const SAMPLE_LEN: usize = 8 << 10;
    /// The numbers must be one byte in so many.
    const MAX_SPACING: usize = 8;
    /// With fewer digits than these, a number does not fill a single, or a double.
    const SINGLE_DIGITS: u8 = 8;
    const DOUBLE_DIGITS: u8 = 16;

    let Class::Text(_) = candidate.class else { return Ok(None) };
    let sample = middle(candidate.bytes, SAMPLE_LEN);
    let found: Vec<_> = numbers(sample).map(|number| &sample[number]).collect();
    let significant = |number: &&[u8]| {
        let digits =
            number.iter().take_while(|&&byte| byte != b'e').filter(|byte| byte.is_ascii_digit());
        digits.skip_while(|&&digit| digit == b'0').count().min(MAX_DIGITS.into()) as u8
    };
    let most = found.iter().map(significant).max().unwrap_or(0);
    let floats = [(Float::Single, SINGLE_DIGITS), (Float::Double, DOUBLE_DIGITS)];
    let rules = [
        Digits::Shortest(Float::Double),
        Digits::Shortest(Float::Single),
        Digits::AtMost(most),
        Digits::Exactly(most),
    ];
    let styles = floats
        .into_iter()
        .filter(|&(_, least)| most >= least)
        .flat_map(|(float, _)| rules.map(|digits| Style { float, digits }));
    // A single saves most of its text, and a double about a tenth of what that would cost.
    let gain = |style: Style| {
        let spelt = found.iter().filter(|number| style.read(number).is_some());
        let len: usize = spelt.map(|number| number.len()).sum();
        let weight = if style.float == Float::Single { 4 } else { 1 };
        (len >= sample.len() / MAX_SPACING).then_some((weight * len, style))
    };
    let best = styles.filter_map(gain).max_by_key(|&(gain, _)| gain);
    Ok(best.map(|(_, style)| Proposal::modelled(Rank::First, style)))
}

fn decode(stream: &[u8], text: Vec<u8>, threads: Threads, output: &mut Output<'_>) -> Result<()> {
    const MISFIT: Error = Error::corrupt(0, "the floats do not fit their text");

    let mut at = 0;
    let style = Style::from_bytes(varint::take(stream, &mut at, 3)?).ok_or(MISFIT)?;
    let count = text.iter().filter(|&&byte| notation_of(byte).is_some()).count();
    if count > output.room() / MIN_LEN {
        return Err(MISFIT);
    }
    let values = Output::collect(usize::MAX, |values| {
        planes::decode(style.width(), count, stream, &mut at, threads, values)
    })?;
    check_spent(stream, at)?;
    let mut pieces = text.split_inclusive(|&byte| notation_of(byte).is_some());
    for (value, piece) in values.chunks(style.width().len()).zip(&mut pieces) {
        let (&mark, before) = piece.split_last().ok_or(MISFIT)?;
        let bits = value.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
        let spelling = notation_of(mark)
            .and_then(|notation| Spelling::new(style.float, bits, style.digits, notation));
        output.extend(before)?;
        output.extend(spelling.ok_or(MISFIT)?.bytes())?;
    }
    output.extend(pieces.next().unwrap_or_default())
}

impl Model for Style {
    fn encode(&self, bytes: &[u8], _: u64, threads: Threads) -> Result<Option<Parts>> {
        if bytes.iter().any(|&byte| notation_of(byte).is_some()) {
            return Ok(None);
        }
        let mut text = Vec::new();
        let mut values = Vec::new();
        let mut taken = 0;
        for number in numbers(bytes) {
            let Some((bits, mark)) = self.read(&bytes[number.clone()]) else { continue };
            extend(&mut text, &bytes[taken..number.start])?;
            push(&mut text, mark)?;
            extend(&mut values, &bits.to_le_bytes()[..self.width().len()])?;
            taken = number.end;
        }
        extend(&mut text, &bytes[taken..])?;
        let stream = Output::collect(usize::MAX, |output| {
            output.extend(&self.to_bytes())?;
            planes::encode(self.width(), &values, threads, output)
        })?;
        Ok(Some(Parts { stream, text }))
    }

    fn boxed(&self) -> Box<dyn Model> {
        Box::new(*self)
    }

    fn details(&self) -> Option<String> {
        Some(if self.float == Float::Single { "f32" } else { "f64" }.into())
    }

    fn resembles(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}
