//! The adaptive model of Witten, Neal and Cleary (1987).

use alloc::{vec, vec::Vec};

use crate::{Error, Model, Result, Span};

/// Bounds are searched and raised this many at a time, which is one vector instruction.
const LANES: usize = 16;

/// Counts that start at one and halve at a total of 16,383, with the symbols kept in order of
/// count so that the common ones are found first. The first in order owns the top of the range.
#[derive(Clone, Debug)]
pub struct FrequencyOrdered {
    /// The counts at each rank and after it; then zeros, to fill whole vectors.
    bounds: Vec<i16>,
    counts: Vec<i16>,
    symbols: Vec<u16>,
    ranks: Vec<u16>,
}

impl FrequencyOrdered {
    /// The largest total.
    pub const MAX_TOTAL: u32 = 16_383;

    /// A model of `symbols` symbols.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless there are 1 to 4096.
    pub fn new(symbols: usize) -> Result<Self> {
        match symbols {
            1..=4096 => Ok(Self::sized(symbols as u16)),
            _ => Err(Error::invalid_option("alphabet", "1 to 4096 symbols")),
        }
    }

    pub(crate) fn sized(symbols: u16) -> Self {
        let len = usize::from(symbols);
        let ranks: Vec<_> = (0..symbols).collect();
        let mut model = Self {
            bounds: vec![0; (len + 1).next_multiple_of(LANES)],
            counts: vec![1; len],
            symbols: ranks.clone(),
            ranks,
        };
        model.halve();
        model
    }

    #[cold]
    fn halve(&mut self) {
        for rank in (0..self.counts.len()).rev() {
            self.counts[rank] = (self.counts[rank] + 1) / 2;
            self.bounds[rank] = self.bounds[rank + 1] + self.counts[rank];
        }
    }

    #[inline(always)]
    fn span_at(&self, rank: usize) -> Span {
        Span::between(self.bounds[rank + 1] as u16, self.bounds[rank] as u16)
    }
}

impl Model for FrequencyOrdered {
    #[inline(always)]
    fn total(&self) -> u32 {
        self.bounds[0] as u32
    }

    #[inline(always)]
    fn span(&self, symbol: usize) -> Span {
        self.ranks.get(symbol).map_or(Span::default(), |&rank| self.span_at(rank.into()))
    }

    #[inline(always)]
    fn find(&self, count: u32) -> (usize, Span) {
        let count = count.min(self.total() - 1) as i16;
        let mut above = 0;
        for bounds in self.bounds.as_chunks::<LANES>().0 {
            above += bounds.iter().map(|&bound| u16::from(bound > count)).sum::<u16>();
            if bounds[LANES - 1] <= count {
                break;
            }
        }
        let rank = usize::from(above) - 1;
        (self.symbols[rank].into(), self.span_at(rank))
    }

    #[inline(always)]
    fn update(&mut self, symbol: usize) {
        let Some(&old) = self.ranks.get(symbol) else { return };
        if self.total() == Self::MAX_TOTAL {
            self.halve();
        }
        let mut rank = usize::from(old);
        if rank > 0 && self.counts[rank - 1] == self.counts[rank] {
            let count = self.counts[rank];
            rank -= self.counts[..rank].iter().rev().take_while(|&&other| other == count).count();
            self.ranks.swap(symbol, self.symbols[rank].into());
            self.symbols.swap(rank, old.into());
        }
        self.counts[rank] += 1;
        let (whole, last) = self.bounds.as_chunks_mut::<LANES>().0.split_at_mut(rank / LANES);
        for bounds in whole {
            *bounds = bounds.map(|bound| bound + 1);
        }
        last[0] = core::array::from_fn(|lane| {
            last[0][lane] + i16::from(lane as i16 <= (rank % LANES) as i16)
        });
    }
}
