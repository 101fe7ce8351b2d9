//! Finding what a column holds, and giving each of its cells a form.
//!
//! A sample says whether most cells are decimals, groups of digits or neither. Every cell is then read that way if it
//! can be. The others get a form each, as long as they repeat, and are otherwise kept as strings.

use alloc::vec::Vec;

use codec::matching::common_prefix;
use codec::memory::{collect, push, with_capacity};
use hashbrown::HashMap;

use super::column::{Column, STRINGS};
use super::decimal::{Style, Written};
use super::form::{Body, Form};
use super::pattern::Pattern;
use super::records::Field;
use crate::Result;
use byte_filters::floats::Float;

/// The forms that every column may have, however many the others take: for an empty cell, and for strings with and
/// without affixes.
pub(super) const RESERVED_FORMS: usize = 3;
/// The cells that say what a column holds.
const SAMPLE: usize = 128;

/// How the cells' values are read.
enum Reader {
    Words,
    Decimals { style: Style, is_aligned: bool },
    Groups(Pattern),
    Integers(Field),
    Floats(Field, Float, u8),
}

/// What most cells start and end with, such as a key and a delimiter.
#[derive(Clone, Copy)]
struct Affixes<'a> {
    prefix: &'a [u8],
    suffix: &'a [u8],
}

impl<'a> Affixes<'a> {
    fn of(sample: &[&'a [u8]]) -> Self {
        let Some(&model) = sample.get(sample.len() / 2) else {
            return Self { prefix: &[], suffix: &[] };
        };
        // What all but an eighth of the sample share with one of them.
        let shared = |len_of: &dyn Fn(&[u8]) -> usize| {
            let mut lens: Vec<_> = sample.iter().map(|cell| len_of(cell)).collect();
            *lens.select_nth_unstable(sample.len() / 8).1
        };
        let prefix = &model[..shared(&|cell| common_prefix(cell, model))];
        let suffix_len = shared(&|cell| {
            cell.iter().rev().zip(model.iter().rev()).take_while(|(a, b)| a == b).count()
        });
        // Digits that the values share are still part of them.
        let is_in_value = |byte: &&u8| byte.is_ascii_digit() || b"+-.,:/ T".contains(byte);
        let key_len = prefix.len() - prefix.iter().rev().take_while(is_in_value).count();
        Self {
            prefix: &prefix[..key_len],
            suffix: &model[(model.len() - suffix_len).max(key_len)..],
        }
    }

    /// Where a value may start in `cell`.
    #[inline(always)]
    fn key_len(self, cell: &[u8]) -> usize {
        if !self.prefix.is_empty() && cell.starts_with(self.prefix) { self.prefix.len() } else { 0 }
    }
}

fn distinct<T: Ord>(mut items: Vec<T>) -> usize {
    items.sort_unstable();
    items.dedup();
    items.len()
}

impl Reader {
    fn of_field(field: Field, sample: &[&[u8]]) -> Self {
        let values = sample.iter().map(|cell| field.order.read(cell));
        let decimals = field.float().and_then(|float| {
            let is_float = |bits| float.split(bits).is_some();
            let count = values.clone().filter(|&bits| is_float(bits)).count();
            let places = float
                .common_places(values.clone())
                .filter(|_| 2 * count > values.clone().filter(|&bits| bits != 0).count())?;
            Some(Self::Floats(field, float, places))
        });
        decimals.unwrap_or(Self::Integers(field))
    }

    fn of_text<'a>(
        cells: impl Iterator<Item = &'a [u8]>,
        sample: &[&'a [u8]],
        affixes: Affixes<'a>,
    ) -> Self {
        let has_digits =
            |cell: &&[u8]| cell[affixes.key_len(cell)..].iter().any(u8::is_ascii_digit);
        let numeric: Vec<_> = sample.iter().copied().filter(has_digits).collect();
        // Marks for missing values may be many, but there are few kinds of them.
        let others = distinct(sample.iter().filter(|cell| !has_digits(cell)).collect());
        let is_most = |count: usize| count > others && 4 * count >= 3 * numeric.len();
        let few_affixes = 2 + numeric.len() / 6;

        let alone = |&cell: &&'a [u8]| {
            Written::find(cell, affixes.key_len(cell))
                .filter(|written| written.is_alone(cell))
                .map(|written| (cell, written))
        };
        let (holders, decimals): (Vec<_>, Vec<_>) = numeric.iter().filter_map(alone).unzip();
        let around = holders
            .iter()
            .zip(&decimals)
            .map(|(cell, written)| (&cell[..written.start - written.spaces], &cell[written.end..]));
        if is_most(decimals.len()) && distinct(around.collect()) <= few_affixes {
            let is_aligned = distinct(decimals.iter().map(|written| written.end).collect())
                < distinct(decimals.iter().map(|written| written.spaces).collect());
            return Self::Decimals { style: Style::common(&decimals), is_aligned };
        }

        let groups = numeric
            .get(numeric.len() / 2)
            .and_then(|cell| Pattern::like(cell, affixes.key_len(cell)))
            .and_then(|mut pattern| {
                numeric.iter().for_each(|cell| pattern.admit_shorter(cell, affixes.key_len(cell)));
                let read = |cell: &[u8]| pattern.read(cell, affixes.key_len(cell));
                let around: Vec<_> = numeric
                    .iter()
                    .filter_map(|cell| {
                        read(cell).map(|found| (&cell[..found.start], &cell[found.end..]))
                    })
                    .collect();
                (is_most(around.len()) && distinct(around) <= few_affixes)
                    .then(|| pattern.clone().learn(cells.filter_map(read)))?
            });
        groups.map_or(Self::Words, Self::Groups)
    }

    /// The form and the number of a cell that has one.
    #[inline(always)]
    fn read<'a>(&self, cell: &'a [u8], affixes: Affixes<'_>) -> Option<(Form<&'a [u8]>, i64)> {
        let form = |start: usize, body: Body, end: usize| Form {
            prefix: &cell[..start],
            body,
            suffix: &cell[end..],
        };
        let bits =
            |field: Field| (cell.len() == field.width.into()).then(|| field.order.read(cell));
        match *self {
            Self::Words => None,
            Self::Decimals { style, is_aligned } => {
                let written = Written::find(cell, affixes.key_len(cell))
                    .filter(|written| written.is_alone(cell))?;
                let (mut style, value) = style.fit(written)?;
                let start = written.start - if is_aligned { written.spaces } else { 0 };
                style.width = if is_aligned { u8::try_from(written.end - start).ok()? } else { 0 };
                Some((form(start, Body::Decimal(style), written.end), value))
            }
            Self::Groups(ref pattern) => {
                let reading = pattern.read(cell, affixes.key_len(cell))?;
                Some((form(reading.start, Body::Pattern, reading.end), pattern.number(&reading)))
            }
            Self::Integers(field) => {
                Some((Form::bare(Body::Integer(field)), field.signed(bits(field)?)))
            }
            Self::Floats(field, float, places) => Some((
                Form::bare(Body::Float(field, places)),
                float.to_decimal(bits(field)?, places)?,
            )),
        }
    }
}

/// A column as it is being filled.
struct Builder<'a> {
    column: Column,
    known: HashMap<Form<&'a [u8]>, u16>,
    /// The form that was last looked up, which is most often wanted again.
    last: Option<(Form<&'a [u8]>, u16)>,
}

/// Comparing a few bytes in line is quicker than a call.
#[inline(always)]
fn same(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && if a.len() <= 4 { a.iter().zip(b).all(|(a, b)| a == b) } else { a == b }
}

impl<'a> Builder<'a> {
    /// The number of `form`, which is added if there are fewer than `most`.
    #[inline(always)]
    fn number_of(&mut self, form: Form<&'a [u8]>, most: usize) -> Result<Option<u16>> {
        if let Some((last, number)) = self.last
            && last.body == form.body
            && same(last.prefix, form.prefix)
            && same(last.suffix, form.suffix)
        {
            return Ok(Some(number));
        }
        let number = match self.known.get(&form) {
            Some(&number) => number,
            None if self.known.len() >= most => return Ok(None),
            None => {
                let number = self.known.len() as u16;
                self.known
                    .try_reserve(1)
                    .map_err(|_| codec::memory::doubling_error(self.known.allocation_size()))?;
                self.known.insert(form, number);
                self.column.add_form(form)?;
                number
            }
        };
        self.last = Some((form, number));
        Ok(Some(number))
    }

    fn number_as_string(&mut self, cell: &'a [u8], affixes: Affixes<'a>) -> Result<u16> {
        let inner =
            cell.strip_prefix(affixes.prefix).and_then(|rest| rest.strip_suffix(affixes.suffix));
        let form = inner.map_or(Form::bare(Body::Text), |_| Form {
            prefix: affixes.prefix,
            body: Body::Text,
            suffix: affixes.suffix,
        });
        STRINGS.write(inner.unwrap_or(cell), &mut self.column.text)?;
        push(&mut self.column.text, STRINGS.ends[0])?;
        Ok(self.number_of(form, usize::MAX)?.unwrap_or(0))
    }
}

/// Fills a column with at most `most_forms` and the reserved ones. If `gives_up`, it stops with `None` once the cells
/// prove too varied for a dictionary.
fn fill<'a>(
    cells: impl ExactSizeIterator<Item = &'a [u8]>,
    reader: &Reader,
    affixes: Affixes<'a>,
    most_forms: usize,
    gives_up: bool,
) -> Result<Option<Column>> {
    let rows = cells.len();
    let has_numbers = !matches!(reader, Reader::Words);
    let mut builder = Builder { column: Column::default(), known: HashMap::new(), last: None };
    builder.column.cells = with_capacity(rows)?;
    builder.column.numbers = with_capacity(if has_numbers { rows } else { 0 })?;
    let mut number = 0;
    let mut previous: Option<(&[u8], u16)> = None;
    for cell in cells {
        let form = match previous {
            Some((last, form)) if same(last, cell) => Some(form),
            _ => match reader.read(cell, affixes) {
                Some((form, value)) => {
                    builder.number_of(form, most_forms)?.inspect(|_| number = value)
                }
                // A cell that a row lacks is worth a form, even among strings.
                None => builder.number_of(
                    Form::literal(cell),
                    if cell.is_empty() { usize::MAX } else { most_forms },
                )?,
            },
        };
        previous = form.map(|form| (cell, form));
        let form = match form {
            Some(form) => form,
            None if gives_up => return Ok(None),
            None => builder.number_as_string(cell, affixes)?,
        };
        builder.column.cells.push(form);
        if has_numbers {
            builder.column.numbers.push(number);
        }
    }
    if builder.column.forms().all(|form| form.body.places().is_none()) {
        builder.column.numbers = Vec::new();
    }
    Ok(Some(builder.column))
}

/// The column of `cells`, whose forms beyond the reserved ones come out of `spare_forms`.
pub(super) fn column<'a>(
    cells: impl ExactSizeIterator<Item = &'a [u8]> + Clone,
    field: Option<Field>,
    spare_forms: &mut usize,
) -> Result<Column> {
    let rows = cells.len();
    // The first row is likely to be a header, or cut.
    let sample = collect(
        cells.clone().skip(1).step_by((rows / SAMPLE) | 1).filter(|cell| !cell.is_empty()),
    )?;
    let affixes = Affixes::of(&sample);
    let reader = match field {
        Some(field) => Reader::of_field(field, &sample),
        None => Reader::of_text(cells.clone(), &sample, affixes),
    };
    // A dictionary pays if its words come three times each, or so.
    let most_forms = (rows / 3 + 8).min(*spare_forms).min(Column::MAX_FORMS - RESERVED_FORMS);
    let mut column =
        match fill(cells.clone(), &reader, affixes, most_forms, matches!(reader, Reader::Words))? {
            Some(column) => column,
            None => fill(cells, &reader, affixes, 0, false)?.unwrap_or_default(),
        };
    *spare_forms = spare_forms.saturating_sub(column.form_count().saturating_sub(RESERVED_FORMS));
    if let Reader::Groups(pattern) = reader {
        column.pattern = pattern;
    }
    Ok(column)
}
