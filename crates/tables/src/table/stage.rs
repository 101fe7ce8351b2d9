//! A table as bytes, for any compressor.

use codec::cost::log2;
use codec::varint::{self, unzigzag, zigzag};

use super::{Column, Shape, Table};
use crate::{Codec, Output, Result};

/// The bytes that a shape is found from.
const SAMPLE_LEN: usize = 16 << 10;
/// The highest order of differences.
const MAX_ORDER: usize = 2;
/// If the columns would be more than this many times the input, it is passed on as it is.
const MAX_GROWTH: usize = 2;

/// Splitting into columns as a stage. It finds the shape from the middle of its input, and passes on what has none.
///
/// The stream is the length, with its lowest bit set for a table. A table's schema follows, and then for each column
/// its cells' forms, if it has several, and its numbers as differences of order 0 to 2, all as varints.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Columns {}

impl Columns {
    /// The table that it makes of `input`, with its shape.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn table(input: &[u8]) -> Result<Option<(Shape, Table)>> {
        let sample =
            &input[input.len().saturating_sub(SAMPLE_LEN) / 2..][..input.len().min(SAMPLE_LEN)];
        let shape = match (Shape::of_text(sample)?.into_iter().next(), Shape::record_len(sample)) {
            (None, Some(record_len)) => Shape::of_records(input, record_len)?,
            (shape, _) => shape,
        };
        let Some(shape) = shape else { return Ok(None) };
        Ok(Table::split(input, &shape)?.map(|table| (shape, table)))
    }
}

/// The last numbers of a column, latest first.
#[derive(Clone, Copy, Default)]
struct History([i64; MAX_ORDER]);

impl History {
    fn predict(self, order: usize) -> i64 {
        let [last, before] = self.0;
        [0, last, last.wrapping_mul(2).wrapping_sub(before)][order]
    }

    fn push(&mut self, number: i64) {
        self.0 = [number, self.0[0]];
    }
}

fn residuals(column: &Column, order: usize) -> impl Iterator<Item = u64> {
    let numbers = column
        .cells()
        .iter()
        .zip(column.numbers())
        .filter(|&(&form, _)| column.places(form).is_some());
    numbers.scan(History::default(), move |history, (_, &number)| {
        let residual = number.wrapping_sub(history.predict(order));
        history.push(number);
        Some(zigzag(residual))
    })
}

fn write(table: &Table, output: &mut Output<'_>) -> Result<()> {
    table.write_schema(output)?;
    for column in table.columns() {
        if column.form_count() > 1 {
            column.cells().iter().try_for_each(|&form| varint::write(output, form.into()))?;
        }
        // Differences hide values that repeat, so each order must gain a bit for each number.
        let price = |&order: &usize| {
            residuals(column, order)
                .map(|folded| {
                    u64::from(log2(folded | 1)) + u64::from(codec::cost::BIT) * order as u64
                })
                .sum::<u64>()
        };
        let order = (0..=MAX_ORDER).min_by_key(price).unwrap_or(0);
        varint::write(output, order as u64)?;
        residuals(column, order).try_for_each(|folded| varint::write(output, folded))?;
    }
    Ok(())
}

fn read(input: &[u8], at: &mut usize, len: usize) -> Result<Table> {
    let mut table = Table::read_schema(input, at, len)?;
    for column in table.columns_mut() {
        if let Some(last) = column.form_count().checked_sub(1).filter(|&last| last > 0) {
            column.cells.iter_mut().try_for_each(|form| {
                varint::read_at_most(input, at, last).map(|read| *form = read as u16)
            })?;
        }
        let order = varint::read_at_most(input, at, MAX_ORDER)?;
        let mut history = History::default();
        for row in 0..column.numbers.len() {
            if column.places(column.cells[row]).is_some() {
                history
                    .push(history.predict(order).wrapping_add(unzigzag(varint::read(input, at)?)));
            }
            column.numbers[row] = history.0[0];
        }
    }
    Ok(table)
}

impl Codec for Columns {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_mul(MAX_GROWTH).saturating_add(varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let most = input.len().saturating_mul(MAX_GROWTH);
        let columns = match Self::table(input)? {
            Some((_, table)) => Output::collect_if_fits(most, |output| write(&table, output))?,
            None => None,
        };
        varint::write(output, (input.len() as u64) << 1 | u64::from(columns.is_some()))?;
        output.extend(columns.as_deref().unwrap_or(input))
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut at = 0;
        let field = varint::read(input, &mut at)?;
        let len = output.check_room(field >> 1)?;
        if field & 1 == 0 {
            output.extend(varint::take(input, &mut at, len)?)?;
        } else {
            let table = read(input, &mut at, len)?;
            Output::fill_exactly(output.claim(len)?, |text| table.join(text))?;
        }
        Ok(at)
    }
}
