//! A column's forms or its numbers, as a sequence of integers.

use alloc::vec::Vec;

use crate::table::Column;

use crate::Result;
use crate::models::slot_of;

/// The most earlier series that one may refer to. In a wider table these are the first few, which are often keys, and
/// the nearest.
pub(super) const MAX_EARLIER: usize = 31;
const FIRST_FEW: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aspect {
    Forms,
    Numbers,
}

impl Aspect {
    pub(super) fn store(self, values: &[i64], column: &mut Column) {
        let (cells, numbers) = column.values_mut();
        match self {
            Self::Forms => {
                cells.iter_mut().zip(values).for_each(|(cell, &value)| *cell = value as u16);
            }
            Self::Numbers => numbers.copy_from_slice(values),
        }
    }
}

/// The series that a column needs.
pub(super) fn aspects(column: &Column) -> impl DoubleEndedIterator<Item = Aspect> + use<> {
    let forms = (column.form_count() > 1).then_some(Aspect::Forms);
    forms.into_iter().chain((!column.numbers().is_empty()).then_some(Aspect::Numbers))
}

#[derive(Clone, Copy)]
pub(super) struct Series<'a> {
    pub(super) column: &'a Column,
    pub(super) aspect: Aspect,
}

impl Series<'_> {
    pub(super) fn rows(self) -> usize {
        self.column.cells().len()
    }

    #[inline(always)]
    pub(super) fn value(self, row: usize) -> i64 {
        match self.aspect {
            Aspect::Forms => self.column.cells()[row].into(),
            Aspect::Numbers => self.column.numbers()[row],
        }
    }

    /// For each row, the last row before it with the same value, as far as a hash table remembers; or else the row
    /// before. The first row has itself.
    pub(super) fn links(self, rows: usize) -> Result<Vec<u32>> {
        const MAX_GROUPS: usize = 1 << 16;

        let mut latest =
            codec::memory::filled(u32::MAX, (2 * rows).next_power_of_two().min(MAX_GROUPS))?;
        codec::memory::collect((0..rows).map(|row| {
            let slot = slot_of(self.value(row) as u64, latest.len());
            core::mem::replace(&mut latest[slot], row as u32).min(row.saturating_sub(1) as u32)
        }))
    }
}

/// The series that one may refer to, nearest first.
pub(super) struct Earlier<'a>(pub(super) Vec<Series<'a>>);

impl<'a> Earlier<'a> {
    pub(super) fn new(columns: &'a [Column], index: usize, aspect: Aspect) -> Self {
        let of_column =
            |column: &'a Column| aspects(column).map(move |aspect| Series { column, aspect });
        let own_forms = of_column(&columns[index]).take_while(|series| series.aspect != aspect);
        let (first, later) = columns[..index].split_at(index.min(FIRST_FEW / 2));
        let nearest =
            own_forms.chain(later.iter().rev().flat_map(|column| of_column(column).rev()));
        Self(
            nearest
                .take(MAX_EARLIER - FIRST_FEW)
                .chain(first.iter().rev().flat_map(of_column))
                .collect(),
        )
    }

    /// The first `count` of them, in the same places.
    pub(super) fn nearest(&self, count: usize) -> Self {
        Self(self.0.iter().take(count).copied().collect())
    }
}

/// A column's numbers on one scale, although its forms may have different numbers of places.
pub(super) struct Levels<'a> {
    column: &'a Column,
    /// The places of that scale, which are those of the middle row's number.
    pub(super) places: u8,
    /// Whether all forms have them.
    is_uniform: bool,
}

/// `number` times 10^`decades`, rounded towards zero.
#[inline(always)]
pub(super) fn shifted(number: i64, decades: i32) -> i64 {
    let factor = 10i64.saturating_pow(decades.unsigned_abs());
    if decades >= 0 { number.wrapping_mul(factor) } else { number / factor }
}

impl<'a> Levels<'a> {
    pub(super) fn new(column: &'a Column) -> Self {
        let (first_half, second_half) = column.cells().split_at(column.cells().len() / 2);
        let places =
            second_half.iter().chain(first_half).find_map(|&form| column.places(form)).unwrap_or(0);
        let is_uniform = (0..column.form_count() as u16)
            .filter_map(|form| column.places(form))
            .all(|own| own == places);
        Self { column, places, is_uniform }
    }

    /// The places that the number of `row` has beyond the scale's.
    #[inline(always)]
    fn excess(&self, row: usize) -> i32 {
        self.column
            .places(self.column.cells()[row])
            .map_or(0, |places| i32::from(places) - i32::from(self.places))
    }

    /// The level of `number`, which is that of `row`.
    #[inline(always)]
    pub(super) fn level(&self, row: usize, number: i64) -> i64 {
        if self.is_uniform { number } else { shifted(number, -self.excess(row)) }
    }

    /// The level of a row that is known.
    #[inline(always)]
    pub(super) fn at(&self, row: usize) -> i64 {
        self.level(row, self.column.numbers()[row])
    }

    /// The number that `row` has at `level`.
    #[inline(always)]
    pub(super) fn number(&self, row: usize, level: i64) -> i64 {
        if self.is_uniform { level } else { shifted(level, self.excess(row)) }
    }
}
