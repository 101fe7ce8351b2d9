//! The inputs from which the best effort estimates a coefficient's value.
//!
//! A line or a slope that crosses a border ties together the frequencies across it, so most inputs are of the same row or column of
//! frequencies. Others, the guides, follow the coefficient by a factor that changes over the picture, as colour follows brightness.
//! That factor is fitted to the coefficients so far, in this block and in those around.

use super::classes::{MAX_EIGHTHS, MAX_MAGNITUDE, ONE};
use super::regression::{Filter, Inputs, Scale};
use super::work::{Summary, Work};
use crate::stripe::{AREA, Block, SIDE};

/// The same frequency above, to the left, in the component before and in the luma.
const GUIDES: usize = 4;

/// A fit of the coefficients to each guide, by least squares.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    products: [i32; GUIDES],
    squares: [i32; GUIDES],
}

impl Fit {
    pub(super) const EMPTY: Self = Self { products: [0; _], squares: [0; _] };

    /// What a block starts with: five sixteenths of what each neighbour ended with.
    #[inline(always)]
    fn inherit(above: &Self, left: &Self) -> Self {
        let mut fit = Self::EMPTY;
        for guide in 0..GUIDES {
            fit.products[guide] = (above.products[guide] + left.products[guide]) / 16 * 5;
            fit.squares[guide] = (above.squares[guide] + left.squares[guide]) / 16 * 5;
        }
        fit
    }

    #[inline(always)]
    fn apply(&self, guide: usize, eighths: i32) -> i32 {
        const FACTOR_BITS: u32 = 6;
        const MAX_FACTOR: i32 = 4 << FACTOR_BITS;
        /// This draws a factor towards zero while there are few samples.
        const RIDGE: i32 = 8;

        if eighths == 0 {
            return 0;
        }
        let factor = self.products[guide] / ((self.squares[guide] >> FACTOR_BITS) + RIDGE);
        (eighths * factor.clamp(-MAX_FACTOR, MAX_FACTOR)) >> FACTOR_BITS
    }
}

/// A block's coefficients in eighths, as rows or as columns.
type Lines = [[i32; SIDE]; SIDE];

#[inline(always)]
fn eighths(value: i16) -> i32 {
    i32::from(value) * ONE as i32
}

/// Without the DC, which tells nothing of the other frequencies.
#[inline(always)]
fn lines(block: &Block, [along, across]: [usize; 2]) -> Lines {
    let mut lines = [[0; SIDE]; SIDE];
    for (index, line) in lines.iter_mut().enumerate() {
        for (frequency, value) in line.iter_mut().enumerate() {
            *value = eighths(block[index * across + frequency * along]);
        }
    }
    lines[0][0] = 0;
    lines
}

/// Estimates the coefficients of one block. Each estimate is followed by a call of [`learn`](Self::learn).
pub(super) struct Estimator<'a> {
    /// One for each place.
    filters: &'a mut [Filter],
    columns_above: Lines,
    rows_to_the_left: Lines,
    /// The coefficients that have been coded, and zeros.
    columns: Lines,
    rows: Lines,
    /// The luma over the block, in eighths of the block's own steps. It is all zeros for the luma itself.
    pub(super) luma: [i32; AREA],
    pub(super) fit: Fit,
    /// What the last estimate was made from, and what it was.
    inputs: Inputs,
    guides: [i32; GUIDES],
    estimate: i32,
}

impl<'a> Estimator<'a> {
    #[inline(always)]
    pub(super) fn new(filters: &'a mut [Filter], work: &Work<'_>, luma: [i32; AREA]) -> Self {
        Self {
            filters,
            columns_above: lines(&work.above.values, [SIDE, 1]),
            rows_to_the_left: lines(&work.left.values, [1, SIDE]),
            columns: [[0; _]; _],
            rows: [[0; _]; _],
            luma,
            fit: Fit::inherit(&work.above.fit, &work.left.fit),
            inputs: [0; _],
            guides: [0; _],
            estimate: 0,
        }
    }

    /// The coefficient at `place`, which is no DC, in eighths. `hint` is one more input.
    #[inline(always)]
    pub(super) fn ac(&mut self, work: &Work<'_>, place: usize, hint: i32) -> i32 {
        let value = |summary: &Summary| eighths(summary.values[place % AREA]);
        self.estimate(work, place % AREA, value, value(work.other), hint)
    }

    /// The DC's difference from a first prediction, `base`, in eighths.
    #[inline(always)]
    pub(super) fn dc(&mut self, work: &Work<'_>, base: i16, hint: i32) -> i32 {
        let value = |summary: &Summary| {
            eighths(summary.dc.wrapping_sub(base).clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE))
        };
        self.estimate(work, 0, value, eighths(work.other.dc_error), hint)
    }

    /// `value` gives the coefficient in a block around, and `other` is that in the component before.
    #[inline(always)]
    fn estimate(
        &mut self,
        work: &Work<'_>,
        place: usize,
        value: impl Fn(&Summary) -> i32,
        other: i32,
        hint: i32,
    ) -> i32 {
        let row = place / SIDE;
        let column = place % SIDE;
        let above = value(work.above);
        let left = value(work.left);
        let luma = self.luma[place];
        let is_dc = i32::from(place == 0);
        self.guides = [above, left, other, luma];
        let mut derived = [
            self.fit.apply(0, above),
            self.fit.apply(1, left),
            self.fit.apply(2, other),
            self.fit.apply(3, luma),
            self.separable(row, column),
            self.rows[row.abs_diff(2)][column.abs_diff(1)],
            hint,
            self.columns[row][column],
        ];
        for input in &mut derived {
            *input = (*input).clamp(-MAX_EIGHTHS, MAX_EIGHTHS);
        }
        let groups = self.inputs.as_chunks_mut().0;
        groups[0] = self.columns_above[column];
        groups[1] = self.columns[column];
        groups[2] = self.rows_to_the_left[row];
        groups[3] = self.rows[row];
        groups[4] = derived;
        groups[5] = [
            other,
            luma,
            work.around.above_left.map_or(0, &value),
            work.around.above_right.map_or(0, &value),
            // The lines have these for any other place.
            above * is_dc,
            left * is_dc,
            self.rows[row.abs_diff(1)][column.abs_diff(1)],
            self.rows[row.abs_diff(2)][column.abs_diff(2)],
        ];
        self.estimate = self.filters[place].predict(&self.inputs);
        self.estimate
    }

    /// If the block is the product of a row and a column, as at a corner, three coefficients in a square give the fourth.
    #[inline(always)]
    fn separable(&self, row: usize, column: usize) -> i32 {
        let next_row = row.abs_diff(1);
        let next_column = column.abs_diff(1);
        let first = self.rows[next_row][column] / ONE as i32;
        let second = self.rows[row][next_column] / ONE as i32;
        let opposite = self.rows[next_row][next_column] / ONE as i32;
        // That is the product of two over the third, but it stays small if the third is.
        first * second * opposite * ONE as i32
            / (opposite * opposite + (first * first + second * second) / 2 + 1)
    }

    /// Learns the true `value` at the `place` of the last estimate, where a magnitude of so many eighths was `expected`.
    #[inline(always)]
    pub(super) fn learn(&mut self, place: usize, value: i16, expected: usize) {
        let scale = Scale::new(expected);
        let value = eighths(value.clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE));
        let row = place / SIDE % SIDE;
        let column = place % SIDE;
        self.rows[row][column] = value;
        self.columns[column][row] = value;
        self.filters[place].learn(&self.inputs, scale, value - self.estimate);
        let value = scale.divide(value);
        for (index, guide) in self.guides.into_iter().enumerate() {
            let guide = scale.divide(guide);
            self.fit.products[index] += guide * value;
            self.fit.squares[index] += guide * guide;
        }
    }
}
