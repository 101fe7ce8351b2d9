//! The text while it shrinks in place.

use alloc::vec::Vec;

use crate::grammar::Code;

/// A pair's place among the records.
pub(super) type PairId = u32;
pub(super) const NO_PAIR: PairId = u32::MAX;
const HOLE: Code = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) symbol: Code,
    /// The pair that starts here. At either end of a gap of holes, the gap's length instead.
    pub(super) pair: PairId,
}

impl Cell {
    #[inline(always)]
    pub(super) fn is_hole(self) -> bool {
        self.symbol == HOLE
    }

    #[inline(always)]
    pub(super) fn starts(self, pair: PairId) -> bool {
        self.pair == pair && !self.is_hole()
    }

    #[inline(always)]
    fn gap(self) -> usize {
        if self.is_hole() { self.pair as usize } else { 0 }
    }
}

pub(super) struct Text(pub(super) Vec<Cell>);

impl Text {
    /// The place of the next symbol, or the length if there is none.
    #[inline(always)]
    pub(super) fn after(&self, at: usize) -> usize {
        at + 1 + self.0.get(at + 1).map_or(0, |cell| cell.gap())
    }

    #[inline(always)]
    pub(super) fn before(&self, at: usize) -> Option<usize> {
        at.checked_sub(1).map(|last| last - self.0[last].gap())
    }

    /// Makes the symbol at `at` and the next one into `symbol`.
    #[inline(always)]
    pub(super) fn merge(&mut self, at: usize, symbol: Code) {
        let second = self.after(at);
        let end = self.after(second);
        self.0[at] = Cell { symbol, pair: NO_PAIR };
        for hole in [at + 1, second, end - 1] {
            self.0[hole] = Cell { symbol: HOLE, pair: (end - at - 1) as u32 };
        }
    }
}
