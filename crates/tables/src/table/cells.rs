//! Where the cells of a table end.

use alloc::vec::Vec;

use codec::memory::grow;

use super::max_cells;
use crate::Result;

/// Cells that cover some bytes, row by row. A cell that a row lacks is empty.
pub(super) struct Cells<'a> {
    bytes: &'a [u8],
    columns: usize,
    /// The start of the first cell, and then the end of each.
    borders: Vec<u32>,
    /// The column of the next cell.
    next: usize,
    is_too_sparse: bool,
}

impl<'a> Cells<'a> {
    pub(super) fn new(bytes: &'a [u8], columns: usize) -> Self {
        Self {
            bytes,
            columns,
            borders: alloc::vec![0],
            next: 0,
            is_too_sparse: u32::try_from(bytes.len()).is_err(),
        }
    }

    pub(super) fn is_too_sparse(&self) -> bool {
        self.is_too_sparse
    }

    pub(super) fn next_column(&self) -> usize {
        self.next
    }

    /// Ends a cell at `end`.
    #[inline(always)]
    pub(super) fn push(&mut self, end: usize) -> Result<()> {
        self.is_too_sparse |= self.borders.len() > max_cells(self.bytes.len());
        if !self.is_too_sparse {
            grow(&mut self.borders, 1)?;
            self.borders.push(end as u32);
        }
        self.next = if self.next + 1 == self.columns { 0 } else { self.next + 1 };
        Ok(())
    }

    /// Adds empty cells at `end` until `column` is next.
    #[inline(always)]
    pub(super) fn skip_to(&mut self, column: usize, end: usize) -> Result<()> {
        while self.next != column && !self.is_too_sparse {
            self.push(end)?;
        }
        Ok(())
    }

    /// Gives what is left to one more cell, and completes its row.
    pub(super) fn finish(mut self) -> Result<Option<Self>> {
        if self.borders.last().is_some_and(|&end| (end as usize) < self.bytes.len()) {
            self.push(self.bytes.len())?;
        }
        self.skip_to(0, self.bytes.len())?;
        Ok(Some(self).filter(|cells| !cells.is_too_sparse))
    }

    pub(super) fn columns(&self) -> usize {
        self.columns
    }

    pub(super) fn rows(&self) -> usize {
        (self.borders.len() - 1) / self.columns
    }

    pub(super) fn column(&self, index: usize) -> impl ExactSizeIterator<Item = &'a [u8]> + Clone {
        let borders = self.borders.array_windows().skip(index).step_by(self.columns);
        borders.map(|&[start, end]| &self.bytes[start as usize..end as usize])
    }
}
