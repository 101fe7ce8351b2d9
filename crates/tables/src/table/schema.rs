//! A table without its cells' forms and numbers: all that is text. A compressor for bytes suits it.

use alloc::vec::Vec;

use codec::memory::{filled, push};
use codec::varint;

use super::column::{Column, STRINGS};
use super::decimal::Style;
use super::form::{Body, Form};
use super::pattern::Pattern;
use super::records::Field;
use super::{MAX_COLUMNS, Table, max_cells, max_forms};
use crate::{ByteOrder, Error, Output, Result};

/// The first byte of each kind of body.
const TEXT: u8 = 1;
const DECIMAL: u8 = 2;
const PATTERN: u8 = 3;
const INTEGER: u8 = 4;
const FLOAT: u8 = 5;

fn field_byte(field: Field) -> u8 {
    field.width << 1 | field.order as u8
}

fn write_string(text: &[u8], sink: &mut Vec<u8>) -> Result<()> {
    STRINGS.write(text, sink).and_then(|()| push(sink, STRINGS.ends[0]))
}

impl Table {
    /// Appends the number of rows and columns, and each column's forms and strings.
    ///
    /// # Errors
    /// Those of `output`.
    pub fn write_schema(&self, output: &mut Output<'_>) -> Result<()> {
        varint::write(output, self.rows as u64)?;
        varint::write(output, self.columns.len() as u64)?;
        let mut affixes = Vec::new();
        for column in &self.columns {
            varint::write(output, column.form_count() as u64)?;
            // A dictionary's words have no bodies, so only the forms that have one are listed.
            let with_body =
                || column.forms().enumerate().filter(|(_, form)| form.body != Body::Nothing);
            varint::write(output, with_body().count() as u64)?;
            let mut next = 0;
            for (index, form) in with_body() {
                varint::write(output, (index - core::mem::replace(&mut next, index + 1)) as u64)?;
                write_body(form.body, output)?;
            }
            column.pattern.write_schema(output)?;
            affixes.clear();
            for form in column.forms() {
                write_string(form.prefix, &mut affixes)?;
                if form.body != Body::Nothing {
                    write_string(form.suffix, &mut affixes)?;
                }
            }
            output.extend(&affixes)?;
            varint::write_sized(output, &column.text)?;
        }
        Ok(())
    }

    /// Reads the schema at `position` of a table of `len` bytes, and moves `position` past it. Every cell has form 0
    /// and number 0, until the caller [fills](Column::values_mut) them.
    ///
    /// # Errors
    /// [`Error::Truncated`], [`Error::Corrupt`] if no table of that length has such a schema, and
    /// [`Error::OutOfMemory`].
    pub fn read_schema(input: &[u8], position: &mut usize, len: usize) -> Result<Self> {
        let rows = varint::read_at_most(input, position, max_cells(len))?;
        let count =
            varint::read_at_most(input, position, MAX_COLUMNS.min(max_cells(len) / rows.max(1)))?;
        let mut spare_forms = max_forms(len);
        let mut columns = Vec::new();
        for _ in 0..count {
            let mut column = read_column(input, position, spare_forms.min(Column::MAX_FORMS))?;
            spare_forms -= column.form_count();
            let has_numbers = column.forms().any(|form| form.body.places().is_some());
            column.cells = filled(0, rows)?;
            column.numbers = filled(0, if has_numbers { rows } else { 0 })?;
            push(&mut columns, column)?;
        }
        Ok(Self { rows: if count == 0 { 0 } else { rows }, columns })
    }
}

fn write_body(body: Body, output: &mut Output<'_>) -> Result<()> {
    match body {
        Body::Nothing => Ok(()),
        Body::Text => output.push(TEXT),
        Body::Decimal(style) => {
            output.push(DECIMAL).and_then(|()| output.extend(&style.to_bytes()))
        }
        Body::Pattern => output.push(PATTERN),
        Body::Integer(field) => output.extend(&[INTEGER, field_byte(field)]),
        Body::Float(field, places) => output.extend(&[FLOAT, field_byte(field), places]),
    }
}

fn read_body(input: &[u8], at: &mut usize) -> Result<Body> {
    let wrong = Error::corrupt(*at, "no such form");
    let mut byte = || Ok::<_, Error>(varint::take(input, at, 1)?[0]);
    let field = |byte: u8| {
        let field = Field { width: byte >> 1, order: ByteOrder::BOTH[usize::from(byte & 1)] };
        (1..=8).contains(&field.width).then_some(field).ok_or(wrong)
    };
    Ok(match byte()? {
        TEXT => Body::Text,
        DECIMAL => {
            let bytes = varint::take(input, at, Style::LEN)?.try_into().map_err(|_| wrong)?;
            Body::Decimal(Style::from_bytes(bytes).ok_or(wrong)?)
        }
        PATTERN => Body::Pattern,
        INTEGER => Body::Integer(field(byte()?)?),
        FLOAT => Body::Float(field(byte()?)?, byte()?),
        _ => return Err(wrong),
    })
}

fn read_column(input: &[u8], at: &mut usize, most_forms: usize) -> Result<Column> {
    // Each form takes a byte of the input at least.
    let mut bodies =
        filled(Body::Nothing, varint::read_at_most(input, at, most_forms.min(input.len()))?)?;
    let mut next = 0;
    for _ in 0..varint::read_at_most(input, at, bodies.len())? {
        let index = next + varint::read_at_most(input, at, bodies.len())?;
        *bodies.get_mut(index).ok_or(Error::corrupt(*at, "a body belongs to no form"))? =
            read_body(input, at)?;
        next = index + 1;
    }
    let mut column = Column::default();
    column.pattern = Pattern::read_schema(input, at)?;
    let mut rest = &input[*at..];
    let mut buffer = Vec::new();
    for body in bodies {
        let mut affixes = Output::growing(&mut buffer, u32::MAX as usize);
        STRINGS.read(&mut rest, &mut affixes)?;
        let prefix_len = affixes.len();
        if body != Body::Nothing {
            STRINGS.read(&mut rest, &mut affixes)?;
        }
        let (prefix, suffix) = affixes.written().split_at(prefix_len);
        column.add_form(Form { prefix, body, suffix })?;
    }
    *at = input.len() - rest.len();
    codec::memory::extend(&mut column.text, varint::read_sized(input, at)?)?;
    Ok(column)
}
