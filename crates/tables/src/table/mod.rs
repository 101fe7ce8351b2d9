//! Tables split into columns, with numbers and dates as numbers.
//!
//! A [`Shape`] says where the cells of some bytes end: at delimiters, at fixed places, at the keys of JSON or XML, or
//! at the fields of binary records. Every byte belongs to a cell, delimiters and line ends too, so the text is just
//! the cells in a row. Restoring it needs no shape, and knows nothing of quotes, headers or ragged rows.
//!
//! Each cell has one of its column's *forms*: some fixed text, and perhaps a value within it. `007,` is the number 7
//! in the form "three digits and a comma", and `NA,` is a form with no value. A column of a few distinct words is so
//! a dictionary, and an odd cell costs one more form.
//!
//! ```
//! use tables::table::{Shape, Table};
//! use tables::Output;
//!
//! let rows = (0..100).map(|day| format!("2024-{:02}-{:02};{},5\r\n", 1 + day / 25, 1 + day % 25, 2 * day));
//! let text: String = rows.collect();
//! let shape = Shape::of_text(text.as_bytes())?.remove(0);
//! let table = Table::split(text.as_bytes(), &shape)?.unwrap();
//! assert_eq!(table.columns()[0].numbers()[23..27], [23, 24, 25, 26]);
//! assert_eq!(table.columns()[1].numbers()[..3], [5, 25, 45]);
//! assert_eq!(Output::collect(usize::MAX, |output| table.join(output))?, text.as_bytes());
//! # Ok::<(), tables::Error>(())
//! ```

mod cells;
mod column;
mod decimal;
mod form;
mod keyed;
mod lines;
mod pattern;
mod records;
mod schema;
mod shape;
mod stage;
mod typing;

use alloc::vec::Vec;

use codec::memory::try_collect;

pub use column::Column;
pub use shape::Shape;
pub use stage::Columns;

use crate::{Output, Result};

codec::one_liners!(Columns);

/// The most columns.
pub const MAX_COLUMNS: usize = 4096;

/// The most cells that a table of `len` bytes may have. With the bound on forms, that bounds its memory to about
/// eight times its length.
const fn max_cells(len: usize) -> usize {
    len / 2 + 1024
}

const fn max_forms(len: usize) -> usize {
    len / 16 + 1024
}

/// A table, column by column.
#[derive(Clone, Debug)]
pub struct Table {
    rows: usize,
    columns: Vec<Column>,
}

impl Table {
    /// Splits `bytes`, whether they have this shape or not. It gives `None` from 4 GiB on, and where most cells would
    /// be empty.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn split(bytes: &[u8], shape: &Shape) -> Result<Option<Self>> {
        let Some(cells) = shape.cells(bytes)? else { return Ok(None) };
        let mut spare_forms = max_forms(bytes.len());
        let Some(reserved) = spare_forms.checked_sub(typing::RESERVED_FORMS * cells.columns())
        else {
            return Ok(None);
        };
        spare_forms = reserved;
        let column =
            |index| typing::column(cells.column(index), shape.field(index), &mut spare_forms);
        Ok(Some(Self {
            rows: cells.rows(),
            columns: try_collect((0..cells.columns()).map(column))?,
        }))
    }

    /// Appends the bytes that it was split from.
    ///
    /// # Errors
    /// Those of `output`, and [`Error::Corrupt`](crate::Error::Corrupt) if a cell names a form or a text that its
    /// column lacks.
    pub fn join(&self, output: &mut Output<'_>) -> Result<()> {
        let mut texts = codec::memory::collect(self.columns.iter().map(Column::text))?;
        for row in 0..self.rows {
            for (column, text) in self.columns.iter().zip(&mut texts) {
                column.write_cell(row, text, output)?;
            }
        }
        if texts.iter().any(|text| !text.is_empty()) {
            return Err(crate::Error::corrupt(0, "a text belongs to no cell"));
        }
        Ok(())
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The columns.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The same, for a decoder to fill.
    pub fn columns_mut(&mut self) -> &mut [Column] {
        &mut self.columns
    }
}
