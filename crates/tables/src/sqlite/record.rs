//! One cell as a line of text, and back.
//!
//! A cell is its payload's length, in a table its row's id, and a *record*: a list of types and then the values. The line
//! has the id and the values, with ASCII's unit separator between them. An integer is its digits, a null is nothing, and
//! any other value starts with a mark.

use alloc::vec::Vec;

use codec::memory::{extend, push};

use super::page::Kind;
use crate::digits::{self, Digits};
use crate::terminated::Reserved;
use crate::{ByteOrder, Error, Output, Result};
use byte_filters::floats::{Float, MAX_PLACES};

const SEPARATOR: u8 = 0x1F;
const LINE_END: u8 = b'\n';
const FIELDS: Reserved = Reserved { escape: 0x1B, ends: [SEPARATOR, LINE_END] };

const TEXT_MARK: u8 = b'\'';
const BLOB_MARK: u8 = b'#';
/// A float that is a short decimal has a point and no mark. Any other is this mark, and its bits as a signed number.
const FLOAT_MARK: u8 = b'~';
/// The line is a cell as it was: one that goes on in another page, or that SQLite itself would not have written so.
const OPAQUE_MARK: u8 = b'?';

/// The serial types. From [`FIRST_BLOB`] on, blobs and texts of each length alternate.
const NULL: u64 = 0;
const FLOAT: u64 = 7;
const ZERO: u64 = 8;
const ONE: u64 = 9;
const FIRST_BLOB: u64 = 12;
/// The widths of the integers of types 1 to 6.
const WIDTHS: [usize; 6] = [1, 2, 3, 4, 6, 8];

/// SQLite's varint has seven bits in each byte, high ones first, and all eight in a ninth.
pub(super) fn read_varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut value = 0;
    for _ in 0..8 {
        let byte = bytes.split_off_first()?;
        value = value << 7 | u64::from(byte & 0x7F);
        if *byte < 0x80 {
            return Some(value);
        }
    }
    Some(value << 8 | u64::from(*bytes.split_off_first()?))
}

/// One of nine bytes comes out wrong, and its row is then kept as it was.
fn varint(value: u64) -> impl ExactSizeIterator<Item = u8> {
    (0..codec::varint::len(value))
        .rev()
        .map(move |place| (value >> (7 * place)) as u8 & 0x7F | u8::from(place > 0) << 7)
}

/// A cell's id, if it has one, its types and its values.
fn split(kind: Kind, mut cell: &[u8]) -> Option<(Option<u64>, &[u8], &[u8])> {
    read_varint(&mut cell)?;
    let id = if kind == Kind::Table { Some(read_varint(&mut cell)?) } else { None };
    let (mut types, values) =
        cell.split_at_checked(read_varint(&mut { cell })?.try_into().ok()?)?;
    read_varint(&mut types)?;
    Some((id, types, values))
}

pub(super) fn column_count(kind: Kind, cell: &[u8]) -> Option<usize> {
    let (_, mut types, _) = split(kind, cell)?;
    Some(core::iter::from_fn(|| read_varint(&mut types)).count())
}

fn write_decimal(number: i64, places: u8, text: &mut Vec<u8>) -> Result<()> {
    let digits = Digits::new(number.unsigned_abs(), usize::from(places) + 1);
    let (whole, fraction) =
        digits.as_bytes().split_at(digits.as_bytes().len() - usize::from(places));
    let sign: &[u8] = if number < 0 { b"-" } else { b"" };
    let point: &[u8] = if places > 0 { b"." } else { b"" };
    [sign, whole, point, fraction].into_iter().try_for_each(|piece| extend(text, piece))
}

fn write_float(bits: u64, text: &mut Vec<u8>) -> Result<()> {
    /// Every decimal of this many digits survives as a double.
    const SURE_DIGITS: i32 = 15;

    // One conversion at the most places that are sure finds any shorter decimal too. A doubling is 0.3 digits.
    let whole_digits =
        Float::Double.split(bits).map_or(0, |parts| (parts.exponent + 53) * 3 / 10 + 1);
    let mut places = (SURE_DIGITS - whole_digits).clamp(1, MAX_PLACES.into()) as u8;
    let Some(mut digits) = Float::Double.to_decimal(bits, places) else {
        let magnitude = (bits << 1 >> 1) as i64;
        push(text, FLOAT_MARK)?;
        return write_decimal(if (bits as i64) < 0 { -magnitude } else { magnitude }, 0, text);
    };
    while places > 1 && digits % 10 == 0 {
        digits /= 10;
        places -= 1;
    }
    write_decimal(digits, places, text)
}

/// Appends the line of a cell, or stops short with `false` if it is no whole record.
fn write_fields(kind: Kind, cell: &[u8], text: &mut Vec<u8>) -> Result<bool> {
    let Some((id, mut types, mut values)) = split(kind, cell) else { return Ok(false) };
    if let Some(id) = id {
        write_decimal(id as i64, 0, text)?;
        push(text, SEPARATOR)?;
    }
    while let Some(serial) = read_varint(&mut types) {
        let len = match serial {
            1..FLOAT => WIDTHS[serial as usize - 1],
            FLOAT => size_of::<f64>(),
            _ => (serial.saturating_sub(FIRST_BLOB) / 2).try_into().unwrap_or(usize::MAX),
        };
        let Some(value) = values.split_off(..len) else { return Ok(false) };
        match serial {
            NULL => {}
            1..FLOAT => {
                let spare = u64::BITS as usize - 8 * len;
                write_decimal((ByteOrder::Big.read(value) << spare) as i64 >> spare, 0, text)?;
            }
            FLOAT => write_float(ByteOrder::Big.read(value), text)?,
            ZERO | ONE => write_decimal((serial - ZERO) as i64, 0, text)?,
            _ => {
                push(text, if serial % 2 == 0 { BLOB_MARK } else { TEXT_MARK })?;
                FIELDS.write(value, text)?;
            }
        }
        push(text, if types.is_empty() { LINE_END } else { SEPARATOR })?;
    }
    Ok(true)
}

/// Appends the line of `cell`. `rebuilt` is scratch space.
pub(super) fn to_text(
    kind: Kind,
    cell: &[u8],
    text: &mut Vec<u8>,
    rebuilt: &mut (Builder, Vec<u8>),
) -> Result<()> {
    let start = text.len();
    if write_fields(kind, cell, text)? {
        let mut line = &text[start..];
        let mut output = Output::growing(&mut rebuilt.1, cell.len());
        match rebuilt.0.build(kind, &mut line, &mut output) {
            Ok(()) if line.is_empty() && output.written() == cell => return Ok(()),
            Err(error @ Error::OutOfMemory { .. }) => return Err(error),
            _ => {}
        }
    }
    text.truncate(start);
    push(text, OPAQUE_MARK)?;
    FIELDS.write(cell, text)?;
    push(text, LINE_END)
}

const NO_ROW: Error = Error::corrupt(0, "a line is no row of a database");

/// Reads the number that `text` starts with, and its places, and moves `text` past the end of its field. Returns that
/// byte too.
fn read_decimal(text: &mut &[u8]) -> Option<(i64, u8, u8)> {
    let is_negative = text.strip_prefix(b"-").map(|rest| *text = rest).is_some();
    let mut magnitude = digits::parse(0, text.split_off(..digits::run_len(text))?)?;
    let mut places = 0;
    if let Some(rest) = text.strip_prefix(b".") {
        let (fraction, after) = rest.split_at(digits::run_len(rest));
        magnitude = digits::parse(magnitude, fraction)?;
        places = u8::try_from(fraction.len()).ok()?;
        *text = after;
    }
    let number = if is_negative { magnitude.wrapping_neg() } else { magnitude };
    Some((number as i64, places, *text.split_off_first()?))
}

/// Makes cells from lines.
#[derive(Default)]
pub(super) struct Builder {
    types: Vec<u8>,
    values: Vec<u8>,
}

impl Builder {
    /// Appends the cell whose line `text` starts with, and moves `text` past that.
    pub(super) fn build(
        &mut self,
        kind: Kind,
        text: &mut &[u8],
        cell: &mut Output<'_>,
    ) -> Result<()> {
        if let Some(rest) = text.strip_prefix(&[OPAQUE_MARK]) {
            *text = rest;
            return FIELDS.read(text, cell).map(drop);
        }
        let id = if kind == Kind::Table { Some(read_decimal(text).ok_or(NO_ROW)?.0) } else { None };
        let mut types = Output::growing(&mut self.types, cell.room());
        let mut values = Output::growing(&mut self.values, cell.room());
        loop {
            let (serial, end) = read_value(text, &mut values)?;
            varint(serial).try_for_each(|byte| types.push(byte))?;
            if end != SEPARATOR {
                break;
            }
        }
        // The header's length counts its own bytes.
        let header_len =
            types.len() + varint((types.len() + varint(types.len() as u64).len()) as u64).len();
        let numbers = [
            Some((header_len + values.len()) as u64),
            id.map(|id| id as u64),
            Some(header_len as u64),
        ];
        numbers.into_iter().flatten().flat_map(varint).try_for_each(|byte| cell.push(byte))?;
        cell.extend(types.written())?;
        cell.extend(values.written())
    }
}

/// Appends the value of the field that `text` starts with, and returns its type and the byte that ends the field.
fn read_value(text: &mut &[u8], values: &mut Output<'_>) -> Result<(u64, u8)> {
    let (&mark, rest) = text.split_first().ok_or(NO_ROW)?;
    if !matches!(mark, b'-' | b'0'..=b'9') {
        *text = rest;
    }
    let float =
        |bits: u64, values: &mut Output<'_>| values.extend(&bits.to_be_bytes()).map(|()| FLOAT);
    match mark {
        SEPARATOR | LINE_END => Ok((NULL, mark)),
        TEXT_MARK | BLOB_MARK => {
            let start = values.len();
            let end = FIELDS.read(text, values)?;
            Ok((FIRST_BLOB + 2 * (values.len() - start) as u64 + u64::from(mark == TEXT_MARK), end))
        }
        _ => {
            let (number, places, end) = read_decimal(text).ok_or(NO_ROW)?;
            let serial = if mark == FLOAT_MARK {
                float(number.unsigned_abs() | u64::from(number < 0) << 63, values)?
            } else if places > 0 {
                float(Float::Double.of_decimal(number, places), values)?
            } else if let 0 | 1 = number {
                ZERO + number as u64
            } else {
                let needed = (u64::BITS - (number ^ number >> 63).leading_zeros()) as usize / 8 + 1;
                let index = WIDTHS.partition_point(|&width| width < needed);
                ByteOrder::Big.write(number as u64, values.claim(WIDTHS[index])?);
                index as u64 + 1
            };
            Ok((serial, end))
        }
    }
}
