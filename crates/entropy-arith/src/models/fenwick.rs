//! Adaptive counts for large alphabets, in the tree of Fenwick, "A New Data Structure for
//! Cumulative Frequency Tables" (1994).

use alloc::vec::Vec;
use core::iter::successors;

use codec::memory::filled;

use crate::{Error, Model, Result, Span};

/// A quarter of the largest total, so that halving the counts always makes room.
const MAX_SYMBOLS: usize = 1 << 22;
const MAX_TOTAL: u32 = 1 << 24;

/// Counts that start at one, and halve when they total 2²⁴. Each step takes O(log n).
#[derive(Clone, Debug)]
pub struct Fenwick {
    counts: Vec<u32>,
    /// Node i sums the counts before i, as many as the lowest set bit of i is worth.
    tree: Vec<u32>,
    total: u32,
}

fn lowest_bit(node: usize) -> usize {
    node & node.wrapping_neg()
}

impl Fenwick {
    /// A model of `symbols` symbols.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless there are 1 to 2²², and [`Error::OutOfMemory`].
    pub fn new(symbols: usize) -> Result<Self> {
        if !(1..=MAX_SYMBOLS).contains(&symbols) {
            return Err(Error::invalid_option("alphabet", "1 to 2^22 symbols"));
        }
        let mut model =
            Self { counts: filled(1, symbols)?, tree: filled(0, symbols + 1)?, total: 0 };
        model.rebuild();
        Ok(model)
    }

    fn rebuild(&mut self) {
        self.total = self.counts.iter().sum();
        self.tree[1..].copy_from_slice(&self.counts);
        for node in 1..self.tree.len() {
            let sum = self.tree[node];
            if let Some(parent) = self.tree.get_mut(node + lowest_bit(node)) {
                *parent += sum;
            }
        }
    }
}

impl Model for Fenwick {
    #[inline]
    fn total(&self) -> u32 {
        self.total
    }

    #[inline]
    fn span(&self, symbol: usize) -> Span {
        let Some(&size) = self.counts.get(symbol) else { return Span::default() };
        let nodes = successors(Some(symbol), |&node| (node > 0).then(|| node - lowest_bit(node)));
        Span { start: nodes.map(|node| self.tree[node]).sum(), size }
    }

    #[inline]
    fn find(&self, count: u32) -> (usize, Span) {
        let mut symbol = 0;
        let mut start = 0;
        for level in (0..=self.counts.len().ilog2()).rev() {
            let node = symbol + (1 << level);
            let end = start + self.tree[node.min(self.counts.len())];
            let steps = (node < self.counts.len()) & (end <= count);
            (symbol, start) = core::hint::select_unpredictable(steps, (node, end), (symbol, start));
        }
        (symbol, Span { start, size: self.counts[symbol] })
    }

    #[inline]
    fn update(&mut self, symbol: usize) {
        if symbol >= self.counts.len() {
            return;
        }
        if self.total == MAX_TOTAL {
            self.counts.iter_mut().for_each(|count| *count = count.div_ceil(2));
            self.rebuild();
        }
        self.counts[symbol] += 1;
        self.total += 1;
        let mut node = symbol + 1;
        while let Some(sum) = self.tree.get_mut(node) {
            *sum += 1;
            node += lowest_bit(node);
        }
    }
}
