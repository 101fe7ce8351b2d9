//! The kinds of table, and how each is recognised.

use alloc::vec::Vec;
use core::fmt;

use super::cells::Cells;
use super::keyed::Syntax;
use super::lines;
use super::records::{self, Field};
use crate::Result;

/// How some bytes are cut into cells. Only an encoder needs it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shape(Kind);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Kind {
    Delimited { delimiter: u8, columns: usize },
    Aligned { line_len: usize },
    Keyed(Syntax),
    Records { lead: usize, fields: Vec<Field> },
}

impl Shape {
    /// The shapes that a `sample` of text seems to have, the likeliest first. A few kilobytes are enough, and may start
    /// anywhere.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn of_text(sample: &[u8]) -> Result<Vec<Self>> {
        let keyed = Syntax::find(sample).map(Kind::Keyed);
        let delimited = lines::find_delimiter(sample)?
            .map(|(delimiter, columns)| Kind::Delimited { delimiter, columns });
        let has_gaps = || sample.iter().filter(|&&byte| byte == b' ').count() > sample.len() / 32;
        let aligned = lines::find_line_len(sample)?
            .filter(|_| has_gaps())
            .map(|line_len| Kind::Aligned { line_len });
        Ok([keyed, aligned, delimited].into_iter().flatten().map(Self).collect())
    }

    /// The length of the binary records that a `sample` of a few kilobytes seems to hold: 2 to 512 bytes.
    pub fn record_len(sample: &[u8]) -> Option<usize> {
        records::find_record_len(sample)
    }

    /// The shape of `bytes` as records of `record_len`, which may start anywhere in one. It is `None` for a length
    /// outside 2 to 512, and for fewer than sixteen records.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn of_records(bytes: &[u8], record_len: usize) -> Result<Option<Self>> {
        const MIN_RECORDS: usize = 16;

        if !(2..=records::MAX_RECORD_LEN).contains(&record_len)
            || bytes.len() < MIN_RECORDS * record_len
        {
            return Ok(None);
        }
        let (lead, fields) = records::find_fields(bytes, record_len)?;
        Ok(Some(Self(Kind::Records { lead, fields })))
    }

    /// A distance by which the start may move without changing the shape.
    pub fn period(&self) -> usize {
        match &self.0 {
            Kind::Records { fields, .. } => {
                fields.iter().map(|field| usize::from(field.width)).sum()
            }
            _ => 1,
        }
    }

    pub(super) fn cells<'a>(&self, bytes: &'a [u8]) -> Result<Option<Cells<'a>>> {
        match &self.0 {
            &Kind::Delimited { delimiter, columns } => lines::delimited(bytes, delimiter, columns),
            &Kind::Aligned { line_len } => {
                lines::aligned(bytes, &lines::find_borders(bytes, line_len)?)
            }
            Kind::Keyed(syntax) => syntax.cells(bytes),
            Kind::Records { lead, fields } => records::cells(bytes, *lead, fields),
        }
    }

    /// The binary field that a column holds.
    pub(super) fn field(&self, column: usize) -> Option<Field> {
        let Kind::Records { fields, .. } = &self.0 else { return None };
        fields.get(column).copied()
    }
}

/// As in `19 columns at ','`.
impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::Delimited { columns: 1, .. } => f.write_str("one column"),
            Kind::Delimited { delimiter, columns } => {
                write!(f, "{columns} columns at '{}'", delimiter.escape_ascii())
            }
            Kind::Aligned { line_len } => write!(f, "aligned lines of {line_len}"),
            Kind::Keyed(Syntax::Json) => f.write_str("JSON"),
            Kind::Keyed(Syntax::Xml) => f.write_str("XML"),
            Kind::Records { .. } => write!(f, "records of {} bytes", self.period()),
        }
    }
}
