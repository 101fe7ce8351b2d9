//! What each field costs, by the counts in an earlier parse.

use codec::cost::{self, BIT};

use crate::format::{
    self, EXCESS_ESCAPE, LENGTH_ESCAPE, LONG_EXCESS_BITS, MIN_MATCH, NewDistance, RECENT,
    RUN_ESCAPE,
};
use crate::pack::Fields;

/// The longest codeword of an array's code.
const MAX_PRICE: u32 = 11 * BIT;

#[derive(Clone, Debug)]
pub(super) struct Prices {
    literals: [u32; 256],
    /// What a token's run costs, and the rest of each token. A parser pays for a run as it grows.
    runs: [u32; RUN_ESCAPE + 1],
    tokens: [u32; 256],
    distances: [u32; 256],
    excesses: [[u32; 256]; 2],
}

fn of_counts<const N: usize>(counts: [u64; N]) -> [u32; N] {
    // Every symbol has had half a use, so that none is out of reach.
    let total = 2 * counts.iter().sum::<u64>() + N as u64;
    counts.map(|count| cost::of_share(2 * count + 1, total).min(MAX_PRICE))
}

impl Prices {
    pub(super) fn of(fields: &Fields<'_>) -> Self {
        let of_array = |array| of_counts(codec::histogram(array)).map(|price| price.max(BIT));
        let counts = codec::histogram(fields.tokens);
        let runs = of_counts(core::array::from_fn(|run| {
            counts.iter().skip(run).step_by(RUN_ESCAPE + 1).sum()
        }));
        let mut tokens = of_array(fields.tokens);
        (0..)
            .zip(&mut tokens)
            .for_each(|(token, price)| *price = price.saturating_sub(runs[token & RUN_ESCAPE]));
        Self {
            literals: of_array(fields.literals),
            runs,
            tokens,
            distances: of_array(fields.distances),
            excesses: fields.excesses.map(of_array),
        }
    }

    #[inline(always)]
    fn excess(prices: &[u32; 256], value: usize, escape: usize) -> u32 {
        match value.checked_sub(escape) {
            None => 0,
            Some(excess @ ..EXCESS_ESCAPE) => prices[excess],
            Some(_) => prices[EXCESS_ESCAPE] + LONG_EXCESS_BITS * BIT,
        }
    }

    #[inline(always)]
    pub(super) fn literal(&self, byte: u8) -> u32 {
        self.literals[usize::from(byte)]
    }

    #[inline(always)]
    pub(super) fn run(&self, literals: usize) -> u32 {
        self.runs[literals.min(RUN_ESCAPE)] + Self::excess(&self.excesses[0], literals, RUN_ESCAPE)
    }

    #[inline(always)]
    pub(super) fn length(&self, literals: usize, length: usize) -> u32 {
        self.tokens[usize::from(format::token(literals as u32, length as u32))]
            + Self::excess(&self.excesses[1], length - MIN_MATCH, LENGTH_ESCAPE)
    }

    #[inline(always)]
    pub(super) fn recent(&self, distance: u32, age: u8) -> u32 {
        self.distances[..RECENT]
            .get(usize::from(age))
            .map_or_else(|| self.new_distance(distance), |&price| price)
    }

    #[inline(always)]
    pub(super) fn new_distance(&self, distance: u32) -> u32 {
        let new = NewDistance::of(distance);
        self.distances[usize::from(new.symbol)] + new.raw_bits * BIT
    }
}
